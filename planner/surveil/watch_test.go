package surveil

import (
	"testing"

	"petrel/energy"
	"petrel/internal/testkit"
	"petrel/planner/geom"
)

func TestBrakingAlongABoundaryIsDwellToo(t *testing.T) {
	region := &Region{Zone: geom.Zone{Centre: geom.Point{Y: 44}, RadiusM: 40}, DwellS: 20}
	shortS := func(from, to geom.Point) float64 {
		route := []energy.Waypoint{{EastM: from.X, NorthM: from.Y}, {SpeedMps: 10, HoldS: 5}, {EastM: to.X, NorthM: to.Y, SpeedMps: 10}}
		return NewTrack(route, energy.Builtin(energy.DefaultModel), energy.Wind{}).ShortS(region, geom.Point{}, 1, 1)
	}
	// From rest, at a jerk of 1 m/s³, the band's 2 m take about 2.3 s, and its 13 m along a tangent about 4.5 s.
	testkit.Near(t, "head on", shortS(geom.Point{Y: -200}, geom.Point{Y: -200}), 15-2*2.3, 0.7)
	testkit.Near(t, "along a tangent", shortS(geom.Point{X: -200}, geom.Point{X: 200}), 15-2*4.5, 0.7)
}
