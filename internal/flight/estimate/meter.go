// Package estimate keeps what a flight learns as it goes: the power, the battery's state, the wind and the live model.
package estimate

import (
	"math"

	"petrel/energy"
	"petrel/internal/autopilot"
	"petrel/internal/format/logs"
	"petrel/mavlink"
	"petrel/planner/geom"
	"petrel/sensors"
	"petrel/telemetry"
)

// Meter measures a flight: its power, its cost so far, and the samples that a model is fitted to.
type Meter struct {
	// Model priced the flight, and enduranceMps is its airspeed of least power.
	Model        *energy.Model
	enduranceMps float64
	Power        sensors.Power
	Reading      sensors.Reading
	// record puts a frame into the log.
	record   func(mavlink.Frame)
	Review   *telemetry.Review
	Dataset  energy.Dataset
	Live     liveModel
	Weighing weighing
}

// NewMeter has measured nothing yet.
func NewMeter(model *energy.Model, power sensors.Power, record func(mavlink.Frame)) *Meter {
	m := &Meter{Power: power, record: record}
	m.Use(model)
	return m
}

// Use starts afresh with a model.
func (m *Meter) Use(model *energy.Model) {
	m.Model = model
	m.Weighing = weighing{}
	m.enduranceMps = model.BestEnduranceMps()
	m.Live = liveModel{live: energy.NewLive(model), Fit: &energy.Fit{Model: model}}
	m.Review = telemetry.NewReview(model, energy.Wind{}, func(b energy.Block) {
		m.Dataset.Add(b)
		m.Live.add(b)
		m.Weighing.add(b)
	})
}

// Read takes the battery's voltage and current from the best source.
func (m *Meter) Read(s mavlink.State, pack autopilot.Battery) sensors.Reading {
	first := sensors.Reading{VoltageV: s.VoltageV, CurrentA: s.CurrentA}
	s.VoltageV, s.CurrentA = pack.VoltageV, pack.CurrentA
	m.Reading = m.Power.Read(s)
	// A log's reader knows no parameters, so any reading but that of a lone monitor goes into the log.
	if m.Power.Sampler != nil || pack.Unhealthy || len(s.Monitors()) > 1 ||
		m.Reading.PowerW() != first.PowerW() && !math.IsNaN(m.Reading.PowerW()) {
		m.record(logs.ReadingFrame(s.System, m.Reading))
	}
	return m.Reading
}

// Add takes a moment of the flight. A reading that is not credible is counted, but not learned from.
func (m *Meter) Add(s mavlink.State, at geom.Point, credible bool, scheduledMps float64) {
	sample := logs.SampleOf(s, at, m.Reading)
	sample.Suspect = sample.Suspect || !credible
	m.Review.ScheduledMps = scheduledMps
	m.Review.Add(sample)
}

// weighing compares the first seconds of a flight with its model.
type weighing struct {
	blocks []energy.Block
	// Ratio is the power drawn over the model's; 0 until it is known.
	Ratio float64
}

func (w *weighing) add(b energy.Block) {
	// Just above the ground the rotors lift more than in free air.
	const lowestM = 1.5
	if b.Airborne && b.AltM > lowestM && !math.IsNaN(b.PowerW) && len(w.blocks) < weighS {
		w.blocks = append(w.blocks, b)
	}
}

// Finish reports whether the ratio has just become known.
func (w *weighing) Finish(model *energy.Model, wind energy.Wind) bool {
	if w.Ratio > 0 || len(w.blocks) < weighS {
		return false
	}
	var measuredW, modelW float64
	for _, b := range w.blocks {
		measuredW += b.PowerW
		modelW += model.PowerW(b.Movement, wind)
	}
	w.Ratio = measuredW / modelW
	return w.Ratio > 0
}

// weighS is the time in the air after which the aircraft is weighed.
const weighS = 12
