package visit

import (
	"slices"

	"petrel/planner/geom"
	"petrel/planner/tour"
)

// Refit adapts a route to the real ways round obstacles, which the search knew only by their length. A passing
// site on a leg that has to bend becomes a stop, and each stop moves to its best place between the bends beside it.
func Refit(p *tour.Problem, space *geom.Airspace, route []tour.Stop, stop func() bool) []tour.Stop {
	if space.Empty() {
		return route
	}
	route = slices.Clone(route)
	at := func(i int) geom.Point {
		if i < 0 || i == len(route) {
			return geom.Point{}
		}
		return route[i].At
	}
	for first, i := -1, 0; i <= len(route); i++ {
		if i < len(route) && route[i].Passing {
			continue
		}
		if first+1 < i && !space.Clear(at(first), at(i)) {
			for j := first + 1; j < i; j++ {
				route[j].Passing = false
			}
		}
		first = i
	}
	const sweeps = 8
	// A stop stays settled until it or a neighbour moves. There is a place for home at each end.
	settled := make([]bool, len(route)+2)
	for range sweeps {
		for i := range route {
			if route[i].Passing || settled[i+1] {
				continue
			}
			if stop() {
				return route
			}
			settled[i+1] = true
			if best := bestBetween(&p.Sites[route[i].Site], space, at(i-1), at(i), at(i+1)); best != at(i) {
				route[i].At = best
				clear(settled[i : i+3])
			}
		}
	}
	return route
}

func bestBetween(site *tour.Site, space *geom.Airspace, from, at, to geom.Point) geom.Point {
	in, inM := space.Way(from, at)
	out, outM := space.Way(at, to)
	if len(in)+len(out) == 0 && site.Points != nil {
		return at
	}
	before, after := append([]geom.Point{from}, in...)[len(in)], append(out, to)[0]
	best, _ := site.Touch(before, after)
	if site.Points != nil {
		best = slices.MinFunc(site.Points, func(p, q geom.Point) int {
			return int(1000 * (before.Dist(p) + p.Dist(after) - before.Dist(q) - q.Dist(after)))
		})
	}
	if best == at {
		return at
	}
	_, newInM := space.Way(from, best)
	_, newOutM := space.Way(best, to)
	if worthwhileM := site.RadiusM / 100; newInM+newOutM < inM+outM-worthwhileM {
		return best
	}
	return at
}
