package battery

import (
	"math"
	"slices"

	"petrel/energy"
)

// CautiousShare is the quantile that the guard goes by: the pack holds less than it says one time in three.
// The reserve covers those times.
const CautiousShare = 1.0 / 3

// doubtingShare takes its place while a sensor is doubted, and for a weak pack.
const doubtingShare = 1.0 / 6

// Longer than gapS between readings is a gap, in which nothing was measured.
const gapS = 1.5

// standInMargin is how much dearer a model is counted that stands in for the sensor.
const standInMargin = 1.05

// The share by which a power that was not measured may be off: the model's in calm flight, and any other.
const (
	calmSpread = 0.05
	wideSpread = 0.25
)

// Doubt is a reason why the guard knows less than it should.
type Doubt string

// The doubts about the battery.
const (
	NoCurrent    Doubt = "no battery current is measured; Petrel estimates the charge from the energy model and the voltage"
	LowCurrent   Doubt = "the current reads too low for this aircraft; Petrel estimates the charge from the energy model and the voltage"
	HighCurrent  Doubt = "the current reads too high for this aircraft; Petrel estimates the charge from the energy model and the voltage"
	NoVoltage    Doubt = "the battery voltage is missing or not plausible; the guard cannot notice a weak pack"
	StuckVoltage Doubt = "the battery voltage does not fall; the guard cannot notice a weak pack"
	WeakPack     Doubt = "the pack empties faster than the measured current explains: it is weak, " +
		"or the current sensor reads low; the estimate has been lowered"
	Exhausted Doubt = "the battery voltage is near its cut-off; Petrel treats the battery as empty"
)

// Stage is where the aircraft is during a reading.
type Stage uint8

// The stages.
const (
	// NearGround is armed, and perhaps in the air. The power there says nothing about the sensor.
	NearGround Stage = iota
	Aloft
	// Landed is armed and on the ground, and Resting disarmed.
	Landed
	Resting
)

// Reading is a stretch of flight as the sensors and the model saw it. Unknown numbers are NaN.
type Reading struct {
	Seconds float64
	Stage   Stage
	// WeakestV is VoltageV, or lower if a smart pack has a weak cell.
	VoltageV, WeakestV, CurrentA float64
	// SmartCharge is a smart pack's own share left.
	SmartCharge float64
	// ExpectedW is the model's power for the motion, and LeastW its lowest for that climb in any wind.
	// Both are 0 for a log without motion, whose current is then taken on trust.
	ExpectedW, LeastW float64
	// Strained means that the aircraft works much harder than in a hover, where the model knows least.
	Strained bool
}

// Expect fills in what a model makes of a movement. enduranceMps is the model's airspeed of least power.
func (r *Reading) Expect(model *energy.Model, enduranceMps float64, movement energy.Movement, wind energy.Wind) {
	r.ExpectedW = model.PowerW(movement, wind)
	r.LeastW = model.PowerW(energy.Movement{EastMps: enduranceMps, UpMps: movement.UpMps}, energy.Wind{})
	// Through a gap the vehicle may have done anything.
	if r.Seconds > gapS {
		r.ExpectedW = max(r.ExpectedW, model.LevelW(0))
	}
}

// Level is how much the battery holds, as the guard counts it.
type Level struct{ LeftJ, CapacityJ, ReserveJ float64 }

// Gauge follows the battery through a flight. It judges each reading, and gives the estimator those that can be believed.
type Gauge struct {
	// bank is nil if the capacity is not known.
	bank         *bank
	start        Start
	reserveShare float64
	current      currentCheck
	voltage      voltageCheck

	steps   []step
	pending stepSum
	// lastW is the last power that was counted, and guessedS the time for which the model stood in.
	lastW, guessedS float64
	// leftJ is the bank's at the cautious quantile, and spentJ what was drawn since the pack was full.
	leftJ, spentJ float64
	// exhaustedJ is spentJ when the voltage was last near the cut-off, or 0.
	exhaustedJ      float64
	weak, unplugged bool
	// recounted is true once a doubt about the current has been applied to the steps before it.
	recounted bool
}

// NewGauge starts from a pack as it stands. fitted says that the energy model is this aircraft's own.
// Without the pack's capacity it still judges the current.
func NewGauge(start Start, reserveShare float64, fitted bool) *Gauge {
	g := &Gauge{current: currentCheck{fitted: fitted}}
	g.Relabel(start, reserveShare)
	return g
}

// Relabel counts the flight so far again, from another account of the pack at take-off.
func (g *Gauge) Relabel(start Start, reserveShare float64) {
	if start.LabelJ == 0 {
		// The voltage can still be watched for the cut-off.
		if !g.Known() {
			g.start = start
		}
		return
	}
	g.start = start
	g.reserveShare = reserveShare
	g.bank = replay(start, g.steps)
	g.estimate()
}

func replay(start Start, steps []step) *bank {
	b := newBank(start)
	for _, s := range steps {
		b.add(s)
	}
	return b
}

func (g *Gauge) estimate() {
	// The doubt must not come and go with each reading.
	const sure, unsure = 0.9, 0.6
	weakChance := g.bank.logSize().below(math.Log(fadedShare * g.start.expectedShare()))
	g.weak = weakChance > sure || g.weak && weakChance > unsure
	g.leftJ = g.bank.leftJ().quantile(g.caution(weakChance))
	g.spentJ = g.bank.spentJ()
}

// caution is the quantile to go by. It falls as the pack becomes likelier weak than not, since such packs end abruptly.
func (g *Gauge) caution(weakChance float64) float64 {
	if g.current.doubt != "" || g.voltage.doubt != "" {
		return doubtingShare
	}
	const even, likely = 0.5, 0.8
	weakness := min(max((weakChance-even)/(likely-even), 0), 1)
	return CautiousShare + weakness*(doubtingShare-CautiousShare)
}

// Known reports whether there is a Level.
func (g *Gauge) Known() bool { return g.bank != nil }

// Add counts a reading, and reports whether its current could be believed.
func (g *Gauge) Add(r Reading) (credible bool) {
	if r.Stage == Resting && !g.recovering(r) {
		return false
	}
	watts, measured := g.power(r)
	// A second sensor may give a voltage while the autopilot's monitor does not.
	if !(r.WeakestV > 0 && r.WeakestV <= 2*r.VoltageV) {
		r.WeakestV = r.VoltageV
	}
	credible = g.current.doubt == "" && !math.IsNaN(watts) && r.Seconds <= gapS
	switch {
	case r.ExpectedW == 0:
	case r.Stage == Aloft && r.Seconds <= gapS:
		credible = g.current.judge(r, watts)
		g.recount()
	default:
		credible = credible && watts >= 0
	}
	if (!credible || !measured) && r.Stage != Landed && r.Stage != Resting {
		g.guessedS += r.Seconds
	}
	spread := 0.0
	if !credible || r.Stage == Aloft && g.current.sinking(r, watts) {
		watts, spread = g.standIn(r)
	}
	g.lastW = watts
	// Near the ground a dead current sensor cannot be told, and the sag would pass for an empty pack.
	volts := 0.0
	if g.voltage.judge(r, g.start, g.usedJ()) && r.Seconds <= gapS && (r.Stage == Aloft || r.Stage == Resting) {
		volts = r.WeakestV
	}
	if !g.pending.takes(r.Seconds, volts) {
		g.finishStep()
	}
	g.pending.add(r, watts, spread, volts)
	if g.pending.full(g.start.LabelJ) {
		g.finishStep()
	}
	return credible && measured
}

// power is what a reading's current draws. While the voltage is not plausible the pack's estimated resting voltage
// stands in for it, which counts a few per cent high, and measured is false.
func (g *Gauge) power(r Reading) (watts float64, measured bool) {
	volts := r.VoltageV
	measured = !g.Known() || g.start.Cells == 0 || plausibleCellV(g.start.cellV(volts))
	if !measured {
		cellV, _ := g.bank.cell.openCircuit(g.bank.state(charge).Mean)
		volts = cellV * float64(g.start.Cells)
	}
	if math.IsInf(volts*r.CurrentA, 0) {
		return math.NaN(), measured
	}
	return volts * r.CurrentA, measured
}

// recount goes over the flight again when the current is first doubted. The sensor may have read low for a while or all along,
// and the model's joules would then look like a sudden load that the voltage does not answer.
func (g *Gauge) recount() {
	if g.current.doubt == "" || g.recounted || !g.Known() {
		return
	}
	const lowShare = 0.9
	g.recounted = true
	g.finishStep()
	g.steps = slices.Clone(g.steps)
	for i, s := range g.steps {
		if modelW := float32(g.current.scale()) * s.modelW; s.PowerW < lowShare*modelW {
			g.steps[i].PowerW = standInMargin * modelW
			g.steps[i].PowerSpread = calmSpread
		}
	}
	g.Relabel(g.start, g.reserveShare)
}

// recovering reports whether a reading at rest is still of the pack that flew.
func (g *Gauge) recovering(r Reading) bool {
	// A resting voltage tells the charge no better than this in the flat middle of a curve.
	const clearlyMore = 0.3
	cellV := g.start.cellV(r.VoltageV)
	g.unplugged = g.unplugged || !g.Known() || !(cellV > 0) || g.bank.cell.chargeAt(cellV) > g.bank.state(charge).Mean+clearlyMore
	return !g.unplugged
}

// standIn is the power of a reading whose current cannot be believed, and the share by which that may be off.
func (g *Gauge) standIn(r Reading) (watts, spread float64) {
	if r.Stage == Landed || r.Stage == Resting {
		return 0, 0
	}
	switch {
	case !(r.ExpectedW > 0):
		return g.lastW, wideSpread
	case r.Strained || r.Seconds > gapS:
		return g.StandIn() * r.ExpectedW, wideSpread
	}
	return g.StandIn() * r.ExpectedW, calmSpread
}

func (g *Gauge) finishStep() {
	s, counts := g.pending.finish()
	if !counts {
		return
	}
	g.steps = append(g.steps, s)
	if g.Known() {
		g.bank.add(s)
		g.estimate()
	}
	if g.voltage.exhausted() {
		g.exhaustedJ = g.spentJ
	}
}

// usedJ has been counted since take-off.
func (g *Gauge) usedJ() float64 {
	if !g.Known() {
		return 0
	}
	return g.bank.usedJ + g.pending.joules
}

// Level is what the guard goes by. The capacity is the energy from full down to the cut-off, by the same quantile.
func (g *Gauge) Level() Level {
	capacityJ := g.spentJ + max(g.leftJ, g.pending.joules)
	level := Level{LeftJ: max(0, g.leftJ-g.pending.joules), CapacityJ: capacityJ, ReserveJ: g.reserveShare * capacityJ}
	if g.voltage.exhausted() {
		level.LeftJ = 0
	}
	return level
}

// LeftJ is the estimator's energy left at any quantile: the pack holds less than this with that chance.
func (g *Gauge) LeftJ(share float64) float64 {
	return max(0, g.bank.leftJ().quantile(share)-g.pending.joules)
}

// Exhausted reports whether the voltage has stayed near the cut-off.
func (g *Gauge) Exhausted() bool { return g.voltage.exhausted() }

// StandIn is how many times the model's power is counted while the current cannot be believed.
func (g *Gauge) StandIn() float64 { return standInMargin * g.current.scale() }

// Shown is how many times the model's power the believed readings show; 0 until there are some.
func (g *Gauge) Shown() float64 { return g.current.shown() }

// CurrentDoubted reports whether the model is standing in for the current sensor.
func (g *Gauge) CurrentDoubted() bool { return g.current.doubt != "" }

// Measured reports whether the current could be believed for nearly the whole flight, so that it may be learned from.
func (g *Gauge) Measured() bool {
	const mostGuessed = 0.2
	measuredS := g.current.trusted.seconds
	if g.Known() && g.current.overLeast.seconds == 0 {
		measuredS = g.bank.loadedS - g.guessedS
	}
	return g.guessedS <= mostGuessed*measuredS
}

// Doubts are those that hold now.
func (g *Gauge) Doubts() []Doubt {
	doubts := []Doubt{g.current.doubt, g.voltage.doubt}
	if g.voltage.exhausted() {
		doubts = append(doubts, Exhausted)
	}
	if g.weak {
		doubts = append(doubts, WeakPack)
	}
	return slices.DeleteFunc(doubts, func(d Doubt) bool { return d == "" })
}
