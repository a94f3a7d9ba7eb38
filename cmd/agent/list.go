package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"petrel/mission"
	"petrel/planner"
	"petrel/planner/geom"
)

// listFlags are those of every command that takes a list of sites in place of a job.
type listFlags struct {
	kind     string
	altitude altitudeFlag
	home     homeFlag
	// hasVehicle is set where the vehicle will tell where home is.
	hasVehicle bool
}

func (l *listFlags) add(flags *pflag.FlagSet) {
	flags.StringVar(&l.kind, "kind", "", "for a list of sites: the `KIND` of job, visit (the default) or surveil")
	flags.Var(&l.altitude, "altitude", "for a list of sites: height above home, in `METRES` (default 30, or the config's list_altitude_m)")
	flags.Var(&l.home, "home", "for a list of sites: where the flight starts, as `LAT,LON` (default: the vehicle, else the first site)")
}

func (l *listFlags) options(path string, defaultAltitudeM float64) (mission.ListOptions, error) {
	switch kind := planner.Kind(l.kind); {
	case !mission.IsList(path) && (kind != "" || l.altitude != 0 || l.home.at != nil):
		return mission.ListOptions{}, wrongCallf("--kind, --altitude and --home are for a list of sites, and %s is not one", path)
	case kind != "" && kind != planner.Visit && kind != planner.Surveil:
		return mission.ListOptions{}, wrongCallf("--kind must be visit or surveil; other kinds need a job, with the list as its sites_file")
	default:
		return mission.ListOptions{
			Kind: kind, AltitudeM: cmp.Or(float64(l.altitude), defaultAltitudeM), Home: l.home.at, AssumeHome: !l.hasVehicle,
		}, nil
	}
}

// altitudeFlag is an --altitude value in metres, or 0 if none was given.
type altitudeFlag float64

func (a *altitudeFlag) Type() string { return "height" }

func (a *altitudeFlag) String() string { return fmt.Sprint(float64(*a)) }

func (a *altitudeFlag) Set(text string) error {
	metres, err := strconv.ParseFloat(text, 64)
	if err != nil || !(metres >= 1 && metres <= 5000) {
		return errors.New("must be from 1 to 5000 m")
	}
	*a = altitudeFlag(metres)
	return nil
}

// homeFlag is a --home value.
type homeFlag struct{ at *geom.LatLon }

func (h *homeFlag) Type() string { return "position" }

func (h *homeFlag) String() string {
	if h.at == nil {
		return ""
	}
	return fmt.Sprintf("%g,%g", h.at.Lat, h.at.Lon)
}

func (h *homeFlag) Set(text string) error {
	latText, lonText, _ := strings.Cut(text, ",")
	lat, latErr := strconv.ParseFloat(strings.TrimSpace(latText), 64)
	lon, lonErr := strconv.ParseFloat(strings.TrimSpace(lonText), 64)
	if latErr != nil || lonErr != nil || !(math.Abs(lat) <= 89 && math.Abs(lon) <= 180) {
		return errors.New("must be latitude,longitude in decimal degrees, such as 47.001,8.002")
	}
	h.at = &geom.LatLon{Lat: lat, Lon: lon}
	return nil
}
