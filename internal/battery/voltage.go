package battery

import "math"

const (
	// nearCutOffV above the cut-off, a cell has a few per cent left.
	nearCutOffV = 0.05
	// The voltage must have been that low for exhaustedAfterS more than it was not, so that no gust or glitch counts.
	exhaustedAfterS = 5
)

// voltageCheck judges the voltage sensor, and watches for the cut-off without the estimator.
type voltageCheck struct {
	doubt Doubt
	// movedV is the voltage when it last changed, and movedJ the energy used by then.
	movedV, movedJ float64
	lowS           float64
}

// plausibleCellV is false where no lithium cell would hold an aircraft up, so that the reading must be a loose wire.
func plausibleCellV(volts float64) bool { return volts >= 2.3 && volts <= 4.7 }

// judge reports whether a reading's voltage can be believed.
func (v *voltageCheck) judge(r Reading, start Start, usedJ float64) (credible bool) {
	if start.Cells == 0 {
		return false
	}
	const stillV, stillShare = 0.005, 0.15
	switch {
	case !plausibleCellV(start.cellV(r.VoltageV)):
		v.doubt = NoVoltage
	case math.Abs(r.VoltageV-v.movedV) > stillV:
		v.doubt = ""
		v.movedV = r.VoltageV
		v.movedJ = usedJ
	case usedJ-v.movedJ > stillShare*start.LabelJ && start.LabelJ > 0:
		v.doubt = StuckVoltage
	}
	if v.doubt != "" {
		return false
	}
	seconds := min(r.Seconds, gapS)
	if start.cellV(r.WeakestV) > start.cell().cutOffV+nearCutOffV {
		seconds = -seconds
	}
	v.lowS = min(max(v.lowS+seconds, 0), 2*exhaustedAfterS)
	return true
}

func (v *voltageCheck) exhausted() bool { return v.lowS >= exhaustedAfterS }
