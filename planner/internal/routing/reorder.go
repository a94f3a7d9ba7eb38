package routing

import (
	"math"
	"slices"

	"petrel/planner/geom"
	"petrel/planner/internal/core"
)

// mostStopsToReorder bounds the legs that are priced over the ground. A longer visit is only tried both ways round.
const mostStopsToReorder = 25

// bestOverHills is the cheapest over the ground of a lone vehicle's visit and its other orders, each led round the hills.
func (p *Problem) bestOverHills(points []core.Point) []core.Point {
	orders := [][]core.Point{p.Reversed(core.Route{Points: points}).Points}
	if other := p.reordered(points); other != nil {
		orders = append(orders, other)
	}
	best := p.roundHills(points, nil)
	leastCost, _ := p.wayCost(best)
	// Unknown ground is a refusal, and no reason to fly elsewhere.
	if math.IsInf(leastCost, 1) {
		return best
	}
	for _, order := range orders {
		order = p.roundHills(order, nil)
		if cost, _ := p.wayCost(order); cost < leastCost {
			best, leastCost = order, cost
		}
	}
	return best
}

// reordered goes through a visit's stops in an order that suits the climbs between them. It is nil if none is found.
func (p *Problem) reordered(points []core.Point) []core.Point {
	var stops []core.Point
	var order []int
	for i, point := range points {
		if i == 0 || i == len(points)-1 || len(point.Serves) > 0 {
			order = append(order, len(stops))
			stops = append(stops, point)
		}
	}
	if len(stops) > mostStopsToReorder+2 {
		return nil
	}
	legs := make([][]float64, len(stops))
	for i, from := range stops {
		legs[i] = make([]float64, len(stops))
		for j, to := range stops {
			legs[i][j] = math.Inf(1)
			if way := p.wayThrough(from, to); way != nil {
				legs[i][j], _ = p.wayCost(way)
			}
		}
	}
	better := improvedOrder(order, legs)
	if slices.Equal(better, order) {
		return nil
	}
	ordered := make([]core.Point, len(stops))
	for i, stop := range better {
		ordered[i] = stops[stop]
	}
	return p.wayThrough(ordered...)
}

// wayThrough joins level stops at cruise speed, round any zones. It is nil if they cannot be joined.
func (p *Problem) wayThrough(stops ...core.Point) []core.Point {
	way := []core.Point{stops[0]}
	for i, stop := range stops[1:] {
		bends, ok := p.Space.Bends(stops[i].Point, stop.Point)
		if !ok {
			return nil
		}
		for _, bend := range bends {
			way = append(way, p.PointAt(bend, p.CruiseMps(bend.Sub(way[len(way)-1].Point))))
		}
		stop.SpeedMps = p.CruiseMps(geom.Point{})
		if from := way[len(way)-1].Point; from != stop.Point {
			stop.SpeedMps = p.CruiseMps(stop.Sub(from))
		}
		way = append(way, stop)
	}
	return way
}

// improvedOrder moves single stops and turns stretches round while that helps. The ends stay, and a leg may cost more one way.
func improvedOrder(order []int, legs [][]float64) []int {
	cost := func(order []int) (sum float64) {
		for i, to := range order[1:] {
			sum += legs[order[i]][to]
		}
		return sum
	}
	for improved := true; improved; {
		improved = false
		for i := 1; i < len(order)-1; i++ {
			for j := 1; j < len(order)-1; j++ {
				moved := slices.Insert(slices.Delete(slices.Clone(order), i, i+1), j, order[i])
				turned := slices.Clone(order)
				slices.Reverse(turned[min(i, j) : max(i, j)+1])
				for _, other := range [][]int{moved, turned} {
					if cost(other) < cost(order) {
						order, improved = other, true
					}
				}
			}
		}
	}
	return order
}
