package battery

import (
	"cmp"
	"math"
)

// leastDepth is the share of a pack that a flight must use to show its capacity.
const leastDepth = 0.3

// Discharge is what one flight showed of a pack. Releases up to 0.2 saved only the first three fields.
type Discharge struct {
	// CapacityJ is the energy from full to empty, in the joules of the aircraft's sensors.
	CapacityJ float64 `json:"capacity_j"`
	// Ohms is the whole pack's over the first seconds of a load, once it is warm.
	Ohms float64 `json:"ohms"`
	// Depth is the share of the pack that the flight used.
	Depth float64 `json:"depth"`
	// Spread is the share by which CapacityJ may be off, as a standard deviation.
	Spread float64 `json:"spread,omitempty"`
	// VoltageGain is what the power module read for each true volt.
	VoltageGain float64 `json:"voltage_gain,omitempty"`
	Cells       int     `json:"cells,omitempty"`
	LabelJ      float64 `json:"label_j,omitempty"`
	// UsedJ tells the flight from others, so that a log which is taught twice counts once.
	UsedJ float64 `json:"used_j,omitempty"`
}

func (d Discharge) sameFlight(other Discharge) bool { return d.UsedJ > 0 && d.UsedJ == other.UsedJ }

func (d Discharge) logCapacity() normal {
	// An old record rests on two resting voltages, which give the depth within about this share of the pack.
	const oldDepthSpread = 0.04
	return normal{Mean: math.Log(d.CapacityJ), Spread: cmp.Or(d.Spread, oldDepthSpread/max(d.Depth, leastDepth))}
}

// Discharge is what the flight so far shows of the pack. It is false if the flight was too short, or was not measured whole.
// The more of the voltage's recovery after the landing that the gauge has been given, the better it is.
func (g *Gauge) Discharge() (Discharge, bool) {
	if !g.Known() || g.start.Cells == 0 || g.start.InFlight || g.voltage.doubt == StuckVoltage || !g.Measured() || !g.sawVoltage() {
		return Discharge{}, false
	}
	// The flight is judged alone, or earlier ones would be counted again with each that follows.
	alone := g.start
	alone.Learnt = nil
	b := replay(alone, g.steps)
	size := b.logSize().merged()
	// The estimator's own spread leaves out how far its model is from a real pack.
	const leastSpread = 0.025
	cells := float64(g.start.Cells)
	d := Discharge{
		CapacityJ:   math.Exp(size.Mean) * g.start.LabelJ,
		Ohms:        (b.state(ohms+series).Mean + b.state(ohms+quick).Mean) * cells * cells * 3600 / b.labelAs,
		Spread:      max(leastSpread, size.Spread),
		VoltageGain: b.state(gain).Mean,
		Cells:       g.start.Cells,
		LabelJ:      g.start.LabelJ,
		UsedJ:       b.usedJ,
	}
	// A pack that reached its cut-off has shown what it holds, even if one weak cell ended it long before the curve did.
	if g.exhaustedJ > 0 {
		const belowNearCutOff = 0.04
		d.CapacityJ = min(d.CapacityJ, g.exhaustedJ/(1-belowNearCutOff))
	}
	d.Ohms = max(0, d.Ohms)
	d.Depth = b.usedJ / d.CapacityJ
	return d, d.Depth >= leastDepth
}

// sawVoltage reports whether most of the energy was drawn with a voltage to show for it.
func (g *Gauge) sawVoltage() bool {
	const leastShare = 0.7
	seenJ := 0.0
	for _, s := range g.steps {
		if s.VoltageV > 0 {
			seenJ += float64(s.Seconds * s.PowerW)
		}
	}
	return seenJ >= leastShare*g.bank.usedJ
}
