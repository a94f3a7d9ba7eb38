package preflight

import (
	"errors"
	"fmt"

	"petrel/energy"
	"petrel/internal/flight/task"
	"petrel/internal/units"
	"petrel/mission"
	"petrel/planner"
	"petrel/planner/geom"
)

const (
	// maxHomeOffsetM is how far from a plan's home the vehicle may stand.
	maxHomeOffsetM = 50
	// maxPadOffsetM is the same within a fleet, whose separation rests on it.
	maxPadOffsetM = 3
)

// assignPlan lays out one vehicle's route of a plan.
func (r FlightInputs) assignPlan(whole *planner.Plan) (*Flight, error) {
	if whole.Ideal() {
		return nil, planner.ErrIdeal
	}
	plan, err := whole.Only(r.Vehicle)
	if err != nil {
		return nil, err
	}
	a := &Flight{Inputs: r, Plan: plan}
	a.Home, a.Map.Pad, err = r.place(plan, len(whole.Routes) > 1)
	if err != nil {
		return nil, err
	}
	a.Map.Space, err = r.airspace(whole, r.Vehicle, r.Zones, a.Home)
	if err != nil {
		return nil, err
	}
	if err := a.checkPad(whole); err != nil {
		return nil, err
	}
	padM, err := a.mapGround()
	if err != nil {
		return nil, err
	}
	if err := a.lay(); err != nil {
		return nil, err
	}
	if err := a.checkSteeredPad(padM); err != nil {
		return nil, err
	}
	a.track, err = a.Mission.Follow(r.Model.Motion, mission.TraceOptions{Home: &a.Home, RTL: new(r.rtl()), Strict: true})
	if err != nil {
		return nil, err
	}
	// The track counts from home, but the vehicle takes off where it stands.
	a.track.Waypoints[0].EastM, a.track.Waypoints[0].NorthM = a.Map.Pad.X, a.Map.Pad.Y
	a.price()
	plan.Locate(a.Home)
	if plan.Job != nil {
		a.Fences = mission.Fences(plan.Job, a.Home)
	}
	// On flat ground the job's height is clear everywhere, and in a fleet it is this vehicle's alone.
	points := plan.Routes[0].Points
	a.Map.PadAltM = points[len(points)-1].AltM
	a.Map.HeightM = func(fromAltM, _ float64) float64 { return max(fromAltM, a.Map.PadAltM) }
	a.completeMap()
	return a, nil
}

// lay makes the mission. Retuning needs some more items, and is given up if the autopilot has no room for them.
func (a *Flight) lay() (err error) {
	r, job := a.Inputs, a.Plan.Job
	spec := task.Spec{
		Plan: a.Plan, Home: a.Home, Pad: a.Map.Pad, Ending: r.ending(!a.Map.Space.Empty() || a.Map.Terrain != nil),
		Model: r.Model, Wind: r.Wind, Radio: r.Radio, ClaimS: r.ClaimS, Camera: r.Limits.Camera.Fitted,
	}
	if r.Retune && job != nil && job.Objective == planner.Energy {
		spec.Ending.Restate = true
		a.Layout, err = task.Lay(spec)
		a.Retunable = err == nil && len(a.Mission.Items) <= job.Vehicle.MissionItems()
		spec.Ending.Restate = false
	}
	if !a.Retunable {
		a.Layout, err = task.Lay(spec)
	}
	return err
}

// price predicts the mission that is uploaded, and finds where its work ends.
func (a *Flight) price() {
	route, model := &a.Plan.Routes[0], a.Inputs.Model
	if course := a.Course; course != nil {
		*route = course.Route
		a.WorkUntil = a.Mission.Arrivals[len(course.Governor.Legs)]
		return
	}
	if job := a.Plan.Job; job != nil {
		model = job.Aircraft(model)
	}
	route.Cost = a.track.Cost(model, a.Inputs.Wind)
	for i, p := range route.Points {
		if len(p.Serves) > 0 {
			a.WorkUntil = a.Mission.Arrivals[i]
		}
	}
}

// place gives the plan's home, and where the vehicle is from there if that is near enough the route's start.
func (r FlightInputs) place(plan *planner.Plan, fleet bool) (home geom.LatLon, pad geom.Point, err error) {
	home, known := plan.Home()
	if !known && fleet {
		return home, pad, errors.New("a fleet's plan needs a home, or each vehicle would count from its own place; add `home` to the job")
	}
	if !known {
		home = r.At
	}
	pad = geom.NewFrame(home).Point(r.At)
	start := plan.Routes[0].Points[0]
	switch offM := pad.Dist(start.Point); {
	case fleet && offM > maxPadOffsetM:
		err = fmt.Errorf("vehicle %d must take off at %.6f, %.6f to stay clear of the others, and is %.0f m from there",
			r.Vehicle, start.Lat, start.Lon, offM)
	case offM > maxHomeOffsetM:
		err = fmt.Errorf("the vehicle is %s from where the route starts; move it there, or move the job's home to it or leave that out",
			units.Distance(offM))
	}
	return home, pad, err
}

// checkPad looks at the hops between where the vehicle is and the route's ends, which the planner has not seen.
func (a *Flight) checkPad(whole *planner.Plan) error {
	if len(whole.Routes) > 1 {
		return nil
	}
	homeway, err := planner.NewHomeway(whole, a.Inputs.Vehicle, a.Inputs.Model)
	if err == nil && !homeway.Straight(a.Map.Pad) {
		err = errors.New("the vehicle is in or behind a no-fly zone, as seen from home; move it")
	}
	return err
}

// Reprice estimates a stored plan's routes again, for today's model and wind.
func Reprice(plan *planner.Plan, model *energy.Model, wind energy.Wind) *planner.Plan {
	for i, route := range plan.Routes {
		plan.Routes[i].Cost = plan.Price(route, model, wind)
	}
	return plan
}
