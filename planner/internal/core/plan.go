package core

import (
	"slices"

	"petrel/energy"
	"petrel/planner/geom"
)

// Point is a waypoint.
type Point struct {
	geom.Point
	AltM float64 `json:"alt_m"`
	// GroundM is the ground here above sea level, and nil without terrain.
	GroundM *float64 `json:"ground_m,omitempty"`
	// Lat and Lon are 0 while home is unknown.
	Lat float64 `json:"lat"`
	Lon float64 `json:"lon"`
	// SpeedMps is for the leg that arrives here.
	SpeedMps float64  `json:"speed_mps"`
	HoldS    float64  `json:"hold_s"`
	Serves   []string `json:"serves"`
	// LookAt is what the vehicle faces on the leg that arrives here; nil for the way that it flies.
	LookAt *geom.Point `json:"look_at,omitempty"`
	// Sweep means that the leg that arrives here counts toward a survey's coverage.
	Sweep bool `json:"sweep,omitempty"`
	// PhotoM, unless 0, is the distance between photographs on that leg.
	PhotoM float64 `json:"photo_m,omitempty"`
	// Pinned keeps the point in the mission even on a straight leg. It follows from the job's kind: see Job.Pin.
	Pinned bool `json:"-"`
}

// Airtime is one node's turn, counted from the start of the corridor's path.
type Airtime struct {
	Site  string  `json:"site"`
	FromS float64 `json:"from_s"`
	ToS   float64 `json:"to_s"`
	geom.Span
}

// Waypoints is the route as the predictor takes it.
func (r Route) Waypoints() []energy.Waypoint {
	waypoints := make([]energy.Waypoint, len(r.Points))
	for i, p := range r.Points {
		waypoints[i] = energy.Waypoint{EastM: p.X, NorthM: p.Y, AltM: p.AltM, SpeedMps: p.SpeedMps, HoldS: p.HoldS}
	}
	return waypoints
}

// Sites names those that the route serves, each once and in its order.
func (r Route) Sites() (ids []string) {
	seen := map[string]bool{}
	for _, point := range r.Points {
		for _, id := range point.Serves {
			if !seen[id] {
				seen[id] = true
				ids = append(ids, id)
			}
		}
	}
	return ids
}

// Ideal reports whether the plan is for comparing solvers only.
func (p *Plan) Ideal() bool { return p.Job != nil && p.Job.Ideal }

// Price predicts the cost of one of the plan's routes, as the mission that is uploaded for it.
func (p *Plan) Price(r Route, model *energy.Model, wind energy.Wind) energy.Cost {
	if p.Job != nil {
		model = p.Job.Aircraft(model)
	}
	if !p.Ideal() {
		waypoints := Uploaded(p.Job.Pin(r)).Waypoints()
		if len(waypoints) > 0 {
			waypoints[0].Stop = true // The vehicle settles after its take-off.
		}
		return model.Flight(waypoints, wind)
	}
	cost := model.FlyIdeal(r.Waypoints(), wind)
	if extraJ := TraitsOf(p.Job.Kind).IdealExtraJ; extraJ != nil {
		cost.EnergyJ += extraJ(model, r)
	}
	return cost
}

// Worst is the cost of the route that is worst by the job's objective.
func (p *Plan) Worst() (worst energy.Cost) {
	objective := Energy
	if p.Job != nil {
		objective = p.Job.Objective
	}
	for _, r := range p.Routes {
		if objective.Of(r.Cost) >= objective.Of(worst) {
			worst = r.Cost
		}
	}
	return worst
}

// InSorties reports whether the routes are one vehicle's flights, with a fresh battery for each.
func (p *Plan) InSorties() bool {
	return len(p.Routes) > 1 && !slices.ContainsFunc(p.Routes, func(r Route) bool { return r.Vehicle != p.Routes[0].Vehicle })
}

// Locate sets every point's latitude and longitude for a home.
func (p *Plan) Locate(home geom.LatLon) {
	frame := geom.NewFrame(home)
	for _, r := range p.Routes {
		for i := range r.Points {
			at := frame.LatLon(r.Points[i].Point)
			r.Points[i].Lat, r.Points[i].Lon = at.Lat, at.Lon
		}
	}
}

// Plan is planner.Plan, which says what its fields mean.
type Plan struct {
	Job              *Job
	Solver           string
	Model            string
	LeastSeparationM float64
	Routes           []Route
}

// Route is planner.Route, which says what its fields mean.
type Route struct {
	Vehicle int
	energy.Cost
	Points  []Point
	Airtime []Airtime
}
