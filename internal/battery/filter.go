package battery

import "math"

// The states of one filter.
const (
	// charge is z.
	charge = iota
	// stretch is how much faster the charge falls than the candidate's capacity says. It fills the gaps between candidates.
	stretch
	// gain is g, departure is d, and loadError is u.
	gain
	departure
	loadError
	// ohms is the first of the resistances.
	ohms
	states = ohms + resistances
)

// How far each state wanders, as a standard deviation over a whole discharge.
const (
	chargeWander = 0.006
	ohmsWander   = 0.15
	// departureLength is the share of the charge over which a pack's departure from the curve is forgotten.
	departureLength = 0.45
)

// loadErrorS is the time over which the energy model's error is forgotten.
const loadErrorS = 60

// outlierSigmas is where a surprise stops counting by its square (Huber's loss), so that no single reading decides.
const outlierSigmas = 3

type vector [states]float64

// filter is the Kalman filter of one candidate pack.
type filter struct {
	// capacity is q, startCharge z₀ and coldness w.
	capacity, startCharge, coldness float64
	// logPrior is that of the capacity. logFit holds the rest of the prior, and the likelihood of the readings.
	logPrior, logFit float64

	x vector
	p [states]vector
}

// load is what every filter is told of a step.
type load struct {
	// drawn is the charge, as a share of the label.
	drawn float64
	// amps flow through each resistance, in C of the label.
	amps [resistances]float64
	// errorKept is the share of u that outlasts the step, and errorAdded the variance that it gains.
	errorKept, errorAdded float64
	// promptSagV is the sag that u is a share of. It is the same for all, or the candidate with the least would win on a smooth voltage.
	promptSagV float64
}

// predict moves the filter over a step.
func (f *filter) predict(c *cell, l *load) {
	f.fade(loadError, l.errorKept, l.errorAdded)
	fallen := l.drawn / f.capacity
	f.x[charge] -= fallen * (1 + f.x[stretch] + f.x[loadError])
	for j := range states {
		f.p[charge][j] -= fallen * (f.p[stretch][j] + f.p[loadError][j])
	}
	for j := range states {
		f.p[j][charge] -= fallen * (f.p[j][stretch] + f.p[j][loadError])
	}

	// Every candidate wanders by the label's charge. By its own, the largest would wander least, and win on a smooth voltage.
	const usualCapacity = 0.85
	depth := math.Abs(l.drawn) / usualCapacity
	kept := max(0, 1-depth/departureLength)
	f.fade(departure, kept, c.restSpreadV*c.restSpreadV*(1-kept*kept))
	f.p[charge][charge] += chargeWander * chargeWander * depth
	for a := series; a <= quick; a++ {
		for b := series; b <= quick; b++ {
			f.p[ohms+a][ohms+b] += ohmsWander * ohmsWander * depth * c.ohmAh[a] * c.ohmAh[b]
		}
	}
}

// fade is a step of a state that returns to 0 (a Gauss-Markov process).
func (f *filter) fade(state int, kept, addedVariance float64) {
	f.x[state] *= kept
	for j := range states {
		f.p[state][j] *= kept
		f.p[j][state] *= kept
	}
	f.p[state][state] += addedVariance
}

// resistanceFactor is f.
func (f *filter) resistanceFactor(c *cell, z float64) float64 {
	cold := f.coldness * math.Exp(min(0, z-f.startCharge)/c.warmingWidth)
	return 1 + cold + emptyRise*math.Exp(-max(z, 0)/emptyWidth)
}

// cellV is the voltage that the filter expects, and how that changes with each state.
func (f *filter) cellV(c *cell, l *load) (volts float64, slopes vector) {
	restV, restSlope := c.openCircuit(f.x[charge])
	factor := f.resistanceFactor(c, f.x[charge])
	slopes[charge] = restSlope
	slopes[gain] = restV
	slopes[departure] = 1
	volts = f.x[gain]*restV + f.x[departure]
	for k, amps := range l.amps {
		slopes[ohms+k] = -factor * amps
		volts -= factor * amps * f.x[ohms+k]
	}
	slopes[loadError] = -l.promptSagV
	return volts - l.promptSagV*f.x[loadError], slopes
}

// promptSagV is the part of the sag that follows the load within seconds.
func (f *filter) promptSagV(c *cell, l *load) (volts float64) {
	for k := series; k < slow; k++ {
		volts += l.amps[k] * f.x[ohms+k]
	}
	return volts * f.resistanceFactor(c, f.x[charge])
}

// update takes a measurement that differs by surprise from what was expected.
func (f *filter) update(surprise, noiseVariance float64, slopes *vector) {
	var spread vector
	variance := noiseVariance
	for a := range states {
		for b := range states {
			spread[a] += f.p[a][b] * slopes[b]
		}
		variance += slopes[a] * spread[a]
	}
	sigmas := math.Abs(surprise) / math.Sqrt(variance)
	counted := min(sigmas, outlierSigmas)
	f.logFit -= counted*(sigmas-counted/2) + math.Log(variance)/2
	variance *= max(1, sigmas/outlierSigmas)
	for a := range states {
		share := spread[a] / variance
		f.x[a] += share * surprise
		for b := range states {
			f.p[a][b] -= share * spread[b]
		}
	}
}

// size is the capacity as a share of the label.
func (f *filter) size() float64 { return f.capacity / (1 + f.x[stretch]) }

// ohmAh is the whole resistance of the warm cell under a lasting load.
func (f *filter) ohmAh() (sum float64) {
	for k := range resistances {
		sum += f.x[ohms+k]
	}
	return max(0, sum)
}

// loadedV is the voltage at a state of charge under a lasting power, in volts times C.
func (f *filter) loadedV(c *cell, z, power float64) float64 {
	restV, _ := c.openCircuit(z)
	restV *= f.x[gain]
	return (restV + math.Sqrt(max(0, restV*restV-4*f.ohmAh()*f.resistanceFactor(c, z)*power))) / 2
}

// left is the energy down to the cut-off, in volts times the label's charge. The peak power reaches the cut-off first.
//
// Its weight is the prior chance of such a pack on such an aircraft. Pilots fit packs that can carry theirs, so a heavy
// early sag is likelier to fade with warmth than to strand much of the charge.
func (f *filter) left(c *cell, meanPower, peakPower float64) normal {
	// endSpread is how far the knee may be from where the curve has it.
	const endSpread = 0.02
	const pieces = 4
	z := max(0, f.x[charge])
	end := bisect(0, z, 8, func(z float64) bool { return f.loadedV(c, z, peakPower) >= f.x[gain]*c.cutOffV })
	usable := z - end
	meanV := 0.0
	for i := range pieces {
		meanV += f.loadedV(c, end+usable*(float64(i)+0.5)/pieces, meanPower) / pieces
	}
	variance := f.p[charge][charge] - 2*usable*f.p[charge][stretch] + usable*usable*f.p[stretch][stretch]
	variance = max(0, variance) + endSpread*endSpread*usable
	const usualStranded, leastChance = 0.2, 0.02
	chance := leastChance + math.Exp(-end*end/(usualStranded*usualStranded))
	return normal{Weight: chance, Mean: usable * meanV * f.size(), Spread: math.Sqrt(variance+1e-6) * meanV * f.size()}
}
