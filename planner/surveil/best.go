package surveil

import (
	"context"
	"math"
	"slices"

	"petrel/planner/geom"
	"petrel/planner/tour"
)

// Best shares the regions among the vehicles and orders them with the tour engine, searches each
// order further under the true costs, and then slides arrivals and departures along the boundaries.
func (p *Problem) Best(ctx context.Context, vehicles int, effort tour.Effort) (routes []Route) {
	n := p.newNetwork()
	// Dwelling carries the vehicle part of the way round, so the engine sees each region as a smaller disc that must be touched.
	problem := tour.Problem{Vehicles: vehicles, Detour: n.detourM}
	for _, r := range p.Regions {
		problem.Sites = append(problem.Sites, tour.Site{
			Zone: geom.Zone{Centre: r.Centre, RadiusM: r.RadiusM / 2}, Stop: true, Service: max(0, r.DwellM-r.RadiusM),
		})
	}
	share := 0.12
	if vehicles > 1 {
		share = 0.4
	}
	tours := tour.Search(ctx, &problem, effort.Part(share))
	routes = make([]Route, len(tours))
	for i := 0; i < len(tours) && p.Improved != nil; i++ {
		routes[i] = n.sketch(tours[i])
	}
	for i, stops := range tours {
		if p.Improved != nil && !p.over() {
			p.Improved(routes)
		}
		part, order := effort.Part(1/float64(len(tours)-i)), make([]int, len(stops))
		for j, stop := range stops {
			order[j] = stop.Site
		}
		stages := n.stages(n.search(ctx, order, part.Part(0.88)))
		p.slide(stages, func() bool { return part.Over(ctx) })
		routes[i] = p.routeOf(stages)
	}
	return routes
}

func (p *Problem) routeOf(stages []stage) (route Route) {
	for _, s := range stages {
		route.Visits = append(route.Visits, Visit{Region: slices.Index(p.rims, s.rim), Along: s.along()})
	}
	return route
}

// sketch is a first route in the engine's order, which holds at the port nearest to each of its stops.
func (n *network) sketch(stops []tour.Stop) (route Route) {
	for _, stop := range stops {
		route.Visits = append(route.Visits, Visit{Region: stop.Site, Along: []geom.Point{nearestPort(n.places[stop.Site], stop.At).Point}})
	}
	return route
}

// slide repeats the dynamic programme on ever closer ports round those chosen.
func (p *Problem) slide(stages []stage, stop func() bool) {
	around := func(r *rim, chosen port, share float64) []port {
		ports := []port{chosen}
		for _, steps := range []float64{-2, -1, 1, 2} {
			if atM := r.wrap(chosen.atM + steps*share*r.LengthM()); !math.IsInf(r.arcM(chosen.atM, atM), 1) {
				ports = append(ports, p.port(r.At(atM), atM))
			}
		}
		return ports
	}
	for share := 1.0 / 60; share > 1e-4 && !stop(); share *= 0.6 {
		closer := slices.Clone(stages)
		for i := range closer {
			s := &closer[i]
			s.arrivals, s.departures = around(s.rim, s.arrival, share), around(s.rim, s.departure, share)
			// The best watch often moves for exactly the dwell.
			for _, way := range []float64{-1, 1} {
				if atM := s.rim.wrap(s.arrival.atM + way*s.rim.dwellM/s.rim.pace); !math.IsInf(s.rim.arcM(s.arrival.atM, atM), 1) {
					s.departures = append(s.departures, p.port(s.rim.At(atM), atM))
				}
			}
		}
		p.choose(closer, p.shortestM, flownWatchM)
		// A round that was finished in a hurry may be worse than the one before.
		if !p.over() {
			copy(stages, closer)
		}
	}
}
