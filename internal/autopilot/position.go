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

// HomeAmslM is the height above sea level of the autopilot's home, from which it counts every height of a mission.
func HomeAmslM(s mavlink.State) float64 { return float64(s.Position.Alt-s.Position.RelativeAlt) / 1000 }

// AmslM is the vehicle's height above sea level.
func AmslM(s mavlink.State) float64 { return float64(s.Position.Alt) / 1000 }

// Home is where the autopilot returns to. Firmware before 4.0 does not stream it.
func Home(s mavlink.State) (at geom.LatLon, known bool) {
	return geom.FromE7(s.HomeLatE7, s.HomeLonE7), s.HomeLatE7 != 0 || s.HomeLonE7 != 0
}

// Footing tells whether the vehicle is in the air. The zero value is ready, and takes an armed vehicle for one in flight.
type Footing struct {
	// stoodAt and stoodAmslM are where the autopilot last said that it was on the ground.
	stoodAt    geom.LatLon
	stoodAmslM float64
	// lifting is true from then until the vehicle is clear of that ground.
	lifting bool
}

// Observe takes each position.
func (f *Footing) Observe(s mavlink.State) {
	if !s.Armed || s.Landed {
		*f = Footing{stoodAt: Position(s), stoodAmslM: AmslM(s), lifting: true}
	}
	f.lifting = f.lifting && f.NearGround(s)
}

// NearGround reports whether the vehicle is about where it last stood, and hardly moves.
func (f *Footing) NearGround(s mavlink.State) bool {
	const highestM, farthestM, fastestMps = 1.5, 10, 1.5
	return math.Abs(AmslM(s)-f.stoodAmslM) <= highestM && Velocity(s).Len() <= fastestMps &&
		geom.NewFrame(f.stoodAt).Point(Position(s)).Len() <= farthestM
}

// Aloft is true from the first metres of the take-off until the autopilot says that it has landed, at whatever height.
func (f *Footing) Aloft(s mavlink.State) bool { return s.Armed && !s.Landed && !f.lifting }
