package flight

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"petrel/energy"
	"petrel/internal/autopilot"
	"petrel/internal/flight/guard"
	"petrel/internal/flight/record"
	"petrel/internal/flight/task"
	"petrel/internal/units"
	"petrel/mavlink"
	"petrel/planner"
)

// Outcome is what became of the job of a flight that has landed.
type Outcome struct {
	Digest string
	// Done means that nothing of it is left to fly, and Replaced that the pilot flew another mission in its place.
	Done, Replaced bool
	// Stuck means that something is left which flying it again would not serve.
	Stuck bool
}

// Conclude records a flight after Run has ended with an error or none. It gives nil if the vehicle never armed.
// The battery may be pulled at any moment, so the outcome is saved first, and given to putAway, before anything slow.
func (s *Supervisor) Conclude(ended error, putAway func(Outcome) error) *Result {
	c := s.core
	if c.phase == Idle || c.phase == Ready {
		return nil
	}
	c.meter.review.Finish()
	report := c.sortie.taskReport()
	r := c.summarise(report, ended)
	s.warnOf(s.settleProgress(report, putAway))
	s.saveResult(r)
	s.logbook.Close()
	if c.sortie.Planned() {
		s.warnOf(s.logbook.SaveRecipe(c.sortie.Recipe))
	}
	if report.Survey != nil {
		s.warnOf(s.survive(func() error { return s.logbook.ReportSurvey(r, c.sortie.Plan, c.sortie.Home, *report.Survey) }))
	}
	s.warnOf(s.learnPack(r))
	s.warnOf(s.keepWind(r))
	s.warnOf(s.keepForecast(r))
	s.warnOf(s.survive(func() error { return s.learnModel(r) }))
	if !s.setup.SkipPlot {
		s.warnOf(s.survive(func() error { return s.logbook.Plot(r, c.meter.review.Trace.Points, c.sortie.Plan) }))
	}
	s.saveResult(r)
	return r
}

func (s *Supervisor) warnOf(err error) {
	if err != nil {
		s.core.notices.warn(err.Error())
	}
}

func (s *Supervisor) saveResult(r *Result) {
	for len(s.late) > 0 {
		s.warnOf(<-s.late)
	}
	r.Warnings = s.core.notices.warnings
	s.warnOf(s.logbook.SaveResult(r))
	r.Warnings = s.core.notices.warnings
}

func (c *controller) summarise(report task.Report, ended error) *Result {
	s, measured := c.sortie, c.meter.review.Measured
	if !measured.Metered {
		c.notices.warn("no battery current was measured; set BATT_MONITOR, or fit an ACS712")
	}
	r := &Result{
		Version: record.ResultVersion, Job: s.Recipe.Name, Ending: c.ending(ended),
		PredictedJ: s.Predicted().EnergyJ, PredictedS: s.Predicted().DurationS,
		MeasuredJ: measured.EnergyJ, DurationS: measured.DurationS, DistanceM: measured.DistanceM,
		SitesServed: len(report.Served), SitesTotal: len(report.Served) + len(report.Missed), SitesMissed: report.Missed, SitesLeft: s.sitesLeft(report.Served),
		NothingCollected: s.Uncollected, Nodes: report.Nodes, Dropped: report.Dropped, Data: report.DataDir,
	}
	r.Completed = r.Ending == ""
	r.TakeoffPowerRatio = c.meter.weighing.ratio
	r.Wind = c.meter.live.steadyWind
	low, high := s.low, s.high
	r.PredictedLowJ, r.PredictedHighJ = low.EnergyJ, high.EnergyJ
	if r.Completed && measured.Metered && c.battery.gauge.Measured() && !s.resumed {
		r.InsideInterval = new(low.EnergyJ <= r.MeasuredJ && r.MeasuredJ <= high.EnergyJ)
	}
	if c.phase != Landed || !s.Planned() {
		return r
	}
	text := fmt.Sprintf("landed: %d of %d served, %.1f Wh", r.SitesServed, r.SitesTotal, r.MeasuredJ/units.JoulesPerWattHour)
	if s.Uncollected {
		text += "; no radio, so nothing was collected"
	}
	if s.committed >= guard.Divert {
		r.LandedAt = record.CoordinatesOf(autopilot.Position(c.state))
		text = fmt.Sprintf("landed at %.6f, %.6f", r.LandedAt.Lat, r.LandedAt.Lon)
	}
	c.notices.sendStatusText(mavlink.SeverityInfo, text)
	return r
}

// ending says why the flight was not completed, or gives "".
func (c *controller) ending(ended error) string {
	s := c.sortie
	switch {
	case errors.Is(ended, context.Canceled) && c.phase != Landed:
		return "Petrel was stopped, and the vehicle flies on by itself"
	case ended != nil && c.phase != Landed, errors.Is(ended, errWrongHome):
		return ended.Error()
	case !s.Planned():
		return "Petrel did not plan this flight"
	case s.unsafe:
		return "the guard ended it, " + s.ordered
	case s.committed == guard.LandOut:
		return "home was out of reach, so it landed where it could"
	case s.committed == guard.Divert:
		return "home was out of reach, so it made for a rally point"
	case s.finished:
		return ""
	case s.committed == guard.TurnBack:
		return "it turned back for the battery's sake"
	}
	return cmp.Or(s.interruption, "the vehicle disarmed before the end of the mission")
}

// settleProgress saves how far the job has got. A finished one is forgotten only once it has been put away, or it would be flown again.
func (s *Supervisor) settleProgress(report task.Report, putAway func(Outcome) error) error {
	c := s.core
	sortie := c.sortie
	if !sortie.Planned() {
		return nil
	}
	recipe, point := sortie.Recipe, c.point(report)
	err := s.progress.Save(recipe, point)
	if c.phase != Landed {
		return err
	}
	outcome := Outcome{Digest: recipe.Digest, Done: point.Done, Replaced: sortie.verifier.Standing() == autopilot.Foreign}
	outcome.Stuck = !point.Done && sortie.stuck(report)
	if failure := putAway(outcome); failure != nil {
		return errors.Join(err, failure)
	}
	if point.Done {
		return errors.Join(err, s.progress.Forget(recipe.Vehicle, recipe.Digest))
	}
	return errors.Join(err, s.progress.End(recipe.Vehicle))
}

func (s *Supervisor) keepWind(r *Result) error {
	if r.Wind == nil {
		return nil
	}
	c := s.core
	return record.SaveWind(s.setup.Store, c.limits.Simulated, record.MeasuredWind{Wind: *r.Wind, At: c.sortie.Home, Time: time.Now()})
}

// keepForecast notes how a fitted model's interval did. Where nodes decide how long the flight takes, a miss is not the model's.
func (s *Supervisor) keepForecast(r *Result) error {
	c, aircraft := s.core, s.setup.Config.Aircraft
	switch {
	case s.relearns() && r.Completed:
		return record.ForgetForecasts(s.setup.Store, aircraft, c.limits.Simulated)
	case r.InsideInterval == nil || c.model().Evidence == nil || len(r.Nodes) > 0:
		return nil
	}
	return record.AddForecast(s.setup.Store, aircraft, c.limits.Simulated, *r.InsideInterval)
}

func (s *Supervisor) relearns() bool { return s.setup.Relearn || s.core.sortie.Calibrates() }

func (s *Supervisor) learnModel(r *Result) error {
	c, log := s.core, s.setup.Log
	if basis := c.model().Basis; basis != nil {
		c.meter.dataset.SetConditions(energy.Conditions{PayloadKg: basis.Today.PayloadKg})
	}
	c.meter.dataset.EndLog()
	var err error
	if c.battery.gauge.Measured() {
		lesson := record.Lesson{Aircraft: s.setup.Config.Aircraft, Limits: c.limits, Flown: c.model(), Dataset: &c.meter.dataset, Alone: s.relearns()}
		lesson.MassKg = s.setup.Config.MassKg
		if !lesson.Alone {
			lesson.TopSpeedMps = c.meter.live.credibleTopMps(c.model(), c.limits.LeanDeg)
		}
		err = s.logbook.Learn(lesson, r)
	} else {
		r.FitError = errors.New("the current could not be believed for much of the flight; check the sensor, or if the aircraft has changed, calibrate")
	}
	if r.Fit == nil {
		log.Info().Msgf("the model is unchanged: %v", r.FitError)
		return err
	}
	if plan := c.sortie.Plan; c.sortie.Course != nil {
		if saving, err := planner.SavingPct(plan.Job, plan.Solver, r.Fit.Model, r.Fit.Wind); err == nil {
			r.SavingPct = &saving
		}
	}
	if errors.Is(err, record.ErrRealModelKept) {
		log.Info().Msg(err.Error())
		return nil
	}
	return err
}
