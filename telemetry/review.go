package telemetry

import (
	"math"

	"petrel/energy"
)

// maxTracePoints is more than a plot can show.
const maxTracePoints = 2000

// TracePoint is a moment of a flight, for plotting. Unknown values are NaN.
type TracePoint struct {
	TimeS, EastM, NorthM   float64
	SpeedMps, ScheduledMps float64
	PowerW, PredictedW     float64
	// AltM is above home.
	AltM float64
}

// Trace keeps an evenly thinned record of a flight of any length, in bounded memory.
type Trace struct {
	Points   []TracePoint
	thinning uint
	seen     int
}

// Add takes the next point.
func (t *Trace) Add(p TracePoint) {
	if t.seen++; (t.seen-1)%(1<<t.thinning) != 0 {
		return
	}
	if t.Points = append(t.Points, p); len(t.Points) == maxTracePoints {
		for i := range maxTracePoints / 2 {
			t.Points[i] = t.Points[2*i]
		}
		t.Points, t.thinning = t.Points[:maxTracePoints/2], t.thinning+1
	}
}

// Review follows one flight's samples, live or from a log: what it cost, what a model expected, and what can be learned.
type Review struct {
	Measured energy.Meter
	// Expected is the model's energy for the motion that was flown.
	Expected energy.Replay
	Trace    Trace
	// ScheduledMps goes into the trace; it is NaN where nothing was scheduled.
	ScheduledMps float64

	blocker energy.Blocker
	last    energy.Sample
	list    flightList
}

// NewReview passes each block to learn, which may be nil.
func NewReview(model *energy.Model, wind energy.Wind, learn func(energy.Block)) *Review {
	r := &Review{Expected: energy.Replay{Model: model, Wind: wind}, ScheduledMps: math.NaN()}
	r.blocker.Emit = func(b energy.Block) {
		watts := r.Expected.Add(b)
		timeS := r.list.add(b, watts*b.Seconds)
		r.Trace.Add(TracePoint{timeS, r.last.EastM, r.last.NorthM, math.Hypot(b.EastMps, b.NorthMps), r.ScheduledMps, b.PowerW, watts, b.AltM})
		if learn != nil {
			learn(b)
		}
	}
	return r
}

// Add takes the next sample.
func (r *Review) Add(s energy.Sample) {
	r.last = s
	r.Measured.Add(s)
	r.blocker.Add(s)
}

// Finish takes in the last seconds.
func (r *Review) Finish() { r.blocker.Flush() }

// NodeVisit is how a flight went for one ground node.
type NodeVisit struct {
	ID string `json:"id"`
	// FromS and ToS bound the time in its range, on the vehicle's clock; both are 0 if it never was.
	FromS          float64 `json:"from_s"`
	ToS            float64 `json:"to_s"`
	ReceivedBytes  int64   `json:"received_bytes"`
	RemainingBytes int64   `json:"remaining_bytes"`
	// Outcome is "served", or why not.
	Outcome string `json:"outcome"`
}

// Served is the Outcome of a node that has nothing left to send.
const Served = "served"
