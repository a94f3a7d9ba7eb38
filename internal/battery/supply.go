package battery

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"petrel/energy"
	"petrel/internal/units"
)

// Label is what the owner says of the pack. Zeros are unknown.
type Label struct {
	CapacityWh float64 `json:"capacity_wh"`
	Cells      int     `json:"cells"`
	// Chemistry is one of energy.Chemistries; any other leaves the voltage out.
	Chemistry  string  `json:"chemistry"`
	ReservePct float64 `json:"reserve_pct"`
}

// Rest is what the autopilot says of the pack while the vehicle is disarmed. Zeros are unknown, but for Charge, which is then NaN.
type Rest struct {
	VoltageV, Charge, CapacityAh float64
	// Uncounted means that CapacityAh leaves out a monitor that may not be of a further pack.
	Uncounted bool
	// SmartCells is a smart pack's own count, and FullV the full voltage that the motors were told.
	SmartCells int
	FullV      float64
}

// Supply is what the battery offers before take-off.
type Supply struct {
	Start Start
	// CapacityJ is the label, or less if flights have shown less. It is 0 if that is unknown, and the guard is then off.
	CapacityJ float64
	// StartJ is what the pack holds now.
	StartJ       float64
	ReserveShare float64
	// Margin is how many times its prediction a flight is allowed to cost.
	Margin float64
	// Doubts say what was assumed, and how to settle it.
	Doubts []string
}

// Note tells the pilot when nothing has been learned of such a pack, and is otherwise empty.
func (s Supply) Note() string {
	if !s.Known() || len(s.Start.Learnt) > 0 {
		return ""
	}
	return "nothing is known of this pack yet, so in flight the battery guard assumes less than its rated capacity, and may turn back early"
}

// Level is the supply as a gauge would show it.
func (s Supply) Level() Level {
	return Level{LeftJ: s.StartJ, CapacityJ: s.CapacityJ, ReserveJ: s.ReserveJ()}
}

// Known reports whether the battery can be guarded.
func (s Supply) Known() bool { return s.CapacityJ > 0 }

// ReserveJ is to be landed with.
func (s Supply) ReserveJ() float64 { return s.ReserveShare * s.CapacityJ }

// MarginJ is what a flight must be able to cost beyond its prediction.
func (s Supply) MarginJ(planJ float64) float64 { return planJ * (s.Margin - 1) }

// Charged is the supply of the same pack when full.
func (s Supply) Charged() Supply {
	s.StartJ = s.CapacityJ
	return s
}

// BudgetJ is the most that a flight may be predicted to cost.
func (s Supply) BudgetJ() float64 {
	if !s.Known() {
		return math.Inf(1)
	}
	return (s.StartJ - s.ReserveJ()) / s.Margin
}

// Covers refuses a flight that the battery cannot pay for, with whatever may have made it look emptier than it is.
func (s Supply) Covers(planJ float64) error {
	if planJ <= s.BudgetJ() {
		return nil
	}
	needJ := planJ*s.Margin + s.ReserveJ()
	cure := "charge it"
	if needJ > s.CapacityJ {
		cure = "even a full one is too small"
	}
	doubts := ""
	if len(s.Doubts) > 0 {
		doubts = " (" + strings.Join(s.Doubts, "; ") + ")"
	}
	const wh = units.JoulesPerWattHour
	return fmt.Errorf("the battery is %.1f Wh short: it holds %.1f Wh%s, and the flight needs %.1f Wh, "+
		"a margin of %.1f Wh and a reserve of %.1f Wh; %s",
		max(0.1, (needJ-s.StartJ)/wh), s.StartJ/wh, doubts, planJ/wh, s.MarginJ(planJ)/wh, s.ReserveJ()/wh, cure)
}

// planMargin covers the top of a fitted model's interval, and what the guard keeps in hand on the last leg.
// A built-in model's interval is a wide guess, and the guard soon measures the aircraft itself.
func planMargin(model *energy.Model) float64 {
	const builtin, least, inHand = 1.15, 1.05, 0.03
	if model.Evidence == nil {
		return builtin
	}
	_, high := model.Interval(energy.Cost{EnergyJ: 1})
	return max(least, high.EnergyJ+inHand)
}

// Assess finds what a resting pack holds.
func Assess(label Label, rest Rest, history History, model *energy.Model) Supply {
	s := Supply{ReserveShare: label.ReservePct / 100, Margin: planMargin(model)}
	start := &s.Start
	start.VoltageV = rest.VoltageV
	start.VoltageGain = history.Usual.voltageGain()
	s.countCells(label, rest)

	// Without a chemistry, the pack's mean voltage is taken as a little under its resting one.
	meanV := 0.9 * rest.VoltageV
	if start.Cells > 0 {
		meanV = float64(start.Cells) * start.Curve().NominalV()
	}
	countedJ := units.JoulesPerWattHour * rest.CapacityAh * meanV
	start.LabelJ = cmp.Or(units.JoulesPerWattHour*label.CapacityWh, countedJ)
	if rest.Uncounted && label.CapacityWh == 0 {
		s.doubt("a further battery monitor gives no voltage, or has the default BATTn_CAPACITY of 3300, " +
			"so its capacity is left out; for packs in parallel, set battery.capacity_wh")
	}
	s.recall(history)
	if start.LabelJ == 0 {
		s.Doubts = []string{"the battery guard is off: set battery.capacity_wh, or BATT_CAPACITY and a battery monitor"}
		return s
	}
	s.CapacityJ = start.expectedShare() * start.LabelJ
	s.StartJ = s.share(rest) * s.CapacityJ
	return s
}

// share is the lower of the autopilot's count and what the voltage shows.
func (s *Supply) share(rest Rest) float64 {
	start := &s.Start
	counted := 1.0
	if rest.Charge >= 0 && (rest.CapacityAh > 0 || rest.SmartCells > 0) {
		counted = rest.Charge
		start.DrawnJ = (1 - counted) * start.LabelJ
		if rest.SmartCells > 0 {
			start.SmartCharge = new(counted)
		}
	}
	if start.Cells == 0 {
		return counted
	}
	const farApart = 0.2
	shown := start.Curve().Share(start.cellV(rest.VoltageV))
	shown += start.fullChance() * (1 - shown)
	if shown < counted-farApart {
		s.doubt("the autopilot says %.0f%% but %.1f V on %d cells means %.0f%%; using that", 100*counted, rest.VoltageV, start.Cells, 100*shown)
	}
	return min(counted, shown)
}

func (s *Supply) doubt(format string, args ...any) {
	s.Doubts = append(s.Doubts, fmt.Sprintf(format, args...))
}

// recall applies what earlier flights have shown. A named pack needs no label.
func (s *Supply) recall(history History) {
	start, pack := &s.Start, history.Pack
	switch {
	case len(pack.Flights) == 0:
	case pack.Cells != start.Cells:
		s.doubt("pack %s had %d cells and this one has %d, so what was learned of it is not used", pack.Name, pack.Cells, start.Cells)
	default:
		if warning := pack.Fading(start.LabelJ); warning != "" {
			s.Doubts = append(s.Doubts, warning)
		}
		start.LabelJ = cmp.Or(start.LabelJ, pack.LabelJ())
	}
	if start.LabelJ > 0 {
		start.Learnt = history.learnt(start.Cells, start.LabelJ)
	}
}
