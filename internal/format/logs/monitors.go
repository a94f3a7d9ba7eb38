package logs

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"petrel/internal/monitors"
	"petrel/internal/units"
	"petrel/mavlink"
	"petrel/sensors"
)

type mean struct {
	sum   float64
	count int
}

func (m *mean) add(value float64) {
	if !math.IsNaN(value) {
		m.sum += value
		m.count++
	}
}

func (m mean) value() float64 { return m.sum / float64(max(1, m.count)) }

// monitorHistory is what one battery monitor read over a whole log.
type monitorHistory struct {
	id          int
	volts, amps mean
}

func (h monitorHistory) watts() float64 { return h.volts.value() * math.Abs(h.amps.value()) }

func (h monitorHistory) String() string {
	if h.amps.count == 0 {
		return fmt.Sprintf("battery %d (%.1f V)", h.id+1, h.volts.value())
	}
	if h.volts.count == 0 {
		return fmt.Sprintf("battery %d (%.1f A)", h.id+1, h.amps.value())
	}
	return fmt.Sprintf("battery %d (%.1f V, %.1f A)", h.id+1, h.volts.value(), h.amps.value())
}

// monitorSurvey learns from a whole log which monitors measure the flight battery. The zero value is ready.
type monitorSurvey struct {
	histories map[int]monitorHistory
	// types holds BATTn_MONITOR, where the log does.
	types map[int]int
	// firstOnly means that the log's writer would have said so if any other monitor counted.
	firstOnly bool
}

func (s *monitorSurvey) add(m mavlink.Monitor) {
	if s.histories == nil {
		s.histories = map[int]monitorHistory{}
	}
	h := s.histories[m.ID]
	h.id = m.ID
	h.volts.add(m.VoltageV)
	h.amps.add(m.CurrentA)
	s.histories[m.ID] = h
}

// addParameter notes BATT_MONITOR, and BATT2_MONITOR to BATTG_MONITOR.
func (s *monitorSurvey) addParameter(name string, value float64) {
	number, isBattery := strings.CutPrefix(name, "BATT")
	number, isType := strings.CutSuffix(number, "_MONITOR")
	if !isBattery || !isType || len(number) > 1 {
		return
	}
	ordinal, err := strconv.ParseInt(cmp.Or(number, "1"), 17, 0)
	if err != nil {
		return
	}
	if s.types == nil {
		s.types = map[int]int{}
	}
	s.types[int(ordinal)-1] = int(value)
}

// choose gives the flight battery, and notes each monitor that is no part of it.
func (s *monitorSurvey) choose(log *Log) *flightBattery {
	kept := slices.SortedFunc(maps.Values(s.histories), func(a, b monitorHistory) int { return a.id - b.id })
	// A single monitor without a current is no choice, and is reported as a log without current.
	several := len(kept) > 1
	leaveOut := func(why string, unwanted func(monitorHistory) bool) {
		kept = slices.DeleteFunc(kept, func(h monitorHistory) bool {
			if !unwanted(h) {
				return false
			}
			log.note("left out %v: %s", h, why)
			return true
		})
	}
	leaveOut("it measures fuel or a generator", func(h monitorHistory) bool { return monitors.MeasuresFuel(s.types[h.id]) })
	mainV := flightVoltage(kept)
	leaveOut(fmt.Sprintf("it is another supply than the flight battery's %.1f V", mainV), func(h monitorHistory) bool {
		return h.volts.count > 0 && monitors.OtherSupply(h.volts.value(), mainV)
	})
	battery := &flightBattery{voltmeters: idsOf(kept)}
	leaveOut("it measures no current", func(h monitorHistory) bool { return several && h.amps.sum == 0 })
	for _, h := range slices.Backward(slices.Clone(kept)) {
		if why := s.repeats(h, kept); why != "" {
			leaveOut(why, func(other monitorHistory) bool { return other.id == h.id })
		}
	}
	battery.packs = idsOf(kept)
	s.noteParallel(log, kept)
	return battery
}

// flightVoltage is the highest monitor's, unless that one shows that it gives less power than another.
func flightVoltage(monitors []monitorHistory) float64 {
	if len(monitors) == 0 {
		return 0
	}
	highest := slices.MaxFunc(monitors, func(a, b monitorHistory) int { return cmp.Compare(a.volts.value(), b.volts.value()) })
	busiest := slices.MaxFunc(monitors, func(a, b monitorHistory) int { return cmp.Compare(a.watts(), b.watts()) })
	const railV = 6
	if highest.watts() > 0 && busiest.volts.value() > railV {
		return busiest.volts.value()
	}
	return highest.volts.value()
}

// repeats says why a monitor would count the others' current twice, or is empty if it would not.
func (s *monitorSurvey) repeats(h monitorHistory, kept []monitorHistory) string {
	others, othersA := 0, 0.0
	for _, other := range kept {
		if other.id != h.id && other.amps.sum != 0 {
			others++
			othersA += other.amps.value()
		}
	}
	const sameShare = 0.03
	kind, known := s.types[h.id]
	switch {
	case others == 0:
		return ""
	case known:
		return monitors.Repeats(kind)
	case s.firstOnly && h.id > 0:
		return "Petrel did not count it in flight"
	case others > 1 && math.Abs(h.amps.value()-othersA) < sameShare*othersA:
		return "its current is the sum of the others'"
	}
	return ""
}

func (s *monitorSurvey) noteParallel(log *Log, packs []monitorHistory) {
	if len(packs) < 2 {
		return
	}
	var names []string
	doubt := ""
	for _, h := range packs {
		names = append(names, h.String())
		if _, known := s.types[h.id]; !known {
			doubt = "; the log lacks BATTn_MONITOR, so if one is a sum or ESC telemetry, the energy is too high"
		}
	}
	log.note("added %s as packs in parallel%s", strings.Join(names, " and "), doubt)
}

func idsOf(monitors []monitorHistory) (ids []int) {
	for _, h := range monitors {
		ids = append(ids, h.id)
	}
	return ids
}

// flightBattery joins the monitors that a survey chose.
type flightBattery struct {
	// packs are the monitors whose currents add up, and voltmeters all that show their voltage.
	packs, voltmeters []int
	// partialS is the time for which only some of the packs gave a reading.
	partialS, lastS float64
}

// read joins the monitors' newest reports. With a pack missing, the reading is suspect.
func (b *flightBattery) read(timeS float64, monitors []mavlink.Monitor) sensors.Reading {
	sharedV := math.NaN()
	for _, m := range monitors {
		if slices.Contains(b.voltmeters, m.ID) && !m.Unhealthy && math.IsNaN(sharedV) {
			sharedV = m.VoltageV
		}
	}
	watts, heard := 0.0, 0
	for _, m := range monitors {
		if math.IsNaN(m.VoltageV) {
			m.VoltageV = sharedV
		}
		if slices.Contains(b.packs, m.ID) && !m.Unhealthy && !math.IsNaN(m.VoltageV*m.CurrentA) {
			watts += m.VoltageV * m.CurrentA
			heard++
		}
	}
	stepS := min(1, timeS-b.lastS)
	b.lastS = timeS
	if heard == 0 {
		return sensors.Reading{VoltageV: sharedV, CurrentA: math.NaN()}
	}
	partial := heard < len(b.packs)
	if partial {
		b.partialS += stepS
	}
	return sensors.Reading{VoltageV: sharedV, CurrentA: watts / sharedV, Suspect: partial}
}

func (b *flightBattery) noteSilence(log *Log) {
	const startUpS = 3
	if b.partialS > startUpS {
		log.note("one of the parallel packs gave no reading for %s, and its energy in that time is left out", units.Duration(b.partialS))
	}
}
