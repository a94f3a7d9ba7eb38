package speed

import (
	"cmp"
	"slices"

	"petrel/planner/geom"
)

// Online is the schedule of a vehicle that learns of each node only leadM before its range,
// and then plans again, optimally, for what the nodes known so far still need.
func Online(c Corridor, leadM float64) []Piece { return online(c, leadM, false) }

// Hedged is Online, but for leaving room for the nodes that are likely to be heard within a long range. It changes speed more often.
func Hedged(c Corridor, leadM float64) []Piece { return online(c, leadM, true) }

func online(c Corridor, leadM float64, hedge bool) (flown []Piece) {
	past := history{fromM: c.FromM}
	unheard := slices.Clone(c.Nodes)
	slices.SortStableFunc(unheard, func(a, b Node) int { return cmp.Compare(a.Windows[0].FromM, b.Windows[0].FromM) })
	known := Corridor{FromM: c.FromM, Legs: c.Legs, Uniform: c.Uniform}
	for known.FromM < c.endM() {
		for len(unheard) > 0 && unheard[0].Windows[0].FromM-leadM <= known.FromM {
			past.add(unheard[0])
			known.Nodes = append(known.Nodes, unheard[0])
			unheard = unheard[1:]
		}
		untilM := c.endM()
		if len(unheard) > 0 {
			untilM = unheard[0].Windows[0].FromM - leadM
		}
		expected := known
		if guess, likely := past.expect(known, leadM); hedge && likely {
			expected.Nodes = append(slices.Clip(known.Nodes), guess)
			// The guess moves on with the vehicle, which must never slow down within it for a node that is not there.
			untilM = min(untilM, (known.FromM+guess.Windows[0].FromM)/2)
		}
		schedule := Best(expected)
		for _, p := range schedule {
			flown = extend(flown, geom.Span{FromM: p.FromM, ToM: min(p.ToM, untilM)}, p.SpeedMps)
		}
		known = known.after(schedule, untilM)
	}
	return flown
}

// history sums up the nodes heard since fromM.
type history struct {
	fromM, needS, rangesM float64
	ranges                int
}

func (h *history) add(n Node) {
	h.needS += n.NeedS
	for _, w := range n.Windows {
		h.rangesM += w.ToM - w.FromM
		h.ranges++
	}
}

// expect is one node that stands for those not yet heard, if they could compete with a known one. They are taken to come as
// thickly as so far. Only some of their airtime will fall within the known ranges, and little at the start of their own.
func (h *history) expect(known Corridor, leadM float64) (guess Node, likely bool) {
	const competingShare, lateShare, leastLateM = 0.5, 0.25, 10
	horizonM, lastM := known.FromM+leadM, 0.0
	for _, n := range known.Nodes {
		lastM = max(lastM, n.Windows[0].ToM)
	}
	if lastM <= horizonM {
		return Node{}, false
	}
	rangeM := h.rangesM / float64(h.ranges)
	lateM := max(leastLateM, lateShare*rangeM)
	window := geom.Span{FromM: horizonM + lateM, ToM: min(known.endM(), lastM+lateM)}
	needS := competingShare * h.needS / (horizonM + rangeM - h.fromM) * (window.ToM - window.FromM)
	return Node{[]geom.Span{window}, needS}, needS > slackS
}

// after is what is left of the problem once the schedule has been flown up to atM.
func (c Corridor) after(schedule []Piece, atM float64) Corridor {
	leftS := make([]float64, len(c.Nodes))
	// A turn may span several speeds, so what is left of it goes by time and not by distance.
	atS := 0.0
	for _, p := range schedule {
		atS += max(0, min(p.ToM, atM)-p.FromM) / p.SpeedMps
	}
	for _, t := range Turns(c, schedule) {
		leftS[t.Node] += max(0, t.ToS-max(t.FromS, atS))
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
