package planner

import (
	"math"

	"petrel/energy"
	"petrel/planner/geom"
	"petrel/planner/speed"
)

// Course is a corridor job made ready for steering in flight: the vehicle is given
// only the way, and a governor sets its speed from what the nodes still need.
type Course struct {
	// Route is the whole flight at cruise speed. Its first points are those of the governor's path.
	Route Route
	// Governor covers the way from home to the end of the corridor.
	Governor speed.Governor
	// Foreknown says whether the job's sites count as nodes before their beacons are heard.
	Foreknown bool

	corridor geom.Path
	// approachM is the distance from home to the start of the corridor.
	approachM float64
}

// NewCourse prepares a corridor job and predicts the steered flight's cost.
func NewCourse(job *Job, opts Options) (*Course, error) {
	p, err := newProblem(job, opts)
	if err != nil {
		return nil, err
	}
	c := &Course{Foreknown: p.Solver != "online"}
	if c.corridor, err = p.corridorPath(); err != nil {
		return nil, err
	}
	var way []geom.Point
	for _, point := range p.cruiseTo(p.start(), job.Path[0]) {
		way = append(way, point.Point)
	}
	c.approachM = geom.NewPath(way).LengthM()
	path := geom.NewPath(append(way, c.corridor.Points...))
	legs := p.legs(path, p.cruiseLimitMps())
	if p.Solver == "constant" {
		if err := p.holdOneSpeed(c, legs); err != nil {
			return nil, err
		}
	}
	c.Governor = speed.Governor{Autopilot: speed.Autopilot{Motion: p.Model.Motion, Path: path}, Legs: legs}
	c.Route = Route{Vehicle: 1, Points: p.start()}
	for i, leg := range legs {
		c.Route.Points = append(c.Route.Points, p.pointAt(path.Points[i+1], leg.CruiseMps))
	}
	c.Route.Points = p.cruiseTo(c.Route.Points, geom.Point{})
	if err := p.courseOverGround(c); err != nil {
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
	return c, p.fault
}

func (p *problem) holdOneSpeed(c *Course, legs []speed.Leg) error {
	scheduling, err := p.schedulingProblem(c.corridor)
	if err != nil {
		return err
	}
	schedule, err := p.schedule(scheduling)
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
func SavingPct(job *Job, solver string, model *energy.Model, wind energy.Wind) (float64, error) {
	var joules [2]float64
	for i, name := range []string{solver, "constant"} {
		c, err := NewCourse(job, Options{Solver: name, Model: model, Wind: wind})
		if err != nil {
			return 0, err
		}
		joules[i] = c.Route.EnergyJ
	}
	return 100 * (1 - joules[0]/joules[1]), nil
}
