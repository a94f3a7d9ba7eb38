package speed

import (
	"math"
	"sort"

	"petrel/energy"
	"petrel/planner/geom"
)

// segment is a smooth change of speed, or a steady run, placed in time and along the path.
type segment struct {
	startS, seconds float64
	startM          float64
	fromMps, toMps  float64
}

func (s segment) endS() float64 { return s.startS + s.seconds }
func (s segment) endM() float64 { return s.startM + (s.fromMps+s.toMps)/2*s.seconds }

// at gives position and speed; before and after the segment the speed is steady.
func (s segment) at(timeS float64) (atM, mps float64) {
	switch t := timeS - s.startS; {
	case t <= 0:
		return s.startM + s.fromMps*t, s.fromMps
	case t >= s.seconds:
		return s.endM() + s.toMps*(t-s.seconds), s.toMps
	default:
		u, change := t/s.seconds, s.toMps-s.fromMps
		return s.startM + s.fromMps*t + change*t*u*u*(1-u/2), s.fromMps + change*u*u*(3-2*u)
	}
}

// passes is when the segment reaches a position.
func (s segment) passes(atM float64) float64 {
	const creepMps = 1e-6
	switch endM := s.endM(); {
	case atM <= s.startM:
		return s.startS - (s.startM-atM)/max(s.fromMps, creepMps)
	case atM >= endM:
		return s.endS() + (atM-endM)/max(s.toMps, creepMps)
	}
	// Newton's method cannot overshoot when it starts from the ramp's fast end.
	timeS := s.startS
	if s.toMps > s.fromMps {
		timeS = s.endS()
	}
	for range 12 {
		reachedM, mps := s.at(timeS)
		step := (atM - reachedM) / max(mps, creepMps)
		if timeS += step; math.Abs(step) < 0.01 {
			break
		}
	}
	return timeS
}

// profile is the motion to come: ramps in order, with steady speed between and after them.
type profile struct {
	ramps [4]segment
	count int
}

func (p *profile) last() *segment { return &p.ramps[p.count-1] }

func (p *profile) passes(atM float64) float64 {
	i := p.count - 1
	for i > 0 && atM < p.ramps[i].startM {
		i--
	}
	return p.ramps[i].passes(atM)
}

// Autopilot is how ArduCopter 4 answers a speed command on a path.
type Autopilot struct {
	Motion energy.Motion
	Path   geom.Path
}

// ramp is the change of speed that a command causes if it takes effect at timeS, after the ramp before.
//
// The autopilot slows within a leg only if the ramp fits in half of the cruise that is left
// before the leg's own braking. Otherwise the new speed holds from the next leg that has not begun.
func (a Autopilot) ramp(before segment, timeS, toMps float64) segment {
	timeS = max(timeS, before.endS())
	atM, fromMps := before.at(timeS)
	r := segment{timeS, a.Motion.RampS(toMps - fromMps), atM, fromMps, toMps}
	if toMps >= fromMps {
		return r
	}
	const leastCruiseS = 3.6
	stopM, rampM := a.Motion.RampM(fromMps, 0), r.endM()-atM
	corners := a.Path.AtM[sort.SearchFloat64s(a.Path.AtM, atM):]
	if len(corners) == 0 || corners[0]-stopM-atM >= max(2*rampM, leastCruiseS*fromMps) {
		return r
	}
	cornerM := corners[min(sort.SearchFloat64s(corners, atM+stopM), len(corners)-1)]
	r.startM = max(atM, cornerM-rampM)
	r.startS += (r.startM - atM) / fromMps
	return r
}
