package energy

import (
	"cmp"
	"math"
	"slices"
)

// curveShare is the part of its acceleration that the autopilot allows itself along a curve, and again across it.
const curveShare = 0.5

func (w Waypoint) halts() bool { return w.Stop || w.HoldS > 0 || w.Ground }

// chord is a leg taken as part of a curve.
type chord struct {
	dir                      vec3
	metres, topMps, rampMps2 float64
}

func (m *Model) chord(from, to Waypoint, wind Wind) chord {
	track := to.vec().plus(from.vec(), -1)
	c := chord{metres: track.length()}
	if c.metres < 1e-6 {
		return chord{}
	}
	c.dir = vec3{}.plus(track, 1/c.metres)
	c.topMps, c.rampMps2 = m.limitsAlong(c.dir, to, wind)
	c.rampMps2 *= curveShare
	return c
}

// limitsAlong are the speed and acceleration that separate level and vertical limits allow in a direction.
func (m *Model) limitsAlong(dir vec3, to Waypoint, wind Wind) (mps, mps2 float64) {
	level, vertical := max(math.Hypot(dir[0], dir[1]), 1e-6), max(math.Abs(dir[2]), 1e-6)
	verticalMps := cmp.Or(to.ClimbMps, m.Motion.ClimbMps)
	if dir[2] < 0 {
		verticalMps = cmp.Or(to.DescentMps, m.Motion.DescentMps)
	}
	levelMps := min(to.SpeedMps, m.Track(dir[0], dir[1], wind).TopMps())
	return min(levelMps/level, verticalMps/vertical), min(m.Motion.AccelMps2/level, verticalAccelMps2/vertical)
}

// passage is how a point of a curve is passed, and the chord that arrives there.
type passage struct {
	chord
	mps float64
	// bend is the change of direction a metre.
	bend vec3
}

// passages gives each point on a curve the highest speed that the bends before and after it allow. It is nil for a route without curves.
func (m *Model) passages(route []Waypoint, wind Wind) []passage {
	if !slices.ContainsFunc(route, func(w Waypoint) bool { return w.Curved }) {
		return nil
	}
	p := make([]passage, len(route))
	for i := 1; i < len(route); i++ {
		p[i].chord = m.chord(route[i-1], route[i], wind)
	}
	for i := 1; i+1 < len(route); i++ {
		in, out := p[i].chord, p[i+1].chord
		if route[i].halts() || !route[i].Curved && !route[i+1].Curved || in.metres == 0 || out.metres == 0 {
			continue
		}
		p[i].bend = vec3{}.plus(out.dir.plus(in.dir, -1), 2/(in.metres+out.metres))
		sharpness := max(math.Hypot(p[i].bend[0], p[i].bend[1])/m.Motion.AccelMps2, math.Abs(p[i].bend[2])/verticalAccelMps2)
		p[i].mps = min(in.topMps, out.topMps, math.Sqrt(curveShare/sharpness), in.reachMps(p[i-1].mps))
	}
	for i := len(route) - 2; i > 0; i-- {
		p[i].mps = min(p[i].mps, p[i+1].reachMps(p[i+1].mps))
	}
	return p
}

func (c chord) reachMps(fromMps float64) float64 {
	return math.Sqrt(fromMps*fromMps + 2*c.rampMps2*c.metres)
}

// along is the cost of the chord that leads from one passage to the next.
func (m *Model) along(from, to passage, wind Wind) Cost {
	if to.metres == 0 {
		return Cost{}
	}
	squares := from.mps*from.mps + to.mps*to.mps
	meanMps := (from.mps + to.mps) / 2
	if meanMps == 0 {
		meanMps = max(1e-3, min(to.topMps, math.Sqrt(to.rampMps2*to.metres)/2))
	}
	seconds := to.metres / meanMps
	// A chord that is long for its speeds is not flown at their mean: the vehicle gathers speed within it.
	const longS = 4
	if peakMps := max(1e-3, min(to.topMps, math.Sqrt(squares/2+to.rampMps2*to.metres))); seconds > longS {
		rampsM := (2*peakMps*peakMps - squares) / (2 * to.rampMps2)
		seconds = (2*peakMps-from.mps-to.mps)/to.rampMps2 + (to.metres-rampsM)/peakMps
	}
	vel := vec3{}.plus(to.dir, to.metres/seconds)
	accel := vec3{}.plus(to.dir, (to.mps-from.mps)/seconds).plus(to.bend, to.mps*to.mps)
	return Cost{0, seconds, seconds * m.PowerW(Movement{vel[0], vel[1], vel[2], accel[0], accel[1]}, wind)}
}

// unbraked is what a straight leg, priced from rest to rest, saves by joining a curve at speed. It is negative.
func (m *Model) unbraked(leg sCurve, joinMps float64, wind Wind) Cost {
	if joinMps == 0 || leg.peakMps == 0 {
		return Cost{}
	}
	slowing := max(0, 1-joinMps/leg.peakMps)
	return m.Hover(-leg.rampS/2*(1-slowing*slowing), wind)
}

// stopover is the cost of landing from a height, waiting, and spooling up again.
func (m *Model) stopover(altM, waitS float64, wind Wind) Cost {
	groundS := waitS + spoolUpS
	return m.Landing(altM, wind).Plus(Cost{DurationS: groundS, EnergyJ: m.TakeoffJ + m.GroundW*groundS})
}
