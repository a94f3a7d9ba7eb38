package gather

import (
	"context"
	"fmt"
	"math"
	"slices"

	"petrel/energy"
	"petrel/internal/units"
	"petrel/planner/geom"
	"petrel/planner/internal/core"
	"petrel/planner/internal/routing"
	"petrel/planner/tour"
)

// gatherFlown plans a real job: the engine shares and orders the sensors, and each route is then improved as ArduCopter would fly it.
func gatherFlown(ctx context.Context, p *routing.Problem, g *Problem, effort tour.Effort, report func([]core.Route)) ([]core.Route, error) {
	ordering := effort.Part(0.35)
	if p.Improved != nil {
		ordering.Improved = func(tours [][]tour.Stop) {
			routes := levelRoutes(p, tours)
			for k := range routes {
				routes[k] = flownRoute(p, newFlight(p, g, routes[k]), routes[k])
			}
			report(routes)
		}
	}
	routes := levelRoutes(p, g.Order(ctx, ordering))
	if len(routes) > 1 {
		if err := p.KeepApart(routes); err != nil {
			return nil, err
		}
	}
	// The lowest vehicle goes first, as its descents make room for those above.
	for k := range routes {
		others := routing.NewTraffic(routes, k, p.ZoneMarginM())
		flight := newFlight(p, g, routes[k])
		flight.Allows = func(from, to Stop) bool {
			leg := routing.AirLeg{From: from.At, To: to.At, FromAltM: from.AltM, ToAltM: to.AltM}
			return p.Space.Clear(from.At, to.At) && others.Allows(leg)
		}
		flight = improveBothWays(ctx, flight, effort.Part(0.9/float64(len(routes)-k)), len(p.Sites))
		routes[k] = flownRoute(p, flight, routes[k])
		for _, point := range routes[k].Points {
			if point.HoldS > longestHoverS {
				return nil, fmt.Errorf("site %q would need a hover of %s; check its data_bytes and the radio",
					point.Serves[0], units.Duration(point.HoldS))
			}
		}
	}
	if p.Improved != nil {
		report(routes)
	}
	return routes, nil
}

// improveBothWays tries a flight in both directions, which differ in wind, and as a descent is slower than a climb.
func improveBothWays(ctx context.Context, flight *Flight, effort tour.Effort, allSites int) *Flight {
	const movesAStop = 1000
	const leastMovesAStop = 24
	const fixedMoves = 16_000
	const patience = 5
	moves := (len(flight.Stops) - 2) * min(movesAStop, max(leastMovesAStop, fixedMoves/allSites))
	flights := make([]Flight, max(2, effort.Workers()))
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
func levelRoutes(p *routing.Problem, tours [][]tour.Stop) (routes []core.Route) {
	for _, stops := range tours {
		points := p.Start()
		for _, stop := range stops {
			points = p.CruiseTo(points, stop.At)
			last := &points[len(points)-1]
			last.Serves = append(last.Serves, p.Sites[stop.Site].ID)
		}
		routes = append(routes, core.Route{Points: p.CruiseTo(points, geom.Point{})})
	}
	return routes
}

// newFlight starts from a level route.
func newFlight(p *routing.Problem, g *Problem, route core.Route) *Flight {
	f := &Flight{Problem: g, Model: p.Model, Wind: p.Wind, SpeedMps: cruiseByHeading(p)}
	// Even when only distance counts, a shorter hover is better.
	f.Price = func(c energy.Cost) float64 { return p.Objective.Of(c) + 1e-3*c.DurationS }
	sensors := make(map[string]int, len(p.Sites))
	for i, site := range p.Sites {
		sensors[site.ID] = i
	}
	for _, point := range route.Points {
		stop := Stop{At: point.Point, AltM: point.AltM}
		for _, id := range point.Serves {
			stop.Sensors = append(stop.Sensors, sensors[id])
		}
		f.Stops = append(f.Stops, stop)
	}
	// The ends stay where they are, so a sensor that is served from there gets a stop of its own.
	pad := Stop{At: f.Stops[0].At, AltM: f.Stops[0].AltM}
	if len(f.Stops[0].Sensors) > 0 {
		f.Stops = slices.Insert(f.Stops, 0, pad)
	}
	if len(f.Stops[len(f.Stops)-1].Sensors) > 0 {
		f.Stops = append(f.Stops, pad)
	}
	f.SparePoints = p.Vehicle.MissionItems() - p.ItemCount(core.Route{Points: route.Points[:1]}) - len(f.Stops) - 1
	if p.Wind.SpeedMps() > 0 {
		// Each leg then takes an item for its speed too.
		f.SparePoints = (f.SparePoints - len(f.Stops)) / 2
	}
	return f
}

// cruiseByHeading keeps a tabled speed within the top speed on the exact heading, as a gather's legs are flown at it.
func cruiseByHeading(p *routing.Problem) func(direction geom.Point) float64 {
	tabledMps := p.CruiseTable(72)
	if p.Wind.SpeedMps() == 0 {
		return tabledMps
	}
	return func(direction geom.Point) float64 {
		return min(tabledMps(direction), p.Model.Track(direction.X, direction.Y, p.Wind).TopMps())
	}
}

// flownRoute settles a flight's hovers. It keeps the wait with which the level route starts.
func flownRoute(p *routing.Problem, f *Flight, level core.Route) core.Route {
	f.Settle()
	var route core.Route
	for i, stop := range f.Stops {
		point := p.PointAt(stop.At, 0)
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
