package guard

import "math"

// loadSteps finds a pack's resistance from how its voltage answers the changes of its load, from one second to the next.
// That needs no resting voltage. It errs low: noise in either reading flattens the slope, and a cell goes on sagging after a second.
// The steps are those of the power: at a steady one the current rises as the pack empties, which would pass for resistance.
type loadSteps struct {
	// filling is the second that is being summed, and last the one before, if there was no break.
	filling, last loadSecond
	// These are sums over the steps: of 1, the rise in power over the voltage, the fall in voltage, and their products.
	count, amps, volts, ampsAmps, ampsVolts, voltsVolts float64
	// heaviest is the second of the highest current.
	heaviest struct{ volts, amps float64 }
}

type loadSecond struct{ seconds, volts, watts float64 }

func (l *loadSteps) add(seconds, volts, watts float64) {
	if seconds == 0 {
		return
	}
	now := &l.filling
	now.seconds += seconds
	now.volts += seconds / now.seconds * (volts - now.volts)
	now.watts += seconds / now.seconds * (watts - now.watts)
	if now.seconds < 1 {
		return
	}
	if l.last.seconds > 0 {
		l.addStep((now.watts-l.last.watts)/now.volts, l.last.volts-now.volts)
	}
	if amps := now.watts / now.volts; amps > l.heaviest.amps {
		l.heaviest.amps = amps
		l.heaviest.volts = now.volts
	}
	l.last = l.filling
	l.filling = loadSecond{}
}

func (l *loadSteps) addStep(riseA, fallV float64) {
	l.count++
	l.amps += riseA
	l.volts += fallV
	l.ampsAmps += riseA * riseA
	l.ampsVolts += riseA * fallV
	l.voltsVolts += fallV * fallV
}

// interrupt is for a reading that cannot be used.
func (l *loadSteps) interrupt() {
	l.filling = loadSecond{}
	l.last = loadSecond{}
}

// leastOhms is the slope of the steps less its doubt; 0 if they show nothing. The fall that comes of the charge drawn is their intercept.
func (l *loadSteps) leastOhms() float64 {
	const leastSteps, standardErrors, leastStepShare = 8, 3, 0.01
	if l.count < leastSteps {
		return 0
	}
	spreadA2 := l.ampsAmps - l.amps*l.amps/l.count
	if !(math.Sqrt(spreadA2/l.count) > leastStepShare*l.heaviest.amps) {
		return 0
	}
	slope := (l.ampsVolts - l.amps*l.volts/l.count) / spreadA2
	unexplainedV2 := max(0, l.voltsVolts-l.volts*l.volts/l.count-slope*slope*spreadA2)
	slope = max(0, slope-standardErrors*math.Sqrt(unexplainedV2/(l.count-2)/spreadA2))
	// Each fall in voltage itself takes more current.
	return slope / (1 + slope*l.heaviest.amps/l.heaviest.volts)
}
