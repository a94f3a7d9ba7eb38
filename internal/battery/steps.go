package battery

// stepSum averages readings into steps.
type stepSum struct {
	seconds, joules float64
	// These are sums over time.
	spreadS, voltsS, modelJ float64
	// lastV is the latest voltage, and moved says that it has changed in this step.
	lastV float64
	moved bool
	// smart are a smart pack's last reports, one a step, and smartNow its latest in this step.
	smart    Latest
	smartNow *float64
}

// takes reports whether a reading may join the step: its voltage must be the mean of the same time as its power.
func (s *stepSum) takes(seconds, volts float64) bool {
	return s.seconds == 0 || seconds <= gapS && (volts > 0) == (s.voltsS > 0)
}

func (s *stepSum) add(r Reading, watts, spread, volts float64) {
	seconds := r.Seconds
	if r.Stage == Aloft {
		s.modelJ += seconds * r.ExpectedW
	}
	s.seconds += seconds
	s.joules += seconds * watts
	s.spreadS += seconds * spread
	s.voltsS += seconds * volts
	if volts > 0 {
		s.moved = s.moved || volts != s.lastV
		s.lastV = volts
	}
	if r.SmartCharge >= 0 {
		s.smartNow = &r.SmartCharge
	}
}

// full makes steps longer on a large pack, so that a whole discharge has at most about stepsAPack.
func (s *stepSum) full(labelJ float64) bool {
	const shortestS, longestS = 0.99, 5
	const stepsAPack = 600
	return s.seconds >= longestS || s.seconds >= shortestS && s.joules >= labelJ/stepsAPack
}

// finish gives the step, if it has any length, and begins the next.
func (s *stepSum) finish() (done step, counts bool) {
	if s.seconds == 0 {
		return done, false
	}
	done = step{Seconds: float32(s.seconds), PowerW: float32(s.joules / s.seconds), PowerSpread: float32(s.spreadS / s.seconds)}
	// A voltage that has not moved at all is no news: a monitor that has died repeats its last.
	if s.moved {
		done.VoltageV = float32(s.voltsS / s.seconds)
	}
	done.modelW = float32(s.modelJ / s.seconds)
	done.SmartCharge = s.smartMedian()
	*s = stepSum{smart: s.smart, lastV: s.lastV}
	return done, true
}

// smartMedian passes over a smart pack's glitch of a second or two.
func (s *stepSum) smartMedian() *float32 {
	const kept = 5
	if s.smartNow == nil {
		return nil
	}
	s.smart.Add(*s.smartNow, kept)
	if len(s.smart) < kept {
		return nil
	}
	return new(float32(s.smart.Median()))
}
