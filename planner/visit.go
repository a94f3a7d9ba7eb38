package planner

import (
	"context"
	"fmt"
	"math"
	"slices"

	"petrel/energy"
	"petrel/planner/geom"
	"petrel/planner/tour"
	"petrel/planner/visit"
)

// maxGridPoints bounds a site's candidates, and maxAllGridPoints the job's.
const (
	maxGridPoints    = 20_000
	maxAllGridPoints = 4_000_000
)

// tourSite is a zone as the engine may use it: all of it, or its places that the airspace leaves. anchor is one such place.
func (p *problem) tourSite(site Site, zone geom.Zone, gridM float64) (s tour.Site, anchor geom.Point, err error) {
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
	case !p.space.Allows(zone):
		s.Points = []geom.Point{zone.Deepest()}
		if zone.RadiusM > 0 {
			s.Points = slices.Concat(s.Points, zone.Lattice(zone.RadiusM/5), zone.Outline())
		}
		if zone.Contains(geom.Point{}) {
			s.Points = append(s.Points, geom.Point{})
		}
	default:
		if anchor = zone.Deepest(); !p.reachable(anchor) {
			err = p.unreachable(site)
		}
		return s, anchor, err
	}
	if s.Points = slices.DeleteFunc(s.Points, func(at geom.Point) bool { return !p.reachable(at) }); len(s.Points) == 0 {
		return s, anchor, p.unreachable(site)
	}
	return s, slices.MinFunc(s.Points, func(a, b geom.Point) int { return int(1000 * (a.Dist(zone.Centre) - b.Dist(zone.Centre))) }), nil
}

// roomIn gives places in a polygon that is too ragged to shrink by the margin: its deepest, and others that keep the margin.
func (p *problem) roomIn(polygon geom.Zone) []geom.Point {
	points := append(polygon.Lattice(polygon.RadiusM/8), geom.Point{})
	points = slices.DeleteFunc(points, func(at geom.Point) bool { return polygon.Clearance(at) > -p.siteMarginM() })
	return append(points, polygon.Deepest())
}

// visitProblem is the job as a solver sees it.
func (p *problem) visitProblem() (*tour.Problem, error) {
	pr, gridM := p.prices(), p.GridM
	if gridM == 0 && (p.Solver == "omega" || p.Solver == "nmea") {
		// These solvers are defined on a grid. This one gives the largest site some fifty points.
		gridM = max(1, slices.MaxFunc(p.Sites, func(a, b Site) int { return int(a.RadiusM - b.RadiusM) }).RadiusM/4)
	}
	var anchors []geom.Point
	gridPoints := 0
	for _, site := range p.Sites {
		s, anchor, err := p.tourSite(site, site.Inset(p.siteMarginM()), gridM)
		if gridPoints += len(s.Points); err != nil {
			return nil, err
		} else if gridPoints > maxAllGridPoints {
			return nil, fmt.Errorf("the sites hold over %d grid points; use a larger grid_m, or none", maxAllGridPoints)
		}
		switch {
		case p.Solver == "exact" && gridM == 0 && s.RadiusM > 0:
			return nil, fmt.Errorf("exact needs point sites or a grid, and site %q has a range; set grid_m, or use --solver best", site.ID)
		case p.Solver == "exact" && gridM == 0, p.Solver == "ga", p.Solver == "greedy", p.Solver == "nearest":
			s.Points = []geom.Point{anchor}
		}
		if site.DwellS > 0 {
			s.Service, s.Stop = site.DwellS*pr.second+pr.stop, !p.Ideal
			if p.Ideal && s.Points == nil && s.RadiusM > 0 && p.Vehicles > 1 {
				s.Stop = true // A rider's service would count toward no route.
			}
		}
		pr.Sites, anchors = append(pr.Sites, s), append(anchors, anchor)
	}
	pr.Detour = visit.Detours(p.space, anchors)
	return &pr.Problem, nil
}

func (p *problem) visit(ctx context.Context) ([]Route, error) {
	problem, err := p.visitProblem()
	if err != nil {
		return nil, err
	}
	effort := p.effort().Part(0.97)
	if p.Improved != nil {
		effort.Improved = func(tours [][]tour.Stop) { p.report(p.visitRoutes(tours)) }
	}
	tours := make([][]tour.Stop, 1)
	switch p.Solver {
	case "omega":
		tours = visit.Omega(ctx, *problem, effort)
	case "nmea":
		tours = visit.NMEA(ctx, *problem, effort)
	case "exact":
		tours[0], err = visit.Exact(ctx, *problem)
	case "ga":
		tours[0] = visit.Genetic(ctx, *problem, effort)
	case "greedy":
		tours[0] = visit.Greedy(ctx, *problem, effort)
	case "nearest":
		tours[0] = visit.Nearest(*problem)
	default:
		tours = tour.Search(ctx, problem, effort)
	}
	for i := range tours {
		tours[i] = visit.Refit(problem, p.space, tours[i], func() bool { return p.effort().Over(ctx) })
	}
	return p.visitRoutes(tours), err
}

func (p *problem) visitRoutes(tours [][]tour.Stop) (routes []Route) {
	for _, stops := range tours {
		route := p.visitRoute(stops)
		// The search prices both directions alike; the wind may not.
		if p.Wind.SpeedMps() > 0 && p.Solver == DefaultSolver {
			back := slices.Clone(stops)
			slices.Reverse(back)
			route = p.better([]Route{route}, []Route{p.visitRoute(back)})[0]
		}
		routes = append(routes, route)
	}
	return routes
}

func (p *problem) visitRoute(stops []tour.Stop) Route {
	points := p.start()
	for _, stop := range stops {
		points = p.cruiseTo(points, stop.At)
		last, site := &points[len(points)-1], p.Sites[stop.Site]
		last.Serves = append(last.Serves, site.ID)
		if p.Ideal {
			last.HoldS += site.DwellS // The papers serve one site at a time.
		} else {
			last.HoldS = max(last.HoldS, p.holdS(site.DwellS))
		}
	}
	return Route{Points: p.cruiseTo(points, geom.Point{})}
}

// switchingJ is Huang et al.'s charge for each site served at a place beyond the first.
func switchingJ(model *energy.Model, r Route) float64 {
	const samePlaceM = 1e-3
	switches, here := 0, 0
	for i, p := range r.Points {
		if i > 0 && p.Dist(r.Points[i-1].Point) > samePlaceM {
			here = 0
		}
		switches += max(0, here+len(p.Serves)-1) - max(0, here-1)
		here += len(p.Serves)
	}
	return model.SwitchJ * float64(switches)
}
