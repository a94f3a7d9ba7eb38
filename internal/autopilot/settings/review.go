// Package settings finds the ArduCopter parameters that would spoil a mission, or leave
// the aircraft unguarded if Petrel died. It reads nothing itself: the caller brings the values.
package settings

import (
	"cmp"
	"fmt"
	"slices"

	"petrel/mavlink"
)

// Aircraft is what is known of the vehicle under review.
type Aircraft struct {
	Firmware mavlink.Firmware
	// Params has the firmware's own names and units. Those that were not answered are absent.
	Params map[string]float64
	// Cells is 0 if unknown.
	Cells int
	// EmptyCellV and FullCellV are a cell's resting voltages.
	EmptyCellV, FullCellV float64
	// CapacityConfigured means that Petrel knows the pack's capacity without BATT_CAPACITY.
	CapacityConfigured bool
}

// Level is how much a finding matters.
type Level int

const (
	// Advice is shown by doctor alone.
	Advice Level = iota
	// Warning is also told before each flight.
	Warning
	// Refusal forbids the flight.
	Refusal
)

// Finding is a parameter whose value deserves the pilot's attention.
type Finding struct {
	// Param is the firmware's own name for it.
	Param string
	Level Level
	// Detail starts with the name and its value.
	Detail, Cure string
}

// Review gives at most one finding for each parameter, the gravest first. A parameter that is absent has none.
func Review(aircraft Aircraft) []Finding {
	v := vehicle{aircraft}
	var findings []Finding
	for _, r := range rules {
		name := rawName(r.param, v.Firmware)
		raw, answered := v.Params[name]
		found := slices.ContainsFunc(findings, func(f Finding) bool { return f.Param == name })
		if !answered || found || !r.applies(v.value(r.param), v) {
			continue
		}
		cure := r.cure
		if r.suggest != nil {
			cure = fmt.Sprintf(cure, r.suggest(v))
		}
		// Parameters travel as float32, whose 0.8 would otherwise print with sixteen digits.
		detail := fmt.Sprintf("%s is %g: %s", name, float32(raw), r.detail)
		findings = append(findings, Finding{Param: name, Level: r.level, Detail: detail, Cure: cure})
	}
	slices.SortStableFunc(findings, func(a, b Finding) int { return cmp.Compare(b.Level, a.Level) })
	return findings
}
