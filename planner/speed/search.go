package speed

import (
	"math"
	"slices"
)

// search looks for the cheapest way to serve a few nodes among profiles of one shape:
// change speed now, wait, change to a slow speed, wait, and return to cruise.
// Only its first step is ever flown; the next decision searches again.
type search struct {
	g     *Governor
	now   Situation
	needs []Need
	leg   Leg
}

func (s *search) committed() profile { return profile{ramps: [4]segment{s.g.ramp}, count: 1} }

// orderS is when a change of speed is ordered, if that is waitS after it first could be.
func (s *search) orderS(p profile, waitS float64) float64 {
	return max(p.last().endS(), s.now.TimeS+lagS) + waitS
}

// then adds a change of speed that is ordered waitS after it first could be.
func (s *search) then(p profile, waitS, toMps float64) profile {
	p.ramps[p.count] = s.g.Autopilot.ramp(*p.last(), s.orderS(p, waitS), toMps)
	p.count++
	return p
}

// serves checks that every stretch lasts as long as the nodes wholly inside it need, which is all that taking turns requires.
func (s *search) serves(p *profile) bool {
	var leavesS [4]float64
	for i, n := range s.needs {
		leavesS[i] = p.passes(n.ToM - min(edgeM, (n.ToM-n.FromM)/4))
	}
	for _, first := range s.needs {
		startM, entersS := first.FromM+min(edgeM, (first.ToM-first.FromM)/4), s.now.TimeS
		if startM > s.now.AtM {
			entersS = p.passes(startM)
		}
		needS := spareS
		// A corner is cut, and the leg after it starts its ramp early.
		if s.g.Path.Leg(first.FromM) != s.g.Path.Leg(first.ToM) {
			needS += cornerSpareS
		}
		for i, n := range s.needs {
			if n.FromM < first.FromM {
				continue
			}
			if needS += n.Seconds; leavesS[i]-entersS < needS {
				return false
			}
		}
	}
	return true
}

func (s *search) cruiseServes() bool {
	p := s.then(s.committed(), 0, s.leg.CruiseMps)
	return s.serves(&p)
}

// mustHold reports whether this is the last moment to stop within the range of a node that will otherwise be left unfinished.
func (s *search) mustHold(mps float64) bool {
	stopM := s.now.AtM + mps*lagS + mps*mps/(2*s.g.Motion.AccelMps2)
	slowest := s.then(s.committed(), 0, FloorMps)
	needS := 0.0
	for _, n := range s.needs {
		if n.FromM > stopM {
			continue
		}
		needS += n.Seconds
		lastM := n.ToM - min((n.ToM-n.FromM)/2, 3+mps*0.3)
		if stopM >= lastM && stopM < n.ToM && slowest.passes(n.ToM)-s.now.TimeS < needS {
			return true
		}
	}
	return false
}

var (
	crawlsMps = [...]float64{FloorMps, 0.5, 0.8, 1.2, 1.7, 2.3}
	waitsS    = [...]float64{0, 0.35, 1, 2, 3, 5, 8, 12, 20, 35}
)

// best gives the speed to order now, and whether any profile serves every node. If none does, that is the floor.
func (s *search) best() (toMps float64, found bool) {
	presentMps, cruiseMps := s.g.ramp.toMps, s.leg.CruiseMps
	slows := append(append(make([]float64, 0, 32), crawlsMps[:]...), max(presentMps, FloorMps))
	for v := 3.0; v < cruiseMps; v += max(1, cruiseMps/12) {
		slows = append(slows, v)
	}
	toMps, leastJ := FloorMps, math.Inf(1)
	for _, firstMps := range []float64{presentMps, cruiseMps, math.Round((presentMps + cruiseMps) / 2)} {
		if firstMps > cruiseMps && firstMps != presentMps {
			continue
		}
		opening := s.then(s.committed(), 0, firstMps)
		for _, slowMps := range slows {
			for _, waitS := range waitsS {
				if slowMps > cruiseMps || waitS > 0 && (slowMps == firstMps || firstMps == 0) {
					break
				}
				slow := s.then(opening, waitS, slowMps)
				p, ok := s.release(slow)
				// If slowing now is too late, so is slowing later.
				// But an order just before a bend is put off for a whole leg, and one just after it is not.
				putOff := slow.last().startS > s.orderS(opening, waitS)
				if !ok && slowMps < firstMps && !putOff {
					break
				}
				if joules := s.extraJ(&p); ok && joules < leastJ {
					if leastJ, toMps = joules, firstMps; firstMps == presentMps && waitS == 0 {
						toMps = slowMps
					}
				}
			}
		}
	}
	return toMps, !math.IsInf(leastJ, 1)
}

// bestBeforeHolding is best for needs cut down to what a crawl can give; a hold will supply the rest.
func (s *search) bestBeforeHolding() float64 {
	cut := *s
	cut.needs = slices.Clone(s.needs)
	for i, n := range cut.needs {
		const crawlShare = 0.6
		cut.needs[i].Seconds = min(n.Seconds, crawlShare*(n.ToM-max(n.FromM, s.now.AtM))/FloorMps)
	}
	toMps, _ := cut.best()
	return toMps
}

// release adds the earliest return to cruise that still serves every node.
func (s *search) release(slow profile) (profile, bool) {
	if !s.serves(&slow) {
		return slow, false
	}
	lowS, highS := 0.0, max(0, slow.passes(s.needs[len(s.needs)-1].ToM)-slow.last().endS())
	for highS-lowS > 0.05 {
		middleS := (lowS + highS) / 2
		if p := s.then(slow, middleS, s.leg.CruiseMps); s.serves(&p) {
			highS = middleS
		} else {
			lowS = middleS
		}
	}
	return s.then(slow, highS, s.leg.CruiseMps), true
}

// extraJ is what a profile costs beyond cruising the same distance. Each ramp carries a small
// charge of its own, or the governor would chase gains smaller than its model's error.
func (s *search) extraJ(p *profile) float64 {
	const rampChargeS = 0.15
	cruiseW := s.leg.PowerW(s.leg.CruiseMps)
	excessW := func(mps float64) float64 { return s.leg.PowerW(mps) - cruiseW*mps/s.leg.CruiseMps }
	joules := 0.0
	for i := 1; i < p.count; i++ {
		r := p.ramps[i]
		joules += (r.startS - p.ramps[i-1].endS()) * excessW(r.fromMps)
		if r.seconds > 0 {
			joules += r.seconds*(excessW(r.fromMps)+2*excessW((r.fromMps+r.toMps)/2)+excessW(r.toMps))/4 + rampChargeS*cruiseW
		}
	}
	return joules
}
