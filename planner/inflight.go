package planner

import (
	"petrel/energy"
	"petrel/planner/geom"
	"petrel/planner/internal/core"
	"petrel/planner/internal/corridor"
	"petrel/planner/internal/routing"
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

	inner corridor.Course
}

// NewCourse prepares a corridor job and predicts the steered flight's cost.
func NewCourse(job *Job, opts Options) (*Course, error) {
	c, err := corridor.NewCourse(job.inner(), routing.Options(opts))
	if c == nil {
		return nil, err
	}
	return &Course{routeOf(c.Route), c.Governor, c.Foreknown, *c}, err
}

// Windows are the stretches of the corridor within a node's range, measured along the governor's path.
func (c *Course) Windows(node geom.Point, rangeM float64) []geom.Span {
	return c.inner.Windows(node, rangeM)
}

// SavingPct is how much less energy a steered corridor takes than one at the best constant speed, by the model.
func SavingPct(job *Job, solver string, model *energy.Model, wind energy.Wind) (float64, error) {
	return corridor.SavingPct(job.inner(), solver, model, wind)
}

// Homeway finds the way back to a route's end. It has the methods Airspace, Open, Straight and From.
type Homeway struct{ *homeway }

type homeway = routing.Homeway

// NewHomeway is for one vehicle's route of a plan. It avoids the job's zones, and the other vehicles' take-off points.
func NewHomeway(plan *Plan, vehicle int, model *energy.Model) (*Homeway, error) {
	only, err := plan.Only(vehicle)
	if err != nil {
		return nil, err
	}
	inner, err := routing.NewHomeway(plan.inner(), only.Routes[0].inner(), model)
	return &Homeway{inner}, err
}

// From gives the way home through some places, and its cost with the landing. It is false if there is none.
//
// Deprecated: it knows neither terrain nor the autopilot's fence, and Petrel's own turn back does not use it.
func (h *Homeway) From(model *energy.Model, wind energy.Wind, altM float64, through ...geom.Point) ([]Point, energy.Cost, bool) {
	points, cost, found := h.homeway.From(model, wind, altM, through...)
	return routeOf(core.Route{Points: points}).Points, cost, found
}
