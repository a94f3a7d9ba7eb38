package mission

import (
	"cmp"
	"encoding/json"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"petrel/internal/document"
	"petrel/planner"
	"petrel/planner/geom"
)

// DefaultListAltitudeM is the height at which a list of sites is flown if none is given.
const DefaultListAltitudeM = 30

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
	return HoldsPlaces(name) || slices.Contains([]string{".gpx", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"}, strings.ToLower(filepath.Ext(name)))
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
	head := jobHead{Version: JobVersion, Kind: cmp.Or(options.Kind, planner.Visit), AltitudeM: &options.AltitudeM}
	if home := options.Home; home != nil {
		head.Home = &homeFields{&home.Lat, &home.Lon}
	}
	job, err := json.Marshal(&jobFields{jobHead: head, jobTail: jobTail{Sites: []siteFields{}, SitesFile: filepath.Base(name)}})
	if err != nil {
		return File{}, fmt.Errorf("%s: %w", name, err)
	}
	file, err := ParseWith("the job made of "+name, job, func(string) (string, []byte, error) { return name, data, nil })
	if err != nil {
		return file, err
	}
	file.Notes = append(file.Notes, fmt.Sprintf("%s: is a list of sites, taken as a %s job at %g m above home", name, head.Kind, options.AltitudeM))
	if options.Home != nil || !options.AssumeHome || file.Job.firstPosition() == nil {
		return file, nil
	}
	home, where, err := file.Job.assumeHome()
	file.Job.fields.Home = &homeFields{&home.Lat, &home.Lon}
	file.Notes = append(file.Notes, fmt.Sprintf("%s: home is assumed to be %s (%.6f, %.6f), and the plan holds only from there; give --home LAT,LON", name, where, home.Lat, home.Lon))
	return file, err
}

func (f *JobFile) assumeHome() (home geom.LatLon, where string, err error) {
	first := f.firstPosition()
	if !f.Kind().Schema().SitesNeedArea {
		return *first, "at the first site", nil
	}
	// Such sites may not be entered, so home cannot be in one.
	const clearM = 30
	job, err := f.Job(first)
	south := geom.Point{}
	for _, site := range job.Sites {
		south.Y = min(south.Y, site.Centre.Y-site.RadiusM)
		for _, corner := range site.Ring {
			south.Y = min(south.Y, corner.Y)
		}
	}
	south.Y -= clearM
	return geom.NewFrame(*first).LatLon(south), fmt.Sprintf("%d m south of all the sites", clearM), err
}

// HasAreas reports whether any site is a polygon, and whether any is a circle.
func (f *JobFile) HasAreas() (polygons, circles bool) {
	for _, site := range f.fields.Sites {
		polygons = polygons || site.Polygon != nil
		circles = circles || site.RadiusM > 0
	}
	return polygons, circles
}

var fileField = regexp.MustCompile(`(?i)file["']?\s*[:=]\s*(?:"([^"\n]+)"|'([^'\n]+)'|([^\n,}#]+))`)

// NamedFiles lists the files that a job names, without opening them. For a faulty job it lists what look like such names.
func NamedFiles(data []byte) (names []string) {
	var fields jobFields
	doc, err := document.Parse("", data)
	if err == nil && doc.Decode(&fields) == nil {
		return slices.DeleteFunc([]string{fields.SitesFile, fields.NoFlyFile, fields.PathFile, fields.TerrainFile}, func(name string) bool { return name == "" })
	}
	const mostNames = 20
	for _, match := range fileField.FindAllSubmatch(document.Text(data), mostNames) {
		names = append(names, strings.TrimSpace(string(slices.Concat(match[1:]...))))
	}
	return names
}
