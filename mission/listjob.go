package mission

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"petrel/internal/document"
	"petrel/internal/format/jobfile"
	"petrel/internal/format/places"
	"petrel/internal/schema"
	"petrel/planner"
	"petrel/planner/geom"
)

// DefaultListAltitudeM is the height at which a list of sites is flown if none is given.
const DefaultListAltitudeM = schema.ListAltitudeM

// ListOptions supply what a list of sites lacks to be a job.
type ListOptions struct {
	// Kind is a visit if empty.
	Kind      planner.Kind
	AltitudeM float64
	// Home is the vehicle's position if nil.
	Home *geom.LatLon
	// AssumeHome stands in for Home where there is no vehicle. The job then has that home, so it cannot be flown from elsewhere.
	AssumeHome bool
}

// IsList reports whether a file's name is that of a list of places rather than a job, plan or mission.
func IsList(name string) bool {
	return places.HoldsPlaces(name) ||
		slices.Contains([]string{".gpx", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"}, strings.ToLower(filepath.Ext(name)))
}

// LoadAny is Load, but it also makes a job of a list of sites.
func LoadAny(path string, options ListOptions) (File, error) {
	if !IsList(path) {
		return Load(path)
	}
	data, err := document.ReadFile(path)
	if err != nil {
		return File{}, err
	}
	file, err := ParseSites(path, data, options)
	file.Paths = []string{path}
	return file, err
}

// ParseSites makes a job of a list of sites. Its notes say what was assumed.
func ParseSites(name string, data []byte, options ListOptions) (File, error) {
	kind := cmp.Or(options.Kind, planner.Visit)
	job, err := jobfile.ForList(filepath.Base(name), kind, options.AltitudeM, options.Home)
	if err != nil {
		return File{}, fmt.Errorf("%s: %w", name, err)
	}
	open := func(string) (string, []byte, error) { return name, data, nil }
	file, err := Decode("the job made of "+name, job, DecodeOptions{Open: open})
	if err != nil {
		return file, err
	}
	file.Notes = append(file.Notes, fmt.Sprintf("%s: is a list of sites, taken as a %s job at %g m above home", name, kind, options.AltitudeM))
	if options.Home != nil || !options.AssumeHome || jobfile.FirstPosition(file.Job.jobFile) == nil {
		return file, nil
	}
	home, where, err := jobfile.AssumeHome(file.Job.jobFile)
	file.Notes = append(file.Notes,
		fmt.Sprintf("%s: home is assumed to be %s (%.6f, %.6f), and the plan holds only from there; give --home LAT,LON",
			name, where, home.Lat, home.Lon))
	return file, err
}
