package speed

import (
	"math"
	"slices"

	"petrel/energy"
	"petrel/planner/geom"
)

// NeedAt is what a node needs in its longest window that is still ahead. It is false if none is.
func (n Node) NeedAt(atM float64) (Need, bool) {
	need, longestM := Need{Seconds: n.NeedS}, 0.0
	for _, w := range n.Windows {
		if leftM := w.ToM - max(w.FromM, atM); leftM > longestM {
			need.Span, longestM = geom.Span{FromM: w.FromM, ToM: w.ToM}, leftM
		}
	}
	return need, longestM > 0
}

// Rehearse flies the governor against its own model of the vehicle, with a perfect radio, hearing each
// node leadM before its range. It gives what the nodes cost beyond cruising the path, and how many were left unfinished.
func (g Governor) Rehearse(nodes []Node, leadM float64) (extra energy.Cost, unfinished int) {
	const stepS = 0.1
	nodes = slices.Clone(nodes)
	g.Assume(0, 0, g.CruiseMps(0))
	now, leg := Situation{}, 0
	startingS := g.ramp.seconds
	for now.AtM < g.Path.LengthM() {
		if at := g.Path.Leg(now.AtM); at != leg {
			leg = at
			g.Cornered(now.TimeS)
		}
		now.Needs = now.Needs[:0]
		serving, deadlineM := -1, math.Inf(1)
		for i, n := range nodes {
			if need, ahead := n.NeedAt(now.AtM); ahead && n.NeedS > 0 && n.Windows[0].FromM-leadM <= now.AtM {
				if now.Needs = append(now.Needs, need); need.FromM <= now.AtM && need.ToM < deadlineM {
					serving, deadlineM = i, need.ToM
				}
			}
		}
		if serving >= 0 {
			nodes[serving].NeedS -= stepS
		}
		g.Decide(now)
		now.TimeS += stepS
		mps, cruise := g.ExpectedMps(now.TimeS-stepS/2), g.Legs[leg]
		now.AtM += mps * stepS
		// The first ramp belongs to any flight along the path.
		if now.TimeS > startingS {
			cruisingS := stepS * mps / cruise.CruiseMps
			extra.DurationS += stepS - cruisingS
			extra.EnergyJ += stepS*cruise.PowerW(mps) - cruisingS*cruise.PowerW(cruise.CruiseMps)
		}
	}
	for _, n := range nodes {
		if n.NeedS > 0 {
			unfinished++
		}
	}
	return extra, unfinished
}
