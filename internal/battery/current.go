package battery

import "math"

const (
	// The current is compared with the model over recentS, once it has been for judgedAfterS.
	recentS      = 15
	judgedAfterS = 3
	// What this aircraft really draws is learned over settledS, and known after knownAfterS.
	settledS    = 60
	knownAfterS = 20
)

// average compares measured with modelled energy, and forgets.
type average struct{ measuredJ, modelJ, seconds float64 }

func (a *average) add(seconds, measuredW, modelW, memoryS float64) {
	keep := math.Exp(-seconds / memoryS)
	a.measuredJ = a.measuredJ*keep + seconds*measuredW
	a.modelJ = a.modelJ*keep + seconds*modelW
	a.seconds += seconds
}

func (a average) ratio() float64 { return a.measuredJ / a.modelJ }

// currentCheck judges the current sensor by the energy model. It tells a sensor that has failed, not one that is a little off.
type currentCheck struct {
	// fitted is true if the model is this aircraft's own, and so says what the current should be.
	fitted bool
	doubt  Doubt

	// trusted is of the readings that were believed.
	overLeast, overExpected, trusted average
	// peakScale is the highest that trusted has been.
	peakScale float64
	sinkingS  float64
}

// shown is how many times the model's power the believed readings show; 0 until there are some.
func (c *currentCheck) shown() float64 {
	if c.trusted.seconds <= judgedAfterS {
		return 0
	}
	return c.trusted.ratio()
}

// scale is how many times the model's power the aircraft is taken to draw.
func (c *currentCheck) scale() float64 {
	if c.fitted || c.trusted.seconds < knownAfterS {
		return max(1, c.shown())
	}
	return c.shown()
}

// credibleRange is the least share of the model's lowest power, and the greatest of its expected one, that the aircraft could be drawing.
// A built-in model is of another aircraft, and rules out only the absurd until this one has shown what it draws.
func (c *currentCheck) credibleRange() (low, high float64) {
	const fittedLow, fittedHigh = 0.8, 3
	const builtinLow, fallen = 0.1, 0.7
	if c.fitted {
		return max(fittedLow, fallen*c.peakScale), fittedHigh
	}
	return max(builtinLow, fallen*c.peakScale), math.Inf(1)
}

// judge takes a reading in the air, and reports whether its power can be believed.
func (c *currentCheck) judge(r Reading, watts float64) (credible bool) {
	if math.IsNaN(watts) {
		c.doubt = NoCurrent
		return false
	}
	c.doubt = c.doubtAfter(r, watts)
	// A single reading far out of range is left out before the average has moved.
	const collapsed = 0.8
	low, high := c.credibleRange()
	if c.doubt != "" || watts < collapsed*low*r.LeastW || watts > high*r.ExpectedW {
		return false
	}
	c.trusted.add(r.Seconds, watts, r.ExpectedW, settledS)
	if c.trusted.seconds >= knownAfterS && !r.Strained {
		c.peakScale = max(c.peakScale, c.trusted.ratio())
	}
	return true
}

func (c *currentCheck) doubtAfter(r Reading, watts float64) Doubt {
	c.overLeast.add(r.Seconds, watts, r.LeastW, recentS)
	c.overExpected.add(r.Seconds, watts, r.ExpectedW, recentS)
	low, high := c.credibleRange()
	// A current that was doubted must come back to what is expected: under a heavy load, even half of it would clear the limit.
	const recovered = 0.9
	stillLow := c.doubt == LowCurrent && c.overExpected.ratio() < recovered*c.scale()
	switch {
	case c.overLeast.seconds < judgedAfterS:
		return ""
	case c.overLeast.ratio() < low || stillLow:
		return LowCurrent
	case c.overExpected.ratio() > high:
		return HighCurrent
	}
	return ""
}

// sinking reports a reading well under what this aircraft has been drawing. The sensor may have begun to fail, and
// not be doubted yet. If that goes on without a doubt, the aircraft has become lighter.
func (c *currentCheck) sinking(r Reading, watts float64) bool {
	const share = 0.8
	if watts >= share*max(c.peakScale, c.shown())*r.LeastW {
		c.sinkingS = max(0, c.sinkingS-r.Seconds)
		return false
	}
	c.sinkingS += r.Seconds
	return c.sinkingS < settledS
}
