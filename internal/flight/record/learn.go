package record

import (
	"errors"

	"petrel/energy"
	"petrel/internal/autopilot"
	"petrel/internal/store"
)

// ErrRealModelKept means that a simulated flight left the saved model of a real aircraft alone.
var ErrRealModelKept = errors.New("the saved model is of a real aircraft, so this simulated flight leaves it alone")

// Lesson is a flight to learn the aircraft's model from.
type Lesson struct {
	Aircraft string
	Limits   autopilot.Limits
	// Flown is the model that priced the flight.
	Flown   *energy.Model
	Dataset *energy.Dataset
	// Alone fits the flight without what was known before.
	Alone bool
	// TopSpeedMps, unless 0, is the most that the aircraft can have flown.
	TopSpeedMps float64
	// MassKg is the aircraft's own, or 0 if that was not given.
	MassKg float64
}

// Learn fits a flight into the result, and saves the aircraft's model. A simulator's flight and a real one never mix.
func (l *Logbook) Learn(lesson Lesson, r *Result) error {
	simulated := lesson.Limits.Simulated
	alike := func(m *energy.Model) bool { return m != nil && m.Evidence != nil && m.Evidence.Simulated == simulated }
	saved, savedErr := l.Store.SavedModel(lesson.Aircraft)
	prior := &energy.Model{Motion: lesson.Flown.Motion}
	for _, m := range []*energy.Model{lesson.Flown, saved} {
		if alike(m) && !lesson.Alone {
			prior = m
		}
	}
	if lesson.MassKg > 0 {
		prior = prior.WithMass(lesson.MassKg)
	}
	r.Fit, r.FitError = lesson.Dataset.Fit(prior)
	if r.Fit == nil {
		return nil
	}
	model := lesson.Limits.Tune(r.Fit.Model)
	if lesson.TopSpeedMps > 0 {
		model.Motion.TopSpeedMps = min(model.Motion.TopSpeedMps, lesson.TopSpeedMps)
	}
	model.Name = lesson.Aircraft
	model.Evidence.Simulated = simulated
	r.Fit.Model = model
	r.BestRangeMps = model.BestRangeMps()
	if path, err := l.Path("model.json"); err == nil && store.WriteModel(path, model) == nil {
		r.Model = path
	}
	if savedErr != nil {
		return savedErr
	}
	if simulated && saved != nil && !alike(saved) {
		return ErrRealModelKept
	}
	if err := l.Store.SaveModel(lesson.Aircraft, model); err != nil {
		return err
	}
	r.Model = l.Store.ModelPath(lesson.Aircraft)
	return nil
}
