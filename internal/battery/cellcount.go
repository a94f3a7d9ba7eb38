package battery

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"petrel/energy"
)

// highVoltageCounts are the packs that are taken for LiHV unasked when they rest above a full LiPo.
// Five and ten cells are not among them: an empty LiPo of six or twelve has the same voltage.
var highVoltageCounts = []int{2, 3, 4, 6, 8, 12, 14}

// countCells settles the chemistry and the cells, or leaves the cells at 0.
func (s *Supply) countCells(label Label, rest Rest) {
	b := &s.Start
	chemistry, usesVoltage := energy.Chemistries()[label.Chemistry]
	if !usesVoltage {
		return
	}
	if rest.VoltageV == 0 {
		s.doubt("there is no battery voltage, so the guard cannot notice a weak or half-empty pack")
		return
	}
	packV := rest.VoltageV / b.gain().Mean
	fitting := chemistry.CellCounts(packV)
	var highVoltage []int
	if label.Chemistry == "lipo" {
		highVoltage = slices.DeleteFunc(energy.Chemistries()["lihv"].CellCounts(packV), func(n int) bool { return slices.Contains(fitting, n) })
	}
	all := slices.Concat(highVoltage, fitting)
	b.Cells = cmp.Or(rest.SmartCells, label.Cells, hintedCells(rest.FullV, all))
	switch {
	case b.Cells == 0:
		s.guessCells(fitting, highVoltage)
	case rest.VoltageV/float64(b.Cells) > overfullCellV:
		s.doubt("%.1f V is too much for %d cells, so the guard cannot use the voltage; correct battery.cells or BATT_VOLT_MULT",
			rest.VoltageV, b.Cells)
		b.Cells = 0
	}
	switch {
	case b.Cells == 0:
	case slices.Contains(highVoltage, b.Cells) && b.cellV(rest.VoltageV) > highVoltageCellV:
		b.Chemistry = "lihv"
	default:
		b.Chemistry = label.Chemistry
	}
}

const (
	// Up to highVoltageCellV, a LiPo with a power module that reads high is likelier than a LiHV that is not full.
	highVoltageCellV = 4.31
	overfullCellV    = 4.5
)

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
	b := &s.Start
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
		s.doubt("%.1f V fits no pack of 2 to 14 cells, so the guard cannot use the voltage; set battery.cells", b.VoltageV)
	case len(words) > 1:
		s.doubt("%.1f V fits %s cells; taking %d. Set battery.cells to be sure", b.VoltageV, strings.Join(words, " or "), b.Cells)
	}
}
