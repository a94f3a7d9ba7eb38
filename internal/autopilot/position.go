package autopilot

import (
	"math"

	"petrel/mavlink"
	"petrel/planner/geom"
)

// Located reports whether the vehicle's position can be used. In flight the estimator may carry on without any receiver.
func Located(s mavlink.State) bool {
	return (s.Fix || s.Armed && s.Estimating) && (s.Position.Lat != 0 || s.Position.Lon != 0)
}

// Position is where the vehicle says that it is.
func Position(s mavlink.State) geom.LatLon { return geom.FromE7(s.Position.Lat, s.Position.Lon) }

// AltM is the height above home.
func AltM(s mavlink.State) float64 { return float64(s.Position.RelativeAlt) / 1000 }

// Velocity is over the ground, in metres a second east and north.
func Velocity(s mavlink.State) geom.Point {
	return geom.Point{X: float64(s.Position.Vy) / 100, Y: float64(s.Position.Vx) / 100}
}

// HeadingDeg is where the nose points, clockwise from north, or NaN.
func HeadingDeg(s mavlink.State) float64 {
	if s.Position.Hdg == math.MaxUint16 {
		return math.NaN()
	}
	return float64(s.Position.Hdg) / 100
}

// Aloft reports whether the vehicle is surely in the air. It may be below home.
func Aloft(s mavlink.State) bool {
	const leastAltM, leastMps = 1.5, 1.5
	return s.Armed && !s.Landed && (math.Abs(AltM(s)) > leastAltM || Velocity(s).Len() > leastMps)
}
