package flight

import (
	"errors"
	"time"

	"petrel/energy"
	"petrel/internal/autopilot"
	"petrel/internal/flight/control"
	"petrel/internal/flight/record"
	"petrel/internal/flight/task"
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
	if c.Phase == control.Idle || c.Phase == control.Ready {
		return nil
	}
	c.Meter.Review.Finish()
	report := c.Sortie.TaskReport()
	r := c.Summarise(report, ended)
	s.warnOf(s.settleProgress(report, putAway))
	s.saveResult(r)
	s.logbook.Close()
	if c.Sortie.Planned() {
		s.warnOf(s.logbook.SaveInputs(c.Sortie.Inputs))
	}
	if report.Survey != nil {
		s.warnOf(s.survive(func() error { return s.logbook.ReportSurvey(r, c.Sortie.Plan, c.Sortie.Home, *report.Survey) }))
	}
	s.warnOf(s.learnPack(r))
	s.warnOf(s.keepWind(r))
	s.warnOf(s.keepForecast(r))
	s.warnOf(s.survive(func() error { return s.learnModel(r) }))
	if !s.setup.SkipPlot {
		s.warnOf(s.survive(func() error { return s.logbook.Plot(r, c.Meter.Review.Trace.Points, c.Sortie.Plan) }))
	}
	s.saveResult(r)
	return r
}

func (s *Supervisor) warnOf(err error) {
	if err != nil {
		s.core.Notices.Warn(err.Error())
	}
}

func (s *Supervisor) saveResult(r *Result) {
	for len(s.late) > 0 {
		s.warnOf(<-s.late)
	}
	r.Warnings = s.core.Notices.Warnings
	s.warnOf(s.logbook.SaveResult(r))
	r.Warnings = s.core.Notices.Warnings
}

// settleProgress saves how far the job has got. A finished one is forgotten only once it has been put away, or it would be flown again.
func (s *Supervisor) settleProgress(report task.Report, putAway func(Outcome) error) error {
	c := s.core
	sortie := c.Sortie
	if !sortie.Planned() {
		return nil
	}
	inputs, point := sortie.Inputs, c.Point(report)
	err := s.progress.Save(inputs, point)
	if c.Phase != control.Landed {
		return err
	}
	outcome := Outcome{Digest: inputs.Digest, Done: point.Done, Replaced: sortie.Verifier.Standing() == autopilot.Foreign}
	outcome.Stuck = !point.Done && sortie.Stuck(report)
	if failure := putAway(outcome); failure != nil {
		return errors.Join(err, failure)
	}
	if point.Done {
		return errors.Join(err, s.progress.Forget(inputs.Vehicle, inputs.Digest))
	}
	return errors.Join(err, s.progress.End(inputs.Vehicle))
}

func (s *Supervisor) keepWind(r *Result) error {
	if r.Wind == nil {
		return nil
	}
	c := s.core
	return record.SaveWind(s.setup.Store, c.Limits.Simulated, record.MeasuredWind{Wind: *r.Wind, At: c.Sortie.Home, Time: time.Now()})
}

// keepForecast notes how a fitted model's interval did. Where nodes decide how long the flight takes, a miss is not the model's.
func (s *Supervisor) keepForecast(r *Result) error {
	c, aircraft := s.core, s.setup.Config.Aircraft
	switch {
	case s.relearns() && r.Completed:
		return record.ForgetForecasts(s.setup.Store, aircraft, c.Limits.Simulated)
	case r.InsideInterval == nil || c.Model().Evidence == nil || len(r.Nodes) > 0:
		return nil
	}
	return record.AddForecast(s.setup.Store, aircraft, c.Limits.Simulated, *r.InsideInterval)
}

func (s *Supervisor) relearns() bool { return s.setup.Relearn || s.core.Sortie.Calibrates() }

func (s *Supervisor) learnModel(r *Result) error {
	c, log := s.core, s.setup.Log
	if basis := c.Model().Basis; basis != nil {
		c.Meter.Dataset.SetConditions(energy.Conditions{PayloadKg: basis.Today.PayloadKg})
	}
	c.Meter.Dataset.EndLog()
	var err error
	if c.Battery.Gauge.Measured() {
		lesson := record.Lesson{
			Aircraft: s.setup.Config.Aircraft, Limits: c.Limits, Flown: c.Model(), Dataset: &c.Meter.Dataset, Alone: s.relearns(),
		}
		lesson.MassKg = s.setup.Config.MassKg
		if !lesson.Alone {
			lesson.TopSpeedMps = c.Meter.Live.CredibleTopMps(c.Model(), c.Limits.LeanDeg)
		}
		err = s.logbook.Learn(lesson, r)
	} else {
		r.FitError = errors.New("the current reading was not plausible for much of the flight; check the sensor, " +
			"or if the aircraft has changed, calibrate")
	}
	if r.Fit == nil {
		log.Info().Msgf("the model is unchanged: %v", r.FitError)
		return err
	}
	if plan := c.Sortie.Plan; c.Sortie.Course != nil {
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
