package routing

import (
	"math"

	"petrel/internal/schema"
	"petrel/planner/geom"
	"petrel/planner/internal/core"
)

// AirLeg is a straight piece of a route, with the heights of its ends.
type AirLeg struct {
	From, To         geom.Point
	FromAltM, ToAltM float64
}

// airLegs are a route's legs, with the climb from its pad in front.
func airLegs(r core.Route) []AirLeg {
	legs := make([]AirLeg, len(r.Points))
	from := core.Point{Point: r.Points[0].Point}
	for i, to := range r.Points {
		legs[i] = AirLeg{from.Point, to.Point, from.AltM, to.AltM}
		from = to
	}
	return legs
}

func (l AirLeg) altM(share float64) float64 { return l.FromAltM + share*(l.ToAltM-l.FromAltM) }

// near is false only if two legs are more than withinM apart over the ground.
func (l AirLeg) near(o AirLeg, withinM float64) bool {
	return min(l.From.X, l.To.X)-withinM <= max(o.From.X, o.To.X) && min(o.From.X, o.To.X)-withinM <= max(l.From.X, l.To.X) &&
		min(l.From.Y, l.To.Y)-withinM <= max(o.From.Y, o.To.Y) && min(o.From.Y, o.To.Y)-withinM <= max(l.From.Y, l.To.Y)
}

// dist is the least distance between two legs, with a metre over the ground counted as groundShare of one.
func (l AirLeg) dist(o AirLeg, groundShare float64) float64 {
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
	u := vector{l.To.Sub(l.From), l.ToAltM - l.FromAltM}
	v := vector{o.To.Sub(o.From), o.ToAltM - o.FromAltM}
	w := vector{l.From.Sub(o.From), l.FromAltM - o.FromAltM}
	// From the nearest point of the two lines, each leg in turn takes the point nearest to the other's.
	s := share(dot(u, v)*dot(v, w)-dot(v, v)*dot(u, w), dot(u, u)*dot(v, v)-dot(u, v)*dot(u, v))
	t := share(s*dot(u, v)+dot(v, w), dot(v, v))
	s = share(t*dot(u, v)-dot(u, w), dot(u, u))
	gap := vector{l.From.Lerp(l.To, s).Sub(o.From.Lerp(o.To, t)), l.altM(s) - o.altM(t)}
	return math.Sqrt(dot(gap, gap))
}

// under reports whether a leg passes beneath another.
func (l AirLeg) under(o AirLeg) bool {
	s, crosses := geom.Crossing(l.From, l.To, o.From, o.To)
	return crosses && l.altM(s) < o.altM(l.From.Lerp(l.To, s).Along(o.From, o.To))
}

// LeastSeparationM is how near two vehicles could ever come on their routes, take-off and landing included.
func LeastSeparationM(routes []core.Route) float64 {
	least := math.Inf(1)
	var others []AirLeg
	for _, route := range routes {
		legs := airLegs(route)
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
	lower, higher []AirLeg
	pads          []geom.Point
	padClearM     float64
}

// NewTraffic holds the other vehicles' routes.
func NewTraffic(routes []core.Route, own int, marginM float64) *traffic {
	t := &traffic{padClearM: PadKeepM + marginM}
	for k, route := range routes {
		switch {
		case k < own:
			t.lower = append(t.lower, airLegs(route)[1:]...)
		case k > own:
			t.higher = append(t.higher, airLegs(route)[1:]...)
		default:
			continue
		}
		t.pads = append(t.pads, route.Points[0].Point)
	}
	return t
}

// Allows reports whether a leg keeps a layer's gap above or below every other route, or twice that beside it, where
// positions are less sure. Routes that cross keep the order of their layers, so that each vehicle can climb back to its own.
func (t *traffic) Allows(leg AirLeg) bool {
	const besideM = 2 * schema.LayerGapM
	for _, pad := range t.pads {
		if pad.SegmentDist(leg.From, leg.To) < t.padClearM {
			return false
		}
	}
	conflict := func(high, low AirLeg) bool {
		return high.near(low, besideM) && (high.dist(low, float64(schema.LayerGapM)/besideM) < schema.LayerGapM || high.under(low))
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
