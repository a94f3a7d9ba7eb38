package jobfile_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"petrel/configs"
	"petrel/energy"
	"petrel/internal/format/jobfile"
	"petrel/internal/format/station"
	"petrel/internal/testkit"
	"petrel/internal/testkit/jobs"
	"petrel/mission"
	"petrel/planner/geom"
)

const head = "version: 1\nkind: visit\nhome: {lat: 47.4, lon: 8.5}\naltitude_m: 30\n"

func TestMalformedJobsNameLineFieldAndCause(t *testing.T) {
	const site = "sites:\n  - {id: a, x_m: 1, y_m: 2}\n"
	corridor := strings.Replace(head, "visit", "corridor", 1) + "path: [{x_m: 0, y_m: 0}, {x_m: 99, y_m: 0}]\n"
	for text, message := range map[string]string{
		"kind: visit\n":                    "job.yaml:1: version: is missing",
		"version: 2\nwings: 4\n":           "version: is \"2\", but this Petrel reads up to version 1",
		head:                               "sites: is empty",
		head + site + "altitude: 3\n":      "job.yaml:7: altitude: unknown field; did you mean altitude_m?",
		head + site + "objective: speed\n": "must be one of [energy time distance]",
		head + site + "vehicles: 0\n":      "job.yaml:7: vehicles: is 0, but must be from 1 to 100",
		head + site + "path: []\n":         "path: belongs to a corridor job",

		head + site + "  - {id: a, x_m: 1, y_m: 2}\n":               `job.yaml:7: sites[1].id: "a" is used twice`,
		head + site + "  - {id: b, x_m: 1}\n":                       "sites[1]: needs either lat and lon, or x_m and y_m",
		head + site + "  - {id: b, lat: 8.5, lon: 47.4}\n":          "lat and lon look swapped",
		head + site + "  - {id: b, x_m: 1, y_m: 2, radius_m: -4}\n": "sites[1].radius_m: is -4",
		head + site + "no_fly: [{x_m: 1, y_m: 2}]\n":                "no_fly[0].radius_m: is missing",

		head + site + "fence: {polygon: [{x_m: 0, y_m: 0}, {x_m: 9, y_m: 9}, {x_m: 9, y_m: 0}, {x_m: 0, " +
			"y_m: 9}]}\n": "fence.polygon: crosses itself",
		corridor + "sites: [{id: a, x_m: 1, y_m: 2, radius_m: 9, data_bytes: 5}]\n": "data_bytes with rate_bps",
	} {
		_, err := mission.Parse("job.yaml", []byte(text))
		testkit.Fails(t, err, message)
	}
}

func TestHomeMayComeFromTheVehicle(t *testing.T) {
	f, err := mission.Parse("job.yaml", []byte("version: 1\nkind: visit\naltitude_m: 30\nsites: [{id: 007, lat: 47.401, lon: 8.5}]\n"))
	testkit.OK(t, err)
	_, err = f.Job.Job(nil)
	testkit.Fails(t, err, "home: is missing")
	job, err := f.Job.Job(&geom.LatLon{Lat: 47.4, Lon: 8.5})
	testkit.OK(t, err)
	if testkit.Near(t, "north", job.Sites[0].Centre.Y, 111.2, 0.1); job.Sites[0].ID != "007" {
		t.Errorf("id %q", job.Sites[0].ID)
	}
}

func TestAPlanRoundTripsWithItsJob(t *testing.T) {
	plan := jobs.Solve(t, jobs.FromText(t, string(configs.Corridor)))
	data, err := jobfile.EncodePlan(plan)
	testkit.OK(t, err)
	f, err := mission.Parse("plan.json", data)
	testkit.OK(t, err)
	if diff := cmp.Diff(plan, f.Plan); diff != "" {
		t.Error(diff)
	}
}

func TestAPlanFromAnotherProgramIsChecked(t *testing.T) {
	plan := func(second string) error {
		_, err := mission.Parse("p.json",
			[]byte(`{"version": 1, "routes": [{"points": [{"x_m": 0, "y_m": 0, "alt_m": 30, "lat": 47.4, "lon": 8.5}, `+second+`]}]}`))
		return err
	}
	testkit.OK(t, plan(`{"x_m": 50, "y_m": 0, "alt_m": 30, "speed_mps": 5}`))
	testkit.Fails(t, plan(`{"x_m": 50, "y_m": 0, "alt_m": 30}`), "routes[0].points[1].speed_mps")
	testkit.Fails(t, plan(`{"x_m": 50, "y_m": 0, "alt_m": -3, "speed_mps": 5}`), "points[1].alt_m")
	testkit.Fails(t, plan(`{"x_m": 50, "y_m": 0, "alt_m": 30, "speed_mps": 5, "lat": 47.5, "lon": 8.5}`), "lat and lon lie")
}

func FuzzParse(f *testing.F) {
	f.Add(configs.Corridor)
	f.Add([]byte(`{"version": 1, "routes": [{"points": [{"x_m": 0, "y_m": 0, "alt_m": 30}]}]}`))
	f.Add([]byte(jobs.TakeoffAndThree))
	m, _ := station.ParseWaypoints("m", jobs.TakeoffAndThree)
	qgc, _ := m.QGCPlan()
	f.Add(qgc)
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := mission.Parse("f", data)
		if err != nil && !strings.HasPrefix(err.Error(), "f:") {
			t.Errorf("the error does not name the file: %v", err)
		}
		if err == nil && file.Mission != nil {
			_, _ = file.Mission.Trace(nil, energy.Builtin(energy.DefaultModel).Motion)
		}
	})
}
