package sensors

import (
	"fmt"
	"math"
	"slices"

	"petrel/mavlink"
)

const (
	// staleS is how long the last reading stands in for missing ones.
	staleS = 0.5
	// The zero is taken over zeroS that end settleS before arming, since the motors start before the heartbeat says so.
	zeroS, settleS = 3, 1.2
	// defaultIdleA is what the avionics are taken to draw if neither the config nor the autopilot says.
	defaultIdleA = 0.3
	// maxOffsetA is more than any drift: beyond it, the sensor is miswired or absent.
	maxOffsetA = 5

	disagreeAfterS, disagreeShare = 20, 0.10
)

// Reading is the battery at one moment. Unknown values are NaN, never 0.
type Reading struct {
	VoltageV, CurrentA float64
	// Suspect marks a reading that must not be learned from.
	Suspect bool
}

// PowerW is voltage times current.
func (r Reading) PowerW() float64 { return r.VoltageV * r.CurrentA }

// Power chooses between the two sources of current, and pairs it with the autopilot's voltage.
type Power struct {
	// Sampler is nil to use only the autopilot's battery monitor.
	Sampler *Sampler
	// CheckOnly measures with the autopilot's monitor, and keeps the ACS712 as check and fallback.
	CheckOnly bool
	// IdleA is the current drawn while disarmed; 0 takes it from the autopilot.
	IdleA float64
	// Warn is told of each kind of trouble once.
	Warn func(message string)

	last            batch
	lastS, previous float64
	started         bool
	warned          map[string]bool

	idle     []idleReading
	offsetA  float64
	zeroed   bool
	hasFlown bool
	// DriftA is how far the zero moved over the last flight; it is set a few seconds after landing.
	DriftA float64

	comparedS, sensorAs, monitorAs float64
}

type idleReading struct{ timeS, offsetA float64 }

// Read gives the mean reading since the last call. Call it at each position report: that puts it on the vehicle's clock.
func (p *Power) Read(s mavlink.State) Reading {
	monitor := Reading{VoltageV: s.VoltageV, CurrentA: s.CurrentA, Suspect: s.Armed && s.CurrentA < 0}
	if p.Sampler == nil {
		return monitor
	}
	sensor := p.readSensor(s)
	p.compare(s, sensor, monitor)
	first, second := sensor, monitor
	if p.CheckOnly {
		first, second = monitor, sensor
	}
	// A sensor without its lead reads a plain number, near zero.
	const deadShare, leastA = 0.25, 2
	switch {
	case !second.usable():
	case !first.usable():
		// A fit must not mix two sensors that disagree.
		second.Suspect = p.warned["disagree"]
		return second
	case s.Armed && second.CurrentA > leastA && first.CurrentA < deadShare*second.CurrentA:
		return second
	}
	return first
}

func (r Reading) usable() bool { return !r.Suspect && !math.IsNaN(r.CurrentA) }

func (p *Power) warn(kind, format string, args ...any) {
	if !p.warned[kind] {
		if p.warned == nil {
			p.warned = map[string]bool{}
		}
		p.warned[kind] = true
		p.Warn(fmt.Sprintf(format, args...))
	}
}

func (p *Power) readSensor(s mavlink.State) Reading {
	b := p.Sampler.take()
	if b.count > 0 || !p.started {
		p.last, p.lastS, p.started = b, s.ClockS, true
	}
	r := Reading{VoltageV: s.VoltageV, CurrentA: math.NaN()}
	if p.last.count == 0 || s.ClockS-p.lastS > staleS {
		if s.ClockS-p.lastS > staleS && b.err != nil {
			p.warn("gap", "no reading from the current sensor: %v", b.err)
		}
		return r
	}
	rawA := p.last.sumA / float64(p.last.count)
	p.calibrate(s, rawA)
	if math.Abs(p.offsetA) > maxOffsetA {
		p.warn("zero", "the current sensor is %.1f A off at rest and is not used; check its wiring and divider", p.offsetA)
		return r
	}
	const noiseA = 0.5
	r.CurrentA = rawA - p.offsetA
	switch {
	case p.last.saturated:
		r.Suspect = true
		p.warn("saturated", "the current sensor is at its limit, so it reads too little; fit a larger one")
	case s.Armed && r.CurrentA < -noiseA:
		r.Suspect = true
		p.warn("negative", "the current sensor reads %.1f A in flight; if it is wired backwards, set reversed: true", r.CurrentA)
	}
	return r
}

// calibrate follows the zero while the vehicle is disarmed, and never otherwise.
func (p *Power) calibrate(s mavlink.State, rawA float64) {
	if s.Armed {
		if !p.zeroed {
			p.warn("unzeroed", "the current sensor had no time to find its zero before arming")
		}
		p.idle, p.hasFlown = p.idle[:0], p.zeroed
		return
	}
	idleA := p.IdleA
	if idleA == 0 {
		if idleA = s.CurrentA; math.IsNaN(idleA) {
			idleA = defaultIdleA
		}
	}
	p.idle = append(p.idle, idleReading{s.ClockS, rawA - idleA})
	p.idle = slices.DeleteFunc(p.idle, func(r idleReading) bool { return r.timeS < s.ClockS-zeroS-settleS })
	var offsets []float64
	for _, r := range p.idle {
		if r.timeS <= s.ClockS-settleS {
			offsets = append(offsets, r.offsetA)
		}
	}
	const leastReadings, noticeableA = 5, 0.3
	if len(offsets) < leastReadings {
		return
	}
	slices.Sort(offsets)
	offsetA := offsets[len(offsets)/2]
	if p.hasFlown {
		if p.DriftA, p.hasFlown = offsetA-p.offsetA, false; math.Abs(p.DriftA) > noticeableA {
			p.Warn(fmt.Sprintf("the current sensor's zero drifted by %+.2f A during the flight", p.DriftA))
		}
	}
	p.offsetA, p.zeroed = offsetA, true
}

// Settling reports whether the sensor still needs time on the ground, to find its zero or to measure its drift.
func (p *Power) Settling() bool {
	return p.Sampler != nil && (!p.zeroed || p.hasFlown)
}

func (p *Power) compare(s mavlink.State, sensor, monitor Reading) {
	seconds := min(1, s.ClockS-p.previous)
	if p.previous = s.ClockS; !s.Armed || sensor.Suspect || math.IsNaN(sensor.CurrentA+monitor.CurrentA) {
		return
	}
	p.comparedS += seconds
	p.sensorAs, p.monitorAs = p.sensorAs+seconds*sensor.CurrentA, p.monitorAs+seconds*monitor.CurrentA
	if p.comparedS > disagreeAfterS && math.Abs(p.sensorAs-p.monitorAs) > disagreeShare*max(p.sensorAs, p.monitorAs, p.comparedS) {
		p.warn("disagree", "the current sensor reads %.1f A and the autopilot %.1f A; check the divider and BATT_AMP_PERVLT",
			p.sensorAs/p.comparedS, p.monitorAs/p.comparedS)
	}
}
