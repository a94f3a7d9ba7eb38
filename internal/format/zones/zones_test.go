package zones_test

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"petrel/energy"
	"petrel/internal/format/jobfile"
	"petrel/internal/testkit"
	"petrel/internal/testkit/jobs"
	"petrel/mission"
	"petrel/planner"
	"petrel/planner/geom"
)

const (
	zonesHome = "home: {lat: 52, lon: 5}\n"
	zonesJob  = "version: 1\nkind: visit\naltitude_m: 30\nobjective: distance\nsites: [{id: mast, x_m: 0, y_m: 400}]\n"
	// The round trips, without margins: straight, round the yard, and round a circle of 100 m half way.
	straightM, roundYardM, roundCircleM = 800, 921.1, 902.3
)

var (
	zonesAt = geom.LatLon{Lat: 52, Lon: 5}
	yard    = box(-100, 150, 100, 250)
)

func box(west, south, east, north float64) []geom.Point {
	return []geom.Point{{X: west, Y: south}, {X: east, Y: south}, {X: east, Y: north}, {X: west, Y: north}, {X: west, Y: south}}
}

// spell writes points by a format that takes longitude and latitude.
func spell(format, between string, points ...geom.Point) string {
	var words []string
	for _, p := range points {
		at := geom.NewFrame(zonesAt).LatLon(p)
		words = append(words, fmt.Sprintf(format, at.Lon, at.Lat))
	}
	return strings.Join(words, between)
}

func jsonPoints(points ...geom.Point) string { return spell("[%.8f,%.8f]", ",", points...) }

func jsonPolygon(rings ...[]geom.Point) string {
	var lists []string
	for _, ring := range rings {
		lists = append(lists, "["+jsonPoints(ring...)+"]")
	}
	return `{"type":"Polygon","coordinates":[` + strings.Join(lists, ",") + `]}`
}

func collection(geometries ...string) string {
	return `{"type":"FeatureCollection","features":[{"type":"Feature","geometry":` +
		strings.Join(geometries, `},{"type":"Feature","geometry":`) + `}]}`
}

func kmlShapeOf(element string, points ...geom.Point) string {
	return fmt.Sprintf("<%s><coordinates>%s</coordinates></%[1]s>", element, spell("%.8f,%.8f,0", " ", points...))
}

func kmlPolygon(edge []geom.Point, holes ...[]geom.Point) string {
	text := "<Polygon><outerBoundaryIs>" + kmlShapeOf("LinearRing", edge...) + "</outerBoundaryIs>"
	for _, hole := range holes {
		text += "<innerBoundaryIs>" + kmlShapeOf("LinearRing", hole...) + "</innerBoundaryIs>"
	}
	return text + "</Polygon>"
}

func placemarks(shapes ...string) string {
	return "<kml><Placemark>" + strings.Join(shapes, "</Placemark>\n<Placemark>") + "</Placemark></kml>"
}

func ed318Circle(northM, radiusM float64) string {
	return fmt.Sprintf(`{"type":"Point","coordinates":%s,"extent":{"subType":"Circle","radius":%g}}`,
		jsonPoints(geom.Point{Y: northM}), radiusM)
}

func ed269Zone(restriction, lower, reference, unit, projection string) string {
	return fmt.Sprintf(`{"identifier":"Z","restriction":%q,"geometry":[{"lowerLimit":%s,"lowerVerticalReference":%q,"uomDimensions":%q,"horizontalProjection":%s}]}`,
		restriction, lower, reference, unit, projection)
}

func wplFence(command int, ring []geom.Point) string {
	return spell(fmt.Sprintf("1 0 0 %d 4 0 0 0 %%.8[2]f %%.8[1]f 0 0\n", command), "", ring[:4]...)
}

func shore(centre geom.Point, radiusM float64, corners int) (ring []geom.Point) {
	for i := range corners {
		ring = append(ring, centre.Add(geom.Polar(radiusM-0.1*float64(i%3), 2*math.Pi*float64(i)/float64(corners))))
	}
	return ring
}

const polyRow = "%.8[2]f %.8[1]f"

func TestZoneFilesGiveTheRightWayRound(t *testing.T) {
	wide, field := box(-3000, -3000, 3000, 3000), box(-500, -500, 500, 900)
	far, farHole := box(85e3, 0, 88e3, 3000), box(86e3, 1000, 87e3, 2000)
	long := box(-100, 150, 150e3, 250)
	pin := kmlShapeOf("Point", geom.Point{Y: 200})
	banned := ed269Zone("PROHIBITED", "0", "AGL", "M", jsonPolygon(yard))
	circle := `{"type":"Circle","center":` + jsonPoints(geom.Point{Y: 200}) + `,"radius":100}`
	layered := func(layer string) string { return strings.Replace(jsonPolygon(yard), "{", `{"layer":`+layer+",", 1) }
	for name, c := range map[string]struct {
		content string
		wantM   float64
		note    string
	}{
		"far hole":     {placemarks(kmlPolygon(yard), kmlPolygon(far, farHole)), roundYardM, "1 shape over 20.4 km"},
		"kmz":          {jobs.Zipped("doc.kml", placemarks(kmlPolygon(yard), kmlPolygon(far, farHole))), roundYardM, "1 shape"},
		"near hole":    {placemarks(kmlPolygon(yard, box(-50, 170, 50, 230))), roundYardM, ""},
		"home in hole": {collection(jsonPolygon(wide, field)), straightM, ""},
		"kml hole":     {placemarks(kmlPolygon(wide, field), kmlPolygon(yard)), roundYardM, ""},
		"stray hole":   {collection(jsonPolygon(far, yard)), roundYardM, ""},
		"world mask": {collection(`{"type":"Polygon","coordinates":[[[-180,-90],[180,-90],[180,90],[-180,90]],[` +
			jsonPoints(field...) + `]]}`), straightM, "fenced"},
		"multipolygon": {`{"type":"MultiPolygon","coordinates":[[[` + jsonPoints(far...) +
			`],[` + jsonPoints(farHole...) + `]],[[` + jsonPoints(yard...) + `]]]}`, roundYardM, "1 shape"},
		"labels": {placemarks(kmlPolygon(yard), pin, kmlShapeOf("LineString", far[:2]...)),
			roundYardM, "1 shape over 20.4 km from home; 1 pin"},
		"pin and area": {placemarks("<MultiGeometry>" + pin + kmlPolygon(yard) + "</MultiGeometry>"), roundYardM, "1 pin"},
		"line nearby":  {placemarks(kmlPolygon(yard), kmlShapeOf("LineString", box(8000, 0, 9000, 1)[:2]...)), roundYardM, "fenced"},
		"no geometry":  {collection("null", jsonPolygon(yard)), roundYardM, "1 entry without a shape"},
		"long kml":     {placemarks(kmlPolygon(long)), roundYardM, "fenced"},
		"long json":    {collection(jsonPolygon(long)), roundYardM, "fenced"},
		"bow tie":      {collection(jsonPolygon([]geom.Point{yard[0], yard[2], yard[1], yard[3]})), roundYardM, ""},
		"many corners": {collection(jsonPolygon(shore(geom.Point{Y: 200}, 100, 20_000))), roundCircleM, ""},
		"ed318":        {collection(ed318Circle(200, 100)), roundCircleM, ""},
		"ed318 parts": {collection(`{"type":"GeometryCollection","geometries":[` +
			ed318Circle(900, 10) + "," + jsonPolygon(yard) + `]}`), roundYardM, ""},
		"ed318 above":  {collection(layered(`{"lower":120,"lowerReference":"AGL","uom":"m"}`)), straightM, "1 zone above"},
		"ed318 feet":   {collection(layered(`{"lower":120,"lowerReference":"AGL","uom":"ft"}`)), roundYardM, ""},
		"ed269":        {`{"features":[` + banned + `]}`, roundYardM, ""},
		"ed269 list":   {`{"UASZoneList":[` + banned + `]}`, roundYardM, ""},
		"ed269 array":  {`[` + banned + `]`, roundYardM, ""},
		"ed269 circle": {ed269Zone("CONDITIONAL", "0", "AGL", "M", circle), roundCircleM, ""},
		"ed269 feet":   {ed269Zone("CONDITIONAL", "200", "AGL", "FT", circle), roundCircleM, "taken as metres"},
		"ed269 amsl":   {ed269Zone("PROHIBITED", "900", "AMSL", "M", circle), roundCircleM, ""},
		"ed269 above":  {ed269Zone("PROHIBITED", "400", "AGL", "FT", circle), straightM, "1 zone above"},
		"ed269 free":   {ed269Zone("NO_RESTRICTION", "0", "AGL", "M", circle), straightM, "1 zone with no restriction"},
		"yard.poly":    {"#saved by Mission Planner\r\n" + spell(polyRow, "\r\n", yard...), roundYardM, ""},
		"open.poly":    {strings.ReplaceAll(spell(polyRow, "\n", yard[:4]...), ".", ","), roundYardM, ""},
		"field.fen":    {"52 5\n" + spell(polyRow, "\n", field...), straightM, "stay inside"},
		"yard.fen":     {"52.002 5\n" + spell(polyRow, "\n", yard...), roundYardM, "stay out of"},
		"f.waypoints":  {"QGC WPL 110\n" + wplFence(5001, wide) + wplFence(5001, field) + wplFence(5002, yard), roundYardM, "stay inside"},
		"f.plan": {`{"fileType":"Plan","version":1,"mission":{"version":2,"plannedHomePosition":[52,5,0],"items":[]},"geoFence":{"version":2,"polygons":[{"inclusion":false,"polygon":[` +
			spell("[%.8[2]f,%.8[1]f]", ",", yard[:4]...) + `]}]}}`, roundYardM, ""},
	} {
		t.Run(name, func(t *testing.T) {
			file, err := jobs.WithPlaces(zonesJob+zonesHome+"no_fly_file: "+name, c.content)
			testkit.OK(t, err)
			job, err := file.Job.Job(nil)
			testkit.OK(t, err)
			plan := jobs.Solve(t, job)
			if gotM := plan.Routes[0].DistanceM; gotM < c.wantM-1 || gotM > c.wantM*1.02 {
				t.Errorf("the way is %.0f m, and should be %.0f m", gotM, c.wantM)
			}
			if notes := strings.Join(file.Notes, "\n"); !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
				t.Errorf("the notes are %q", notes)
			}
			stored, err := jobfile.EncodePlan(plan)
			testkit.OK(t, err)
			again, err := mission.Parse("plan.json", stored)
			testkit.OK(t, err)
			if !reflect.DeepEqual(again.Plan.Job.NoFly, job.NoFly) || !reflect.DeepEqual(again.Plan.Job.Fence, job.Fence) {
				t.Error("the plan carries other zones")
			}
		})
	}
}

func TestZonesThatMayBeNearAreNeverDropped(t *testing.T) {
	point := `{"type":"Point","coordinates":[5,52.003]}`
	for content, want := range map[string]string{
		collection(ed318Circle(25e3, 30e3)):                                           "home lies in a no-fly zone",
		collection(ed318Circle(250e3, 300e3)):                                         "home lies in a no-fly zone",
		collection(jsonPolygon(box(-200e3, -200e3, 200e3, 200e3))):                    "home lies in a no-fly zone",
		collection(jsonPolygon(box(-150e3, 150, 150e3, 250))):                         "cannot be reached",
		collection(jsonPolygon(box(-300, -300, 300, 300), box(-200, -200, 200, 200))): "cannot be reached",
		placemarks(kmlPolygon(yard), kmlShapeOf("LineString", yard[:2]...)):           "f:2: is a line near the job",
		placemarks(kmlShapeOf("LineString", shore(geom.Point{}, 50e3, 20)...)):        "is a line near the job",
		placemarks(kmlShapeOf("Point", geom.Point{Y: 200})):                           "radius_m is missing",
		"<kml><NetworkLink><Link><href>more.kml</href></Link></NetworkLink></kml>":    "more.kml",
		collection(jsonPolygon(yard), jsonPolygon(yard[:2])):                          "features[1]: polygon: needs three corners",
		collection(ed318Circle(50e3, 0)):                                              "radius",
		collection(`{"type":"Ellipse"}`):                                              "Ellipse",
		collection(`{"type":"Polygon","coordinates":[[[2600000,1200000]]]}`):          "WGS 84",
		collection(`{"type":"Polygon","coordinates":[[[52,5],[52,5.1],[52.1,5]]]}`):   "swapped",
		collection(jsonPolygon(yard))[:90]:                                            "cut short",
		ed269Zone("PROHIBITED", "0", "AGL", "M", point):                               "radius_m: is missing",
		`[{"identifier":"Z7","restriction":"PROHIBITED","geometry":[]}]`:              `"Z7": is a restriction without a shape`,
		`{"features":[7]}`:  "has a JSON number",
		"52 5\n52.1 five\n": "f:2:",
	} {
		file, err := jobs.WithPlaces(zonesJob+zonesHome+"no_fly_file: f", content)
		if err == nil {
			job, _ := file.Job.Job(nil)
			_, err = planner.Solve(t.Context(), job, planner.Options{Model: energy.Builtin(energy.DefaultModel)})
		}
		testkit.Fails(t, err, want)
	}
}

func TestAFloorMustClearAFleetsTopLayer(t *testing.T) {
	content := ed269Zone("PROHIBITED", "90", "AGL", "M", jsonPolygon(yard))
	for vehicles, want := range map[int]int{1: 0, 3: 1} {
		if got := jobs.PlacedJob(t, fmt.Sprint(zonesJob, zonesHome, "no_fly_file: f\nvehicles: ", vehicles), content).NoFly; len(got) != want {
			t.Errorf("%d vehicles have the zones %v", vehicles, got)
		}
	}
}

func TestZonesAreCutAboutTheVehicleAndTravelWithTheJob(t *testing.T) {
	file, err := jobs.WithPlaces(zonesJob+"no_fly_file: f",
		collection(jsonPolygon(box(85e3, 0, 88e3, 3000)), jsonPolygon(yard, box(-50, 170, 50, 230))))
	testkit.OK(t, err)
	_, err = file.Job.Job(nil)
	testkit.Fails(t, err, "home: is missing")
	job, err := file.Job.Job(&zonesAt)
	testkit.OK(t, err)
	data, err := file.Job.Encode(zonesAt)
	testkit.OK(t, err)
	stored, err := mission.Parse("job.json", data)
	testkit.OK(t, err)
	again, err := stored.Job.Job(&zonesAt)
	if err != nil || len(job.NoFly) == 0 || !reflect.DeepEqual(again, job) {
		t.Fatal(err, job, again)
	}
	// Moved to where zones were left out, it must not fly.
	moved, err := stored.Job.Job(new(geom.NewFrame(zonesAt).LatLon(geom.Point{X: 84e3})))
	if err == nil && moved.Fence.Contains(geom.Point{}) {
		t.Error("the fence moved with the vehicle")
	}
}

func TestAZoneMayCrossTheDateLine(t *testing.T) {
	content := `{"type":"Polygon","coordinates":[[[179.99,-16.99],[-179.99,-16.99],[-179.99,-16.98],[179.99,-16.98]]]}`
	for _, lon := range []string{"179.999", "-179.999"} {
		zones := jobs.PlacedJob(t, zonesJob+"no_fly_file: f\nhome: {lat: -17, lon: "+lon+"}", content).NoFly
		if len(zones) != 1 || zones[0].RadiusM > 1300 || !zones[0].Contains(geom.Point{Y: 1500}) {
			t.Error(lon, zones)
		}
	}
}

func TestACrowdedMapIsCutSmallerAndFenced(t *testing.T) {
	var shapes []string
	for i := range 60 * 60 {
		x, y := float64(i%60-30)*500+100, float64(i/60-30)*500+100
		shapes = append(shapes, jsonPolygon(box(x, y, x+100, y+100)))
	}
	job := jobs.PlacedJob(t, zonesJob+zonesHome+"no_fly_file: f", collection(shapes...))
	for i := range shapes {
		p := geom.Point{X: float64(i%60-30)*500 + 150, Y: float64(i/60-30)*500 + 150}
		if job.Fence.Contains(p) && !slices.ContainsFunc(job.NoFly, func(z geom.Zone) bool { return z.Contains(p) }) {
			t.Fatal("no zone at", p)
		}
	}
}

func TestAnED318NameIsASitesID(t *testing.T) {
	content := `{"type":"Feature","properties":{"name":[{"text":"Werk","lang":"de"},{"text":"Works","lang":"en-GB"}]},"geometry":` +
		ed318Circle(200, 100) + `}`
	if site := jobs.PlacedJob(t, "version: 1\nkind: visit\naltitude_m: 30\nsites_file: f\n"+zonesHome,
		content).Sites[0]; site.ID != "Works" || site.RadiusM != 100 {
		t.Error(site)
	}
}

func FuzzZoneFile(f *testing.F) {
	zonesNear := strings.NewReplacer("52.00", "47.39", "5.00", "8.54", "4.99", "8.53")
	jobs.FuzzNamedFile(f,
		zonesNear.Replace(ed269Zone("PROHIBITED", "0", "AGL", "M", jsonPolygon(yard, box(-50, 170, 50, 230)))),
		zonesNear.Replace(collection(ed318Circle(200, 100))),
		zonesNear.Replace(placemarks(kmlPolygon(yard, box(-50, 170, 50, 230)))),
		zonesNear.Replace(spell(polyRow, "\n", yard...)),
	)
}
