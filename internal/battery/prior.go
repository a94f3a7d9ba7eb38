package battery

import (
	"cmp"
	"math"
	"slices"

	"petrel/energy"
)

// Start is what is known of a pack before its flight.
type Start struct {
	// Chemistry is one of energy.Chemistries, or empty if Cells is 0: the voltage is then not used.
	Chemistry string `json:"chemistry"`
	Cells     int    `json:"cells"`
	// LabelJ is 0 if the capacity is not known.
	LabelJ float64 `json:"label_j"`
	// VoltageV is the pack's at rest, or 0. InFlight means that it was under load, and that the rest was not seen.
	VoltageV float64 `json:"voltage_v"`
	InFlight bool    `json:"in_flight,omitempty"`
	// DrawnJ has been drawn since the pack was full, by the autopilot's count.
	DrawnJ float64 `json:"drawn_j"`
	// SmartCharge is a smart pack's own share left, or nil.
	SmartCharge *float64 `json:"smart_charge,omitempty"`
	// Learnt is what earlier flights say of the logarithm of q. What its weights lack of 1 is left to packs at large.
	Learnt mixture `json:"learnt,omitempty"`
	// VoltageGain is what they say of the power module; zero if nothing.
	VoltageGain normal `json:"voltage_gain,omitzero"`
}

// Curve is the chemistry's table; zero if the voltage is not used.
func (s Start) Curve() energy.Chemistry { return energy.Chemistries()[s.Chemistry] }

// cell falls back on a LiPo, whose curve then only turns energy into charge.
func (s Start) cell() *cell { return cmp.Or(cells[s.Chemistry], cells["lipo"]) }

// moduleSpread is how far the voltage of a power module that has not been learned may be off.
const moduleSpread = 0.017

func (s Start) gain() normal { return cmp.Or(s.VoltageGain, normal{Mean: 1, Spread: moduleSpread}) }

// cellV is one cell's share of the voltage, corrected for the power module's known error; 0 if there is none.
func (s Start) cellV(packV float64) float64 {
	if s.Cells == 0 {
		return 0
	}
	return packV / float64(s.Cells) / s.gain().Mean
}

// warmth is one of the candidates for w.
type warmth struct {
	coldness, chance float64
	// soundChance is that of holding the label. A pack that sags much at first seldom does.
	soundChance float64
}

var warmths = []warmth{
	{coldness: 0.07, chance: 0.3, soundChance: 0.65},
	{coldness: 0.65, chance: 0.45, soundChance: 0.45},
	{coldness: 2.7, chance: 0.25, soundChance: 0.16},
}

// sizes is the prior of the logarithm of q.
func (s Start) sizes(w warmth) mixture {
	const absurdChance = 0.07
	atLarge := mixture{
		{Weight: w.soundChance, Mean: 0, Spread: 0.04},
		{Weight: 1 - w.soundChance - absurdChance, Mean: math.Log(0.8), Spread: 0.18},
		// A spent pack, a wrong label, or a current sensor that is far off.
		{Weight: absurdChance, Mean: math.Log(0.55), Spread: 0.4},
	}
	return slices.Concat(s.Learnt, atLarge.scaled(1-s.Learnt.weight()))
}

// fromCharger is the charge of most packs at the autopilot's boot: a little under the top of the curve.
var fromCharger = normal{Weight: 0.75, Mean: 0.992, Spread: 0.01}

// fullChance is the chance that the pack is straight from the charger, and only the power module makes it seem otherwise.
func (s Start) fullChance() float64 {
	c := s.cell()
	fullV, slope := c.openCircuit(fromCharger.Mean)
	spreadV := math.Hypot(s.gain().Spread*fullV, fromCharger.Spread*slope)
	full := fromCharger.Weight * mixture{{Weight: 1, Mean: fullV, Spread: spreadV}}.density(s.cellV(s.VoltageV))
	other := (1 - fromCharger.Weight) / (fullV - c.restV[1])
	return full / (full + other)
}

// charges are the candidates for z₀, for a capacity.
func (s Start) charges(capacity float64) mixture {
	full := fromCharger
	full.Mean -= s.DrawnJ / (capacity * s.LabelJ)
	if s.SmartCharge != nil {
		return mixture{{Weight: 1, Mean: *s.SmartCharge, Spread: smartSpread}}
	}
	cellV := s.cellV(s.VoltageV)
	if cellV == 0 {
		return mixture{full}
	}
	const widestSpread, usualSagV = 0.15, 0.15
	c := s.cell()
	if s.InFlight {
		return mixture{{Weight: 1, Mean: c.chargeAt(cellV + usualSagV), Spread: widestSpread}}
	}
	// The rest may hold any charge, so of those only the ones near what the voltage shows are tried.
	const fullest = 0.95
	shown := c.chargeAt(cellV)
	_, slope := c.openCircuit(shown)
	spread := min(widestSpread, math.Hypot(s.gain().Spread*cellV, c.restSpreadV)/slope)
	return mixture{full, {Weight: (1 - full.Weight) * spread * math.Sqrt(2*math.Pi), Mean: min(shown, fullest), Spread: spread}}
}

// candidates are the filters before their first reading.
func (s Start) candidates() (filters []filter) {
	// The capacities run from 14% to 135% of the label, a tenth apart.
	const smallest, largest, apart = -20, 3, 0.1
	for _, w := range warmths {
		sizes := s.sizes(w)
		for i := smallest; i <= largest; i++ {
			logSize := apart * float64(i)
			// The candidate stands for the prior's part in its neighbourhood.
			size := sizes.near(logSize, apart/2)
			for _, start := range s.charges(math.Exp(size.Mean)) {
				f := s.candidate(size, start, w.coldness)
				f.logFit = math.Log(start.Weight * w.chance)
				filters = append(filters, f)
			}
		}
	}
	return filters
}

func (s Start) candidate(logSize, start normal, coldness float64) filter {
	// A pack's resistances are high or low together, and each has a smaller spread of its own.
	const commonSpread = 0.5
	ownSpread := [resistances]float64{0.2, 0.2, 0.8, 0.3}

	c := s.cell()
	f := filter{capacity: math.Exp(logSize.Mean), startCharge: start.Mean, coldness: coldness, logPrior: math.Log(logSize.Weight)}
	for state, n := range map[int]normal{
		charge: start, stretch: {Spread: logSize.Spread}, gain: s.gain(), departure: {Spread: c.restSpreadV},
	} {
		f.x[state] = n.Mean
		f.p[state][state] = n.Spread * n.Spread
	}
	for a, ohmAh := range c.ohmAh {
		f.x[ohms+a] = ohmAh
		for b, otherOhmAh := range c.ohmAh {
			f.p[ohms+a][ohms+b] = commonSpread * commonSpread * ohmAh * otherOhmAh
		}
		f.p[ohms+a][ohms+a] += ownSpread[a] * ownSpread[a] * ohmAh * ohmAh
	}
	return f
}
