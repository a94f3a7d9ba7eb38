package energy

import (
	"cmp"
	"math"
)

// Waypoint is a point of a route, in metres from home.
type Waypoint struct {
	EastM, NorthM, AltM float64
	// SpeedMps is the level ground speed asked for on the leg that arrives here.
	SpeedMps float64
	HoldS    float64
	// Stop halts here even without a hold, as the autopilot does before anything but another waypoint.
	Stop bool
	// ClimbMps and DescentMps, unless 0, replace the autopilot's own on the leg that arrives here.
	ClimbMps, DescentMps float64
	// Curved makes that leg a short chord of a circle or a spline, flown without corners.
	Curved bool
	// Ground makes it a landing. The hold is then on the ground, and the next leg is a take-off.
	Ground bool
}

func (w Waypoint) vec() vec3 { return vec3{w.EastM, w.NorthM, w.AltM} }

// Cost is what a flight, or part of one, takes.
type Cost struct {
	DistanceM float64 `json:"distance_m"` // horizontal
	DurationS float64 `json:"duration_s"`
	EnergyJ   float64 `json:"energy_j"`
}

// Plus adds two costs.
func (c Cost) Plus(d Cost) Cost {
	return Cost{c.DistanceM + d.DistanceM, c.DurationS + d.DurationS, c.EnergyJ + d.EnergyJ}
}

// Times measured on ArduCopter 4.5 SITL.
const (
	spoolUpS   = 3.3 // from the start of the mission to lift-off
	settleS    = 0.5 // from the end of a leg until its hold starts
	touchdownS = 2.6 // from touching the ground to disarming
	slowBelowM = 10  // the default of LAND_ALT_LOW
)

// Flight is the cost from arming to disarming of taking off to the route's first point, flying it, and ending with a
// return item at its last.
func (m *Model) Flight(route []Waypoint, wind Wind) Cost {
	if len(route) == 0 {
		return Cost{}
	}
	return m.Takeoff(route[0].AltM, wind).Plus(m.Return(route, wind))
}

// Return is Flight without the take-off.
func (m *Model) Return(route []Waypoint, wind Wind) Cost {
	return m.Fly(route, wind).Plus(m.Hover(m.Motion.HomeLoiterS+settleS, wind)).Plus(m.Landing(route[len(route)-1].AltM, wind))
}

// Takeoff is the cost from arming to hovering at an altitude.
func (m *Model) Takeoff(altM float64, wind Wind) Cost {
	ground := Cost{DurationS: spoolUpS, EnergyJ: m.TakeoffJ + m.GroundW*spoolUpS}
	return ground.Plus(m.legs([]Waypoint{{}, {AltM: altM, SpeedMps: 1}}, wind, 0, nil))
}

// Landing is the cost from hovering at an altitude to disarming.
func (m *Model) Landing(altM float64, wind Wind) Cost {
	cost := Cost{DurationS: touchdownS, EnergyJ: m.LandingJ + m.GroundW*touchdownS}
	lowM := cmp.Or(m.Motion.LandSlowBelowM, slowBelowM)
	highMps := max(cmp.Or(m.Motion.LandHighMps, m.Motion.DescentMps), m.Motion.LandMps)
	for _, stage := range [][2]float64{{altM - lowM, highMps}, {min(altM, lowM), m.Motion.LandMps}} {
		seconds := max(0, stage[0]) / stage[1]
		cost = cost.Plus(Cost{0, seconds, seconds * m.PowerW(Movement{UpMps: -stage[1]}, wind)})
	}
	return cost
}

// Hover is the cost of staying in one place.
func (m *Model) Hover(seconds float64, wind Wind) Cost {
	return Cost{0, seconds, seconds * m.PowerW(Movement{}, wind)}
}

// Fly is the cost of a route in the air, from rest to rest, the way ArduCopter flies it.
func (m *Model) Fly(route []Waypoint, wind Wind) Cost { return m.legs(route, wind, settleS, nil) }

// Progress gives the cost of Fly up to each waypoint, its hold included.
func (m *Model) Progress(route []Waypoint, wind Wind) []Cost {
	progress := make([]Cost, len(route))
	m.legs(route, wind, settleS, progress)
	return progress
}

func (m *Model) legs(route []Waypoint, wind Wind, settleS float64, progress []Cost) Cost {
	var cost Cost
	var previous, current, next sCurve
	overlapInS := 0.0
	passages := m.passages(route, wind)
	for i, point := range route {
		if i+1 < len(route) {
			next = m.sCurve(point, route[i+1], wind)
		}
		stops := point.halts() || i == len(route)-1
		overlapOutS := 0.0
		if !stops {
			overlapOutS = m.Motion.overlapS(current, next)
		}
		if i > 0 {
			cost.DistanceM += math.Hypot(point.EastM-route[i-1].EastM, point.NorthM-route[i-1].NorthM)
		}
		switch {
		case i == 0:
		case point.Ground:
			cost = cost.Plus(m.stopover(route[i-1].AltM-point.AltM, point.HoldS, wind))
		case point.Curved:
			cost = cost.Plus(m.along(passages[i-1], passages[i], wind))
		default:
			cost = cost.Plus(m.stretch(previous, current, overlapInS, current.total-overlapOutS, wind))
			if passages != nil {
				cost = cost.Plus(m.unbraked(current, passages[i-1].mps, wind)).Plus(m.unbraked(current, passages[i].mps, wind))
			}
		}
		if stops && !point.Ground {
			cost = cost.Plus(m.Hover(point.HoldS+settleS, wind))
		}
		if progress != nil {
			progress[i] = cost
		}
		previous, current, overlapInS = current, next, overlapOutS
	}
	return cost
}

// stretch integrates power over the first untilS of a leg, which share overlapS with the end of the leg before.
func (m *Model) stretch(before, leg sCurve, overlapS, untilS float64, wind Wind) Cost {
	powerW := func(t float64) float64 {
		vel, accel := leg.movement(t)
		velBefore, accelBefore := before.movement(before.total - overlapS + t)
		vel, accel = vel.plus(velBefore, 1), accel.plus(accelBefore, 1)
		return m.PowerW(Movement{vel[0], vel[1], vel[2], accel[0], accel[1]}, wind)
	}
	const rampSteps = 8
	cruiseFromS := min(untilS, max(leg.rampS, overlapS))
	cruiseToS := max(cruiseFromS, min(untilS, leg.total-leg.rampS))
	joules := (cruiseToS - cruiseFromS) * powerW((cruiseFromS+cruiseToS)/2)
	for _, ramp := range [][2]float64{{0, cruiseFromS}, {cruiseToS, untilS}} {
		step := (ramp[1] - ramp[0]) / rampSteps
		for i := range rampSteps {
			joules += step * powerW(ramp[0]+(float64(i)+0.5)*step)
		}
	}
	return Cost{0, untilS, joules}
}

// FlyIdeal is the cost of a route in the papers' world: speeds change at once, a
// waypoint's speed is along its leg even when that climbs, and turns cost TurnJPerDeg.
func (m *Model) FlyIdeal(route []Waypoint, wind Wind) Cost {
	var cost Cost
	for i, point := range route {
		cost = cost.Plus(m.Hover(point.HoldS, wind))
		if i == 0 {
			continue
		}
		track := point.vec().plus(route[i-1].vec(), -1)
		if metres := track.length(); metres > 0 {
			seconds := metres / point.SpeedMps
			mv := Movement{EastMps: track[0] / seconds, NorthMps: track[1] / seconds, UpMps: track[2] / seconds}
			cost = cost.Plus(Cost{math.Hypot(track[0], track[1]), seconds, seconds * m.PowerW(mv, wind)})
		}
	}
	cost.EnergyJ += m.TurnJPerDeg * TurnsDeg(route)
	return cost
}

// TurnsDeg sums the changes of heading along a route.
func TurnsDeg(route []Waypoint) float64 {
	var radians, east, north float64
	for i := 1; i < len(route); i++ {
		e, n := route[i].EastM-route[i-1].EastM, route[i].NorthM-route[i-1].NorthM
		if math.Hypot(e, n) > 1e-3 {
			if east != 0 || north != 0 {
				radians += math.Abs(math.Atan2(east*n-north*e, east*e+north*n))
			}
			east, north = e, n
		}
	}
	return radians / radiansPerDegree
}
