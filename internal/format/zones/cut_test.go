package zones

import (
	"testing"

	"petrel/internal/testkit"
	"petrel/planner"
	"petrel/planner/geom"
)

func TestALargeCircleIsTrueOnTheGlobe(t *testing.T) {
	// One degree along the equator, and along the meridian from it, on WGS 84.
	for radiusM, end := range map[float64]geom.LatLon{111_319.49: {Lon: 1}, 110_574.39: {Lat: 1}} {
		frame := geom.NewFrame(end)
		var ring []geom.Point
		for _, at := range circleRing(geom.LatLon{}, radiusM, 1) {
			ring = append(ring, frame.Point(at))
		}
		testkit.Near(t, "the depth inside", -geom.Polygon(ring).Clearance(geom.Point{}), 0.4, 0.2)
	}
}

func TestAZoneAboveTheJobButUnderItsCeilingCounts(t *testing.T) {
	zone := mapZone{}
	zone.FloorM = 100
	job := &planner.Job{AltitudeM: 40, Vehicles: 1, Terrain: &planner.Terrain{CeilingM: 120}}
	if zone.isAbove(highestM(job)) || !zone.isAbove(highestM(&planner.Job{AltitudeM: 40, Vehicles: 1})) {
		t.Error("a floor of 100 m must count under a ceiling of 120, and not for a flat job at 40")
	}
}
