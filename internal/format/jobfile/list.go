package jobfile

import (
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"petrel/internal/document"
	"petrel/internal/schema"
	"petrel/planner"
	"petrel/planner/geom"
)

// ForList writes a job whose sites are those of a file. Its home may be nil.
func ForList(sitesFile string, kind planner.Kind, altitudeM float64, home *geom.LatLon) ([]byte, error) {
	head := jobHead{Version: JobVersion, Kind: kind, AltitudeM: &altitudeM}
	if home != nil {
		head.Home = &homeFields{&home.Lat, &home.Lon}
	}
	return json.Marshal(&jobFields{jobHead: head, jobTail: jobTail{Sites: []schema.Site{}, SitesFile: sitesFile}})
}

// AssumeHome gives a job a home at its sites, and says where that is.
func AssumeHome(f *JobFile) (home geom.LatLon, where string, err error) {
	defer func() { f.fields.Home = &homeFields{&home.Lat, &home.Lon} }()
	first := FirstPosition(f)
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
		return slices.DeleteFunc([]string{fields.SitesFile, fields.NoFlyFile, fields.PathFile, fields.TerrainFile},
			func(name string) bool { return name == "" })
	}
	const mostNames = 20
	for _, match := range fileField.FindAllSubmatch(document.Text(data), mostNames) {
		names = append(names, strings.TrimSpace(string(slices.Concat(match[1:]...))))
	}
	return names
}
