package routing

import (
	"math"
	"slices"

	"petrel/planner/geom"
	"petrel/planner/internal/core"
)

const (
	// A way round is sought on legs of at least leastDetourLegM, and taken if it saves detourSaving of the leg.
	leastDetourLegM = 150
	detourSaving    = 0.02
	// roughStationM is how often the ground is measured in comparing ways.
	roughStationM = 20
)

// offsets are how far left of a leg a way passes its first, second and third quarter, as shares of its length. NaN is no bend.
type offsets [3]float64

// roundHills leads each leg that does no work round the hill in its way, where that costs less than going over.
// pads are those of the other vehicles.
func (p *Problem) roundHills(points []core.Point, pads []geom.Point) []core.Point {
	works := p.working(points)
	bent := []core.Point{points[0]}
	for i := 1; i < len(points); i++ {
		if works[i] || core.SweepingOf(p.Job).StayInside || points[i-1].Dist(points[i].Point) < leastDetourLegM {
			bent = append(bent, points[i])
		} else {
			bent = append(bent, p.bestWay(points[i-1], points[i], pads)[1:]...)
		}
	}
	return bent
}

func (p *Problem) bestWay(from, to core.Point, pads []geom.Point) []core.Point {
	straight := []core.Point{from, to}
	overCost, draped := p.wayCost(straight)
	// No way beats a straight line through the hill.
	if draped == nil || overCost*(1-detourSaving) <= p.flyingCost([]core.Point{draped[0], draped[len(draped)-1]}) {
		return straight
	}
	var best offsets
	least := math.Inf(1)
	try := func(o offsets) {
		way := p.wayBy(from, to, o)
		if !p.isOpen(way, pads) {
			return
		}
		if cost, _ := p.wayCost(way); cost < least {
			best, least = o, cost
		}
	}
	for _, share := range []float64{-0.45, -0.3, -0.15, 0.15, 0.3, 0.45} {
		try(offsets{share / 2, share, share / 2})
		try(offsets{share * 0.8, share, share * 0.8})
	}
	for _, step := range []float64{0.08, 0.08, 0.04, 0.02, math.NaN()} {
		for i := range 2 * len(best) {
			moved := best
			moved[i/2] += step * float64(1-i%2*2)
			try(moved)
		}
	}
	if least >= overCost*(1-detourSaving) {
		return straight
	}
	return p.wayBy(from, to, best)
}

func (p *Problem) wayBy(from, to core.Point, o offsets) []core.Point {
	way := []core.Point{from}
	left := to.Sub(from.Point).Left()
	for i, share := range o {
		if !math.IsNaN(share) {
			bend := p.PointAt(from.Lerp(to.Point, float64(i+1)/float64(len(o)+1)).Add(left.Scale(share)), 0)
			bend.AltM = to.AltM
			way = append(way, bend)
		}
	}
	way = append(way, to)
	for i := 1; i < len(way); i++ {
		way[i].SpeedMps = to.SpeedMps
		if p.Wind.SpeedMps() > 0 {
			way[i].SpeedMps = p.CruiseMps(way[i].Sub(way[i-1].Point))
		}
	}
	return way
}

// isOpen reports whether a way keeps clear of the zones and of pads.
func (p *Problem) isOpen(way []core.Point, pads []geom.Point) bool {
	for i := 1; i < len(way); i++ {
		from, to := way[i-1].Point, way[i].Point
		overPad := slices.ContainsFunc(pads, func(pad geom.Point) bool { return pad.SegmentDist(from, to) < PadKeepM+p.ZoneMarginM() })
		if overPad || !p.Space.Free(to) || !p.Space.Clear(from, to) {
			return false
		}
	}
	return true
}

// wayCost is infinite for a way that cannot be flown over the ground.
func (p *Problem) wayCost(way []core.Point) (cost float64, draped []core.Point) {
	d, err := p.Surface().Measure(way, make([]bool, len(way)), roughStationM, 0)
	if err != nil {
		return math.Inf(1), nil
	}
	draped, _, err = d.Heights()
	if err != nil {
		return math.Inf(1), nil
	}
	return p.flyingCost(draped), draped
}

func (p *Problem) flyingCost(points []core.Point) float64 {
	waypoints := core.Route{Points: points}.Waypoints()
	// Holds cost the same on any way, and would only dilute its saving.
	waypoints[0].HoldS = 0
	waypoints[len(waypoints)-1].HoldS = 0
	return p.Objective.Of(p.Model.Fly(waypoints, p.Wind))
}
