package places_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"petrel/energy"
	"petrel/internal/format/places"
	"petrel/internal/testkit"
	"petrel/internal/testkit/jobs"
	"petrel/mission"
	"petrel/planner"
	"petrel/planner/geom"
)

const (
	placesHead = "version: 1\nkind: visit\nhome: {lat: 47.39, lon: 8.54}\naltitude_m: 30\n"
	oneSite    = "sites: [{id: a, x_m: 50, y_m: 0}]\n"
	twoCSV     = "id,lat,lon,radius_m\nCafé,47.391,8.541,12.5\nb,47.392,8.542,\n"
	twoGeoJSON = `{"type": "FeatureCollection", "features": [
		{"type": "Feature", "properties": {"Name": "Café", "radius_m": 12.5}, "geometry": {"type": "Point", "coordinates": [8.541, 47.391, 400]}},
		{"type": "Feature", "id": "b", "properties": null, "geometry": {"type": "MultiPoint", "coordinates": [[8.542, 47.392]]}}]}`
	twoKML = `<?xml version="1.0" encoding="ISO-8859-1"?><kml><Document><name>map</name><Folder>
		<Placemark><Point><coordinates>8.541, 47.391,0</coordinates></Point><name><![CDATA[Café]]></name>
		<ExtendedData><Data name="radius_m"><value>12.5</value></Data></ExtendedData></Placemark>
		<Placemark><name>b</name><Point><coordinates> 8.542,47.392 </coordinates></Point></Placemark></Folder></Document></kml>`
)

func TestEveryFormatGivesTheSameSites(t *testing.T) {
	want := jobs.FromText(t, placesHead+"sites: [{id: Café, lat: 47.391, lon: 8.541, radius_m: 12.5}, {id: b, lat: 47.392, lon: 8.542}]").Sites
	excel := "Farm survey\r\n\r\nNAME;Latitude;Lng;Radius (m);Notes\r\nCaf\xe9;47,391;8,541;12,5;wet\r\n;;;;\r\nb;47,392;8,542;;\r\n"
	for _, content := range []string{twoCSV, "\uFEFF" + twoCSV, excel, twoGeoJSON, twoKML, jobs.Zipped("doc.kml", twoKML)} {
		if got := jobs.PlacedJob(t, placesHead+"sites_file: f", content).Sites; !reflect.DeepEqual(got, want) {
			t.Errorf("%q gives %+v", content, got)
		}
	}
}

func TestTheDigestAndNotesCoverNamedFiles(t *testing.T) {
	a, _ := jobs.WithPlaces(placesHead+"sites_file: f", twoCSV)
	b, err := jobs.WithPlaces(placesHead+"sites_file: f", strings.Replace(twoCSV, "radius_m", "raduis", 1))
	if err != nil || a.Digest == b.Digest || len(a.Notes) != 0 || !strings.Contains(fmt.Sprint(b.Notes), "raduis") {
		t.Error(a, b, err)
	}
}

func TestFaultsInNamedFilesArePlacedThere(t *testing.T) {
	mark := func(shape string) string { return "<kml>\n<Placemark>" + shape + "</Placemark></kml>" }
	for content, want := range map[string][]string{
		"id,lat,lon\na,8.541,47.391\n":                 {"f:2", "swapped"},
		"id,lat,lon\na,47.391,8.541\na,47.392,8.541\n": {"f:3", "twice"},
		"id,lat,lon\na,north,8.541\n":                  {"f:2", "lat", "north"},
		"id,lat,lon\n":                                 {"f:", "no places"},
		mark("<LineString><coordinates>8,47 9,47</coordinates></LineString>"):        {"f:2", "path_file"},
		mark("<Point><coordinates>8,5,47,3</coordinates></Point>"):                   {"f:2", "decimal points"},
		mark("<Polygon><innerBoundaryIs><coordinates/></innerBoundaryIs></Polygon>"): {"f:2", "hole"},
		strings.Repeat("<a>", 100):                          {"f:1", "nested"},
		`{"type": "Point", "coordinates": [[8, 47]]}`:       {"features[0]", "Point"},
		jobs.Zipped("doc.kml", strings.Repeat(" ", 40<<20)): {"f:", "limit is 32 MB"},
		jobs.Zipped("xl/workbook.xml", ""):                  {"f:", "CSV"},
	} {
		_, err := jobs.WithPlaces(placesHead+"sites_file: f", content)
		testkit.Fails(t, err, want...)
	}
}

func TestDistantZonesAreLeftOutButSwappedOnesRefused(t *testing.T) {
	job := placesHead + oneSite + "no_fly_file: f"
	if zones := jobs.PlacedJob(t, job, "lat,lon,radius_m\n47.4,8.55,100\n52,13,500\n").NoFly; len(zones) != 1 {
		t.Error(zones)
	}
	_, err := jobs.WithPlaces(job, "lat,lon,radius_m\n8.55,47.4,100\n")
	testkit.Fails(t, err, "f:2", "swapped")
}

func TestExportedMapsReadBackWithNamesAsText(t *testing.T) {
	const name = `<script>&"]]>`
	plan := jobs.Solve(t, jobs.FromText(t,
		placesHead+fmt.Sprintf("sites: [{id: %q, x_m: 100, y_m: 0, radius_m: 20}]\nno_fly: [{x_m: 0, y_m: 90, radius_m: 9}]", name)))
	for _, encode := range []func(*planner.Plan) ([]byte, error){mission.KML, mission.GeoJSON} {
		data, err := encode(plan)
		testkit.OK(t, err)
		places, err := places.Parse("map", data, nil)
		if err != nil || len(places) != 4 || places[1].ID != name || len(places[2].Line) < 3 || bytes.Contains(data, []byte("<script>")) {
			t.Fatalf("%v\n%s", err, data)
		}
		corner := places[1].Polygon[0]
		at := geom.NewFrame(*plan.Job.Home).Point(geom.LatLon{Lat: *corner.Lat, Lon: *corner.Lon})
		testkit.Near(t, "the site's radius", at.Dist(geom.Point{X: 100}), 20, 0.5)
	}
}

func TestEveryReferenceFileIsReadOrRefusedByName(t *testing.T) {
	read := func(name string) string {
		data, err := os.ReadFile(testkit.Reference(t, filepath.Join("missions", name)))
		testkit.OK(t, err)
		return string(data)
	}
	for _, name := range []string{"cmac_grid.waypoints", "copter_avc2013.waypoints", "marburg_spline.waypoints",
		"top_of_the_world.waypoints", "fence_exclusion.waypoints", "marburg_survey.plan", "zurich_survey.plan"} {
		m := jobs.ParseMission(t, []byte(read(name)))
		data, err := m.QGCPlan()
		testkit.OK(t, err)
		if again, _ := jobs.ParseMission(t, data).QGCPlan(); !bytes.Equal(data, again) || !json.Valid(data) {
			t.Errorf("%s changes in a round trip", name)
		}
	}
	fence := jobs.ParseMission(t, []byte(read("fence_exclusion.waypoints")))
	_, err := fence.Trace(nil, energy.Builtin(energy.DefaultModel).Motion)
	testkit.Fails(t, err, "only a fence")
	_, err = mission.Parse("scan", []byte(read("zurich_structure_scan.plan")))
	testkit.Fails(t, err, "StructureScan")
	if path := jobs.PlacedJob(t, "version: 1\nkind: corridor\nhome: {lat: 50.854, lon: 8.672}\naltitude_m: 30\npath_file: f",
		read("marburg_linestring.kml")).Path; len(path) != 4 {
		t.Error(path)
	}
	if zones := jobs.PlacedJob(t, "version: 1\nkind: visit\nhome: {lat: 30.15, lon: 31.12}\naltitude_m: 30\nno_fly_file: f\n"+oneSite,
		read("nofly_regions_2023.kmz")).NoFly; len(zones) == 0 || len(zones) > 100 {
		t.Error(len(zones), "zones")
	}
}

func FuzzSheet(f *testing.F) { jobs.FuzzNamedFile(f, twoCSV) }

func FuzzGeoJSON(f *testing.F) {
	jobs.FuzzNamedFile(f, twoGeoJSON, `{"type":"Polygon","coordinates":[[[8.54,47.4],[8.55,47.4],[8.55,47.41],[8.54,47.4]]]}`)
}

func FuzzKML(f *testing.F) { jobs.FuzzNamedFile(f, twoKML, jobs.Zipped("doc.kml", twoKML)) }
