package routing

import (
	"slices"

	"petrel/planner/geom"
	"petrel/planner/internal/core"
	"petrel/planner/internal/drape"
)

// Work keeps within strayShare of its height, or leastStrayM. That is doubled up to mostStrayShare while a mission is too long to store.
const (
	LeastStrayM                = 2
	StrayShare, mostStrayShare = 0.05, 0.2
)

// overGround turns the heights of routes, which solvers give above the ground, into heights above home.
func (p *Problem) overGround(routes []core.Route) error {
	if p.Terrain == nil {
		return nil
	}
	flat := make([][]core.Point, len(routes))
	for k, route := range routes {
		switch {
		case p.Solver != DefaultSolver, len(routes) > 1 && RulesOf(p.Kind).FleetIsInterlaced:
			flat[k] = route.Points
		case len(routes) == 1 && RulesOf(p.Kind).AnyOrder:
			flat[k] = p.bestOverHills(route.Points)
		default:
			flat[k] = p.roundHills(route.Points, otherPads(routes, k))
		}
		if err := p.Surface().CheckWaysHome(flat[k]); err != nil {
			return err
		}
	}
	for share := StrayShare; ; share *= 2 {
		if err := p.Drape(routes, flat, max(LeastStrayM, share*p.AltitudeM)); err != nil {
			return err
		}
		if share >= mostStrayShare || !slices.ContainsFunc(routes, func(r core.Route) bool { return p.ItemCount(r) > p.Vehicle.MissionItems() }) {
			return nil
		}
	}
}

func otherPads(routes []core.Route, except int) (pads []geom.Point) {
	for k, route := range routes {
		if k != except {
			pads = append(pads, route.Points[0].Point)
		}
	}
	return pads
}

// Surface is the job's ground. It needs a job with terrain.
func (p *Problem) Surface() drape.Surface {
	return drape.Surface{Job: p.Job, CornerM: p.Model.Motion.CornerM, MarginM: p.ZoneMarginM()}
}

// Drape sets the routes' points from flat ones.
func (p *Problem) Drape(routes []core.Route, flat [][]core.Point, strayM float64) error {
	draped, err := p.Surface().Fleet(flat, p.working, strayM)
	if err != nil {
		return err
	}
	for k, points := range draped {
		routes[k].Points = points
		if mend := RulesOf(p.Kind).AfterDraping; mend != nil {
			if err := mend(p, points); err != nil {
				return err
			}
		}
	}
	return nil
}

// needsDraping is true of a sortie that its kind has cut from a flat route, and which so has not passed through overGround.
func (p *Problem) needsDraping(r core.Route) bool {
	return p.Terrain != nil && RulesOf(p.Kind).Sorties != nil && r.Points[0].GroundM == nil
}

// draped is a copy of such a sortie over the ground. If there is none, that is the problem's fault.
func (p *Problem) draped(r core.Route) core.Route {
	routes := []core.Route{r}
	if err := p.overGround(routes); err != nil {
		p.Fault = err
		return r
	}
	return routes[0]
}

// working tells for each point whether the leg that arrives there does the job's work, and so follows the ground.
func (p *Problem) working(points []core.Point) []bool {
	works := make([]bool, len(points))
	cruiseM := points[0].AltM
	for i := 1; i < len(points); i++ {
		from, to := points[i-1], points[i]
		works[i] = to.Sweep || len(drape.ServedByBoth(from, to)) > 0 || from.AltM != cruiseM || to.AltM != cruiseM
	}
	if len(p.Path) == 0 {
		return works
	}
	path, err := p.CorridorPath()
	if err != nil {
		return works // The solver has reported it.
	}
	first := slices.IndexFunc(points, func(point core.Point) bool { return point.Dist(path.Points[0]) < core.StraightM })
	onPath := false
	for i := len(points) - 1; i > max(0, first); i-- {
		onPath = onPath || points[i].Dist(path.Points[len(path.Points)-1]) < core.StraightM
		works[i] = works[i] || onPath
	}
	return works
}
