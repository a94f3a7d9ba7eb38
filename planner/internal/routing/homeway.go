package routing

import (
	"petrel/energy"
	"petrel/planner/geom"
	"petrel/planner/internal/core"
)

// Homeway finds the way back to a route's end from wherever the vehicle is.
type Homeway struct {
	p   *Problem
	end core.Point
}

// NewHomeway is for one vehicle's route of a plan. It avoids the job's zones, and the other vehicles' pads.
func NewHomeway(plan *core.Plan, route core.Route, model *energy.Model) (*Homeway, error) {
	job := core.Job{Kind: core.Visit, Objective: core.Energy}
	if plan.Job != nil {
		job = *plan.Job
		job.Objective = core.Energy
	}
	h := &Homeway{end: route.Points[len(route.Points)-1]}
	job.AltitudeM = h.end.AltM
	for _, other := range plan.Routes {
		if other.Vehicle != route.Vehicle {
			job.NoFly = append(job.NoFly[:len(job.NoFly):len(job.NoFly)], geom.Zone{Centre: other.Points[0].Point, RadiusM: PadKeepM})
		}
	}
	h.p = &Problem{Job: &job, Options: Options{Model: job.Aircraft(model)}}
	return h, h.p.buildAirspace()
}

// Open reports whether there is nothing to fly round, so that the way home is always straight.
func (h *Homeway) Open() bool { return h.p.Space.Empty() }

// Straight reports whether the vehicle may fly straight home from a place.
func (h *Homeway) Straight(from geom.Point) bool { return h.p.Space.Clear(from, h.end.Point) }

// From gives the points of the way home through some places, and its cost with the landing, for a model in a wind.
// It is false if the last place has no way home.
func (h *Homeway) From(model *energy.Model, wind energy.Wind, altM float64, through ...geom.Point) ([]core.Point, energy.Cost, bool) {
	p := *h.p
	p.Model, p.Wind = p.Aircraft(model), wind
	points := []core.Point{p.PointAt(through[0], 0)}
	points[0].AltM = altM
	for _, at := range through[1:] {
		points = append(points, p.PointAt(at, p.CruiseMps(at.Sub(points[len(points)-1].Point))))
	}
	points = p.CruiseTo(points, h.end.Point)
	// A mission sets one speed for the whole way: the best one for its net direction. It is never below the
	// plan's, or a wind judged too strong would order a crawl; the autopilot limits its own lean.
	speedMps := max(p.CruiseMps(h.end.Sub(through[0])), h.end.SpeedMps)
	for i := range points {
		points[i].SpeedMps = speedMps
	}
	return points[1:], p.Model.Return(core.Route{Points: points}.Waypoints(), wind), p.Fault == nil
}

// Airspace is where the vehicle may fly on its way.
func (h *Homeway) Airspace() *geom.Airspace { return h.p.Space }
