package logs

import (
	"fmt"
	"math"

	"petrel/energy"
	"petrel/internal/units"
)

// climbSense compares the climb rate with the change of height, to tell which way the rate points.
type climbSense struct {
	last            energy.Sample
	withM, againstM float64
}

func (c *climbSense) add(s energy.Sample) {
	const longestStepS = 5
	stepS := s.TimeS - c.last.TimeS
	risenM := s.AltM - c.last.AltM
	climbedM := stepS * (s.UpMps + c.last.UpMps) / 2
	c.last = s
	if stepS <= 0 || stepS > longestStepS {
		return
	}
	// Only what both show counts, so that a reset of the height does not.
	shownM := min(math.Abs(risenM), math.Abs(climbedM))
	if risenM*climbedM > 0 {
		c.withM += shownM
	} else {
		c.againstM += shownM
	}
}

func (c *climbSense) reversed() bool { return c.againstM > 0.5+2*c.withM }

// audit watches a log's samples for stretches that no total counts, and for a total that cannot be true.
type audit struct {
	meter   energy.Meter
	climb   climbSense
	samples int
	last    energy.Sample
	// elapsedS runs from the first sample, and poweredS is its value at the last power reading.
	elapsedS, poweredS float64
	stretches          []string
	unlisted           int
}

func (a *audit) add(s energy.Sample) {
	const restartS = 5
	stepS := s.TimeS - a.last.TimeS
	switch {
	case a.samples == 0:
		stepS = 0
	case s.Reboots != a.last.Reboots || stepS < -restartS:
		a.name("the clock restarts at %s, as after a reboot; the time between is not counted", units.Duration(a.elapsedS))
	case stepS > energy.MaxGapS:
		a.checkPower()
		a.name("left out %s to %s, where the log is silent", units.Duration(a.elapsedS), units.Duration(a.elapsedS+stepS))
		a.poweredS = a.elapsedS + stepS
	}
	a.elapsedS += max(0, stepS)
	if !math.IsNaN(s.PowerW) {
		a.checkPower()
		a.poweredS = a.elapsedS
	}
	a.samples++
	a.last = s
	a.meter.Add(s)
	a.climb.add(s)
}

// checkPower names the stretch since the last reading, unless it is interpolated. One that opens the log cannot be.
func (a *audit) checkPower() {
	if a.poweredS == 0 {
		a.namePowerless(briefS)
	} else {
		a.namePowerless(energy.MaxGapS)
	}
}

// briefS is how long a log may take to give its first power reading, or go on after its last, without a word.
const briefS = 5

func (a *audit) namePowerless(overS float64) {
	if a.elapsedS-a.poweredS > overS {
		a.name("the measured energy leaves out %s to %s, which have no battery reading", units.Duration(a.poweredS), units.Duration(a.elapsedS))
	}
}

func (a *audit) name(format string, args ...any) {
	const mostListed = 20
	if len(a.stretches) == mostListed {
		a.unlisted++
		return
	}
	a.stretches = append(a.stretches, fmt.Sprintf(format, args...))
}

func (a *audit) finish(log *Log) error {
	if a.meter.Metered {
		a.namePowerless(briefS)
	}
	for _, stretch := range a.stretches {
		log.note("%s", stretch)
	}
	if a.unlisted > 0 {
		log.note("also left out: %s", units.Count(a.unlisted, "more stretch"))
	}
	if a.climb.reversed() {
		log.note("the climb rate runs against the height; both must count upward, or the prediction is wrong")
	}
	// The largest multicopters that ArduPilot flies draw about half of this.
	const mostW = 25_000
	joules := a.meter.EnergyJ
	switch {
	case joules < 0:
		return fmt.Errorf("the energy comes to %s, below zero; likely the current is logged as negative while the battery drains, "+
			"or its sensor is reversed or has a wrong offset", units.Energy(joules))
	case joules > mostW*a.meter.DurationS && a.meter.DurationS > 0:
		return fmt.Errorf("the power averages %.0f kW, which no multicopter draws; "+
			"likely the current or voltage is not in amperes and volts, or its sensor's scale is wrong", joules/a.meter.DurationS/1000)
	}
	return nil
}
