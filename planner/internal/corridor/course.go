package corridor

import (
	"math"

	"petrel/energy"
	"petrel/planner/geom"
	"petrel/planner/internal/core"
	"petrel/planner/internal/routing"
	"petrel/planner/speed"
)

// Course is a corridor job made ready for steering in flight: the vehicle is given
// only the way, and a governor sets its speed from what the nodes still need.
type Course struct {
	// Route is the whole flight at cruise speed. Its first points are those of the governor's path.
	Route core.Route
	// Governor covers the way from home to the end of the corridor.
	Governor speed.Governor
	// Foreknown says whether the job's sites count as nodes before their beacons are heard.
	Foreknown bool

	corridor geom.Path
	// approachM is the distance from home to the start of the corridor.
	approachM float64
}

// NewCourse prepares a corridor job and predicts the steered flight's cost.
func NewCourse(job *core.Job, opts routing.Options) (*Course, error) {
	p, err := routing.NewProblem(job, opts)
	if err != nil {
		return nil, err
	}
	c := &Course{Foreknown: p.Solver != "online"}
	if c.corridor, err = p.CorridorPath(); err != nil {
		return nil, err
	}
	var way []geom.Point
	for _, point := range p.CruiseTo(p.Start(), job.Path[0]) {
		way = append(way, point.Point)
	}
	c.approachM = geom.NewPath(way).LengthM()
	path := geom.NewPath(append(way, c.corridor.Points...))
	legs := legs(p, path, cruiseLimitMps(p))
	if p.Solver == "constant" {
		if err := holdOneSpeed(p, c, legs); err != nil {
			return nil, err
		}
	}
	c.Governor = speed.Governor{Autopilot: speed.Autopilot{Motion: p.Model.Motion, Path: path}, Legs: legs}
	c.Route = core.Route{Vehicle: 1, Points: p.Start()}
	for i, leg := range legs {
		c.Route.Points = append(c.Route.Points, p.PointAt(path.Points[i+1], leg.CruiseMps))
	}
	c.Route.Points = p.CruiseTo(c.Route.Points, geom.Point{})
	if err := courseOverGround(p, c); err != nil {
		return nil, err
	}

	nodes, leadM := make([]speed.Node, len(job.Sites)), job.BeaconLeadM
	for i, site := range job.Sites {
		nodes[i] = speed.Node{Windows: c.Windows(site.Centre, site.RadiusM), NeedS: site.AirtimeS()}
	}
	if c.Foreknown {
		leadM = math.Inf(1)
	}
	extra, _ := c.Governor.Rehearse(nodes, leadM)
	c.Route.Cost = p.Model.Flight(c.Route.Waypoints(), p.Wind).Plus(extra)
	return c, p.Fault
}

func holdOneSpeed(p *routing.Problem, c *Course, legs []speed.Leg) error {
	scheduling, err := schedulingProblem(p, c.corridor)
	if err != nil {
		return err
	}
	schedule, err := schedule(p, scheduling)
	if err != nil {
		return err
	}
	for i := range legs {
		if legs[i].ToM > c.approachM {
			legs[i].CruiseMps = max(schedule[0].SpeedMps, speed.FloorMps)
		}
	}
	return nil
}

// Windows are the stretches of the corridor within a node's range, measured along the governor's path.
func (c *Course) Windows(node geom.Point, rangeM float64) []geom.Span {
	windows := c.corridor.Within(node, rangeM)
	for i := range windows {
		windows[i].FromM += c.approachM
		windows[i].ToM += c.approachM
	}
	return windows
}

// SavingPct is how much less energy the steered flight takes than one at the best constant speed, both as the model predicts them.
func SavingPct(job *core.Job, solver string, model *energy.Model, wind energy.Wind) (float64, error) {
	var joules [2]float64
	for i, name := range []string{solver, "constant"} {
		c, err := NewCourse(job, routing.Options{Solver: name, Model: model, Wind: wind})
		if err != nil {
			return 0, err
		}
		joules[i] = c.Route.EnergyJ
	}
	return 100 * (1 - joules[0]/joules[1]), nil
}

// courseOverGround gives a steered flight a leg for each slope, at no more than the speed at which the autopilot can fly it.
func courseOverGround(p *routing.Problem, c *Course) error {
	if p.Terrain == nil {
		return nil
	}
	if err := p.Surface().CheckWaysHome(c.Route.Points); err != nil {
		return err
	}
	// A steered leg takes many mission items, so the corridor is followed more loosely.
	routes := []core.Route{c.Route}
	if err := p.Drape(routes, [][]core.Point{c.Route.Points}, max(routing.LeastStrayM, 2*routing.StrayShare*p.AltitudeM)); err != nil {
		return err
	}
	c.Route = routes[0]
	way := []geom.Point{c.Route.Points[0].Point}
	for leftM := c.Governor.Path.LengthM(); leftM > core.StraightM; {
		next := c.Route.Points[len(way)].Point
		leftM -= next.Dist(way[len(way)-1])
		way = append(way, next)
	}
	c.Governor.Path = geom.NewPath(way)
	c.Governor.Legs = legs(p, c.Governor.Path, math.Inf(1))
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
