package daemon

import (
	"context"
	"fmt"
	"slices"

	"petrel/internal/battery"
	"petrel/internal/flight/preflight"
	"petrel/internal/flight/record"
	"petrel/mission"
	"petrel/planner"
	"petrel/planner/geom"
)

// proposeAtDesk plans from the file's own home and for full packs, since the vehicle cannot fly it now, for the reason given.
// vehicle is nil if there is none.
func (d *Daemon) proposeAtDesk(
	ctx context.Context, name string, file mission.File, vehicle *preflight.Snapshot, refusal error,
) (*Proposal, error) {
	home, known := homeOf(file)
	switch {
	case !known && vehicle == nil:
		return nil, fmt.Errorf("%s has no home to be planned from, and %w", name, refusal)
	case !known:
		home = vehicle.At
	}
	p, file, err := asQueued(name, file, home)
	if err != nil {
		return nil, err
	}
	p.Refusal = refusal
	if vehicle == nil {
		vehicle, err = d.absentVehicle()
	}
	if err != nil {
		return nil, err
	}
	var job *planner.Job
	switch {
	case file.Job != nil:
		job, err = file.Job.Job(&home)
	case file.Plan != nil:
		job = file.Plan.Job
	}
	if err != nil {
		return nil, err
	}
	p.takeConditions(d, *vehicle, job, home)
	if err := p.planAtDesk(ctx, d.request(name, file).Options, file, job); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return p, nil
}

func homeOf(file mission.File) (home geom.LatLon, known bool) {
	switch {
	case file.Job != nil:
		return file.Job.Home()
	case file.Plan != nil:
		return file.Plan.Home()
	}
	first := file.Mission.Items[0]
	return geom.FromE7(first.LatE7, first.LonE7), first.LatE7 != 0 || first.LonE7 != 0
}

// absentVehicle stands for a vehicle that is not there: the saved model, and a pack as the config describes it.
func (d *Daemon) absentVehicle() (*preflight.Snapshot, error) {
	model, err := d.Choose(nil)
	if err != nil {
		return nil, err
	}
	s := &preflight.Snapshot{Config: d.Config, Model: model, Rest: battery.Rest{Charge: 1}}
	s.Config.Battery.Pack = d.fittedPack()
	s.Limits.Simulated = model.Evidence != nil && model.Evidence.Simulated
	return s, nil
}

func (p *Proposal) takeConditions(d *Daemon, vehicle preflight.Snapshot, job *planner.Job, home geom.LatLon) {
	p.Supply = vehicle.Supply(job).Charged()
	p.model = vehicle.Model
	if job != nil {
		p.model = job.Aircraft(p.model)
	}
	p.Notes = slices.Concat(p.Notes, p.model.Caveats())
	if !p.Supply.Known() {
		p.Notes = append(p.Notes,
			"the pack's size is not known, so the job is not split into sorties; give it in the job, or as battery.capacity_wh in the config")
	}
	wind, note := record.RecentWind(d.Store, vehicle.Limits.Simulated, home, p.model)
	p.wind = wind
	if note != "" {
		p.Notes = append(p.Notes, note)
	}
}

func (p *Proposal) planAtDesk(ctx context.Context, options planner.Options, file mission.File, job *planner.Job) (err error) {
	options.Model = p.model
	options.Wind = p.wind
	switch {
	case file.Mission != nil:
		err = p.trace(file.Mission)
	case file.Plan != nil:
		p.Whole = preflight.Reprice(file.Plan, p.model, p.wind)
	case job.Ideal || job.Vehicles > 1:
		p.Whole, err = planner.Solve(ctx, job, options)
	default:
		p.Whole, err = planner.Sorties(ctx, job, options, p.Supply.BudgetJ())
	}
	if err != nil {
		return err
	}
	p.Plan = p.Whole
	if p.Whole.InSorties() {
		first := *p.Whole
		first.Routes = first.Routes[:1]
		p.Plan = &first
	}
	if p.Whole.InSorties() && job != nil {
		p.SitesLater = len(job.Sites) - len(p.Plan.Routes[0].Sites())
	}
	return nil
}

func (p *Proposal) trace(m *mission.Mission) error {
	track, err := m.Trace(nil, p.model.Motion)
	if err != nil {
		return err
	}
	p.Notes = slices.Concat(p.Notes, m.Notes, track.Notes)
	p.Whole = track.Plan(p.model, p.wind)
	return nil
}
