package flight

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"

	"petrel/energy"
	"petrel/internal/atomicfile"
	"petrel/internal/store"
	"petrel/planner"
	"petrel/sensors/groundnode"
	"petrel/telemetry"
)

// ResultVersion is the version of a flight's result.json.
const ResultVersion = 1

// Result is how a flight went. It is what --json prints, and result.json in the flight's folder.
type Result struct {
	Version   int  `json:"version"`
	Completed bool `json:"completed"`
	// Ending says why a flight was not completed.
	Ending      string  `json:"ending,omitempty"`
	PredictedJ  float64 `json:"predicted_j"`
	MeasuredJ   float64 `json:"measured_j"`
	PredictedS  float64 `json:"predicted_s"`
	DurationS   float64 `json:"duration_s"`
	DistanceM   float64 `json:"distance_m"`
	SitesServed int     `json:"sites_served"`
	SitesTotal  int     `json:"sites_total"`
	// SitesLeft is what later sorties must still serve.
	SitesLeft   int      `json:"sites_left,omitempty"`
	SitesMissed []string `json:"sites_missed,omitempty"`

	Nodes   []telemetry.NodeVisit `json:"nodes,omitempty"`
	Dropped *groundnode.Dropped   `json:"packets_dropped,omitempty"`
	// SavingPct is over the best constant speed, both as the model fitted to this flight predicts them.
	SavingPct    *float64 `json:"saving_pct,omitempty"`
	BestRangeMps float64  `json:"best_range_mps,omitempty"`
	Warnings     []string `json:"warnings,omitempty"`

	Log   string `json:"log,omitempty"`
	Plot  string `json:"plot,omitempty"`
	Model string `json:"model,omitempty"`
	Data  string `json:"data,omitempty"`

	// Fit is nil if the flight could not support one, and FitError then says why.
	Fit      *energy.Fit `json:"-"`
	FitError error       `json:"-"`
}

// plotFlight is a variable so that a campaign of a thousand flights need not draw them.
var plotFlight = telemetry.PlotFlight

// conclude closes the log, learns from the flight and writes its report. It gives nil if the vehicle never armed.
func (s *supervisor) conclude(ended error) *Result {
	s.logbook.close()
	if !s.flown {
		return nil
	}
	s.review.Finish()
	s.dataset.EndLog()
	r, plan := s.summarise(ended)
	s.settleProgress(r)
	var err error
	if r.Log, err = s.logbook.path(segmentName(1)); err != nil {
		s.warn(fmt.Sprintf("nothing of this flight could be saved: %v", err))
		r.Log = ""
	}
	s.learn(r, plan)
	if r.Log != "" {
		dir := filepath.Dir(r.Log)
		r.Plot = filepath.Join(dir, "flight.png")
		if err := plotFlight(r.Plot, s.review.Trace.Points, plan, r.Nodes); err != nil {
			s.warn(err.Error())
			r.Plot = ""
		}
		r.Warnings = s.warnings
		data, _ := json.MarshalIndent(r, "", "  ") // Its numbers are all finite.
		if err := atomicfile.Write(filepath.Join(dir, "result.json"), data); err != nil {
			s.warn(err.Error())
		}
	}
	r.Warnings = s.warnings
	return r
}

func (s *supervisor) summarise(ended error) (r *Result, plan *planner.Plan) {
	measured := s.review.Measured
	r = &Result{Version: ResultVersion, MeasuredJ: measured.EnergyJ, DurationS: measured.DurationS, DistanceM: measured.DistanceM}
	if !measured.Metered {
		s.warn("no battery current was measured; set BATT_MONITOR, or fit an ACS712")
	}
	if c := s.control; c != nil {
		plan, r.PredictedJ, r.PredictedS = c.Plan, c.predicted().EnergyJ, c.predicted().DurationS
		if s.collector != nil {
			c.nodes.hear(s.collector.Snapshot())
			r.Nodes, r.Dropped, r.Data = c.nodes.visits(), &c.nodes.dropped, s.collector.Dir()
		}
	}
	served, missed := s.tally()
	r.SitesServed, r.SitesTotal, r.SitesMissed = len(served), len(served)+len(missed), missed
	switch {
	case errors.Is(ended, context.Canceled):
		r.Ending = "Petrel was stopped, and the vehicle flies on by itself"
	case ended != nil:
		r.Ending = ended.Error()
	case s.control == nil:
		r.Ending = "Petrel did not plan this flight"
	case s.control.retreat.wanted:
		r.Ending = "it turned back for the battery's sake"
	case !s.finished:
		r.Ending = cmp.Or(s.interruption, "the vehicle disarmed before the end of the mission")
	}
	r.Completed = r.Ending == ""
	return r, plan
}

// learn fits the flight and saves the aircraft's model. A simulator's flight and a real one never mix.
func (s *supervisor) learn(r *Result, plan *planner.Plan) {
	name, simulated := s.Config.Aircraft, s.aircraft.Simulated()
	saved, savedErr := s.Store.SavedModel(name)
	alike := func(m *energy.Model) bool { return m != nil && m.Evidence != nil && m.Evidence.Simulated == simulated }
	prior := &energy.Model{Motion: s.Model.Motion}
	for _, m := range []*energy.Model{s.Model, saved} {
		if alike(m) && !s.Relearn {
			prior = m
		}
	}
	if r.Fit, r.FitError = s.dataset.Fit(prior); r.FitError != nil {
		s.Log.Info().Msgf("the model is unchanged: %v", r.FitError)
		return
	}
	model := s.aircraft.Tuned(r.Fit.Model)
	model.Name, model.Evidence.Simulated = name, simulated
	r.Fit.Model, r.BestRangeMps = model, model.BestRangeMps()
	if c := s.control; c != nil && c.Course != nil {
		if saving, err := planner.SavingPct(plan.Job, plan.Solver, model, r.Fit.Wind); err == nil {
			r.SavingPct = &saving
		}
	}
	if path, err := s.logbook.path("model.json"); err == nil && store.WriteModel(path, model) == nil {
		r.Model = path
	}
	switch {
	case savedErr != nil:
		s.warn(savedErr.Error())
	case simulated && saved != nil && !alike(saved):
		s.Log.Info().Msg("the saved model is of a real aircraft, so this simulated flight leaves it alone")
	default:
		if err := s.Store.SaveModel(name, model); err != nil {
			s.warn(err.Error())
		} else {
			r.Model = s.Store.ModelPath(name)
		}
	}
}
