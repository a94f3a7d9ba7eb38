package gather

import (
	"context"
	"math"
	"slices"

	"petrel/planner/geom"
	"petrel/planner/tour"
)

// Best optimises the split, the order, and each visit's place, speed and height, starting both from the engine's
// routes and from FTPM's. It gives every result, and FTPM's own, for the caller to price and choose from.
func (p *Problem) Best(ctx context.Context, effort tour.Effort) (candidates [][][]Visit) {
	candidates = append(candidates, p.FTPM(ctx, effort.Part(0.15)))
	if effort.Over(ctx) {
		return candidates
	}
	fleets := []*fleet{p.newFleet(candidates[0])}
	problem := p.Engine
	for i := range p.Sensors {
		problem.Sites = append(problem.Sites, p.tourSite(i))
	}
	searching := effort.Part(0.55)
	if p.Found != nil {
		searching.Improved = func(tours [][]tour.Stop) { p.Found(p.newFleet(p.visits(tours)).routes[:len(tours)]) }
	}
	routes := p.visits(tour.Search(ctx, &problem, searching))
	fleets = append(fleets, p.newFleet(routes))
	for len(fleets) < effort.Workers() {
		fleets = append(fleets, p.newFleet(routes))
	}
	refining := effort.Part(0.9)
	effort.Each(func(worker int) {
		for i := worker; i < len(fleets); i += effort.Workers() {
			part := refining.Part(1 / math.Ceil(float64(len(fleets)-i)/float64(effort.Workers())))
			size := len(p.Sensors)
			fleets[i].refine(effort.Rand(i), part.Progress(ctx, min(40*size+300, 2500, 250_000/size), 200*size+2000),
				func() bool { return part.Over(ctx) })
		}
	})
	for _, f := range fleets {
		routes = slices.DeleteFunc(f.routes, func(route []Visit) bool { return len(route) == 0 })
		for _, route := range routes {
			p.finish(route)
		}
		candidates = append(candidates, routes)
	}
	return candidates
}

func (p *Problem) visits(tours [][]tour.Stop) [][]Visit {
	routes := make([][]Visit, len(tours))
	for k, stops := range tours {
		for _, stop := range stops {
			routes[k] = append(routes[k], Visit{Sensor: stop.Site, Bytes: p.Sensors[stop.Site].Bytes, At: stop.At})
		}
	}
	return routes
}

// tourSite is a sensor as the engine can see it: the disc within which it pays to come, and what collecting costs from there.
func (p *Problem) tourSite(sensor int) tour.Site {
	site := p.Sensors[sensor].Area
	best, least := Visit{}, math.Inf(1)
	const depths, far = 16, 1e6
	for i := range depths + 1 {
		// Turning a right angle, each metre further in lengthens the way by √2.
		depthM := site.RadiusM * math.Pow(float64(i)/depths, 2)
		q := site.Centre.Add(geom.Point{X: site.RadiusM - depthM})
		v := p.serve(Visit{Sensor: sensor, Bytes: p.Sensors[sensor].Bytes, At: q},
			q.Add(geom.Point{X: far, Y: far}), q.Add(geom.Point{X: far, Y: -far}), roughSteps)
		if cost := v.cost + math.Sqrt2*depthM; cost < least {
			best, least = v, cost
		}
	}
	if site.Points == nil {
		site.RadiusM = best.At.Dist(site.Centre)
	}
	site.Service, site.Stop = best.cost, best.cost > 0.05*p.ReachM
	return site
}

// finish works a route out finely. In the ideal world a hover in reach of several sensors counts for them all, so later hovers shrink.
func (p *Problem) finish(route []Visit) {
	p.span(route, 0, len(route), fineSteps)
	for i := 0; p.Ideal && i < len(route); i++ {
		for j := range route {
			d := route[i].At.Sub(p.Sensors[route[j].Sensor].Area.Centre)
			if j > i && route[i].HoldS > 0 && route[j].cost > 0 && d.Len() < p.ReachM {
				route[j].Bytes = max(0, route[j].Bytes-route[i].HoldS*p.rate(d.Dot(d), route[i].AltM))
				p.span(route, j, j, fineSteps)
			}
		}
	}
}
