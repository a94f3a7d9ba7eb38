package planner

import (
	"fmt"
	"math"
	"slices"

	"petrel/planner/geom"
	"petrel/planner/speed"
	"petrel/planner/terrain"
)

// Terrain is the ground under a job, and the heights above it between which routes keep.
type Terrain struct {
	Ground               *terrain.Ground
	ClearanceM, CeilingM float64
	// Notes say what was assumed in reading the ground.
	Notes []string
}

// placeName gives a place in the words of a refusal.
func (j *Job) placeName(at geom.Point) string {
	name := fmt.Sprintf("x_m %.0f, y_m %.0f", at.X, at.Y)
	if j.Home == nil {
		return name
	}
	position := geom.NewFrame(*j.Home).LatLon(at)
	return fmt.Sprintf("%.6f, %.6f (%s)", position.Lat, position.Lon, name)
}

// unknownGround refuses a route for the ground that is missing at or beside a short leg.
func (p *problem) unknownGround(from, to geom.Point, where string) error {
	at := to
	for i := range 8 {
		corner := []geom.Point{from, to}[i/4].Add(geom.Point{X: float64(i%2*2 - 1), Y: float64(i/2%2*2 - 1)}.Scale(p.zoneMarginM()))
		if _, known := p.Terrain.Ground.HeightM(corner); !known {
			at = corner
		}
	}
	cure := "check terrain_file"
	if p.Home != nil {
		cure = terrain.FileToGet(geom.NewFrame(*p.Home).LatLon(at))
	}
	return fmt.Errorf("the ground %s is unknown at %s, where terrain_file has a void or ends; %s", where, p.placeName(at), cure)
}

// Work keeps within strayShare of its height, or leastStrayM. That is doubled up to mostStrayShare while a mission is too long to store.
const (
	leastStrayM                = 2
	strayShare, mostStrayShare = 0.05, 0.2
)

// overGround turns the heights of routes, which solvers give above the ground, into heights above home.
func (p *problem) overGround(routes []Route) error {
	if p.Terrain == nil {
		return nil
	}
	flat := make([][]Point, len(routes))
	for k, route := range routes {
		switch {
		// A gathering fleet's descents were fitted between the others' routes as they lie.
		case p.Solver != DefaultSolver, len(routes) > 1 && p.Kind == Gather:
			flat[k] = route.Points
		case len(routes) == 1 && p.Kind == Visit:
			flat[k] = p.bestOverHills(route.Points)
		default:
			flat[k] = p.roundHills(route.Points, otherPads(routes, k))
		}
		if err := p.checkWaysHome(flat[k]); err != nil {
			return err
		}
	}
	for share := strayShare; ; share *= 2 {
		if err := p.drape(routes, flat, max(leastStrayM, share*p.AltitudeM)); err != nil {
			return err
		}
		if share >= mostStrayShare || !slices.ContainsFunc(routes, func(r Route) bool { return p.itemCount(r) > p.Vehicle.MissionItems() }) {
			return nil
		}
	}
}

func otherPads(routes []Route, except int) (pads []geom.Point) {
	for k, route := range routes {
		if k != except {
			pads = append(pads, route.Points[0].Point)
		}
	}
	return pads
}

// drape sets the routes' points from flat ones, the lowest vehicle's first.
func (p *problem) drape(routes []Route, flat [][]Point, strayM float64) (err error) {
	fleet := make([]*draping, len(routes))
	for k, points := range flat {
		fleet[k], err = p.newDraping(points, p.working(points), stationM, strayM)
		if err != nil {
			return err
		}
	}
	others := newMeetings(fleet)
	heightsM := make([][]float64, len(fleet))
	for k, d := range fleet {
		others.keepLayers(d, k, heightsM, strayM)
		routes[k].Points, heightsM[k], err = d.profile()
		if err == nil && p.Kind == Gather {
			err = p.lengthenHovers(routes[k].Points)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// checkWaysHome wants the ground under a route known, and then that between it and its start, as a flight may turn back anywhere.
func (p *problem) checkWaysHome(points []Point) error {
	const everyM, stepM = 100, 15
	check := func(from, to geom.Point, where string) error {
		steps := max(1, math.Ceil(from.Dist(to)/stepM))
		for k := 0.0; k <= steps; k++ {
			at := from.Lerp(to, k/steps)
			if _, known := p.Terrain.Ground.HeightM(at); !known {
				return p.unknownGround(at, at, where)
			}
		}
		return nil
	}
	var turns []geom.Point
	for i := 1; i < len(points); i++ {
		if err := check(points[i-1].Point, points[i].Point, "under the route"); err != nil {
			return err
		}
		steps := math.Ceil(points[i-1].Dist(points[i].Point) / everyM)
		for k := 1.0; k <= steps; k++ {
			turns = append(turns, points[i-1].Lerp(points[i].Point, k/steps))
		}
	}
	const mostTurns = 500
	for i := 0; i < len(turns); i += 1 + len(turns)/mostTurns {
		if err := check(turns[i], points[0].Point, "on a way home from the route"); err != nil {
			return err
		}
	}
	return nil
}

// needsDraping is true of a sortie that its kind has cut from a flat route, and which so has not passed through overGround.
func (p *problem) needsDraping(r Route) bool {
	return p.Terrain != nil && p.Kind.rules().flights != nil && r.Points[0].GroundM == nil
}

// draped is a copy of such a sortie over the ground. If there is none, that is the problem's fault.
func (p *problem) draped(r Route) Route {
	routes := []Route{r}
	if err := p.overGround(routes); err != nil {
		p.fault = err
		return r
	}
	return routes[0]
}

// markGround gives each point the ground under it.
func (j *Job) markGround(points []Point) {
	for i := range points {
		if aboveHomeM, known := j.Terrain.Ground.HeightM(points[i].Point); known {
			points[i].GroundM = new(math.Round((j.Terrain.Ground.HomeM()+aboveHomeM)*100) / 100)
		}
	}
}

// courseOverGround gives a steered flight a leg for each slope, at no more than the speed at which the autopilot can fly it.
func (p *problem) courseOverGround(c *Course) error {
	if p.Terrain == nil {
		return nil
	}
	if err := p.checkWaysHome(c.Route.Points); err != nil {
		return err
	}
	// A steered leg takes many mission items, so the corridor is followed more loosely.
	routes := []Route{c.Route}
	if err := p.drape(routes, [][]Point{c.Route.Points}, max(leastStrayM, 2*strayShare*p.AltitudeM)); err != nil {
		return err
	}
	c.Route = routes[0]
	way := []geom.Point{c.Route.Points[0].Point}
	for leftM := c.Governor.Path.LengthM(); leftM > straightM; {
		next := c.Route.Points[len(way)].Point
		leftM -= next.Dist(way[len(way)-1])
		way = append(way, next)
	}
	c.Governor.Path = geom.NewPath(way)
	c.Governor.Legs = p.legs(c.Governor.Path, math.Inf(1))
	for i := range c.Governor.Legs {
		from, to := c.Route.Points[i], &c.Route.Points[i+1]
		rateMps := p.Model.Motion.ClimbMps
		if to.AltM < from.AltM {
			rateMps = p.Model.Motion.DescentMps
		}
		to.SpeedMps = min(to.SpeedMps, max(speed.FloorMps, rateMps*from.Dist(to.Point)/math.Abs(to.AltM-from.AltM)))
		c.Governor.Legs[i].CruiseMps = to.SpeedMps
	}
	return nil
}
