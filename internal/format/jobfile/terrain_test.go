package jobfile_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"petrel/energy"
	"petrel/internal/format/jobfile"
	"petrel/internal/format/station"
	"petrel/internal/testkit"
	"petrel/internal/testkit/jobs"
	"petrel/mavlink"
	"petrel/mission"
	"petrel/planner"
	"petrel/planner/geom"
)

var (
	hillsFile = filepath.Join(testkit.Root(), "configs", "terrain.tif")
	hillsHome = geom.LatLon{Lat: -35.363261, Lon: 149.165230}
)

const (
	hillsHead  = "version: 1\nhome: {lat: -35.363261, lon: 149.165230}\naltitude_m: 40\nclearance_m: 25\n"
	hillsVisit = "kind: visit\nsites: [{id: a, x_m: 0, y_m: 900}, {id: b, x_m: 520, y_m: 640}, {id: c, x_m: 380, y_m: 120}, " +
		"{id: d, x_m: 20, y_m: 450}]\n"
	hillsField = "kind: survey\nswath_m: 60\nsites: [{id: f, polygon: [{x_m: 100, y_m: 200}, {x_m: 500, y_m: 200}, {x_m: 500, " +
		"y_m: 600}, {x_m: 100, y_m: 600}]}]\n"
	hillsLine = "kind: corridor\npath: [{x_m: 100, y_m: 100}, {x_m: 100, y_m: 800}, {x_m: 500, y_m: 700}]\nsites: [{id: n, " +
		"x_m: 100, y_m: 500, radius_m: 40, dwell_s: 20}]\n"
	hillsRadio = "kind: gather\nradio: {range_m: 100, min_altitude_m: 10, bandwidth_hz: 1e6, snr_ref_db: 40, path_loss_exponent: 2}\n" +
		"sites: [{id: a, x_m: 90, y_m: 400, data_bytes: 5000000}, {id: b, x_m: 380, y_m: 120, data_bytes: 9000000}, {id: c, x_m: " +
		"500, y_m: 600, data_bytes: 1000}]\n"
)

func loadOverHills(t *testing.T, text string) (mission.File, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "job.yaml")
	testkit.OK(t, os.WriteFile(path, fmt.Appendf(nil, "%sterrain_file: %q\n", text, hillsFile), 0o600))
	return mission.Load(path)
}

func hillsJob(t *testing.T, text string) *planner.Job {
	t.Helper()
	file, err := loadOverHills(t, hillsHead+text)
	testkit.OK(t, err)
	job, err := file.Job.Job(nil)
	testkit.OK(t, err)
	return job
}

const searchTime = 150 * time.Millisecond

func solveQuickly(t *testing.T, job *planner.Job) *planner.Plan {
	t.Helper()
	plan, err := planner.Solve(t.Context(), job, planner.Options{Model: energy.Builtin(energy.DefaultModel), TimeLimit: searchTime})
	testkit.OK(t, err)
	return plan
}

// checkOverGround walks every leg a metre at a time.
func checkOverGround(t *testing.T, job *planner.Job, route planner.Route) {
	t.Helper()
	for i, to := range route.Points[1:] {
		from := route.Points[i]
		steps := max(1, math.Ceil(from.Dist(to.Point)))
		for k := 0.0; k <= steps; k++ {
			groundM, known := job.Terrain.Ground.HeightM(from.Lerp(to.Point, k/steps))
			aboveM := from.AltM + (to.AltM-from.AltM)*k/steps - groundM
			if !known || aboveM < job.Terrain.ClearanceM+1.9 || aboveM > job.Terrain.CeilingM-1.9 {
				t.Fatalf("leg %d is %.1f m above the ground", i, aboveM)
			}
			if to.Sweep && job.Vehicles == 1 && math.Abs(aboveM-job.AltitudeM) > 2.3 {
				t.Fatalf("sweep %d is %.1f m above the ground", i, aboveM)
			}
		}
		if to.GroundM == nil {
			t.Fatalf("point %d has no ground", i+1)
		}
	}
}

func TestEveryKindKeepsAboveTheGroundAndTravelsWithIt(t *testing.T) {
	for name, text := range map[string]string{
		"visit": hillsVisit, "survey": hillsField, "corridor": hillsLine, "gather": hillsRadio,
		"surveil":      "kind: surveil\nsites: [{id: r, x_m: 120, y_m: 400, radius_m: 70}]\n",
		"visit fleet":  hillsVisit + "vehicles: 3\n",
		"survey fleet": hillsField + "vehicles: 2\n",
		"gather fleet": hillsRadio + "vehicles: 2\n",
	} {
		t.Run(name, func(t *testing.T) {
			job := hillsJob(t, text)
			data, err := jobfile.EncodePlan(solveQuickly(t, job))
			testkit.OK(t, err)
			file, err := mission.Parse("plan.json", data)
			testkit.OK(t, err)
			for _, route := range file.Plan.Routes {
				checkOverGround(t, job, route)
				checkOverGround(t, file.Plan.Job, route)
			}
			if job.Vehicles > 1 && file.Plan.LeastSeparationM < 5.99 {
				t.Errorf("%d vehicles come within %.1f m", len(file.Plan.Routes), file.Plan.LeastSeparationM)
			}
		})
	}
}

func TestSortiesArePricedOverTheGround(t *testing.T) {
	for _, text := range []string{hillsVisit, hillsField} {
		job := hillsJob(t, text)
		model := energy.Builtin(energy.DefaultModel)
		budgetJ := 0.9 * solveQuickly(t, job).Worst().EnergyJ
		plan, err := planner.Sorties(t.Context(), job, planner.Options{Model: model, TimeLimit: searchTime}, budgetJ)
		testkit.OK(t, err)
		for _, route := range plan.Routes {
			checkOverGround(t, job, route)
			if cost := plan.Price(route, model, energy.Wind{}); cost.EnergyJ > budgetJ || len(plan.Routes) < 2 {
				t.Errorf("one of %d sorties takes %.0f J of %.0f", len(plan.Routes), cost.EnergyJ, budgetJ)
			}
		}
	}
}

func TestARouteGoesRoundASteepHill(t *testing.T) {
	plan := solveQuickly(t, hillsJob(t, "kind: visit\nsites: [{id: a, x_m: 20, y_m: 900}]\n"))
	if slices.ContainsFunc(plan.Routes[0].Points, func(p planner.Point) bool { return p.AltM > 110 }) {
		t.Errorf("the route climbs the hill: %+v", plan.Routes[0].Waypoints())
	}
}

func TestASteeredCorridorHasALegForEachSlope(t *testing.T) {
	job := hillsJob(t, hillsLine)
	course, err := planner.NewCourse(job, planner.Options{Model: energy.Builtin(energy.DefaultModel)})
	testkit.OK(t, err)
	checkOverGround(t, job, course.Route)
	steered := mission.FromCourse(course, hillsHome, geom.Point{}, mission.Ending{}, 20)
	for i, leg := range steered.Legs {
		from, to := course.Route.Points[i], course.Route.Points[i+1]
		if course.Governor.Path.Points[i+1] != to.Point || from.AltM != to.AltM && steered.Items[leg.Hold].AltM != 0 {
			t.Errorf("leg %d ends at %v and holds at %v m", i, course.Governor.Path.Points[i+1], steered.Items[leg.Hold].AltM)
		}
	}
	if end := course.Route.Points[len(steered.Legs)]; len(steered.Legs) < 5 || end.Dist(job.Path[2]) > 0.1 {
		t.Errorf("%d legs end at %v", len(steered.Legs), end.Point)
	}
}

func TestAJobWithoutHomeGetsItsGroundFromTheVehicle(t *testing.T) {
	file, err := loadOverHills(t, "version: 1\naltitude_m: 40\n"+hillsVisit)
	testkit.OK(t, err)
	if _, err := file.Job.Job(nil); err == nil || !strings.Contains(err.Error(), "terrain_file needs it") {
		t.Errorf("without a vehicle: %v", err)
	}
	data, err := file.Job.Encode(hillsHome)
	testkit.OK(t, err)
	job := jobs.FromText(t, string(data))
	if math.Abs(job.Terrain.Ground.HomeM()-584) > 1 || job.Terrain.ClearanceM != 30 || job.Terrain.CeilingM != 120 {
		t.Errorf("home is at %v m, with %+v", job.Terrain.Ground.HomeM(), job.Terrain)
	}
}

func TestBadTerrainIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		hillsVisit + "ceiling_m: 35\n":                         "below the 40 m",
		hillsVisit + "ceiling_m: 40\n":                         "no room between",
		hillsVisit + "ideal: true\n":                           "flat world",
		"kind: visit\nsites: [{id: a, x_m: 0, y_m: 2500}]\n":   "under the route is unknown at -35.3",
		"kind: visit\nsites: [{id: a, x_m: -2500, y_m: 25}]\n": "get S36E149.hgt",
	} {
		file, err := loadOverHills(t, hillsHead+text)
		if err == nil {
			job, _ := file.Job.Job(nil)
			_, err = planner.Solve(t.Context(), job, planner.Options{Model: energy.Builtin(energy.DefaultModel)})
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %q", text, err, want)
		}
	}
}

func TestAMissionIsTracedOverTheGround(t *testing.T) {
	model := energy.Builtin(energy.DefaultModel)
	over := func(frame uint8) (*mission.Track, float64) {
		far := station.Located(mavlink.CmdNavWaypoint, geom.NewFrame(hillsHome).LatLon(geom.Point{X: 40, Y: 900}), 40)
		far.Frame = frame
		m := &mission.Mission{Items: []mavlink.Item{station.Located(mavlink.CmdNavWaypoint, hillsHome, 0),
			station.Located(mavlink.CmdNavTakeoff, hillsHome, 40), far}}
		track, err := m.Follow(model.Motion, mission.TraceOptions{TerrainPath: hillsFile, ClearanceM: 15})
		testkit.OK(t, err)
		return track, track.Cost(model, energy.Wind{}).DurationS
	}
	level, levelS := over(mavlink.FrameGlobalRelativeAlt)
	if !strings.Contains(strings.Join(level.Notes, "\n"), "meets the ground") {
		t.Errorf("through the hill: %q", level.Notes)
	}
	following, followingS := over(mavlink.FrameGlobalTerrainAlt)
	if strings.Contains(strings.Join(following.Notes, "\n"), "ground") || followingS < levelS+60 || followingS > levelS+200 {
		t.Errorf("over the hill: %.0f s against %.0f s, and %q", followingS, levelS, following.Notes)
	}
}

func TestSortiesOfASurveyOffTheGroundAreRefused(t *testing.T) {
	job := hillsJob(t, strings.ReplaceAll(hillsField, "y_m: 600", "y_m: 1700"))
	_, err := planner.Sorties(t.Context(), job, planner.Options{Model: energy.Builtin(energy.DefaultModel), TimeLimit: searchTime}, 1e7)
	if err == nil || !strings.Contains(err.Error(), "is unknown at") {
		t.Errorf("got %v", err)
	}
}

func TestMapsShowTheGround(t *testing.T) {
	plan := solveQuickly(t, hillsJob(t, hillsVisit))
	kml, err := mission.KML(plan)
	testkit.OK(t, err)
	if want := fmt.Sprintf("absolute</altitudeMode><coordinates>149.1652300,-35.3632610,%.1f ",
		plan.Job.Terrain.Ground.HomeM()+40); !strings.Contains(string(kml), want) {
		t.Errorf("the KML lacks %q", want)
	}
	geoJSON, err := mission.GeoJSON(plan)
	testkit.OK(t, err)
	if want := fmt.Sprintf(`"ground_m":[%v,`, *plan.Routes[0].Points[0].GroundM); !strings.Contains(string(geoJSON), want) {
		t.Errorf("the GeoJSON lacks %q", want)
	}
}

func TestAJobNamesItsTerrainFile(t *testing.T) {
	if names := jobfile.NamedFiles([]byte(hillsHead + hillsVisit + "terrain_file: tiles\n")); !slices.Equal(names, []string{"tiles"}) {
		t.Errorf("got %q", names)
	}
}
