package battery

import (
	"math"
	"slices"

	"petrel/energy"
)

// Sample is the gauge at one second of a log.
type Sample struct {
	TimeS     float64 `json:"time_s"`
	LeftJ     float64 `json:"left_j"`
	CapacityJ float64 `json:"capacity_j"`
	ReserveJ  float64 `json:"reserve_j"`
	// LowJ and HighJ are the 90% interval of the energy left.
	LowJ     float64 `json:"left_low_j"`
	HighJ    float64 `json:"left_high_j"`
	VoltageV float64 `json:"-"`
	PowerW   float64 `json:"-"`
}

// Replay runs a log through the gauge, as a flight would have.
type Replay struct {
	Label Label
	// History grows by each discharge in the log if Learn is set.
	History History
	Learn   bool
	// Model stands in for the current sensor, and checks it, if it is the aircraft's own and the log has motion.
	Model *energy.Model

	Samples    []Sample
	Discharges []Discharge
	// Doubts are all that came up.
	Doubts []string
	// Loaded is true once the pack has been seen to work.
	Loaded bool

	gauge *Gauge
	// restV are the voltages before the first load; nil after it.
	restV        Latest
	enduranceMps float64
	// last is the latest sample with a voltage. The log's own time may restart, and timeS does not.
	last         energy.Sample
	lastS, timeS float64
	started      bool
}

// Add takes the next sample of the log.
func (r *Replay) Add(s energy.Sample, volts float64) {
	seconds := 0.0
	if r.started {
		seconds = max(0, s.TimeS-r.lastS)
	} else {
		r.timeS = s.TimeS
		r.enduranceMps = r.Model.BestEnduranceMps()
	}
	r.started = true
	r.lastS = s.TimeS
	r.timeS += seconds

	if volts > 0 && r.swapped(s, volts) {
		r.Finish()
	}
	if volts > 0 && (r.gauge == nil || r.restV != nil) {
		r.begin(s, volts)
	}
	if r.gauge == nil {
		return
	}
	if r.restV == nil {
		r.count(r.reading(s, volts, seconds))
	}
	if volts > 0 {
		r.last = s
	}
	r.sample(s, volts)
}

// swapped reports whether another pack has been fitted in a break of the log.
func (r *Replay) swapped(s energy.Sample, volts float64) bool {
	const unpluggedS = 5
	broken := s.Reboots != r.last.Reboots || math.Abs(s.TimeS-r.last.TimeS) > unpluggedS
	if !broken || r.gauge == nil || !r.gauge.Known() {
		return false
	}
	// A pack recovers in a break, and so shows more than it did under load.
	const recoveryShare = 0.015
	return r.gauge.Memory().Swapped(volts*(1-recoveryShare)) != nil
}

// begin follows the pack at rest, and starts the gauge from what it has shown so far.
func (r *Replay) begin(s energy.Sample, volts float64) {
	rested := r.restV != nil
	if rested && r.works(s) {
		r.restV = nil
		return
	}
	r.restV.Add(volts, RestKept)
	if rested && !r.due() {
		return
	}
	rest := Rest{VoltageV: r.restV.Median(), Charge: math.NaN()}
	supply := Assess(r.Label, rest, r.History, r.Model)
	r.gauge = NewGauge(supply.Start, supply.ReserveShare, r.Model.Evidence != nil)
	if !rested {
		r.note(supply.Doubts...)
	}
	if r.works(s) {
		supply.Start.InFlight = true
		r.gauge.Relabel(supply.Start, supply.ReserveShare)
		r.restV = nil
		r.note("the log begins under load, so the charge at its start is a guess")
	}
}

func (r *Replay) works(s energy.Sample) bool {
	return r.loads(s) || aloft(s)
}

func (r *Replay) loads(s energy.Sample) bool {
	return s.PowerW > loadedC*r.gauge.start.LabelJ/3600
}

func aloft(s energy.Sample) bool {
	const leastM, leastMps = 1.5, 1.5
	moving := math.Abs(s.AltM) > leastM || math.Hypot(s.EastMps, s.NorthMps) > leastMps
	return moving && s.Arming == energy.Armed && s.Footing != energy.Landed
}

func (r *Replay) reading(s energy.Sample, volts, seconds float64) Reading {
	reading := Reading{Seconds: seconds, Stage: Aloft, VoltageV: volts, WeakestV: volts, CurrentA: s.PowerW / volts, SmartCharge: math.NaN()}
	if s.Suspect {
		reading.CurrentA = math.NaN()
	}
	r.Loaded = r.Loaded || r.loads(s)
	switch {
	case s.Arming == energy.ArmingUnknown:
		return reading
	case s.Arming == energy.Disarmed:
		reading.Stage = Resting
	case s.Footing == energy.Landed:
		reading.Stage = Landed
	case !aloft(s):
		reading.Stage = NearGround
	}
	if r.Model.Evidence != nil {
		reading.Expect(r.Model, r.enduranceMps, energy.Movement{EastMps: s.EastMps, NorthMps: s.NorthMps, UpMps: s.UpMps}, energy.Wind{})
	}
	return reading
}

// count takes a log whose rows are some seconds apart for a slow one, and not for one full of gaps.
func (r *Replay) count(reading Reading) {
	const slowestS = 15
	parts := 1.0
	if reading.ExpectedW == 0 && reading.Seconds > gapS && reading.Seconds <= slowestS {
		parts = math.Ceil(reading.Seconds)
	}
	reading.Seconds /= parts
	for range int(parts) {
		r.gauge.Add(reading)
	}
}

// due reports whether the log has reached another second.
func (r *Replay) due() bool {
	return len(r.Samples) == 0 || math.Floor(r.timeS) > math.Floor(r.Samples[len(r.Samples)-1].TimeS)
}

func (r *Replay) sample(s energy.Sample, volts float64) {
	if !r.gauge.Known() || !r.due() {
		return
	}
	const tail = 0.05
	level := r.gauge.Level()
	r.Samples = append(r.Samples, Sample{
		TimeS: r.timeS, LeftJ: level.LeftJ, CapacityJ: level.CapacityJ, ReserveJ: level.ReserveJ,
		LowJ: r.gauge.LeftJ(tail), HighJ: r.gauge.LeftJ(1 - tail), VoltageV: volts, PowerW: s.PowerW,
	})
	for _, doubt := range r.gauge.Doubts() {
		r.note(string(doubt))
	}
}

func (r *Replay) note(doubts ...string) {
	for _, doubt := range doubts {
		if !slices.Contains(r.Doubts, doubt) {
			r.Doubts = append(r.Doubts, doubt)
		}
	}
}

// Finish ends a pack's discharge.
func (r *Replay) Finish() {
	if r.gauge == nil {
		return
	}
	if d, learnt := r.gauge.Discharge(); learnt {
		r.Discharges = append(r.Discharges, d)
		if r.Learn {
			r.History = r.History.With(d)
		}
	}
	r.gauge = nil
	r.restV = nil
}
