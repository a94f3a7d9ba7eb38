package core

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"petrel/energy"
	"petrel/planner/geom"
)

// ErrIdeal refuses to fly a plan that ignores acceleration, margins and landing.
var ErrIdeal = errors.New("is ideal, which is for comparing solvers and cannot be flown; remove `ideal` from the job")

// Plan is a route for each vehicle, or for each sortie of one vehicle.
type Plan struct {
	// Job is nil for a plan written by another program.
	Job    *Job
	Solver string
	// Model names the model that priced the plan.
	Model string
	// LeastSeparationM is how near two vehicles of a real fleet can come, whatever their timing.
	LeastSeparationM float64
	Routes           []Route
}

// Route is one vehicle's flight. Outside the ideal world it starts and ends above
// home, and its cost includes the take-off before and the landing after.
type Route struct {
	Vehicle int `json:"vehicle"`
	energy.Cost
	Points []Point `json:"points"`
	// Airtime is, on a corridor, which node has the radio when.
	Airtime []Airtime `json:"airtime,omitempty"`
}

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

// Total is the cost of all the routes together.
func (p *Plan) Total() (total energy.Cost) {
	for _, r := range p.Routes {
		total = total.Plus(r.Cost)
	}
	return total
}

// Only is a copy of the plan with just one vehicle's route. Vehicle 0 stands for the only one.
func (p *Plan) Only(vehicle int) (*Plan, error) {
	if p.InSorties() {
		return nil, fmt.Errorf("the plan holds %d sorties, and a mission only one; use `agent fly JOB --sorties`, "+
			"or write a mission for each with `agent plan JOB --sorties -o NAME.plan`", len(p.Routes))
	}
	i := slices.IndexFunc(p.Routes, func(r Route) bool { return r.Vehicle == vehicle || vehicle == 0 && len(p.Routes) == 1 })
	if i < 0 {
		return nil, fmt.Errorf("the plan has routes for %d vehicles; choose one with --vehicle 1 to %[1]d", len(p.Routes))
	}
	only, route := *p, p.Routes[i]
	route.Points = slices.Clone(route.Points)
	only.Routes = []Route{route}
	return &only, nil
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

// Home is where the plan's metres count from; it is false if the plan leaves that to the vehicle.
func (p *Plan) Home() (geom.LatLon, bool) {
	if p.Job != nil && p.Job.Home != nil {
		return *p.Job.Home, true
	}
	first := p.Routes[0].Points[0]
	if first.Lat == 0 && first.Lon == 0 {
		return geom.LatLon{}, false
	}
	return geom.NewFrame(geom.LatLon{Lat: first.Lat, Lon: first.Lon}).LatLon(first.Scale(-1)), true
}

// MeanAirspeedMps is what the plan's legs ask for, by distance. A plan that goes nowhere is a hover.
func (p *Plan) MeanAirspeedMps(wind energy.Wind) float64 {
	var sum, metres float64
	for _, route := range p.Routes {
		for i := 1; i < len(route.Points); i++ {
			from, to := route.Points[i-1], route.Points[i]
			legM := from.Dist(to.Point)
			if legM == 0 {
				continue
			}
			perM := to.SpeedMps / legM
			sum += legM * math.Hypot((to.X-from.X)*perM-wind.EastMps, (to.Y-from.Y)*perM-wind.NorthMps)
			metres += legM
		}
	}
	return sum / max(1, metres)
}
