package flight

import (
	"context"
	"errors"
	"fmt"
	"slices"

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

	// steer is true if ground nodes can be heard in flight.
	steer bool
	// claimS is the most time that nodes may claim.
	claimS float64
	// note is told of what was assumed or changed.
	note func(string)
}

// assign plans a job, or takes a plan or a ground station's mission as it is, for a vehicle that stands at a place.
func (r Request) assign(ctx context.Context, at geom.LatLon) (a *Assignment, err error) {
	switch plan := r.File.Plan; {
	case r.File.Mission != nil:
		a, err = assignMission(r, at)
	case plan != nil:
		a, err = assignPlan(r, plan, at)
	default:
		job, jobErr := r.File.Job.Job(&at)
		if jobErr != nil {
			return nil, jobErr
		}
		if job.Vehicles > 1 {
			err = errors.New("every vehicle of a fleet must fly the same plan; run `agent plan -o`, and fly that with --vehicle")
		} else if plan, err = planner.Solve(ctx, job, r.Options); err == nil {
			a, err = assignPlan(r, plan, at)
		}
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", r.Name, err)
	}
	return a, ctx.Err()
}

func assignPlan(r Request, whole *planner.Plan, at geom.LatLon) (*Assignment, error) {
	if whole.Ideal() {
		return nil, planner.ErrIdeal
	}
	plan, err := whole.Only(r.Vehicle)
	if err != nil {
		return nil, err
	}
	a := &Assignment{Plan: plan}
	var known bool
	if a.Home, known = plan.Home(); !known && len(whole.Routes) > 1 {
		return nil, errors.New("a fleet's plan needs a home, or each vehicle would count from its own place; add `home` to the job")
	} else if !known {
		a.Home = at
	}
	pad := geom.NewFrame(a.Home).Point(at)
	if offM := pad.Dist(a.Route().Points[0].Point); len(whole.Routes) > 1 && offM > maxPadOffsetM {
		start := a.Route().Points[0]
		return nil, fmt.Errorf("vehicle %d must take off at %.6f, %.6f to stay clear of the others, and stands %.0f m from there", r.Vehicle, start.Lat, start.Lon, offM)
	} else if offM > maxHomeOffsetM {
		return nil, fmt.Errorf("the vehicle stands %.0f m from where the route starts; move it there, correct `home`, or leave `home` out of the job", offM)
	}
	if job := plan.Job; job != nil && job.Kind == planner.Corridor && r.steer {
		r.Solver = plan.Solver
		if a.Course, err = planner.NewCourse(job, r.Options); err != nil {
			return nil, err
		}
		plan.Routes[0] = a.Course.Route
		a.Steered = mission.FromCourse(a.Course, a.Home, pad, r.claimS)
		a.Mission = &a.Steered.Mission
	} else if plan.Solver == "online" {
		return nil, errors.New("the online solver steers by beacons, and there is no radio; set nodes.link in the config, or use --simulate-nodes")
	} else {
		plan.Routes[0].Cost = plan.Price(a.Route(), r.Model, r.Wind)
		a.Mission = mission.FromRoute(a.Route(), a.Home, pad)
	}
	plan.Locate(a.Home)
	a.landing = len(a.Mission.Items) - 1
	return a, nil
}

func assignMission(r Request, at geom.LatLon) (*Assignment, error) {
	m := *r.File.Mission
	if home, known := m.Home(); known && geom.NewFrame(home).Point(at).Len() > maxMissionOffsetM {
		return nil, fmt.Errorf("the vehicle stands %.1f km from the mission's home", geom.NewFrame(home).Point(at).Len()/1000)
	}
	track, err := m.Trace(&at, r.Model.Motion)
	if err == nil && track.Landing == 0 {
		r.note("the mission ends in the air, so a return home was added")
		m.Items = append(slices.Clone(m.Items), mavlink.Item{Command: mavlink.CmdNavReturnToLaunch})
		track, err = m.Trace(&at, r.Model.Motion)
	}
	if err != nil {
		return nil, err
	}
	if !track.Takeoff {
		return nil, errors.New("the mission does not begin with a take-off item, so ArduCopter would not start it")
	}
	for _, note := range track.Notes {
		r.note(note)
	}
	return &Assignment{Home: at, Plan: track.Plan(r.Model, r.Wind), Mission: &m, landing: track.Landing}, nil
}

// predicted is the cost foreseen before take-off; a flight that Petrel did not plan has none.
func (a *Assignment) predicted() energy.Cost {
	if a == nil {
		return energy.Cost{}
	}
	return a.Route().Cost
}

// collects reports whether the job's sites are ground nodes.
func (a *Assignment) collects() bool {
	job := a.Plan.Job
	return job != nil && (job.Kind == planner.Corridor || job.Kind == planner.Gather)
}
