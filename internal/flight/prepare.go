package flight

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"petrel/mavlink"
	"petrel/mission"
	"petrel/planner"
	"petrel/planner/geom"
)

// prepare makes an assignment for the vehicle where it stands, and refuses one that it cannot fly. It runs beside the supervisor.
func (s *supervisor) prepare(ctx context.Context, r Request) (*Assignment, error) {
	a, supply, err := s.propose(ctx, r, func(text string) { s.Log.Warn().Msg(text) })
	if err != nil {
		return nil, err
	}
	cost := a.predicted()
	s.Log.Info().Msgf("predicted: %.0f m, %.0f s, %.1f Wh", cost.DistanceM, cost.DurationS, cost.EnergyJ/3600)
	if err := supply.covers(cost.EnergyJ); err != nil {
		if r.File.Job != nil && !r.Sorties {
			err = fmt.Errorf("%w, or split the job with --sorties", err)
		}
		return nil, fmt.Errorf("%s: %w", r.Name, err)
	}
	for _, doubt := range supply.doubts {
		s.post(func() { s.warn(doubt) })
	}
	return a, ctx.Err()
}

// propose is prepare without the battery's verdict.
func (s *supervisor) propose(ctx context.Context, r Request, note func(string)) (*Assignment, supply, error) {
	if !located(s.aircraft.State()) {
		s.Log.Info().Msg("waiting for a GPS fix")
	}
	at, err := s.aircraft.Locate(ctx)
	if err != nil {
		return nil, supply{}, err
	}
	rec := recipe{
		Name: r.Name, Digest: r.File.Digest, Vehicle: r.Vehicle, At: at, Model: s.Model, Wind: r.Wind,
		Steer: s.Radio != nil, ClaimS: s.Config.Nodes.MaxTotalS,
	}
	if s.aircraft.Firmware.Legacy() {
		rec.RestoreMps = s.Model.Motion.DefaultSpeedMps
	}
	var job *planner.Job
	if r.File.Plan != nil {
		job = r.File.Plan.Job
	} else if r.File.Job != nil {
		if job, err = r.File.Job.Job(&at); err != nil {
			return nil, supply{}, err
		}
	}
	s.settle(3*time.Second, func() bool { return len(s.guard.restV) < restReadings })
	have, _ := ask(s, func() supply { return s.supplyFor(job) })
	switch {
	case r.File.Mission != nil:
		rec.File, err = r.File.Mission.QGCPlan()
	case r.File.Plan != nil:
		rec.File, err = mission.EncodePlan(r.File.Plan)
	default:
		if err = s.plan(ctx, r, job, have, &rec); err != nil {
			err = fmt.Errorf("%s: %w", r.Name, err)
		}
	}
	if err != nil {
		return nil, have, err
	}
	a, err := rec.assign(note)
	if err == nil {
		err = s.aircraft.allows(a)
	}
	return a, have, err
}

// plan solves a job, or the next sortie of it, into the recipe.
func (s *supervisor) plan(ctx context.Context, r Request, job *planner.Job, have supply, rec *recipe) error {
	if job.Ideal {
		return planner.ErrIdeal
	} else if job.Vehicles > 1 {
		return errors.New("every vehicle of a fleet must fly the same plan; run `agent plan -o`, and fly that with --vehicle")
	}
	// Steering rests on the autopilot's real acceleration, so a job may state less but not more.
	job.Vehicle.AccelMps2 = min(job.Vehicle.AccelMps2, s.Model.Motion.AccelMps2)
	r.Model = s.Model
	solve := planner.Solve
	if r.Sorties {
		var served []string
		if _, err := s.Store.Load(progressRecord(r.File.Digest), &served); err != nil {
			return err
		}
		// A job whose last site was served just before a power cut starts afresh, as it would have after the landing.
		if rest := job.Part(func(id string) bool { return !slices.Contains(served, id) }); len(rest.Sites) > 0 {
			job = rest
		} else if err := s.Store.Forget(progressRecord(r.File.Digest)); err != nil {
			return err
		}
		rec.Pending = len(job.Sites)
		solve = func(ctx context.Context, job *planner.Job, opts planner.Options) (*planner.Plan, error) {
			return planner.Sortie(ctx, job, opts, have.budgetJ())
		}
	}
	plan, err := solve(ctx, job, r.Options)
	if err != nil {
		return err
	}
	if len(plan.Job.Sites) < rec.Pending {
		s.Log.Info().Msgf("this sortie serves %d of the %d sites left", len(plan.Job.Sites), rec.Pending)
	}
	rec.File, err = mission.EncodePlan(plan)
	return err
}

// allows refuses a flight that the autopilot's own settings would make unsafe.
func (a *Aircraft) allows(job *Assignment) error {
	slowestMps := math.Inf(1)
	for _, item := range job.Mission.Items {
		if item.Command == mavlink.CmdDoChangeSpeed && item.Params[1] > 0 {
			slowestMps = min(slowestMps, float64(item.Params[1]))
		}
	}
	const slowShare = 0.8
	if slow := job.Course != nil || slowestMps < slowShare*a.Params["WPNAV_SPEED"]; slow && a.Firmware.Legacy() && a.Params["RTL_SPEED"] == 0 {
		return fmt.Errorf("on ArduCopter %v this flight's slow speeds would also slow a failsafe return; set RTL_SPEED, for example to %.0f",
			a.Firmware, 100*a.Params["WPNAV_SPEED"])
	}
	pad := geom.NewFrame(job.Home).Point(job.recipe.At)
	for _, p := range job.Route().Points {
		if a.fenceEnabled(fenceCircle) && p.Dist(pad) > a.Params["FENCE_RADIUS"] {
			return fmt.Errorf("the route goes %.0f m from here, and the autopilot's FENCE_RADIUS is %.0f m", p.Dist(pad), a.Params["FENCE_RADIUS"])
		}
		if a.fenceEnabled(fenceAltitude) && p.AltM > a.Params["FENCE_ALT_MAX"] {
			return fmt.Errorf("the route climbs to %.0f m, and the autopilot's FENCE_ALT_MAX is %.0f m", p.AltM, a.Params["FENCE_ALT_MAX"])
		}
	}
	return nil
}
