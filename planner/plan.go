package planner

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"petrel/energy"
	"petrel/planner/geom"
	"petrel/planner/internal/core"
)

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

// For these types' fields, see `go doc ./planner/internal/core`.
type (
	// Point is a waypoint.
	Point core.Point
	// Airtime is a ground node's turn on the radio.
	Airtime core.Airtime
	// Coverage is what a survey's plan achieves.
	Coverage core.Coverage
)

// Waypoints is the route as the predictor takes it.
func (r Route) Waypoints() []energy.Waypoint { return r.inner().Waypoints() }

// Sites names those that the route serves, each once and in its order.
func (r Route) Sites() []string { return r.inner().Sites() }

// Needed tells which points need a waypoint in a mission. One that the vehicle passes anyway does not.
func (r Route) Needed() []bool { return r.inner().Needed() }

// SameSpeed reports whether two speeds are too alike to be worth a mission item.
func SameSpeed(a, b float64) bool { return core.SameSpeed(a, b) }

// SameLook reports whether the vehicle faces the same way at two points.
func SameLook(a, b *geom.Point) bool { return core.SameLook(a, b) }

// Ideal reports whether the plan is for comparing solvers only.
func (p *Plan) Ideal() bool { return p.Job != nil && p.Job.Ideal }

// Price predicts the cost of one of the plan's routes, as the mission that is uploaded for it.
func (p *Plan) Price(r Route, model *energy.Model, wind energy.Wind) energy.Cost {
	return (&core.Plan{Job: p.Job.head()}).Price(r.inner(), model, wind)
}

// Worst is the cost of the route that is worst by the job's objective.
func (p *Plan) Worst() energy.Cost { return p.costs().Worst() }

// InSorties reports whether the routes are one vehicle's flights, with a fresh battery for each.
func (p *Plan) InSorties() bool { return p.costs().InSorties() }

// Coverage is nil unless the plan is a survey's.
func (p *Plan) Coverage() *Coverage { return (*Coverage)(p.inner().Coverage()) }

// Locate sets every point's latitude and longitude for a home.
func (p *Plan) Locate(home geom.LatLon) {
	located := p.inner()
	located.Locate(home)
	for i, route := range located.Routes {
		copy(p.Routes[i].Points, routeOf(route).Points)
	}
}

// ErrIdeal refuses to fly a plan that ignores acceleration, margins and landing.
var ErrIdeal = errors.New("is ideal, which is for comparing solvers and cannot be flown; remove `ideal` from the job")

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
