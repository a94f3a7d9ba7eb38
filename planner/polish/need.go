package polish

import "petrel/planner/geom"

// roundingM is how far outside a zone still counts as in it.
const roundingM = 1e-6

// Holds reports whether a place lies in the need's zone.
func (n *Need) Holds(at geom.Point) bool {
	if at.Dist(n.Centre) > n.RadiusM+roundingM {
		return false
	}
	return n.Ring == nil || n.Clearance(at) <= roundingM
}

// Passed is where a leg meets a need that asks for no hold.
func (n *Need) Passed(a, b geom.Point) (at geom.Point, ok bool) {
	at = a.Lerp(b, n.Centre.Along(a, b))
	if n.HoldS > 0 || at.Dist(n.Centre) > n.RadiusM+roundingM {
		return at, false
	}
	if n.Ring == nil {
		return at, true
	}
	return n.Touch(a, b)
}

// metBy reports whether a waypoint, or the leg that arrives at it, meets the need.
func (n *Need) metBy(route []Waypoint, i int) bool {
	if route[i].HoldS >= n.HoldS && n.Holds(route[i].At) {
		return true
	}
	if i == 0 || n.HoldS > 0 {
		return false
	}
	_, ok := n.Passed(route[i-1].At, route[i].At)
	return ok
}

// metAt is the first waypoint that meets the need, or -1.
func (n *Need) metAt(route []Waypoint) int {
	for i := range route {
		if n.metBy(route, i) {
			return i
		}
	}
	return -1
}

// pull is the place of the zone that is nearest to another.
func (n *Need) pull(at geom.Point) geom.Point {
	switch {
	case n.Holds(at):
		return at
	case n.Ring == nil:
		return n.Centre.Add(at.Sub(n.Centre).Unit().Scale(n.RadiusM))
	}
	return n.Nearest(at)
}

// common is a place near another that all the needs hold. It is false if none was found.
func common(needs []*Need, at geom.Point) (geom.Point, bool) {
	// Overshooting each zone's edge reaches the inside of a narrow overlap in a few rounds.
	const rounds, overshoot = 12, 1.3
	for round := range rounds {
		settled := true
		for _, n := range needs {
			if n.Holds(at) {
				continue
			}
			settled = false
			edge := n.pull(at)
			at = at.Lerp(edge, overshoot)
			if round == 0 || !n.Holds(at) {
				at = edge
			}
		}
		if settled {
			return at, true
		}
	}
	return at, false
}
