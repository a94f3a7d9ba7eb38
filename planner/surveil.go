package planner

import (
	"context"
	"errors"

	"petrel/planner/geom"
	"petrel/planner/surveil"
)

const (
	// maxRegions keeps the graph of ways between regions small enough to search.
	maxRegions = 500
	// dwellMarginS is added to a real watch.
	dwellMarginS = 1
)

func (p *problem) surveil(ctx context.Context) ([]Route, error) {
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
		s.Regions = append(s.Regions, surveil.Region{Zone: site.Zone, DwellM: site.DwellS * secondM})
	}
	if cut, ok := errors.AsType[*surveil.UnreachableError](s.Prepare()); ok {
		return nil, p.unreachable(p.Sites[cut.Region])
	}
	if p.Solver != DefaultSolver {
		return p.surveilRoutes(map[string]func() surveil.Route{
			"mintime": s.MinTime, "oa-mintime": s.ObstacleAware, "mindist-dp": s.MinDistDP, "mindist-cvx": s.MinDistCVX, "hover-and-fly": s.MinDistDP,
		}[p.Solver]()), nil
	}
	routes := p.surveilRoutes(s.Best(ctx, p.Vehicles, p.effort().Part(0.97))...)
	// The search does not see corners, and on a handful of regions they can decide it.
	const handful = 12
	if len(p.Sites) <= handful {
		for _, other := range []surveil.Route{s.MinTime(), s.ObstacleAware(), s.MinDistDP(), s.MinDistCVX()} {
			routes = p.better(routes, p.surveilRoutes(other))
		}
	}
	return routes, nil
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
	return routes
}

func (p *problem) cruiseThrough(points []Point, line []geom.Point) []Point {
	for _, to := range line {
		points = p.cruiseTo(points, to)
	}
	return points
}

// watch flies along a boundary, and holds at the departure for what is left of the dwell.
func (p *problem) watch(points []Point, v surveil.Visit) []Point {
	site := p.Sites[v.Region]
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
	leftS := site.DwellS - p.Model.FlyIdeal(Route{Points: points[first:]}.Waypoints(), p.Wind).DurationS
	if !p.Ideal && site.DwellS > 0 {
		leftS = site.DwellS + dwellMarginS - p.leastWatchS(points[first:])
	}
	points[len(points)-1].HoldS += p.holdS(max(0, leftS))
	return points
}

// leastWatchS is how long a stretch takes if the vehicle meets no corner at either end of it.
func (p *problem) leastWatchS(stretch []Point) float64 {
	if len(stretch) < 2 {
		return 0
	}
	const runUpM = 1000
	n := len(stretch)
	before, after := stretch[1], stretch[n-1]
	before.Point = stretch[0].Add(stretch[0].Sub(stretch[1].Point).Unit().Scale(runUpM))
	after.Point = after.Add(after.Sub(stretch[n-2].Point).Unit().Scale(runUpM))
	route := Route{Points: append(append([]Point{before}, stretch...), after)}.Waypoints()
	route[1].SpeedMps = before.SpeedMps
	progress := p.Model.Progress(route, p.Wind)
	// The predictor is a few per cent out either way, and a watch must not come up short.
	const surely = 0.92
	return surely * (progress[n].DurationS - progress[1].DurationS)
}
