package planner

import (
	"context"
	"fmt"
	"math"
	"slices"

	"petrel/energy"
	"petrel/internal/units"
	"petrel/planner/gather"
	"petrel/planner/geom"
	"petrel/planner/tour"
)

// gatherFlown plans a real job: the engine shares and orders the sensors, and each route is then improved as ArduCopter would fly it.
func (p *problem) gatherFlown(ctx context.Context, g *gather.Problem, effort tour.Effort, report func([]Route)) ([]Route, error) {
	ordering := effort.Part(0.35)
	if p.Improved != nil {
		ordering.Improved = func(tours [][]tour.Stop) {
			routes := p.levelRoutes(tours)
			for k := range routes {
				routes[k] = p.flownRoute(p.newFlight(g, routes[k]), routes[k])
			}
			report(routes)
		}
	}
	routes := p.levelRoutes(g.Order(ctx, ordering))
	if len(routes) > 1 {
		if err := p.keepApart(routes); err != nil {
			return nil, err
		}
	}
	// The lowest vehicle goes first, as its descents make room for those above.
	for k := range routes {
		others := newTraffic(routes, k, p.zoneMarginM())
		flight := p.newFlight(g, routes[k])
		flight.Allows = func(from, to gather.Stop) bool {
			return p.space.Clear(from.At, to.At) && others.allows(airLeg{from.At, to.At, from.AltM, to.AltM})
		}
		flight = improveBothWays(ctx, flight, effort.Part(0.9/float64(len(routes)-k)), len(p.Sites))
		routes[k] = p.flownRoute(flight, routes[k])
		for _, point := range routes[k].Points {
			if point.HoldS > longestHoverS {
				return nil, fmt.Errorf("site %q would need a hover of %s; check its data_bytes and the radio", point.Serves[0], units.Duration(point.HoldS))
			}
		}
	}
	if p.Improved != nil {
		report(routes)
	}
	return routes, nil
}

// improveBothWays tries a flight in both directions, which differ in wind, and as a descent is slower than a climb.
func improveBothWays(ctx context.Context, flight *gather.Flight, effort tour.Effort, allSites int) *gather.Flight {
	const movesAStop, leastMovesAStop, fixedMoves, patience = 1000, 24, 16_000, 5
	moves := (len(flight.Stops) - 2) * min(movesAStop, max(leastMovesAStop, fixedMoves/allSites))
	flights := make([]gather.Flight, max(2, effort.Workers()))
	costs := make([]float64, len(flights))
	effort.Each(func(worker int) {
		for i := worker; i < len(flights); i += effort.Workers() {
			flights[i] = *flight
			if i%2 == 1 {
				flights[i].Reverse()
			}
			part := effort.Part(1 / math.Ceil(float64(len(flights)-i)/float64(effort.Workers())))
			flights[i].Improve(effort.Rand(i), part.Progress(ctx, moves, patience*movesAStop*len(flight.Stops)))
			costs[i] = flights[i].Trim(func() bool { return effort.Over(ctx) })
		}
	})
	return &flights[slices.Index(costs, slices.Min(costs))]
}

// levelRoutes go through the engine's stops at the job's altitude, without a hover.
func (p *problem) levelRoutes(tours [][]tour.Stop) (routes []Route) {
	for _, stops := range tours {
		points := p.start()
		for _, stop := range stops {
			points = p.cruiseTo(points, stop.At)
			last := &points[len(points)-1]
			last.Serves = append(last.Serves, p.Sites[stop.Site].ID)
		}
		routes = append(routes, Route{Points: p.cruiseTo(points, geom.Point{})})
	}
	return routes
}

// newFlight starts from a level route.
func (p *problem) newFlight(g *gather.Problem, route Route) *gather.Flight {
	f := &gather.Flight{Problem: g, Model: p.Model, Wind: p.Wind, SpeedMps: p.cruiseByHeading()}
	// Even when only distance counts, a shorter hover is better.
	f.Price = func(c energy.Cost) float64 { return p.Objective.Of(c) + 1e-3*c.DurationS }
	sensors := make(map[string]int, len(p.Sites))
	for i, site := range p.Sites {
		sensors[site.ID] = i
	}
	for _, point := range route.Points {
		stop := gather.Stop{At: point.Point, AltM: point.AltM}
		for _, id := range point.Serves {
			stop.Sensors = append(stop.Sensors, sensors[id])
		}
		f.Stops = append(f.Stops, stop)
	}
	// The ends stay where they are, so a sensor that is served from there gets a stop of its own.
	pad := gather.Stop{At: f.Stops[0].At, AltM: f.Stops[0].AltM}
	if len(f.Stops[0].Sensors) > 0 {
		f.Stops = slices.Insert(f.Stops, 0, pad)
	}
	if len(f.Stops[len(f.Stops)-1].Sensors) > 0 {
		f.Stops = append(f.Stops, pad)
	}
	f.SparePoints = p.Vehicle.MissionItems() - p.itemCount(Route{Points: route.Points[:1]}) - len(f.Stops) - 1
	if p.Wind.SpeedMps() > 0 {
		// Each leg then takes an item for its speed too.
		f.SparePoints = (f.SparePoints - len(f.Stops)) / 2
	}
	return f
}

// cruiseByHeading keeps a tabled speed within the top speed on the exact heading, as a gather's legs are flown at it.
func (p *problem) cruiseByHeading() func(direction geom.Point) float64 {
	tabledMps := p.cruiseTable(72)
	if p.Wind.SpeedMps() == 0 {
		return tabledMps
	}
	return func(direction geom.Point) float64 {
		return min(tabledMps(direction), p.Model.Track(direction.X, direction.Y, p.Wind).TopMps())
	}
}

// flownRoute settles a flight's hovers. It keeps the wait with which the level route starts.
func (p *problem) flownRoute(f *gather.Flight, level Route) Route {
	f.Settle()
	var route Route
	for i, stop := range f.Stops {
		point := p.pointAt(stop.At, 0)
		point.AltM = stop.AltM
		point.HoldS = stop.HoldS
		if i > 0 {
			point.SpeedMps = f.SpeedMps(stop.At.Sub(f.Stops[i-1].At))
		}
		for _, sensor := range stop.Sensors {
			point.Serves = append(point.Serves, p.Sites[sensor].ID)
		}
		route.Points = append(route.Points, point)
	}
	route.Points[0].HoldS = level.Points[0].HoldS
	return route
}
