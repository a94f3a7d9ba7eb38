// Package visit holds the solvers that tour sites: the papers' own, an exact one, and the step that
// lays a tour round obstacles. Petrel's own solver is the engine in package tour.
package visit

import (
	"context"
	"math"
	"slices"

	"petrel/planner/geom"
	"petrel/planner/tour"
)

// Omega is OMEGA of Huang et al.: a generalised TSP on grid points, with each turn priced between
// the corners of an octagon and each switch by an edge between copies of a point. The paper solves
// it by large neighbourhood search; the engine is one, and is given that graph's costs.
func Omega(ctx context.Context, p tour.Problem, effort tour.Effort) [][]tour.Stop {
	p.Octagon, p.Skew = true, geom.Point{}
	return tour.Search(ctx, &p, effort)
}

// NMEA is that paper's baseline: the same grid, and distance alone.
func NMEA(ctx context.Context, p tour.Problem, effort tour.Effort) [][]tour.Stop {
	p.Turn, p.Switch, p.Skew = nil, 0, geom.Point{}
	return tour.Search(ctx, &p, effort)
}

// Nearest always flies to the nearest site that is left. Every site must have one point.
func Nearest(p tour.Problem) []tour.Stop {
	route, at := inOrder(p), geom.Point{}
	for i := range route {
		nearest, least := i, math.Inf(1)
		for j := i; j < len(route); j++ {
			if d := route[j].At.Sub(at); d.Dot(d) < least {
				nearest, least = j, d.Dot(d)
			}
		}
		route[i], route[nearest] = route[nearest], route[i]
		at = route[i].At
	}
	return route
}

func inOrder(p tour.Problem) []tour.Stop {
	route := make([]tour.Stop, len(p.Sites))
	for i, site := range p.Sites {
		route[i] = tour.Stop{Site: i, At: site.Points[0]}
	}
	return route
}

// Detours gives the engine what obstacles add between sites, measured between one free place of each. It is nil if there are none.
func Detours(space *geom.Airspace, places []geom.Point) func(i, j int) float64 {
	if space.Empty() {
		return nil
	}
	var spots []*geom.Spot
	for _, p := range append(slices.Clip(places), geom.Point{}) {
		spots = append(spots, space.Spot(p))
	}
	return func(i, j int) float64 {
		// Every site can be reached from home, so the way through home bounds any other.
		home := spots[len(places)]
		way := space.Distance(spots[i], spots[j])
		if math.IsInf(way, 1) {
			way = space.Distance(home, spots[i]) + space.Distance(home, spots[j])
		}
		return max(0, way-spots[i].Dist(spots[j].Point))
	}
}
