package planner

import (
	"testing"

	"petrel/planner/geom"
)

func TestOnlyAVisitMayPassItsSitesFasterThanPlanned(t *testing.T) {
	for kind, wantMps := range map[Kind]float64{Visit: 12, Gather: 6, Surveil: 6, Corridor: 6} {
		job := newJob(kind, disc(500, 0, 30))
		job.Vehicle.MaxSpeedMps = 12
		far := job.MostMps(geom.Point{}, geom.Point{X: 200}, 6)
		near := job.MostMps(geom.Point{X: 300}, geom.Point{X: 465}, 6)
		if far != 12 || near != wantMps {
			t.Errorf("%s: %g m/s far from the site, and %g near it", kind, far, near)
		}
	}
}
