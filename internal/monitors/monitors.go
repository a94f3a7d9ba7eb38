// Package monitors says which of ArduPilot's battery monitors measure the flight battery, in flight and in a log alike.
package monitors

import "slices"

// MeasuresFuel is true of the values of BATTn_MONITOR for fuel and generators, whose figures are not those of a pack.
func MeasuresFuel(kind int) bool { return slices.Contains([]int{11, 12, 17, 18, 24, 27}, kind) }

// Repeats says how a value of BATTn_MONITOR measures again what other monitors do. It is empty if it does not.
func Repeats(kind int) string {
	const escTelemetry, sum = 9, 10
	switch kind {
	case escTelemetry:
		return "it is ESC telemetry, which measures the same current again"
	case sum:
		return "it is the sum of other monitors"
	}
	return ""
}

// OtherSupply reports whether two voltages are too far apart for packs in parallel. It is false if one is NaN.
func OtherSupply(aV, bV float64) bool {
	const parallelShare = 0.85
	return min(aV, bV) < parallelShare*max(aV, bV)
}
