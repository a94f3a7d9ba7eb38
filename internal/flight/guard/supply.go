package guard

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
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
	// Uncounted means that CapacityAh leaves out a monitor which gives no voltage.
	Uncounted bool
	// SmartCells is a smart pack's own count, and FullV the full voltage that the motors were told.
	SmartCells int
	FullV      float64
}

// Supply is what the battery offers before take-off.
type Supply struct {
	// Battery has no capacity if that is unknown, and the guard is then off.
	Battery energy.Battery
	// LabelJ is the capacity before what earlier flights have shown.
	LabelJ       float64
	ReserveShare float64
	// Margin is how many times its prediction a flight is allowed to cost.
	Margin float64
	// Doubts say what was assumed, and how to settle it.
	Doubts []string
}

// Known reports whether the battery can be guarded.
func (s Supply) Known() bool { return s.Battery.CapacityJ > 0 }

// ReserveJ is to be landed with.
func (s Supply) ReserveJ() float64 { return s.ReserveShare * s.Battery.CapacityJ }

// MarginJ is what a flight must be able to cost beyond its prediction.
func (s Supply) MarginJ(planJ float64) float64 { return planJ * (s.Margin - 1) }

// Charged is the supply of the same pack when full.
func (s Supply) Charged() Supply {
	s.Battery.StartJ = s.Battery.CapacityJ
	return s
}

// BudgetJ is the most that a flight may be predicted to cost.
func (s Supply) BudgetJ() float64 {
	if !s.Known() {
		return math.Inf(1)
	}
	return (s.Battery.StartJ - s.ReserveJ()) / s.Margin
}

// Covers refuses a flight that the battery cannot pay for, with whatever may have made it look emptier than it is.
func (s Supply) Covers(planJ float64) error {
	if planJ <= s.BudgetJ() {
		return nil
	}
	needJ := planJ*s.Margin + s.ReserveJ()
	cure := "charge it"
	if needJ > s.Battery.CapacityJ {
		cure = "even a full one is too small"
	}
	doubts := ""
	if len(s.Doubts) > 0 {
		doubts = " (" + strings.Join(s.Doubts, "; ") + ")"
	}
	return fmt.Errorf("the battery is %.1f Wh short: it holds %.1f Wh%s, and the flight needs %.1f Wh, a margin of %.1f Wh and a reserve of %.1f Wh; %s",
		max(0.1, (needJ-s.Battery.StartJ)/units.JoulesPerWattHour), s.Battery.StartJ/units.JoulesPerWattHour, doubts, planJ/units.JoulesPerWattHour, s.MarginJ(planJ)/units.JoulesPerWattHour, s.ReserveJ()/units.JoulesPerWattHour, cure)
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

// Assess finds what a resting pack holds. pack is what its earlier flights have shown.
func Assess(label Label, rest Rest, pack Pack, model *energy.Model) Supply {
	s := Supply{ReserveShare: label.ReservePct / 100, Margin: planMargin(model)}
	b := &s.Battery
	b.RestV = rest.VoltageV
	s.countCells(label, rest)

	share := 1.0
	if rest.Charge >= 0 && (rest.CapacityAh > 0 || rest.SmartCells > 0) {
		share = rest.Charge
	}
	// Without a chemistry, the pack's mean voltage is taken as a little under its resting one.
	meanV := 0.9 * b.RestV
	if b.Cells > 0 {
		const farApart = 0.2
		byVoltage := b.Chemistry.Share(b.RestV / float64(b.Cells))
		if byVoltage < share-farApart {
			s.doubt("the autopilot says %.0f%% but %.1f V on %d cells means %.0f%%; using that", 100*share, b.RestV, b.Cells, 100*byVoltage)
		}
		share = min(share, byVoltage)
		meanV = float64(b.Cells) * b.Chemistry.NominalV()
	}
	b.CapacityJ = units.JoulesPerWattHour * cmp.Or(label.CapacityWh, rest.CapacityAh*meanV)
	if rest.Uncounted && label.CapacityWh == 0 {
		s.doubt("a battery monitor gives no voltage, so its capacity is left out; for packs in parallel, set battery.capacity_wh")
	}
	s.LabelJ = b.CapacityJ
	s.recall(pack)
	b.StartJ = share * b.CapacityJ
	if !s.Known() {
		s.Doubts = []string{"the energy guard is off: set battery.capacity_wh, or BATT_CAPACITY and a battery monitor"}
	}
	return s
}

func (s *Supply) doubt(format string, args ...any) {
	s.Doubts = append(s.Doubts, fmt.Sprintf(format, args...))
}

// recall applies what a named pack has shown. It may hold less than its label, never more.
func (s *Supply) recall(pack Pack) {
	b := &s.Battery
	if len(pack.Flights) == 0 {
		return
	}
	if pack.Cells != b.Cells {
		s.doubt("pack %s had %d cells and this one has %d, so what was learnt of it is not used", pack.Name, pack.Cells, b.Cells)
		return
	}
	if warning := pack.Fading(b.CapacityJ); warning != "" {
		s.Doubts = append(s.Doubts, warning)
	}
	b.CapacityJ = min(cmp.Or(b.CapacityJ, math.Inf(1)), pack.CapacityJ())
	b.OwnCurve = pack.Curve
}

// highVoltageCounts are the packs that are taken for LiHV unasked when they rest above a full LiPo.
// Five and ten cells are not among them: an empty LiPo of six or twelve has the same voltage.
var highVoltageCounts = []int{2, 3, 4, 6, 8, 12, 14}

// countCells settles the chemistry and the cells, or leaves the cells at 0.
func (s *Supply) countCells(label Label, rest Rest) {
	b := &s.Battery
	chemistry, usesVoltage := energy.Chemistries()[label.Chemistry]
	if !usesVoltage {
		return
	}
	b.Chemistry = chemistry
	if rest.VoltageV == 0 {
		s.doubt("there is no battery voltage, so the guard cannot notice a weak or half-empty pack")
		return
	}
	fitting := chemistry.CellCounts(rest.VoltageV)
	var highVoltage []int
	if label.Chemistry == "lipo" {
		highVoltage = slices.DeleteFunc(energy.Chemistries()["lihv"].CellCounts(rest.VoltageV), func(n int) bool { return slices.Contains(fitting, n) })
	}
	all := slices.Concat(highVoltage, fitting)
	b.Cells = cmp.Or(rest.SmartCells, label.Cells, hintedCells(rest.FullV, all))
	switch {
	case b.Cells == 0:
		s.guessCells(fitting, highVoltage)
	case rest.VoltageV/float64(b.Cells) > overfullCellV:
		s.doubt("%.1f V is too much for %d cells, so the guard cannot use the voltage; correct battery.cells or BATT_VOLT_MULT", rest.VoltageV, b.Cells)
		b.Cells = 0
	}
	if slices.Contains(highVoltage, b.Cells) {
		b.Chemistry = energy.Chemistries()["lihv"]
	}
}

const overfullCellV = 4.5

// hintedCells is the fitting count whose full voltage the motors were told, or 0.
func hintedCells(fullV float64, fitting []int) int {
	const lowestFullV, highestFullV = 4.1, 4.4
	for _, n := range fitting {
		if cellV := fullV / float64(n); cellV >= lowestFullV && cellV <= highestFullV {
			return n
		}
	}
	return 0
}

func (s *Supply) guessCells(fitting, highVoltage []int) {
	b := &s.Battery
	var words []string
	for _, n := range fitting {
		words = append(words, strconv.Itoa(n))
	}
	if len(fitting) > 0 {
		b.Cells = fitting[0]
	}
	for _, n := range highVoltage {
		words = append(words, fmt.Sprintf("%d (lihv)", n))
		if slices.Contains(highVoltageCounts, n) {
			b.Cells = n
		}
	}
	switch {
	case b.Cells == 0:
		s.doubt("%.1f V fits no pack of 2 to 14 cells, so the guard cannot use the voltage; set battery.cells", b.RestV)
	case len(words) > 1:
		s.doubt("%.1f V fits %s cells; taking %d. Set battery.cells to be sure", b.RestV, strings.Join(words, " or "), b.Cells)
	}
}
