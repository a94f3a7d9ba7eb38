package visit

import (
	"context"
	"fmt"
	"math"
	"slices"

	"petrel/internal/schema"

	"petrel/energy"
	"petrel/planner/geom"
	"petrel/planner/internal/core"
	"petrel/planner/internal/routing"
	"petrel/planner/tour"
)

func init() {
	routing.Register(core.Visit, routing.Rules{
		Traits: core.Traits{
			File: core.FileSchema{
				Rules:     schema.Rules{Objective: string(core.Energy)},
				NewFields: newVisitFields,
			},
			IdealExtraJ:  switchingJ,
			WorkLimitMps: func(*core.Job) float64 { return math.Inf(1) },
		},
		Solve:     solveJob,
		Baselines: []string{"omega", "nmea", "exact", "ga", "greedy", "nearest"},
		Polish:    polishVisits,
		AnyOrder:  true,
	})
}

// maxAllGridPoints bounds the candidates of all sites together.
const (
	maxAllGridPoints = 4_000_000
)

// visitProblem is the job as a solver sees it.
func visitProblem(p *routing.Problem) (*tour.Problem, error) {
	pr, gridM := p.Prices(), p.GridM
	if gridM == 0 && (p.Solver == "omega" || p.Solver == "nmea") {
		// These solvers are defined on a grid. This one gives the largest site some fifty points.
		gridM = max(1, slices.MaxFunc(p.Sites, func(a, b core.Site) int { return int(a.RadiusM - b.RadiusM) }).RadiusM/4)
	}
	var anchors []geom.Point
	gridPoints := 0
	for _, site := range p.Sites {
		s, anchor, err := p.TourSite(site, site.Inset(p.SiteMarginM()), gridM)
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
			s.Service, s.Stop = site.DwellS*pr.Second+pr.Stop, !p.Ideal
			if p.Ideal && s.Points == nil && s.RadiusM > 0 && p.Vehicles > 1 {
				s.Stop = true // A rider's service would count toward no route.
			}
		}
		pr.Sites, anchors = append(pr.Sites, s), append(anchors, anchor)
	}
	pr.Detour = Detours(p.Space, anchors)
	return &pr.Problem, nil
}

func solveJob(ctx context.Context, p *routing.Problem) ([]core.Route, error) {
	problem, err := visitProblem(p)
	if err != nil {
		return nil, err
	}
	effort := p.Effort().Part(0.97)
	if p.Improved != nil {
		effort.Improved = func(tours [][]tour.Stop) { p.Report(visitRoutes(p, tours)) }
	}
	tours := make([][]tour.Stop, 1)
	switch p.Solver {
	case "omega":
		tours = Omega(ctx, *problem, effort)
	case "nmea":
		tours = NMEA(ctx, *problem, effort)
	case "exact":
		tours[0], err = Exact(ctx, *problem)
	case "ga":
		tours[0] = Genetic(ctx, *problem, effort)
	case "greedy":
		tours[0] = Greedy(ctx, *problem, effort)
	case "nearest":
		tours[0] = Nearest(*problem)
	default:
		tours = tour.Search(ctx, problem, effort)
	}
	for i := range tours {
		tours[i] = Refit(problem, p.Space, tours[i], func() bool { return p.Effort().Over(ctx) })
	}
	return visitRoutes(p, tours), err
}

func visitRoutes(p *routing.Problem, tours [][]tour.Stop) (routes []core.Route) {
	for _, stops := range tours {
		route := visitRoute(p, stops)
		// The search prices both directions alike; the wind may not.
		if p.Wind.SpeedMps() > 0 && p.Solver == routing.DefaultSolver {
			back := slices.Clone(stops)
			slices.Reverse(back)
			route = p.Better([]core.Route{route}, []core.Route{visitRoute(p, back)})[0]
		}
		routes = append(routes, route)
	}
	return routes
}

func visitRoute(p *routing.Problem, stops []tour.Stop) core.Route {
	points := p.Start()
	for _, stop := range stops {
		points = p.CruiseTo(points, stop.At)
		last, site := &points[len(points)-1], p.Sites[stop.Site]
		last.Serves = append(last.Serves, site.ID)
		if p.Ideal {
			last.HoldS += site.DwellS // The papers serve one site at a time.
		} else {
			last.HoldS = max(last.HoldS, p.HoldS(site.DwellS))
		}
	}
	return core.Route{Points: p.CruiseTo(points, geom.Point{})}
}

// switchingJ is Huang et al.'s charge for each site served at a place beyond the first.
func switchingJ(model *energy.Model, r core.Route) float64 {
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
