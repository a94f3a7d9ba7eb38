package planner

import (
	"context"
	"errors"
	"time"

	"petrel/energy"
	"petrel/planner/geom"
	"petrel/planner/surveil"
)

// maxRegions keeps the graph of ways between regions small enough to search.
const maxRegions = 500

func (p *problem) surveil(ctx context.Context) ([]Route, error) {
	// The last of the time is for laying the legs round the zones.
	whole := p.effort().Part(0.95)
	s := p.surveilProblem()
	s.Over = func() bool { return whole.Over(ctx) }
	if cut, ok := errors.AsType[*surveil.UnreachableError](s.Prepare()); ok {
		return nil, p.unreachable(p.Sites[cut.Region])
	}
	if p.Solver != DefaultSolver {
		routes := p.surveilRoutes(map[string]func() surveil.Route{
			"mintime": s.MinTime, "oa-mintime": s.ObstacleAware, "mindist-dp": s.MinDistDP, "mindist-cvx": s.MinDistCVX, "hover-and-fly": s.MinDistDP,
		}[p.Solver]())
		p.report(routes)
		return routes, nil
	}
	if p.Improved != nil {
		s.Improved = func(found []surveil.Route) { p.report(p.surveilRoutes(found...)) }
	}
	polishes := !p.Ideal && p.Objective != Distance
	share := 0.98
	if polishes {
		share = 0.6
	}
	found := s.Best(ctx, p.Vehicles, whole.Part(share))
	laying := time.Now()
	routes := p.surveilRoutes(found...)
	p.report(routes)
	polishing := whole
	if !whole.Deadline.IsZero() {
		// Each polished route takes about as long to finish as these did.
		polishing.Deadline = whole.Deadline.Add(-time.Duration(1+whole.Workers()) * time.Since(laying))
	}
	// The search does not see corners, and on a handful of regions they can decide it.
	const handful = 12
	if len(p.Sites) <= handful {
		for _, solve := range []func() surveil.Route{s.MinTime, s.ObstacleAware, s.MinDistDP, s.MinDistCVX} {
			routes = p.better(routes, p.surveilRoutes(solve()))
		}
	}
	if polishes {
		routes = p.polishWatches(ctx, s, routes, polishing)
	}
	p.report(routes)
	return routes, nil
}

func (p *problem) surveilProblem() *surveil.Problem {
	// An ideal plan must stay within 5 cm of the boundary.
	s := &surveil.Problem{Obstacles: p.NoFly, Space: p.space, Reachable: p.reachable, OffsetM: 0.012, BulgeM: 0.033}
	if !p.Ideal {
		s.OffsetM, s.BulgeM = p.zoneMarginM()*1.01, 1
	}
	secondM := p.cruiseMps(geom.Point{})
	if p.Objective == Distance {
		secondM = 0
	}
	for _, site := range p.Sites {
		s.Regions = append(s.Regions, surveil.Region{Zone: site.Zone, DwellM: site.DwellS * secondM, DwellS: site.DwellS})
	}
	if !p.Ideal && p.Solver == DefaultSolver && p.Objective != Distance {
		s.FlownM = func(line []geom.Point) float64 {
			var lap Route
			for _, at := range line {
				lap.Points = append(lap.Points, p.pointAt(at, secondM))
			}
			return secondM * p.Model.Fly(lap.Waypoints(), energy.Wind{}).DurationS
		}
	}
	return s
}

func (p *problem) surveilRoutes(found ...surveil.Route) []Route {
	routes := make([]Route, len(found))
	for i, r := range found {
		points := p.start()
		for _, v := range r.Visits {
			points = p.watch(p.cruiseThrough(points, v.Before), v)
		}
		routes[i].Points = p.cruiseTo(p.cruiseThrough(points, r.After), geom.Point{})
	}
	if !p.Ideal && p.Solver != "hover-and-fly" {
		p.holdOutDwells(routes)
	}
	return routes
}

func (p *problem) cruiseThrough(points []Point, line []geom.Point) []Point {
	for _, to := range line {
		points = p.cruiseTo(points, to)
	}
	return points
}

// watch flies along a boundary, and in the ideal world holds at the departure for what is left of the dwell.
func (p *problem) watch(points []Point, v surveil.Visit) []Point {
	site := p.Sites[v.Region]
	if !p.Ideal {
		v.Along = withoutStubs(v.Along)
	}
	points = p.cruiseTo(points, v.Along[0])
	first := len(points) - 1
	points = p.cruiseThrough(points, v.Along[1:])
	if p.Solver == "hover-and-fly" {
		points[first].Serves, points[first].HoldS = append(points[first].Serves, site.ID), p.holdS(points[first].HoldS+site.DwellS)
		return points
	}
	for i := first; i < len(points); i++ {
		if points[i].Serves = append(points[i].Serves, site.ID); !p.Ideal {
			points[i].LookAt = &site.Centre
		}
	}
	if p.Ideal {
		points[len(points)-1].HoldS += max(0, site.DwellS-p.Model.FlyIdeal(Route{Points: points[first:]}.Waypoints(), p.Wind).DurationS)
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
