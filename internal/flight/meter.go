package flight

import (
	"math"

	"petrel/energy"
	"petrel/internal/autopilot"
	"petrel/internal/format/logs"
	"petrel/mavlink"
	"petrel/planner/geom"
	"petrel/sensors"
)

// meter measures a flight: its power, its cost so far, and the samples that a model is fitted to.
type meter struct {
	// model priced the flight, and enduranceMps is its airspeed of least power.
	model        *energy.Model
	enduranceMps float64
	power        sensors.Power
	reading      sensors.Reading
	// record puts a frame into the log.
	record   func(mavlink.Frame)
	review   *logs.Review
	dataset  energy.Dataset
	live     liveModel
	weighing weighing
}

func newMeter(model *energy.Model, power sensors.Power, record func(mavlink.Frame)) *meter {
	m := &meter{power: power, record: record}
	m.use(model)
	return m
}

// use starts afresh with a model.
func (m *meter) use(model *energy.Model) {
	m.model = model
	m.weighing = weighing{}
	m.enduranceMps = model.BestEnduranceMps()
	m.live = liveModel{live: energy.NewLive(model), Fit: &energy.Fit{Model: model}}
	m.review = logs.NewReview(model, energy.Wind{}, func(b energy.Block) {
		m.dataset.Add(b)
		m.live.add(b)
		m.weighing.add(b)
	})
}

// read takes the battery's voltage and current from the best source.
func (m *meter) read(s mavlink.State, pack autopilot.Battery) sensors.Reading {
	first := sensors.Reading{VoltageV: s.VoltageV, CurrentA: s.CurrentA}
	s.VoltageV, s.CurrentA = pack.VoltageV, pack.CurrentA
	m.reading = m.power.Read(s)
	// A log's reader knows no parameters, so any reading but that of a lone monitor goes into the log.
	if m.power.Sampler != nil || pack.Unhealthy || len(s.Monitors()) > 1 || m.reading.PowerW() != first.PowerW() && !math.IsNaN(m.reading.PowerW()) {
		m.record(logs.ReadingFrame(s.System, m.reading))
	}
	return m.reading
}

// add takes a moment of the flight. A reading that is not credible is counted, but not learnt from.
func (m *meter) add(s mavlink.State, at geom.Point, credible bool, scheduledMps float64) {
	sample := logs.SampleOf(s, at, m.reading)
	sample.Suspect = sample.Suspect || !credible
	m.review.ScheduledMps = scheduledMps
	m.review.Add(sample)
}
