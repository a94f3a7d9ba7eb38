package search_test

import (
	"testing"

	"petrel/planner/geom"
	"petrel/planner/internal/core"
	"petrel/planner/internal/plantest"
)

func TestOnlyAVisitMayPassItsSitesFasterThanPlanned(t *testing.T) {
	for kind, wantMps := range map[core.Kind]float64{core.Visit: 12, core.Gather: 6, core.Surveil: 6, core.Corridor: 6} {
		job := plantest.NewJob(kind, plantest.Disc(500, 0, 30))
		job.Vehicle.MaxSpeedMps = 12
		far := job.MostMps(geom.Point{}, geom.Point{X: 200}, 6)
		near := job.MostMps(geom.Point{X: 300}, geom.Point{X: 465}, 6)
		if far != 12 || near != wantMps {
			t.Errorf("%s: %g m/s far from the site, and %g near it", kind, far, near)
		}
	}
}
