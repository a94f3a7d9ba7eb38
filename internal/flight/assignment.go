package flight

import (
	"encoding/json"
	"errors"
	"fmt"

	"petrel/energy"
	"petrel/mavlink"
	"petrel/mission"
	"petrel/planner"
	"petrel/planner/geom"
)

const (
	// maxHomeOffsetM is how far from a plan's home the vehicle may stand.
	maxHomeOffsetM = 50
	// maxPadOffsetM is the same within a fleet, whose separation rests on it.
	maxPadOffsetM = 3
	// maxMissionOffsetM is wider, as a ground station's home is only where its author happened to click.
	maxMissionOffsetM = 1000
)

// Assignment is one flight, ready to upload.
type Assignment struct {
	Home geom.LatLon
	// Plan holds just the route to fly.
	Plan    *planner.Plan
	Mission *mission.Mission
	// Course and Steered are set when Petrel sets the speed in flight.
	Course  *planner.Course
	Steered *mission.Steered
	// landing is the item whose start means that the job was flown.
	landing int
	homeway *planner.Homeway
	fences  []mission.Fence
	// recipe rebuilds the assignment after a restart.
	recipe recipe
}

// Route is the route to fly; its cost is the prediction.
func (a *Assignment) Route() planner.Route { return a.Plan.Routes[0] }

// Request says how to turn a file into an assignment.
type Request struct {
	// Name is the file's, for messages.
	Name string
	File mission.File
	// The options' Model is the flight's.
	planner.Options
	// Vehicle chooses a route of a fleet; 0 is right only if there is one route.
	Vehicle int
	// Sorties flies as much of a job as the battery allows, and keeps its progress for the next flight.
	Sorties bool
}

// recipe is all that an assignment is made from. It is saved, so that a restart in flight can make the same one and know it on the vehicle.
type recipe struct {
	Name string `json:"name"`
	// Digest is that of the user's file.
	Digest string `json:"digest"`
	// File is a plan or a ground station's mission.
	File    json.RawMessage `json:"file"`
	Vehicle int             `json:"vehicle"`
	At      geom.LatLon     `json:"at"`
	Model   *energy.Model   `json:"model"`
	Wind    energy.Wind     `json:"wind"`
	// Steer is true if ground nodes can be heard in flight, and ClaimS is the most time that they may claim.
	Steer      bool    `json:"steer"`
	ClaimS     float64 `json:"claim_s"`
	RestoreMps float64 `json:"restore_mps"`
	// Pending is how many of the job's sites were unserved before this flight; 0 unless it is flown in sorties.
	Pending int `json:"pending"`
}

// assign makes the assignment. note is told of what was assumed or changed.
func (r recipe) assign(note func(string)) (a *Assignment, err error) {
	file, err := mission.Parse(r.Name, r.File)
	switch {
	case err != nil:
		return nil, err
	case file.Plan != nil:
		a, err = r.assignPlan(file.Plan)
	case file.Mission != nil:
		a, err = r.assignMission(file.Mission, note)
	default:
		err = errors.New("is not planned")
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", r.Name, err)
	}
	a.recipe = r
	return a, nil
}

func (r recipe) assignPlan(whole *planner.Plan) (*Assignment, error) {
	if whole.Ideal() {
		return nil, planner.ErrIdeal
	}
	plan, err := whole.Only(r.Vehicle)
	if err != nil {
		return nil, err
	}
	a := &Assignment{Plan: plan}
	pad, err := r.place(a, len(whole.Routes) > 1)
	if err != nil {
		return nil, err
	}
	if a.homeway, err = planner.NewHomeway(whole, r.Vehicle, r.Model); err != nil {
		return nil, err
	}
	ending := mission.Ending{Escape: !a.homeway.Open(), RestoreMps: r.RestoreMps}
	if job := plan.Job; job != nil {
		a.fences = mission.Fences(job, a.Home)
	}
	switch job := plan.Job; {
	case job != nil && job.Kind == planner.Corridor && r.Steer:
		if a.Course, err = planner.NewCourse(job, planner.Options{Solver: plan.Solver, Model: r.Model, Wind: r.Wind}); err != nil {
			return nil, err
		}
		plan.Routes[0] = a.Course.Route
		a.Steered = mission.FromCourse(a.Course, a.Home, pad, ending, r.ClaimS)
		a.Mission = &a.Steered.Mission
	case plan.Solver == "online":
		return nil, errors.New("the online solver steers by beacons, and there is no radio; set nodes.link in the config, or use --simulate-nodes")
	default:
		plan.Routes[0].Cost = plan.Price(a.Route(), r.Model, r.Wind)
		a.Mission = mission.FromRoute(a.Route(), a.Home, pad, ending)
	}
	plan.Locate(a.Home)
	a.landing = len(a.Mission.Items) - 1
	// The vehicle hops from where it stands to the route's start, and lands there again.
	if len(whole.Routes) == 1 && !a.homeway.Straight(pad) {
		return nil, errors.New("the vehicle stands in or behind a no-fly zone, as seen from home; move it")
	}
	return a, nil
}

// place sets the assignment's home, and gives where the vehicle stands from there if that is near enough the route's start.
func (r recipe) place(a *Assignment, fleet bool) (pad geom.Point, err error) {
	var known bool
	if a.Home, known = a.Plan.Home(); !known && fleet {
		return pad, errors.New("a fleet's plan needs a home, or each vehicle would count from its own place; add `home` to the job")
	} else if !known {
		a.Home = r.At
	}
	pad = geom.NewFrame(a.Home).Point(r.At)
	switch start := a.Route().Points[0]; {
	case fleet && pad.Dist(start.Point) > maxPadOffsetM:
		err = fmt.Errorf("vehicle %d must take off at %.6f, %.6f to stay clear of the others, and stands %.0f m from there", r.Vehicle, start.Lat, start.Lon, pad.Dist(start.Point))
	case pad.Dist(start.Point) > maxHomeOffsetM:
		err = fmt.Errorf("the vehicle stands %.0f m from where the route starts; move it there, correct `home`, or leave `home` out of the job", pad.Dist(start.Point))
	}
	return pad, err
}

func (r recipe) assignMission(m *mission.Mission, note func(string)) (*Assignment, error) {
	if home, known := m.Home(); known && geom.NewFrame(home).Point(r.At).Len() > maxMissionOffsetM {
		return nil, fmt.Errorf("the vehicle stands %.1f km from the mission's home", geom.NewFrame(home).Point(r.At).Len()/1000)
	}
	track, err := m.Trace(&r.At, r.Model.Motion)
	const lowestTakeoffM = 2
	if err == nil && !track.Takeoff && track.Waypoints[0].AltM >= lowestTakeoffM {
		note(fmt.Sprintf("the mission starts in the air, so a take-off to %.0f m was added", track.Waypoints[0].AltM))
		m.AddTakeoff(track.Waypoints[0].AltM)
		track, err = m.Trace(&r.At, r.Model.Motion)
	}
	if err == nil && track.Landing == 0 {
		note("the mission ends in the air, so a return home was added")
		m.Items = append(m.Items, mavlink.Item{Command: mavlink.CmdNavReturnToLaunch})
		track, err = m.Trace(&r.At, r.Model.Motion)
	}
	if err != nil {
		return nil, err
	}
	if !track.Takeoff {
		return nil, errors.New("the mission does not begin with a take-off item, so ArduCopter would not start it")
	}
	for _, text := range track.Notes {
		note(text)
	}
	if len(m.Rally) > 0 {
		note("the mission's rally points are not uploaded; send them from the ground station")
	}
	a := &Assignment{Home: r.At, Plan: track.Plan(r.Model, r.Wind), Mission: m, landing: track.Landing, fences: m.Fences}
	// The way back is to where the vehicle took off, wherever the mission itself ends.
	start := a.Route().Points[0]
	a.homeway, err = planner.NewHomeway(&planner.Plan{Job: a.Plan.Job, Routes: []planner.Route{{Vehicle: 1, Points: []planner.Point{start}}}}, 0, r.Model)
	return a, err
}

// predicted is the cost foreseen before take-off.
func (a *Assignment) predicted() energy.Cost { return a.Route().Cost }

// collects reports whether the job's sites are ground nodes.
func (a *Assignment) collects() bool {
	job := a.Plan.Job
	return job != nil && (job.Kind == planner.Corridor || job.Kind == planner.Gather)
}
