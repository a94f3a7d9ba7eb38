package logs

import (
	"maps"
	"math"
	"path/filepath"
	"slices"

	"petrel/energy"
	"petrel/mavlink"
	"petrel/planner/geom"
	"petrel/sensors"
)

func scanTlog(from source, emit func(mavlink.Frame)) (skipped int64, err error) {
	const stampBytes = 8
	in, err := from.rewind()
	if err != nil {
		return 0, err
	}
	return scan(in, stampBytes+mavlink.MaxFrameBytes, func(data []byte) int {
		if len(data) <= stampBytes {
			return 0
		}
		f, err := mavlink.Parse(data[stampBytes:])
		if err != nil {
			return 0
		}
		emit(f)
		return stampBytes + len(f.Raw)
	})
}

// readTlog passes over the log twice: to choose the vehicle and its batteries, and for the samples.
func readTlog(from source, system uint8, emit func(energy.Sample)) (log Log, err error) {
	var systems [256]*vehicleSurvey
	log.SkippedBytes, err = scanTlog(from, func(f mavlink.Frame) {
		if systems[f.System] == nil {
			systems[f.System] = &vehicleSurvey{system: f.System}
		}
		systems[f.System].add(f)
	})
	if err != nil {
		return log, err
	}
	vehicle, err := chooseVehicle(systems[:], system, &log)
	if vehicle == nil {
		return log, err
	}
	log.Simulated = vehicle.simulated
	// In flight Petrel logs its own reading whenever that is not the first monitor's.
	vehicle.monitors.firstOnly = vehicle.companion && segmentName.MatchString(filepath.Base(from.name))
	var ofBatteries Log
	flight := tlogFlight{vehicle: vehicle, battery: vehicle.monitors.choose(&ofBatteries), ownS: math.Inf(-1), emittedS: math.Inf(-1)}
	flight.emit = func(fix Fix) {
		emit(fix.Sample)
		if from.emitFix != nil {
			from.emitFix(fix)
		}
	}
	flight.early = map[uint8]mavlink.Frame{}
	flight.state.Update(vehicle.greeting)
	_, err = scanTlog(from, flight.add)
	if _, listed := vehicle.monitors.histories[1]; vehicle.oldSecond && !listed {
		log.note("left out battery 2: it is sent only in the old BATTERY2 message; the flight's .bin log has it")
	}
	// What the monitors did matters little if Petrel's own readings fill the log.
	if flight.monitored > flight.owned/100 {
		flight.battery.noteSilence(&ofBatteries)
		log.notes += ofBatteries.notes
	}
	return log, err
}

// tlogFlight times samples by the vehicle's clock. The log's own timestamps are the
// wall clock of whatever recorded it, which may jump, or run slower than a simulator.
type tlogFlight struct {
	emit    func(Fix)
	vehicle *vehicleSurvey
	battery *flightBattery
	state   mavlink.State
	where   locator
	// own is Petrel's reading, which wins over the monitors while it is fresh.
	own            sensors.Reading
	ownS, emittedS float64
	// owned and monitored count the samples by where their power came from.
	owned, monitored int
	// extended is the footing by EXTENDED_SYS_STATE, which not every log holds.
	extended  energy.Footing
	extendedS float64
	// early holds the monitors' reports that came before the clock did.
	early map[uint8]mavlink.Frame
}

func (t *tlogFlight) add(f mavlink.Frame) {
	const positionlessS = 1
	if f.System != t.state.System {
		return
	}
	if m, ok := f.Message.(*mavlink.BatteryStatus); ok && f.Component == mavlink.CompIDOnboardComputer {
		t.own, t.ownS = readingOf(m), t.state.ClockS
	}
	if !t.state.Update(f) {
		return
	}
	t.redateEarlyMonitors(f)
	if footing := extendedFooting(f); footing != energy.FootingUnknown {
		t.extended, t.extendedS = footing, t.state.ClockS
	}
	_, isPosition := f.Message.(*mavlink.GlobalPositionInt)
	// A log without positions still has its energy.
	if t.state.ClockS > t.emittedS && (isPosition || t.state.ClockS > max(t.emittedS, t.state.PositionS)+positionlessS) {
		t.emittedS = t.state.ClockS
		t.emit(t.fix())
	}
}

// redateEarlyMonitors repeats the early reports once the clock is known, or they would seem as old as the boot.
func (t *tlogFlight) redateEarlyMonitors(f mavlink.Frame) {
	if t.state.ClockS > 0 && len(t.early) > 0 {
		for _, id := range slices.Sorted(maps.Keys(t.early)) {
			t.state.Update(t.early[id])
		}
		clear(t.early)
	} else if m, ok := f.Message.(*mavlink.BatteryStatus); ok && t.state.ClockS == 0 {
		t.early[m.ID] = f
	}
}

func (t *tlogFlight) fix() Fix {
	const ownReadingS, extendedForS = 1, 5
	state := &t.state
	reading := t.own
	if state.ClockS-t.ownS <= ownReadingS {
		t.owned++
	} else {
		t.monitored++
		reading = t.battery.read(state.ClockS, monitorsOf(state))
	}
	at := geom.FromE7(state.Position.Lat, state.Position.Lon)
	s := SampleOf(*state, t.where.locate(at), reading)
	s.Reboots = state.Reboots
	s.Footing = t.vehicle.footing(state)
	if t.extended != energy.FootingUnknown && state.ClockS-t.extendedS < extendedForS {
		s.Footing = t.extended
	}
	// Before 3.6, Copter sent vz positive upward.
	if t.vehicle.climb.reversed() {
		s.UpMps = -s.UpMps
	}
	return Fix{Sample: s, At: at, VoltageV: reading.VoltageV}
}

func extendedFooting(f mavlink.Frame) energy.Footing {
	switch m, is := f.Message.(*mavlink.ExtendedSysState); {
	case !is || m.LandedState == mavlink.LandedStateUndefined:
		return energy.FootingUnknown
	case m.LandedState == mavlink.LandedStateOnGround:
		return energy.Landed
	}
	return energy.Flying
}
