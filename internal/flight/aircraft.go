// Package flight flies missions: it prepares and uploads them, supervises the flight
// until the vehicle disarms, steers where a job needs it, and learns from what it measured.
package flight

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"sync"
	"time"

	"petrel/energy"
	"petrel/mavlink"
	"petrel/planner/geom"
	"petrel/telemetry"
)

// readyWithin bounds the wait for a position, and for the pre-arm checks.
const readyWithin = 2 * time.Minute

// Aircraft is a connected vehicle and what it has said about itself.
type Aircraft struct {
	*mavlink.Vehicle
	Firmware mavlink.Firmware
	// Params holds the autopilot's answers under their 4.5 names, in metres and seconds.
	Params   map[string]float64
	recorder *telemetry.Recorder
}

// params are read once on connecting. Copter 4.7 renames some and changes centimetres to metres.
var params = []struct {
	name    string
	unit    float64
	renamed string
}{
	{"WPNAV_SPEED", 0.01, "WP_SPD"}, {"WPNAV_SPEED_UP", 0.01, "WP_SPD_UP"}, {"WPNAV_SPEED_DN", 0.01, "WP_SPD_DN"},
	{"WPNAV_ACCEL", 0.01, "WP_ACC"}, {"WPNAV_JERK", 1, "WP_JERK"}, {"WPNAV_RADIUS", 0.01, "WP_RADIUS_M"},
	{"LAND_SPEED", 0.01, "LAND_SPD_MS"}, {"RTL_SPEED", 0.01, "RTL_SPEED_MS"}, {"RTL_LOIT_TIME", 0.001, ""},
	{"BATT_CAPACITY", 0.001, ""}, {"SIM_SPEEDUP", 1, ""},
	{"FENCE_ENABLE", 1, ""}, {"FENCE_TYPE", 1, ""}, {"FENCE_RADIUS", 1, ""}, {"FENCE_ALT_MAX", 1, ""}, {"FENCE_MARGIN", 1, ""},
}

// Connect finds the autopilot on conn, and refuses a vehicle that Petrel cannot fly. It changes nothing but message rates.
func Connect(ctx context.Context, conn mavlink.Conn) (*Aircraft, error) {
	a := &Aircraft{recorder: &telemetry.Recorder{}, Params: map[string]float64{}}
	var err error
	if a.Vehicle, err = mavlink.Connect(ctx, conn, mavlink.Options{Tap: a.recorder.Record}); err != nil {
		return nil, err
	}
	if err := a.inspect(ctx); err != nil {
		a.Close()
		return nil, err
	}
	return a, nil
}

func (a *Aircraft) inspect(ctx context.Context) (err error) {
	if a.Firmware, err = a.Vehicle.Firmware(ctx); err != nil {
		return err
	}
	if err := a.State().CheckMulticopter(); err != nil {
		return err
	}
	if f := a.Firmware; f.Major < 3 || f.Major == 3 && f.Minor < 6 {
		return fmt.Errorf("the firmware is ArduCopter %v, and Petrel needs 3.6 or newer", f)
	}
	if err := a.RequestStreams(ctx); err != nil {
		return err
	}
	var mu sync.Mutex
	var readers sync.WaitGroup
	for _, p := range params {
		// Whichever name answers first settles it, and spares the wait for the other.
		ctx, answered := context.WithCancel(ctx)
		defer answered()
		for name, unit := range map[string]float64{p.name: p.unit, p.renamed: 1} {
			if name == "" {
				continue
			}
			readers.Go(func() {
				if value, err := a.Param(ctx, name); err == nil {
					mu.Lock()
					defer mu.Unlock()
					a.Params[p.name] = math.Round(value*unit*1e4) / 1e4
					answered()
				}
			})
		}
	}
	readers.Wait()
	return ctx.Err()
}

// Simulated reports whether this is SITL or the built-in simulator.
func (a *Aircraft) Simulated() bool {
	_, has := a.Params["SIM_SPEEDUP"]
	return has
}

// Tuned is the model with the autopilot's own limits in place of those it assumed or learnt.
func (a *Aircraft) Tuned(model *energy.Model) *energy.Model {
	m := *model
	for name, into := range map[string]*float64{
		"WPNAV_SPEED": &m.Motion.DefaultSpeedMps, "WPNAV_SPEED_UP": &m.Motion.ClimbMps, "WPNAV_SPEED_DN": &m.Motion.DescentMps,
		"WPNAV_ACCEL": &m.Motion.AccelMps2, "WPNAV_JERK": &m.Motion.JerkMps3, "WPNAV_RADIUS": &m.Motion.CornerM,
		"LAND_SPEED": &m.Motion.LandMps, "RTL_LOIT_TIME": &m.Motion.HomeLoiterS,
	} {
		if value := a.Params[name]; value >= 0.05 && value <= 100 {
			*into = value
		}
	}
	return &m
}

// await returns once the vehicle's state satisfies holds, or an error that names what was awaited.
func (a *Aircraft) await(ctx context.Context, within time.Duration, what string, holds func(mavlink.State) bool) error {
	const pollEvery, silenceLimit = 10 * time.Millisecond, 10 * time.Second
	for deadline := time.Now().Add(within); !holds(a.State()); {
		if quiet, _ := a.Silence(); quiet > silenceLimit {
			return fmt.Errorf("waiting for %s: %w", what, mavlink.ErrNoAnswer)
		} else if time.Now().After(deadline) {
			return fmt.Errorf("gave up waiting for %s after %v", what, within)
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pollEvery):
		}
	}
	return nil
}

func located(s mavlink.State) bool { return s.Fix && (s.Position.Lat != 0 || s.Position.Lon != 0) }

func position(s mavlink.State) geom.LatLon { return geom.FromE7(s.Position.Lat, s.Position.Lon) }

// Locate waits for the vehicle to know where it is.
func (a *Aircraft) Locate(ctx context.Context) (geom.LatLon, error) {
	err := a.await(ctx, readyWithin, "a GPS fix", located)
	return position(a.State()), err
}

// Tell shows a line to the pilot in any ground station.
func (a *Aircraft) Tell(severity uint8, text string) {
	const lineBytes, mostLines = 50, 3
	line, lines := "Petrel:", 0
	flush := func() {
		if lines++; lines <= mostLines {
			a.Send(&mavlink.Statustext{Severity: severity, Text: line})
		}
	}
	for word := range strings.FieldsSeq(text) {
		if len(line)+1+len(word) > lineBytes {
			flush()
			line = "..."
		}
		line += " " + word
	}
	flush()
}

// errArmed stops an upload that would change the mission under a vehicle in flight.
var errArmed = errors.New("the vehicle is armed; Petrel uploads a mission only while it is disarmed")
