package mission

import (
	"testing"

	"petrel/energy"
	"petrel/internal/testkit"
	"petrel/planner"
)

// A zone is left out if it is above highestM, so that must be where the planner really puts a fleet's top layer.
func TestAFleetFliesAsHighAsZonesAreKept(t *testing.T) {
	const text = `version: 1
kind: visit
home: {lat: 47, lon: 8}
altitude_m: 20
vehicles: 3
sites: [{id: a, x_m: 500, y_m: 0}, {id: b, x_m: -300, y_m: 400}, {id: c, x_m: -300, y_m: -400}]
`
	file, err := Parse("job.yaml", []byte(text))
	testkit.OK(t, err)
	job, err := file.Job.Job(nil)
	testkit.OK(t, err)
	plan, err := planner.Solve(t.Context(), job, planner.Options{Model: energy.Builtin(energy.DefaultModel)})
	testkit.OK(t, err)
	topM := 0.0
	for _, route := range plan.Routes {
		for _, point := range route.Points {
			topM = max(topM, point.AltM)
		}
	}
	testkit.Near(t, "the top layer", topM, highestM(job), 1e-9)
}
