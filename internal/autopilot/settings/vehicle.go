package settings

import "math"

// vehicle answers the rules' questions alike for every firmware.
type vehicle struct{ Aircraft }

// value has the name and unit of 4.5. It is NaN if unanswered, so that no comparison but != holds.
func (v vehicle) value(param string) float64 {
	name := rawName(param, v.Firmware)
	value, answered := v.Params[name]
	switch {
	case !answered:
		return math.NaN()
	case name != param:
		return value * 100
	}
	return value
}

func (v vehicle) since(r release) bool { return releaseOf(v.Firmware) >= r }

func hasBit(mask float64, bit int) bool { return !math.IsNaN(mask) && int64(mask)>>bit&1 == 1 }

// Actions of the battery failsafe.
const (
	actionNone        = 0
	actionLand        = 1
	actionTerminate   = 5
	actionBrakeOrLand = 7
)

const fenceBrakeOrLand = 4

func returnsHome(action float64) bool {
	return action > actionLand && action != actionTerminate && action != actionBrakeOrLand
}

// monitored is false only if the autopilot is known to have no battery monitor, which makes its other battery settings idle.
func (v vehicle) monitored() bool { return v.value("BATT_MONITOR") != 0 }

// packV is the resting voltage a share of the way from empty to full; it is NaN for an unknown pack.
func (v vehicle) packV(share float64) float64 {
	if v.Cells == 0 || v.FullCellV <= v.EmptyCellV {
		return math.NaN()
	}
	return float64(v.Cells) * (v.EmptyCellV + share*(v.FullCellV-v.EmptyCellV))
}

// neverReached is true for a threshold that the pack passes only when it can no longer fly, even allowing for its sag.
func (v vehicle) neverReached(volts float64) bool {
	const sagCellV = 0.3
	return v.monitored() && volts > 0 && volts < v.packV(0)-sagCellV*float64(v.Cells)
}

// reachedEarly is true for a threshold that a loaded pack passes with half of its charge or more.
func (v vehicle) reachedEarly(volts float64) bool {
	const halfChargeShare = 0.55
	return v.monitored() && volts > v.packV(halfChargeShare)
}

// floorAboveGround is true if a minimum-altitude fence lies across the landing, and acts when it is crossed.
func (v vehicle) floorAboveGround(floorM float64) bool {
	const minAltitudeBit = 3
	return floorM >= 0 && hasBit(v.value("FENCE_TYPE"), minAltitudeBit) && v.value("FENCE_ACTION") != 0
}

func (v vehicle) fenced() bool { return v.value("FENCE_ENABLE") > 0 || v.value("FENCE_AUTOENABLE") > 0 }
