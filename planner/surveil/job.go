package surveil

import (
	"context"
	"errors"
	"time"

	"petrel/internal/schema"

	"petrel/energy"
	"petrel/planner/geom"
	"petrel/planner/internal/core"
	"petrel/planner/internal/routing"
)

func init() {
	routing.Register(core.Surveil, routing.Rules{
		Traits: core.Traits{File: core.FileSchema{
			Rules: schema.Rules{Objective: string(core.Time), SitesNeedArea: true},
		}, SitesAreNoFly: true},
		Solve:     solveJob,
		Baselines: []string{"mintime", "oa-mintime", "mindist-dp", "mindist-cvx", "hover-and-fly"},
		MaxSites:  maxRegions,
	})
}

// maxRegions keeps the graph of ways between regions small enough to search.
const maxRegions = 500

func solveJob(ctx context.Context, p *routing.Problem) ([]core.Route, error) {
	// The last of the time is for laying the legs round the zones.
	whole := p.Effort().Part(0.95)
	s := surveilProblem(p)
	s.Over = func() bool { return whole.Over(ctx) }
	if cut, ok := errors.AsType[*UnreachableError](s.Prepare()); ok {
		return nil, p.Unreachable(p.Sites[cut.Region])
	}
	if p.Solver != routing.DefaultSolver {
		routes := surveilRoutes(p, map[string]func() Route{
			"mintime": s.MinTime, "oa-mintime": s.ObstacleAware, "mindist-dp": s.MinDistDP,
			"mindist-cvx": s.MinDistCVX, "hover-and-fly": s.MinDistDP,
		}[p.Solver]())
		p.Report(routes)
		return routes, nil
	}
	if p.Improved != nil {
		s.Improved = func(found []Route) { p.Report(surveilRoutes(p, found...)) }
	}
	polishes := !p.Ideal && p.Objective != core.Distance
	share := 0.98
	if polishes {
		share = 0.6
	}
	found := s.Best(ctx, p.Vehicles, whole.Part(share))
	laying := time.Now()
	routes := surveilRoutes(p, found...)
	p.Report(routes)
	polishing := whole
	if !whole.Deadline.IsZero() {
		// Each polished route takes about as long to finish as these did.
		polishing.Deadline = whole.Deadline.Add(-time.Duration(1+whole.Workers()) * time.Since(laying))
	}
	// The search does not see corners, and on a handful of regions they can decide it.
	const handful = 12
	if len(p.Sites) <= handful {
		for _, solve := range []func() Route{s.MinTime, s.ObstacleAware, s.MinDistDP, s.MinDistCVX} {
			routes = p.Better(routes, surveilRoutes(p, solve()))
		}
	}
	if polishes {
		routes = polishWatches(ctx, p, s, routes, polishing)
	}
	p.Report(routes)
	return routes, nil
}

func surveilProblem(p *routing.Problem) *Problem {
	// An ideal plan must stay within 5 cm of the boundary.
	s := &Problem{Obstacles: p.NoFly, Space: p.Space, Reachable: p.Reachable, OffsetM: 0.012, BulgeM: 0.033}
	if !p.Ideal {
		s.OffsetM, s.BulgeM = p.ZoneMarginM()*1.01, 1
	}
	secondM := p.CruiseMps(geom.Point{})
	if p.Objective == core.Distance {
		secondM = 0
	}
	for _, site := range p.Sites {
		s.Regions = append(s.Regions, Region{Zone: site.Zone, DwellM: site.DwellS * secondM, DwellS: site.DwellS})
	}
	if !p.Ideal && p.Solver == routing.DefaultSolver && p.Objective != core.Distance {
		s.FlownM = func(line []geom.Point) float64 {
			var lap core.Route
			for _, at := range line {
				lap.Points = append(lap.Points, p.PointAt(at, secondM))
			}
			return secondM * p.Model.Fly(lap.Waypoints(), energy.Wind{}).DurationS
		}
	}
	return s
}

func surveilRoutes(p *routing.Problem, found ...Route) []core.Route {
	routes := make([]core.Route, len(found))
	for i, r := range found {
		points := p.Start()
		for _, v := range r.Visits {
			points = flyWatch(p, p.CruiseThrough(points, v.Before), v)
		}
		routes[i].Points = p.CruiseTo(p.CruiseThrough(points, r.After), geom.Point{})
	}
	if !p.Ideal && p.Solver != "hover-and-fly" {
		holdOutDwells(p, routes)
	}
	return routes
}

// flyWatch flies along a boundary, and in the ideal world holds at the departure for what is left of the dwell.
func flyWatch(p *routing.Problem, points []core.Point, v Visit) []core.Point {
	site := p.Sites[v.Region]
	if !p.Ideal {
		v.Along = withoutStubs(v.Along)
	}
	points = p.CruiseTo(points, v.Along[0])
	first := len(points) - 1
	points = p.CruiseThrough(points, v.Along[1:])
	if p.Solver == "hover-and-fly" {
		points[first].Serves, points[first].HoldS = append(points[first].Serves, site.ID), p.HoldS(points[first].HoldS+site.DwellS)
		return points
	}
	for i := first; i < len(points); i++ {
		if points[i].Serves = append(points[i].Serves, site.ID); !p.Ideal {
			points[i].LookAt = &site.Centre
		}
	}
	if p.Ideal {
		points[len(points)-1].HoldS += max(0, site.DwellS-p.Model.FlyIdeal(core.Route{Points: points[first:]}.Waypoints(), p.Wind).DurationS)
	}
	return points
}

// withoutStubs cuts from a line's ends the legs that are too short to be worth a waypoint.
func withoutStubs(line []geom.Point) []geom.Point {
	const stubM = 1
	if len(line) > 1 && line[0].Dist(line[1]) < stubM {
		line = line[1:]
	}
	if last := len(line) - 1; last > 0 && line[last].Dist(line[last-1]) < stubM {
		line = line[:last]
	}
	return line
}
