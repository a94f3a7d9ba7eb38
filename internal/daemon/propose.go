package daemon

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"petrel/energy"
	"petrel/internal/battery"
	"petrel/internal/flight"
	"petrel/internal/flight/preflight"
	"petrel/internal/queue"
	"petrel/mission"
	"petrel/planner"
	"petrel/planner/geom"
)

// Proposal is what the daemon would fly for a file.
type Proposal struct {
	Name string
	// Plan is the next flight.
	Plan *planner.Plan
	// Whole has the job as it was given, and a route for each of its sorties or vehicles.
	Whole *planner.Plan
	// Supply is the battery for the next flight.
	Supply battery.Supply
	// SitesLater are left for further sorties.
	SitesLater int
	Notes      []string
	// Refusal is why it would not be uploaded now.
	Refusal error
	// Content is the file as it would be queued, which names no others.
	Content []byte
	// Imported is true of a ground station's mission.
	Imported bool

	model *energy.Model
	wind  energy.Wind
}

// Interval brackets the cost of one of the routes.
func (p *Proposal) Interval(route planner.Route) (low, high energy.Cost) {
	alone := planner.Plan{Routes: []planner.Route{route}}
	return p.model.IntervalAt(route.Cost, alone.MeanAirspeedMps(p.wind))
}

// Calibrates reports whether the flight is the calibration pattern.
func (p *Proposal) Calibrates() bool { return p.Plan.Solver == planner.CalibrationSolver }

// Propose plans a file for the vehicle as it stands, and changes nothing on it. Without a vehicle it plans a file that has a home.
// With evenIfRefused it does so also for one that this vehicle cannot fly from here.
func (d *Daemon) Propose(ctx context.Context, name string, file mission.File, evenIfRefused bool) (*Proposal, error) {
	c, err := d.idle()
	if errors.Is(err, ErrArmed) {
		return nil, err
	}
	if err != nil {
		return d.proposeAtDesk(ctx, name, file, nil, err)
	}
	snapshot, err := c.Snapshot(ctx)
	if err != nil {
		return nil, err
	}
	p, err := d.proposeFor(ctx, c, snapshot, name, file)
	if err != nil && evenIfRefused && ctx.Err() == nil {
		return d.proposeAtDesk(ctx, name, file, &snapshot, err)
	}
	return p, err
}

// ProposeCalibration lays out the calibration pattern round the vehicle.
func (d *Daemon) ProposeCalibration(ctx context.Context, most preflight.Pattern) (*Proposal, error) {
	c, err := d.idle()
	if err != nil {
		return nil, err
	}
	snapshot, err := c.Snapshot(ctx)
	if err != nil {
		return nil, err
	}
	plan, notes, err := snapshot.Calibration(most)
	if err != nil {
		return nil, err
	}
	return d.proposeFor(ctx, c, snapshot, calibrationName, mission.File{Plan: plan, Notes: notes})
}

const calibrationName = "calibration.json"

// asQueued gives a file as it would be saved and read again, so that its digest finds the same progress.
func asQueued(name string, file mission.File, home geom.LatLon) (p *Proposal, queued mission.File, err error) {
	p = &Proposal{Name: name, Notes: slices.Clone(file.Notes), Imported: file.Mission != nil}
	switch {
	case file.Job != nil:
		p.Content, err = file.Job.Encode(home)
	case file.Plan != nil:
		p.Content, err = mission.EncodePlan(file.Plan)
	default:
		p.Content, err = file.Mission.QGCPlan()
	}
	if err != nil {
		return nil, queued, err
	}
	queued, err = mission.Parse(name, p.Content)
	return p, queued, err
}

func (d *Daemon) proposeFor(
	ctx context.Context, c *connection, snapshot preflight.Snapshot, name string, file mission.File,
) (*Proposal, error) {
	p, file, err := asQueued(name, file, snapshot.At)
	if err != nil {
		return nil, err
	}
	request := d.request(name, file)
	planned, err := c.Propose(ctx, snapshot, request)
	if err != nil {
		return nil, err
	}
	p.Plan = planned.Plan
	p.Whole = planned.Plan
	p.Supply = planned.Supply
	p.model = planned.Inputs.Model
	p.wind = planned.Inputs.Wind
	p.Notes = slices.Concat(p.Notes, planned.Notes, planned.Warnings)
	p.Refusal = planned.Affordable(p.Supply)
	if planned.Pending != nil {
		p.SitesLater = len(planned.Pending.Sites) - len(planned.Job().Sites)
		p.addLaterSorties(ctx, planned, request)
	}
	return p, nil
}

// addLaterSorties plans what the next flight leaves, for full packs. Each is planned again when its pack is fitted.
func (p *Proposal) addLaterSorties(ctx context.Context, planned *preflight.CheckedFlight, request flight.Request) {
	whole := *p.Plan
	whole.Job = planned.Pending
	p.Whole = &whole
	later := planned.Later()
	if later == nil {
		return
	}
	request.Model = p.model
	request.Wind = p.wind
	rest, err := planner.Sorties(ctx, later, request.Options, p.Supply.Charged().BudgetJ())
	if err != nil {
		p.Notes = append(p.Notes, fmt.Sprintf("the job cannot be finished by later flights: %v", err))
		return
	}
	for _, route := range rest.Routes {
		route.Vehicle = whole.Routes[0].Vehicle
		whole.Routes = append(slices.Clip(whole.Routes), route)
	}
}

// Submit makes a proposal the next job. A job replaces the one submitted before it; a calibration only goes ahead.
func (d *Daemon) Submit(p *Proposal) error {
	if _, err := d.idle(); err != nil {
		return err
	}
	defer d.reload(errAnotherJob)
	if !p.Calibrates() {
		return d.jobs().Submit(p.Name, p.Content)
	}
	if _, err := d.jobs().Cancel(calibrationName); err != nil && !errors.Is(err, queue.ErrNoSuchJob) {
		return err
	}
	return d.jobs().Add(p.Name, p.Content, 0)
}
