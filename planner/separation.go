package planner

import (
	"math"

	"petrel/planner/geom"
)

// airLeg is a straight piece of a route, with the heights of its ends.
type airLeg struct {
	from, to         geom.Point
	fromAltM, toAltM float64
}

// airLegs are a route's legs, with the climb from its pad in front.
func (r Route) airLegs() []airLeg {
	legs := make([]airLeg, len(r.Points))
	from := Point{Point: r.Points[0].Point}
	for i, to := range r.Points {
		legs[i] = airLeg{from.Point, to.Point, from.AltM, to.AltM}
		from = to
	}
	return legs
}

func (l airLeg) altM(share float64) float64 { return l.fromAltM + share*(l.toAltM-l.fromAltM) }

// near is false only if two legs are more than withinM apart over the ground.
func (l airLeg) near(o airLeg, withinM float64) bool {
	return min(l.from.X, l.to.X)-withinM <= max(o.from.X, o.to.X) && min(o.from.X, o.to.X)-withinM <= max(l.from.X, l.to.X) &&
		min(l.from.Y, l.to.Y)-withinM <= max(o.from.Y, o.to.Y) && min(o.from.Y, o.to.Y)-withinM <= max(l.from.Y, l.to.Y)
}

// dist is the least distance between two legs, with a metre over the ground counted as groundShare of one.
func (l airLeg) dist(o airLeg, groundShare float64) float64 {
	type vector struct {
		geom.Point
		up float64
	}
	dot := func(a, b vector) float64 { return groundShare*groundShare*a.Dot(b.Point) + a.up*b.up }
	share := func(part, whole float64) float64 {
		if whole < 1e-12 {
			return 0
		}
		return min(1, max(0, part/whole))
	}
	u := vector{l.to.Sub(l.from), l.toAltM - l.fromAltM}
	v := vector{o.to.Sub(o.from), o.toAltM - o.fromAltM}
	w := vector{l.from.Sub(o.from), l.fromAltM - o.fromAltM}
	// From the nearest point of the two lines, each leg in turn takes the point nearest to the other's.
	s := share(dot(u, v)*dot(v, w)-dot(v, v)*dot(u, w), dot(u, u)*dot(v, v)-dot(u, v)*dot(u, v))
	t := share(s*dot(u, v)+dot(v, w), dot(v, v))
	s = share(t*dot(u, v)-dot(u, w), dot(u, u))
	gap := vector{l.from.Lerp(l.to, s).Sub(o.from.Lerp(o.to, t)), l.altM(s) - o.altM(t)}
	return math.Sqrt(dot(gap, gap))
}

// under reports whether a leg passes beneath another.
func (l airLeg) under(o airLeg) bool {
	s, crosses := geom.Crossing(l.from, l.to, o.from, o.to)
	return crosses && l.altM(s) < o.altM(l.from.Lerp(l.to, s).Along(o.from, o.to))
}

// leastSeparationM is how near two vehicles could ever come on their routes, take-off and landing included.
func leastSeparationM(routes []Route) float64 {
	least := math.Inf(1)
	var others []airLeg
	for _, route := range routes {
		legs := route.airLegs()
		for _, leg := range legs {
			for _, other := range others {
				if leg.near(other, least) {
					least = min(least, leg.dist(other, 1))
				}
			}
		}
		others = append(others, legs...)
	}
	return least
}

// traffic is where the other vehicles of a fleet may be at any time.
type traffic struct {
	lower, higher []airLeg
	pads          []geom.Point
	padClearM     float64
}

func newTraffic(routes []Route, own int, marginM float64) *traffic {
	t := &traffic{padClearM: padKeepM + marginM}
	for k, route := range routes {
		switch {
		case k < own:
			t.lower = append(t.lower, route.airLegs()[1:]...)
		case k > own:
			t.higher = append(t.higher, route.airLegs()[1:]...)
		default:
			continue
		}
		t.pads = append(t.pads, route.Points[0].Point)
	}
	return t
}

// allows reports whether a leg keeps a layer's gap above or below every other route, or twice that beside it, where
// positions are less sure. Routes that cross keep the order of their layers, so that each vehicle can climb back to its own.
func (t *traffic) allows(leg airLeg) bool {
	const besideM = 2 * layerGapM
	for _, pad := range t.pads {
		if pad.SegmentDist(leg.from, leg.to) < t.padClearM {
			return false
		}
	}
	conflict := func(high, low airLeg) bool {
		return high.near(low, besideM) && (high.dist(low, float64(layerGapM)/besideM) < layerGapM || high.under(low))
	}
	for _, other := range t.lower {
		if conflict(leg, other) {
			return false
		}
	}
	for _, other := range t.higher {
		if conflict(other, leg) {
			return false
		}
	}
	return true
}
