package speed

import (
	"cmp"
	"slices"

	"petrel/planner/geom"
)

// Online is the schedule of a vehicle that learns of each node only leadM before its range,
// and then plans again, optimally, for what the nodes known so far still need.
func Online(c Corridor, leadM float64) (flown []Piece) {
	unheard := slices.Clone(c.Nodes)
	slices.SortStableFunc(unheard, func(a, b Node) int { return cmp.Compare(a.Windows[0].FromM, b.Windows[0].FromM) })
	known := Corridor{FromM: c.FromM, Legs: c.Legs, Uniform: c.Uniform}
	for known.FromM < c.endM() {
		for len(unheard) > 0 && unheard[0].Windows[0].FromM-leadM <= known.FromM {
			known.Nodes, unheard = append(known.Nodes, unheard[0]), unheard[1:]
		}
		untilM := c.endM()
		if len(unheard) > 0 {
			untilM = unheard[0].Windows[0].FromM - leadM
		}
		schedule := Best(known)
		for _, p := range schedule {
			flown = extend(flown, geom.Span{FromM: p.FromM, ToM: min(p.ToM, untilM)}, p.SpeedMps)
		}
		known = known.after(schedule, untilM)
	}
	return flown
}

// after is what is left of the problem once the schedule has been flown up to atM.
func (c Corridor) after(schedule []Piece, atM float64) Corridor {
	leftS := make([]float64, len(c.Nodes))
	for _, t := range Turns(c, schedule) {
		if t.ToM > atM {
			leftS[t.Node] += (t.ToS - t.FromS) * min(1, (t.ToM-atM)/(t.ToM-t.FromM))
		}
	}
	rest := Corridor{FromM: atM, Legs: c.Legs, Uniform: c.Uniform}
	for len(rest.Legs) > 1 && rest.Legs[0].ToM <= atM {
		rest.Legs = rest.Legs[1:]
	}
	for i, n := range c.Nodes {
		if windows := Ahead(n.Windows, atM); leftS[i] > slackS && len(windows) > 0 {
			rest.Nodes = append(rest.Nodes, Node{windows, leftS[i]})
		}
	}
	return rest
}

// Ahead is the part of windows beyond a point of the path.
func Ahead(windows []geom.Span, atM float64) (ahead []geom.Span) {
	for _, w := range windows {
		if w.ToM > atM {
			ahead = append(ahead, geom.Span{FromM: max(w.FromM, atM), ToM: w.ToM})
		}
	}
	return ahead
}
