package guard

import (
	"cmp"
	"math"

	"petrel/energy"
)

const (
	// The current is compared with the model over recentS, once it has been for judgedAfterS.
	recentS, judgedAfterS = 15, 3
	// What this aircraft really draws is learnt over settledS, and known after knownAfterS.
	settledS, knownAfterS = 60, 20
	// A model that stands in for the sensor is counted so much dearer.
	standInMargin = 1.05
	// Longer than this between readings is a gap, in which nothing was measured.
	gapS = 1
)

// Doubt is a reason why the guard knows less than it should.
type Doubt string

// The doubts about the battery.
const (
	NoCurrent    Doubt = "no battery current is measured; the guard counts by the model and the voltage"
	LowCurrent   Doubt = "the current reads too low for this aircraft; the guard counts by the model and the voltage"
	HighCurrent  Doubt = "the current reads too high for this aircraft; the guard counts by the model and the voltage"
	NoVoltage    Doubt = "no credible battery voltage is measured; the guard cannot notice a weak pack"
	StuckVoltage Doubt = "the battery voltage does not fall; the guard cannot notice a weak pack"
	WeakPack     Doubt = "the pack empties faster than the count says: it is weak, or the current reads low; the guard goes by the pack"
)

// Reading is a stretch of flight as the sensors and the model saw it. Unknown numbers are NaN.
type Reading struct {
	Seconds float64
	// WeakestV is VoltageV, or lower if a smart pack has a weak cell.
	VoltageV, WeakestV, CurrentA float64
	// SmartCharge is a smart pack's own share left.
	SmartCharge float64
	// ExpectedW is the model's power for the motion, and LeastW its lowest for that climb in any wind.
	ExpectedW, LeastW float64
	// Strained means that the aircraft works much harder than in a hover, where the model knows least.
	Strained bool
	// Steady is how it is flying, or nil while it speeds up or slows down.
	Steady *Effort
	// Aloft is false near the ground, where power says nothing about the sensor, and Landed true on it.
	Aloft, Landed bool
}

// average compares measured with modelled energy, and forgets.
type average struct{ measuredJ, modelJ, seconds float64 }

func (a *average) add(seconds, measuredW, modelW, memoryS float64) {
	keep := math.Exp(-seconds / memoryS)
	a.measuredJ = a.measuredJ*keep + seconds*measuredW
	a.modelJ = a.modelJ*keep + seconds*modelW
	a.seconds += seconds
}

func (a average) ratio() float64 { return a.measuredJ / a.modelJ }

// Gauge follows the battery through a flight, and trusts no single reading. The model, which stands for the time
// aloft, checks the current; the voltage checks both; and a smart pack's own count checks all three.
type Gauge struct {
	Battery      energy.Battery
	ReserveShare float64
	// fitted is true if the model is this aircraft's own, and so says what the current should be.
	fitted bool

	// trusted is of the readings that were believed, and sagging of those from which the resistance was found.
	overLeast, overExpected, trusted, sagging average
	// peakScale is the highest that trusted has been.
	peakScale        float64
	current, voltage Doubt
	// distrustedS is the time aloft for which the model stood in.
	distrustedS float64
	// These are what a smart pack said first and last; nil if it has not.
	smartFirst, smartLast *smartReport
	// movedV is the voltage when it last changed, and movedJ the energy used by then.
	movedV, movedJ float64
	history        history
	steps          loadSteps
	strain         strain
}

// smartReport is a smart pack's own share left, and the count when it said so.
type smartReport struct{ charge, usedJ float64 }

// NewGauge starts from a battery as it stands. fitted says that the model is this aircraft's own.
// Without the battery's capacity it still judges the current.
func NewGauge(battery energy.Battery, reserveShare float64, fitted bool) *Gauge {
	if battery.CapacityJ == 0 {
		battery = energy.Battery{}
	}
	return &Gauge{Battery: battery, ReserveShare: reserveShare, fitted: fitted, movedJ: battery.UsedJ}
}

// Relabel goes on counting from another account of what the battery held at take-off.
func (g *Gauge) Relabel(s Supply) {
	if s.Known() {
		s.Battery.UsedJ = g.Battery.UsedJ
		g.Battery = s.Battery
		g.ReserveShare = s.ReserveShare
	}
}

// Known reports whether there is a Level.
func (g *Gauge) Known() bool { return g.Battery.CapacityJ > 0 }

// Add counts a reading, and reports whether its current could be believed.
func (g *Gauge) Add(r Reading) (credible bool) {
	watts := r.VoltageV * r.CurrentA
	credible = g.current == "" && watts >= 0 && r.Seconds <= gapS
	if r.Aloft && r.Seconds <= gapS {
		credible = g.judgeCurrent(r, watts)
	}
	switch {
	case r.Landed && !credible:
		watts = 0
	case !credible:
		watts = g.StandIn() * r.ExpectedW
		g.distrustedS += r.Seconds
	}
	g.draw(r, watts, credible)
	if r.SmartCharge >= 0 && (g.smartLast == nil || r.SmartCharge != g.smartLast.charge) {
		g.smartLast = &smartReport{charge: r.SmartCharge, usedJ: g.Battery.UsedJ}
		g.smartFirst = cmp.Or(g.smartFirst, g.smartLast)
	}
	g.history.add(&g.Battery, r.Seconds*watts/r.VoltageV)
	return credible
}

// draw counts watts, and gives the battery its voltage with the current that explains the sag.
func (g *Gauge) draw(r Reading, watts float64, credible bool) {
	b, volts := &g.Battery, math.NaN()
	if g.judgeVoltage(r) && r.Aloft && r.Seconds <= gapS {
		volts = r.WeakestV
	}
	if credible && volts > 0 {
		g.steps.add(r.Seconds, volts, volts*r.CurrentA)
		b.RaiseOhms(g.steps.leastOhms())
	} else {
		g.steps.interrupt()
	}
	if b.Ohms == 0 && volts > 0 {
		g.sagging.add(r.Seconds, watts, r.ExpectedW, settledS)
	}
	if b.Ohms == 0 || g.sagging.seconds == 0 {
		b.Draw(r.Seconds, watts, volts, watts/r.VoltageV)
		return
	}
	// The resistance is in the amperes of the time when it was measured, right or wrong.
	loadW := g.sagging.ratio() * r.ExpectedW
	if credible {
		// A reading that has risen for no reason that the model knows would explain away too much of the voltage.
		const mostRisen = 1.2
		risen := g.overExpected.ratio() / g.sagging.ratio()
		loadW = watts
		if risen > mostRisen && !r.Strained {
			loadW *= mostRisen / risen
		}
		b.Draw(r.Seconds, watts, volts, loadW/r.VoltageV)
		return
	}
	// The sag of a heavy load that is only guessed at would pass for an empty pack. So it is read as current, and not as charge,
	// but for what it has grown by since the aircraft began to work this hard.
	if r.Strained && b.CellV() > 0 && volts > 0 {
		const mostOverModel = 1.7
		sagW, bounded := g.strain.bound(r, b.SagW(volts))
		if !bounded {
			sagW = volts * (b.CellV()*float64(b.Cells) - volts) / b.Ohms
			volts = math.NaN()
		}
		watts *= min(max(sagW/loadW, 1), mostOverModel)
		loadW = sagW
	}
	b.Draw(r.Seconds, watts, volts, loadW/r.VoltageV)
}

// Scales are how many times the model's power the aircraft was counted as drawing: lately, and while its sag was measured. 0 is unknown.
type Scales struct {
	Lately  float64 `json:"lately"`
	Sagging float64 `json:"sagging"`
}

// Scales are what a restart needs to go on counting in the same joules.
func (g *Gauge) Scales() (s Scales) {
	s.Lately = g.Shown()
	if g.sagging.seconds > 0 && g.Battery.Ohms > 0 {
		s.Sagging = g.sagging.ratio()
	}
	return s
}

// Recall takes up the scales from before a restart, for a model that hovers at hoverW.
func (g *Gauge) Recall(s Scales, hoverW float64) {
	if s.Lately > 0 {
		g.trusted.add(knownAfterS, s.Lately*hoverW, hoverW, settledS)
	}
	if s.Sagging > 0 {
		g.sagging.add(knownAfterS, s.Sagging*hoverW, hoverW, settledS)
	}
}

// StandIn is how many times the model's power is counted while the current cannot be believed.
func (g *Gauge) StandIn() float64 { return standInMargin * g.scale() }

func (g *Gauge) scale() float64 {
	switch {
	case g.trusted.seconds <= judgedAfterS:
		return 1
	case g.fitted || g.trusted.seconds < knownAfterS:
		return max(1, g.trusted.ratio())
	}
	return g.trusted.ratio()
}

// credibleRange is the least share of the model's lowest power, and the greatest of its expected one, that the aircraft could be drawing.
// A built-in model is of another aircraft, and rules out only the absurd until this one has shown what it draws.
func (g *Gauge) credibleRange() (low, high float64) {
	const fittedLow, fittedHigh, builtinLow, fallen = 0.8, 3, 0.1, 0.7
	low, high = builtinLow, math.Inf(1)
	if g.fitted {
		low, high = fittedLow, fittedHigh
	}
	return max(low, fallen*g.peakScale), high
}

func (g *Gauge) judgeCurrent(r Reading, watts float64) (credible bool) {
	if math.IsNaN(watts) {
		g.current = NoCurrent
		return false
	}
	g.overLeast.add(r.Seconds, watts, r.LeastW, recentS)
	g.overExpected.add(r.Seconds, watts, r.ExpectedW, recentS)
	low, high := g.credibleRange()
	// A single reading far out of range is left out before the average has moved. A current that was
	// doubted must come back to what is expected: under a heavy load, even half of it would clear the limit.
	const collapsed, recovered = 0.8, 0.9
	sudden := watts < collapsed*low*r.LeastW || watts > high*r.ExpectedW
	stillLow := g.current == LowCurrent && g.overExpected.ratio() < recovered*g.scale()
	switch {
	case g.overLeast.seconds < judgedAfterS:
		g.current = ""
	case g.overLeast.ratio() < low || stillLow:
		g.current = LowCurrent
	case g.overExpected.ratio() > high:
		g.current = HighCurrent
	default:
		g.current = ""
	}
	if sudden || g.current != "" {
		return false
	}
	g.trusted.add(r.Seconds, watts, r.ExpectedW, settledS)
	if g.trusted.seconds >= knownAfterS && !r.Strained {
		g.peakScale = max(g.peakScale, g.trusted.ratio())
	}
	return true
}

func (g *Gauge) judgeVoltage(r Reading) (credible bool) {
	b := &g.Battery
	if b.Cells == 0 {
		return false
	}
	// No lithium cell holds an aircraft up outside these, so such a reading is a loose lead.
	const lowestCellV, highestCellV = 2.3, 4.7
	const stillV, stillShare = 0.005, 0.15
	cellV := r.VoltageV / float64(b.Cells)
	switch {
	case !(cellV >= lowestCellV && cellV <= highestCellV):
		g.voltage = NoVoltage
	case math.Abs(r.VoltageV-g.movedV) > stillV:
		g.voltage = ""
		g.movedV = r.VoltageV
		g.movedJ = b.UsedJ
	case b.UsedJ-g.movedJ > stillShare*b.CapacityJ:
		g.voltage = StuckVoltage
	}
	return g.voltage == ""
}

// Level is the most pessimistic that is credible.
func (g *Gauge) Level() Level {
	leftJ, capacityJ := g.Battery.Estimate()
	if first, last := g.smartFirst, g.smartLast; last != nil {
		// Its share is of what it really holds, which shows once that has fallen far enough.
		const leastFall = 0.1
		if fallen := first.charge - last.charge; fallen >= leastFall {
			capacityJ = min(capacityJ, (last.usedJ-first.usedJ)/fallen)
		}
		leftJ = max(0, min(leftJ, last.charge*capacityJ-(g.Battery.UsedJ-last.usedJ)))
	}
	return Level{LeftJ: leftJ, CapacityJ: capacityJ, ReserveJ: g.ReserveShare * capacityJ}
}

// Shown is how many times the model's power the believed readings show; 0 until there are some.
func (g *Gauge) Shown() float64 {
	if g.trusted.seconds <= judgedAfterS {
		return 0
	}
	return g.trusted.ratio()
}

// CurrentDoubted reports whether the model is standing in for the current sensor.
func (g *Gauge) CurrentDoubted() bool { return g.current != "" }

// Measured reports whether the current could be believed for nearly the whole flight, so that it may be learnt from.
func (g *Gauge) Measured() bool {
	const mostDistrusted = 0.2
	return g.distrustedS <= mostDistrusted*g.trusted.seconds
}

// Doubts are those that hold now.
func (g *Gauge) Doubts() (doubts []Doubt) {
	for _, d := range []Doubt{g.current, g.voltage} {
		if d != "" {
			doubts = append(doubts, d)
		}
	}
	const weakShare = 0.8
	if g.Level().CapacityJ < weakShare*g.Battery.CapacityJ {
		doubts = append(doubts, WeakPack)
	}
	return doubts
}
