package speed

import (
	"cmp"
	"math"
	"slices"

	"petrel/planner/geom"
)

const (
	// FloorMps is the least speed commanded. ArduCopter 4.5 acknowledges anything under 0.2 m/s and ignores it.
	FloorMps = 0.3
	// lagS is from deciding to the start of the ramp.
	lagS = 0.15
	// spareS and edgeM are kept in hand for each node, for jitter in the link and the position.
	spareS       = 0.35
	edgeM        = 0.5
	cornerSpareS = 1.5
	// hearingS allows for the gap between beacons and for the lag.
	hearingS = 1
)

// Need is what a node still needs, in the window where it will get it.
type Need struct {
	geom.Span
	Seconds float64
}

// Situation is what the governor knows at one moment.
type Situation struct {
	TimeS, AtM float64
	Needs      []Need
}

// Order is the governor's decision. SpeedMps is 0 if nothing must change.
type Order struct {
	SpeedMps float64
	// Hold asks the vehicle to stop and wait. The first order without it ends the hold.
	Hold bool
}

// Governor turns what nodes need into speed commands that a real autopilot can follow.
// It remembers the ramp that its last order started, because ArduCopter finishes a ramp
// before it begins the next. It has no clock or link of its own.
type Governor struct {
	Autopilot
	// Legs match those of the path.
	Legs []Leg

	ramp    segment
	holding bool
	// thoughtS and thoughtOf spare the search when little has changed.
	thoughtS  float64
	thoughtOf int
}

// SafeCruiseMps is the fastest cruise, up to limitMps, that can stop within the distance at which beacons are first heard.
func (a Autopilot) SafeCruiseMps(limitMps, leadM float64) float64 {
	const leastMps = 2
	return max(min(limitMps, leastMps), a.Motion.StoppableMps(limitMps, leadM, hearingS))
}

// Assume tells the governor of a ramp that it did not order: after a restart of the leg, or a command that was not obeyed.
func (g *Governor) Assume(timeS, fromMps, toMps float64) {
	g.ramp, g.holding = segment{startS: timeS, seconds: g.Motion.RampS(toMps - fromMps), fromMps: fromMps, toMps: toMps}, false
}

// Cornered notes that a new leg has begun, whose first ramp the autopilot will not interrupt.
func (g *Governor) Cornered(timeS float64) {
	if v := g.ramp.toMps; !g.holding {
		g.ramp = segment{startS: timeS, seconds: g.Motion.RampS(v) / 2, fromMps: v, toMps: v}
	}
}

// KeepRamping makes sure that a ramp is under way until a time, with a small change of speed if need be. It reports whether it ordered one.
func (g *Governor) KeepRamping(timeS, untilS float64) bool {
	if g.ramp.endS() >= untilS {
		return false
	}
	const nudgeMps = 0.6
	toMps := g.ramp.toMps - nudgeMps
	if toMps < FloorMps {
		toMps = g.ramp.toMps + nudgeMps
	}
	g.ramp = g.Autopilot.ramp(g.ramp, timeS+lagS, toMps)
	return true
}

// CommandedMps is the speed last ordered.
func (g *Governor) CommandedMps() float64 { return g.ramp.toMps }

// ExpectedMps is the speed that the vehicle should have at a time.
func (g *Governor) ExpectedMps(timeS float64) float64 {
	_, mps := g.ramp.at(timeS)
	if g.holding {
		return 0
	}
	return mps
}

// CruiseMps is the speed flown at a point of the path when no node needs less.
func (g *Governor) CruiseMps(atM float64) float64 { return g.Legs[g.Path.Leg(atM)].CruiseMps }

// Decide gives the order for this moment, and assumes that it is carried out.
func (g *Governor) Decide(s Situation) Order {
	if g.holding {
		g.ramp = segment{startS: s.TimeS}
	}
	// The model supplies the shape of the ramp, and the measurement its place.
	modelM, mps := g.ramp.at(s.TimeS)
	g.ramp.startM += s.AtM - modelM
	needs := nearest(s)
	search := search{g: g, now: s, needs: needs, leg: g.Legs[g.Path.Leg(s.AtM)]}
	if !g.holding && search.mustHold(mps) {
		g.holding = true
		return Order{Hold: true}
	}
	const rethinkS = 0.25
	if g.ramp.endS() > s.TimeS+lagS+rethinkS {
		return Order{}
	}
	toMps, found := search.leg.CruiseMps, true
	if !search.cruiseServes() {
		if s.TimeS < g.thoughtS+rethinkS && len(needs) == g.thoughtOf {
			return Order{Hold: g.holding}
		}
		g.thoughtS, g.thoughtOf = s.TimeS, len(needs)
		if toMps, found = search.best(); !found && !g.holding {
			toMps = search.bestBeforeHolding()
		}
	}
	if g.holding && !found && slices.ContainsFunc(needs, func(n Need) bool { return n.FromM <= s.AtM }) {
		return Order{Hold: true}
	}
	if g.holding = false; toMps == g.ramp.toMps {
		return Order{}
	}
	g.ramp = g.Autopilot.ramp(g.ramp, s.TimeS+lagS, toMps)
	return Order{SpeedMps: toMps}
}

// nearest picks the few needs that bear on the next decision, earliest deadline first.
func nearest(s Situation) []Need {
	const horizonM, most = 250, 4
	var needs []Need
	for _, n := range s.Needs {
		if n.Seconds > 0 && n.ToM > s.AtM && n.FromM < s.AtM+horizonM {
			needs = append(needs, n)
		}
	}
	slices.SortFunc(needs, func(a, b Need) int { return cmp.Compare(a.ToM, b.ToM) })
	const apartM = 80
	for i := 1; i < len(needs); i++ {
		if !slices.ContainsFunc(needs[i:], func(n Need) bool { return n.FromM < needs[i-1].ToM+apartM }) {
			needs = needs[:i]
		}
	}
	if len(needs) <= most {
		return needs
	}
	// The rest of a crowd counts as one node until the vehicle is nearer.
	crowd := Need{Span: geom.Span{FromM: math.Inf(1), ToM: needs[len(needs)-1].ToM}}
	for _, n := range needs[most-1:] {
		crowd.FromM, crowd.Seconds = min(crowd.FromM, n.FromM), crowd.Seconds+n.Seconds
	}
	return append(needs[:most-1], crowd)
}
