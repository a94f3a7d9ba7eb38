package routing

import (
	"fmt"
	"math"
	"slices"

	"petrel/energy"
	"petrel/planner/geom"
	"petrel/planner/internal/core"
	"petrel/planner/tour"
)

// prices restate the objective in the engine's unit, the metre of straight flight.
type prices struct {
	// Metre is the objective's cost of one, averaged over all headings.
	Metre float64
	// Second is the cost of hovering, and stop that of halting on the way, in metres.
	Second, Stop float64
	tour.Problem
}

// Prices asks the predictor what legs and corners cost, so that the search and the final figures share one cost model.
func (p *Problem) Prices() prices {
	pr := prices{Problem: tour.Problem{Vehicles: p.Vehicles}}
	const headings = 16
	var skew geom.Point
	for i := range headings {
		angle := 2 * math.Pi * float64(i) / headings
		d := geom.Polar(1, angle)
		cost := p.Objective.Of(p.Model.FlyIdeal([]energy.Waypoint{{}, {EastM: d.X, NorthM: d.Y, SpeedMps: p.CruiseMps(d)}}, p.Wind)) / headings
		pr.Metre, skew = pr.Metre+cost, skew.Add(geom.Polar(2*cost, 2*angle))
	}
	if p.Wind.SpeedMps() > 0 && p.Objective != core.Distance {
		pr.Skew = skew.Scale(1 / pr.Metre)
	}
	pr.Second = p.Objective.Of(p.Model.Hover(1, p.Wind)) / pr.Metre
	switch {
	case p.Objective == core.Distance:
	case !p.Ideal:
		pr.Turn, pr.Stop = p.cornerPrices(pr.Metre)
	case p.Objective == core.Energy && p.Model.TurnJPerDeg > 0:
		perRadian := p.Model.TurnJPerDeg * 180 / math.Pi / pr.Metre
		pr.Turn, pr.Switch = func(radians float64) float64 { return perRadian * radians }, p.Model.SwitchJ/pr.Metre
	}
	return pr
}

func (p *Problem) cornerPrices(metre float64) (turn func(radians float64) float64, stop float64) {
	const steps, legM = 24, 1000
	speedMps := p.CruiseMps(geom.Point{})
	cost := func(radians float64, halt bool) float64 {
		out := geom.Polar(legM, radians)
		return p.Objective.Of(p.Model.Fly([]energy.Waypoint{
			{EastM: -legM}, {SpeedMps: speedMps, Stop: halt}, {EastM: out.X, NorthM: out.Y, SpeedMps: speedMps},
		}, energy.Wind{})) / metre
	}
	// The steps are finer near straight on, where the price rises fastest.
	var table [steps + 2]float64
	for i := range table {
		share := min(1, float64(i)/steps)
		table[i] = max(table[max(0, i-1)], cost(math.Pi*share*share, false)-cost(0, false))
	}
	return func(radians float64) float64 {
		i, part := math.Modf(math.Sqrt(radians/math.Pi) * steps)
		return table[int(i)] + part*(table[int(i)+1]-table[int(i)])
	}, cost(0, true) - cost(0, false)
}

// TourSite is a zone as the engine may use it: all of it, or its places that the airspace leaves. anchor is one such place.
func (p *Problem) TourSite(site core.Site, zone geom.Zone, gridM float64) (s tour.Site, anchor geom.Point, err error) {
	s.Zone = zone
	switch cells := zone.RadiusM / gridM; {
	case gridM > 0 && math.Pi*cells*cells > maxGridPoints:
		return s, anchor, fmt.Errorf("site %q holds over %d grid points; use a larger grid_m, or none", site.ID, maxGridPoints)
	case gridM > 0:
		// A grid that the user asked for outranks the margin.
		if s.Points = zone.Lattice(gridM); s.Points == nil && p.GridM > 0 {
			s.Zone, s.Points = site.Zone, site.Lattice(gridM)
		}
		if s.Points == nil && p.GridM > 0 {
			return s, anchor, fmt.Errorf("site %q holds no centre of a %g m grid cell; use a smaller grid_m", site.ID, gridM)
		} else if s.Points == nil {
			s.Points = []geom.Point{zone.Deepest()}
		}
	case site.Ring != nil && zone.Ring == nil:
		s.Zone = site.Zone
		s.Points = p.roomIn(site.Zone)
	case !p.Space.Allows(zone):
		s.Points = []geom.Point{zone.Deepest()}
		if zone.RadiusM > 0 {
			s.Points = slices.Concat(s.Points, zone.Lattice(zone.RadiusM/5), zone.Outline())
		}
		if zone.Contains(geom.Point{}) {
			s.Points = append(s.Points, geom.Point{})
		}
	default:
		if anchor = zone.Deepest(); !p.Reachable(anchor) {
			err = p.Unreachable(site)
		}
		return s, anchor, err
	}
	if s.Points = slices.DeleteFunc(s.Points, func(at geom.Point) bool { return !p.Reachable(at) }); len(s.Points) == 0 {
		return s, anchor, p.Unreachable(site)
	}
	return s, slices.MinFunc(s.Points, func(a, b geom.Point) int { return int(1000 * (a.Dist(zone.Centre) - b.Dist(zone.Centre))) }), nil
}

// roomIn gives places in a polygon that is too ragged to shrink by the margin: its deepest, and others that keep the margin.
func (p *Problem) roomIn(polygon geom.Zone) []geom.Point {
	points := append(polygon.Lattice(polygon.RadiusM/8), geom.Point{})
	points = slices.DeleteFunc(points, func(at geom.Point) bool { return polygon.Clearance(at) > -p.SiteMarginM() })
	return append(points, polygon.Deepest())
}

// routeCost is a route's price by the job's objective.
func (p *Problem) routeCost(r core.Route) float64 {
	return p.Objective.Of((&core.Plan{Job: p.Job}).Price(r, p.Model, p.Wind))
}

// Cheaper is b only if the predictor prices it lower.
func (p *Problem) Cheaper(a, b core.Route) core.Route {
	if p.routeCost(b) < p.routeCost(a) {
		return b
	}
	return a
}

// Reversed is a level route flown the other way at cruise speed. Its ends keep their holds and sites.
func (p *Problem) Reversed(r core.Route) core.Route {
	points := slices.Clone(r.Points)
	if len(points) > 2 {
		slices.Reverse(points[1 : len(points)-1])
	}
	for i := 1; i < len(points); i++ {
		points[i].SpeedMps = p.CruiseMps(points[i].Sub(points[i-1].Point))
	}
	return core.Route{Points: points}
}

// maxGridPoints bounds a site's candidates.
const maxGridPoints = 20_000
