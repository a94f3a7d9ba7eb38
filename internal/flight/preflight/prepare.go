package preflight

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"petrel/internal/battery"
	"petrel/mission"
	"petrel/planner"
	"petrel/planner/geom"
)

// Request says how to turn a file into a flight.
type Request struct {
	// Name is the file's, for messages.
	Name string
	File mission.File
	// The options' Model is the snapshot's.
	planner.Options
	// WindGiven keeps the options' wind, even a calm, from being replaced by the one last measured.
	WindGiven bool
	// Vehicle chooses a route of a fleet; 0 is right only if there is one route.
	Vehicle int
	// Sorties flies as much of a job as the battery allows, and keeps its progress for the next flight.
	Sorties bool
}

// CheckedFlight is a flight, and what the pilot should know of it.
type CheckedFlight struct {
	*Flight
	Supply battery.Supply
	// Notes say what was assumed or changed. Warnings are for the pilot in the field too.
	Notes, Warnings []string
	// Pending is what earlier sorties have left of the job, this flight's part included. It is nil unless the job is flown in sorties.
	Pending *planner.Job
}

// Later is what would be left for further sorties after this flight, or nil.
func (p *CheckedFlight) Later() *planner.Job {
	if p.Pending == nil {
		return nil
	}
	served := sweptBy(p.Plan)
	if len(served) == 0 {
		for _, site := range p.Job().Sites {
			served = append(served, site.ID)
		}
	}
	if later := p.Pending.Remaining(served); len(later.Sites) > 0 {
		return later
	}
	return nil
}

// Affordable refuses a flight that a battery cannot pay for.
func (p *CheckedFlight) Affordable(supply battery.Supply) error {
	return supply.Covers(p.Predicted().EnergyJ)
}

// Propose makes a flight for the vehicle where it stands, and refuses one that it could not fly with any battery.
// served are the sites of earlier sorties.
func Propose(ctx context.Context, s Snapshot, r Request, served []string) (*CheckedFlight, error) {
	job, err := jobOf(r, s)
	if err != nil {
		return nil, err
	}
	s.Model = s.modelFor(job)
	p := &CheckedFlight{Supply: s.Supply(job)}
	p.Warnings, err = s.reviewSetUp(p.Supply)
	if err != nil {
		return nil, err
	}
	inputs, err := s.inputs(r)
	if err != nil {
		return nil, err
	}
	switch {
	case r.File.Mission != nil:
		inputs.File, err = r.File.Mission.QGCPlan()
	case r.File.Plan != nil:
		inputs.File, err = mission.EncodePlan(r.File.Plan)
	default:
		r.Model = s.Model
		if r.Sorties {
			job = job.Remaining(served)
			p.Pending = job
		}
		err = inputs.plan(ctx, r, job, p.Supply.BudgetJ())
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", r.Name, err)
	}
	p.Flight, p.Notes, err = inputs.Build()
	if err != nil {
		return nil, err
	}
	if m := r.File.Mission; m != nil {
		p.Notes = slices.Concat(m.Notes, p.Notes)
	}
	// A job that has a home was given these when it was read.
	if r.File.Job != nil && job.Terrain != nil &&
		!slices.ContainsFunc(job.Terrain.Notes, func(note string) bool { return slices.Contains(r.File.Notes, note) }) {
		p.Notes = append(p.Notes, job.Terrain.Notes...)
	}
	p.Notes = append(p.Notes, s.Model.Caveats()...)
	if note := p.Supply.Note(); note != "" {
		p.Notes = append(p.Notes, note)
	}
	warnings, err := s.reviewRoute(p.Flight)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", r.Name, err)
	}
	p.Warnings = slices.Concat(p.Supply.Doubts, warnings, p.Warnings)
	return p, nil
}

// jobOf is nil for a ground station's mission, and for a plan without a job.
func jobOf(r Request, s Snapshot) (*planner.Job, error) {
	switch {
	case r.File.Plan != nil:
		return r.File.Plan.Job, nil
	case r.File.Job != nil:
		return r.File.Job.Job(&s.At)
	}
	return nil, nil
}

// AllServed reports whether earlier sorties have left nothing of a request to fly.
func AllServed(s Snapshot, r Request, served []string) bool {
	job, err := jobOf(r, s)
	return err == nil && r.File.Job != nil && len(served) > 0 && len(job.Remaining(served).Sites) == 0
}

// plan solves a job, or the next sortie of it, into the inputs.
func (r *FlightInputs) plan(ctx context.Context, request Request, job *planner.Job, budgetJ float64) (err error) {
	if job.Ideal {
		return planner.ErrIdeal
	}
	if job.Vehicles > 1 {
		return errors.New("every vehicle of a fleet must fly the same plan; run `agent plan -o`, and fly that with --vehicle")
	}
	// Steering rests on the autopilot's real acceleration, so a job may state less but not more.
	job.Vehicle.AccelMps2 = min(job.Vehicle.AccelMps2, r.Model.Motion.AccelMps2)
	var plan *planner.Plan
	if request.Sorties {
		r.Pending = len(job.Sites)
		plan, err = planner.Sortie(ctx, job, request.Options, budgetJ)
	} else {
		plan, err = planner.Solve(ctx, job, request.Options)
	}
	if err != nil {
		return err
	}
	if request.Sorties && job.SwathM() > 0 {
		r.Unfinished = unfinished(plan)
	}
	r.File, err = mission.EncodePlan(plan)
	return err
}

// unfinished lists the areas of which something is left once a survey's route has been flown.
func unfinished(plan *planner.Plan) (ids []string) {
	for _, area := range plan.Job.Remaining(sweptBy(plan)).Sites {
		ids = append(ids, area.ID)
	}
	return ids
}

// sweptBy names the pieces of sweep in a route. Only a survey has any.
func sweptBy(plan *planner.Plan) (swept []string) {
	frame, points := geom.NewFrame(*plan.Job.Home), plan.Routes[0].Points
	for i := 1; i < len(points); i++ {
		if points[i].Sweep {
			swept = append(swept, planner.SweptID(frame.LatLon(points[i-1].Point), frame.LatLon(points[i].Point)))
		}
	}
	return swept
}
