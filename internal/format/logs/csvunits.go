package logs

import (
	"fmt"
	"math"
	"slices"

	"petrel/energy"
	"petrel/internal/document"
)

// csvUnit is a column that can stand for one of logColumns, and what one of its units is in that column's.
type csvUnit struct {
	column string
	scale  float64
}

// unitlessTime is a time column whose heading gives no unit.
const unitlessTime = "time"

var otherUnits = map[string][]csvUnit{
	"time_s":    {{"time_ms", 1e-3}, {"time_us", 1e-6}, {"time_ns", 1e-9}, {"time_min", 60}, {unitlessTime, 1}},
	"alt_m":     {{"alt_ft", 0.3048}, {"alt_cm", 0.01}, {"alt_mm", 1e-3}},
	"voltage_v": {{"voltage_mv", 1e-3}},
	"current_a": {{"current_ma", 1e-3}},
}

var batteryColumns = []string{"time_s", "voltage_v", "current_a"}

// csvUnits are in the order of logColumns. A column that the log may lack, and does, has no name.
type csvUnits [len(logColumns)]csvUnit

func unitsOf(name string, table *document.Table, batteryOnly bool) (units csvUnits, err error) {
	for i, column := range logColumns {
		choices := append([]csvUnit{{column, 1}}, otherUnits[column]...)
		found := slices.IndexFunc(choices, func(u csvUnit) bool { return table.Has(u.column) })
		if found < 0 && batteryOnly && !slices.Contains(batteryColumns, column) {
			continue
		}
		if found < 0 {
			return units, fmt.Errorf("%s: has no column %s", name, column)
		}
		units[i] = choices[found]
	}
	return units, nil
}

// pace tells what unit a log's time is in, from its steps, and from how far the velocity should have moved the position.
type pace struct {
	last    energy.Sample
	started bool
	// logStep is the mean logarithm of the steps, which a pause between flights hardly moves.
	logStep        mean
	movedM, flownM float64
}

func (p *pace) add(s energy.Sample) {
	if step := s.TimeS - p.last.TimeS; p.started && step > 0 {
		p.logStep.add(math.Log(step))
		p.movedM += math.Hypot(s.EastM-p.last.EastM, s.NorthM-p.last.NorthM)
		p.flownM += step * math.Hypot(s.EastMps, s.NorthMps)
	}
	p.last = s
	p.started = true
}

// unit is the unit that the time seems to be in, if that is not the second.
func (p *pace) unit() (unit csvUnit, found bool) {
	const slowestS = 9.5
	const usualS = 2.5
	const evidenceM = 20
	const slack = 30
	step := math.Exp(p.logStep.value())
	if step < usualS {
		return unit, false
	}
	moves := p.movedM > evidenceM && p.flownM > 0
	if moves && p.flownM < slack*p.movedM || !moves && step < slowestS {
		return unit, false
	}
	for _, unit = range otherUnits["time_s"][:3] {
		if step*unit.scale < usualS || moves && p.flownM*unit.scale < slack*p.movedM {
			break
		}
	}
	return unit, true
}
