package battery

import (
	"cmp"
	"math"
	"slices"
)

// smartSpread is how far a smart pack's own count may be off.
const smartSpread = 0.03

// step is a second or a few of a discharge. A flight's steps are saved with its checkpoint, and run again after a restart.
type step struct {
	Seconds float32 `json:"s"`
	PowerW  float32 `json:"w"`
	// PowerSpread is 0 if the power was measured, and otherwise the share by which it may be off.
	PowerSpread float32 `json:"spread,omitempty"`
	// VoltageV is 0 if there was none to use.
	VoltageV float32 `json:"v,omitempty"`
	// SmartCharge is nil unless a smart pack told its share left.
	SmartCharge *float32 `json:"smart,omitempty"`
	// modelW is the energy model's power in the air.
	modelW float32
}

// bank is the estimator.
type bank struct {
	start Start
	cell  *cell
	// labelAs is the label's charge times the cells, so that watts over a cell's voltage count against it.
	labelAs float64
	filters []filter
	// weights add up to 1, and likeliest is the filter with the most.
	weights   []float64
	likeliest int

	// sagSeen is true once a voltage has been read under load.
	sagSeen bool
	load    load
	usedJ   float64
	// powerSpread is that of the last step.
	powerSpread float64
	// loadedS is the time under load, and flightW and flightVariance are of the power lately.
	loadedS, flightW, flightVariance float64
}

func newBank(start Start) *bank {
	b := &bank{start: start, cell: new(*start.cell()), filters: start.candidates()}
	b.labelAs = start.LabelJ / b.cell.nominalV
	b.weights = make([]float64, len(b.filters))
	if start.Cells > 0 && start.VoltageV > 0 && !start.InFlight {
		b.measureVoltage(start.VoltageV/float64(start.Cells), 1)
	}
	b.weigh()
	return b
}

func (b *bank) add(s step) {
	seconds, watts := float64(s.Seconds), float64(s.PowerW)
	// The voltage has shown how far off a power that is not measured has been lately.
	likelyW := watts
	if s.PowerSpread > 0 {
		likelyW *= 1 + b.state(loadError).Mean
	}
	b.usedJ += seconds * likelyW
	b.followPower(seconds, likelyW)

	measured := s.VoltageV > 0 && b.start.Cells > 0
	if !b.sagSeen {
		b.suitResistance()
		b.sagSeen = measured && b.loadedS > 0
	}
	cellV := float64(s.VoltageV) / float64(b.start.Cells)
	if !measured {
		cellV = b.expectedCellV(seconds, watts)
	}
	b.draw(seconds, watts/cellV, float64(s.PowerSpread))
	for i := range b.filters {
		b.filters[i].predict(b.cell, &b.load)
	}
	if measured {
		b.measureVoltage(cellV, seconds)
	}
	if s.SmartCharge != nil {
		b.measureCharge(float64(*s.SmartCharge), seconds)
	}
	b.weigh()
}

// suitResistance lowers the prior of the resistances for an aircraft that works its pack very hard.
func (b *bank) suitResistance() {
	flightC := b.inC(b.flightW / b.cell.nominalV)
	if flightC <= b.cell.hardestC {
		return
	}
	scale := b.cell.hardestC / flightC
	b.cell.hardestC = flightC
	for k := range resistances {
		b.cell.ohmAh[k] *= scale
		for i := range b.filters {
			b.filters[i].fade(ohms+k, scale, 0)
		}
	}
}

// expectedCellV is the mean voltage over a step in which none was read.
func (b *bank) expectedCellV(seconds, watts float64) float64 {
	f := &b.filters[b.likeliest]
	halfway := f.x[charge] - seconds*watts/(2*f.size()*b.start.LabelJ)
	return max(b.cell.cutOffV, f.loadedV(b.cell, halfway, b.inC(watts)))
}

// inC turns amperes into C of the label, and watts into volts times C.
func (b *bank) inC(amps float64) float64 { return 3600 * amps / b.labelAs }

// draw works out the load of a step.
func (b *bank) draw(seconds, amps, spread float64) {
	l := &b.load
	l.drawn = seconds * amps / b.labelAs
	l.amps[series] = b.inC(amps)
	for k := quick; k < resistances; k++ {
		l.amps[k] += (l.amps[series] - l.amps[k]) * -math.Expm1(-seconds/lagS[k])
	}
	// When the power begins to come from elsewhere, as when the model takes over from the sensor, its error is a new one.
	const handOverSpread = 0.15
	switch {
	case spread == 0:
		l.errorKept, l.errorAdded = 0, 0
	case spread > 2*b.powerSpread || spread < b.powerSpread/2:
		l.errorKept, l.errorAdded = 0, math.Pow(max(spread, handOverSpread), 2)
	default:
		l.errorKept = math.Exp(-seconds / loadErrorS)
		l.errorAdded = spread * spread * (1 - l.errorKept*l.errorKept)
	}
	b.powerSpread = spread
}

// loadedC is the least current that counts as flight, and not as the avionics.
const loadedC = 0.3

func (b *bank) followPower(seconds, watts float64) {
	const memoryS = 120
	if b.inC(watts/b.cell.nominalV) < loadedC {
		return
	}
	b.loadedS += seconds
	weight := min(1, seconds/min(b.loadedS, memoryS))
	b.flightW += weight * (watts - b.flightW)
	b.flightVariance += weight * ((watts-b.flightW)*(watts-b.flightW) - b.flightVariance)
}

func (b *bank) measureVoltage(cellV, seconds float64) {
	// These are of a second's mean: the voltage's noise, the current's, and the share of a fresh change of load
	// that the circuit gets wrong, as when the two are not read at the same moment.
	const noiseV, currentNoise, changeNoise = 0.015, 0.03, 0.4
	amps, likeliest := b.load.amps, &b.filters[b.likeliest]
	ohmAh := max(b.cell.ohmAh[series], likeliest.x[ohms+series]*likeliest.resistanceFactor(b.cell, likeliest.x[charge]))
	sagNoiseV := currentNoise * ohmAh * amps[series]
	variance := (noiseV*noiseV + sagNoiseV*sagNoiseV) / max(1, seconds)
	for k := quick; k <= middle; k++ {
		changeV := changeNoise * ohmAh * (amps[k-1] - amps[k])
		variance += changeV * changeV
	}
	b.load.promptSagV = likeliest.promptSagV(b.cell, &b.load)
	for i := range b.filters {
		f := &b.filters[i]
		expectedV, slopes := f.cellV(b.cell, &b.load)
		f.update(cellV-expectedV, variance, &slopes)
	}
}

func (b *bank) measureCharge(share, seconds float64) {
	// The count's error lasts, so all the reports of this long count as one.
	const lastingS = 10
	slopes := vector{charge: 1}
	for i := range b.filters {
		f := &b.filters[i]
		f.update(share-f.x[charge], smartSpread*smartSpread*lastingS/seconds, &slopes)
	}
}

func (b *bank) weigh() {
	for i := range b.filters {
		b.weights[i] = b.filters[i].logFit + b.filters[i].logPrior
	}
	b.likeliest = slices.Index(b.weights, slices.Max(b.weights))
	best, sum := b.weights[b.likeliest], 0.0
	for i, logWeight := range b.weights {
		b.weights[i] = math.Exp(logWeight - best)
		sum += b.weights[i]
	}
	for i := range b.weights {
		b.weights[i] /= sum
	}
}

// belief is the distribution of something that each filter has an estimate of. An estimate may bring a further weight.
func (b *bank) belief(of func(*filter) normal) (m mixture) {
	const negligible = 1e-3
	for i, weight := range b.weights {
		if weight > negligible {
			n := of(&b.filters[i])
			n.Weight = weight * cmp.Or(n.Weight, 1)
			m = append(m, n)
		}
	}
	return m
}

// leftJ is the energy that can be drawn at flight power before the cut-off.
func (b *bank) leftJ() mixture {
	meanPower, peakPower := b.inC(b.flightW), b.inC(b.flightW+math.Sqrt(b.flightVariance))
	return b.belief(func(f *filter) normal {
		left := f.left(b.cell, meanPower, peakPower)
		return normal{Weight: left.Weight, Mean: left.Mean * b.labelAs, Spread: left.Spread * b.labelAs}
	})
}

// spentJ is the energy from full down to now.
func (b *bank) spentJ() float64 {
	before := b.belief(func(f *filter) normal {
		halfwayV, _ := b.cell.openCircuit((1 + f.startCharge) / 2)
		return normal{Mean: max(0, 1-f.startCharge) * f.size() * b.labelAs * halfwayV}
	})
	return before.merged().Mean + b.usedJ
}

// logSize is the logarithm of q.
func (b *bank) logSize() mixture {
	return b.belief(func(f *filter) normal {
		return normal{Mean: math.Log(f.size()), Spread: math.Sqrt(f.p[stretch][stretch])}
	})
}

func (b *bank) state(state int) normal {
	return b.belief(func(f *filter) normal { return normal{Mean: f.x[state], Spread: math.Sqrt(f.p[state][state])} }).merged()
}
