package planner_test

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"petrel/energy"
	"petrel/internal/testkit"
	"petrel/mission"
	"petrel/planner"
	"petrel/planner/geom"
)

func TestOneRowMakesAKindThatIsReadSolvedAndStored(t *testing.T) {
	planner.AddPatrolKind()
	const head = "version: 1\naltitude_m: 30\n"
	file, err := mission.Parse("job.yaml", []byte(head+"kind: patrol\nlaps: 3\npath: [{lat: 47.001, lon: 8}, {x_m: 50, y_m: 0}]"))
	testkit.OK(t, err)
	job, err := file.Job.Job(&geom.LatLon{Lat: 47, Lon: 8})
	testkit.OK(t, err)
	plan, err := planner.Solve(t.Context(), job, planner.Options{Model: energy.Builtin(energy.DefaultModel)})
	testkit.OK(t, err)
	if points := len(plan.Routes[0].Points); points != 2+3*2 || job.Objective != planner.Distance {
		t.Errorf("%d points, for the least %s", points, job.Objective)
	}
	data, err := mission.EncodePlan(plan)
	testkit.OK(t, err)
	stored, err := mission.Parse("plan.json", data)
	testkit.OK(t, err)
	if diff := cmp.Diff(job, stored.Plan.Job); diff != "" {
		t.Error(diff)
	}

	for text, message := range map[string]string{
		"kind: patrol\nlaps: 10":           "job.yaml:4: laps: is 10, but must be from 1 to 9",
		"kind: patrol\nlap: 1":             "did you mean laps?",
		"kind: patrol\nlaps: 1\ngrid_m: 5": "grid_m: belongs to a visit job, and this is a patrol job",
		"kind: visit\nlaps: 1":             "laps: belongs to a patrol job, and this is a visit job",
		"kind: visit\npath: []":            "path: belongs to a corridor or patrol job",
		"kind: petrol":                     "must be one of [visit gather surveil corridor survey patrol]",
	} {
		_, err := mission.Parse("job.yaml", []byte(head+text))
		testkit.Fails(t, err, message)
	}
}
