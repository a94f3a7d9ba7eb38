package mavlink

import "math"

const (
	// maxMonitors is how many battery monitors a State follows: the first so many that report.
	maxMonitors = 6
	// monitorSilentS is the silence after which a monitor no longer counts. The autopilot sends one monitor at a time, in turn.
	monitorSilentS = 5
	// monitorStillS is how long a live monitor's voltage and current may both stay the same.
	monitorStillS = 3
)

// Monitor is one battery monitor's newest report.
type Monitor struct {
	// ID is 0 for BATT_, 1 for BATT2_, and so on.
	ID int
	// VoltageV and CurrentA are NaN where the monitor does not measure them.
	VoltageV, CurrentA float64
	// RemainingPct is -1 while unknown.
	RemainingPct int
	// Cells and WeakestCellV are 0 unless the pack reports each cell, as smart batteries do.
	Cells        int
	WeakestCellV float64
	// Flagged means that the autopilot calls the monitor unhealthy. It calls every monitor so as soon as one is.
	Flagged bool
	// Unhealthy means that it is flagged, and that its values have stopped: the autopilot goes on sending the last that it had.
	Unhealthy bool
}

// monitorReport is a Monitor kept small, as the state is copied with every message.
type monitorReport struct {
	// changedS is when the voltage or the current last changed, or 0.
	clockS, changedS float32
	millivolts       uint32
	centiamps        int16
	weakestMV        uint16
	id, cells        uint8
	remainingPct     int8
	heard            bool
	flagged          bool
}

func (s *State) noteMonitor(m *BatteryStatus) {
	for i, known := range s.monitors {
		if known.heard && known.id != m.ID {
			continue
		}
		report := monitorReport{
			clockS: float32(s.ClockS), millivolts: uint32(m.PackMillivolts()), centiamps: m.CurrentBattery,
			id: m.ID, remainingPct: m.BatteryRemaining, heard: true, flagged: m.ChargeState == BatteryChargeStateUnhealthy,
		}
		report.cells, report.weakestMV = m.cells()
		report.changedS = known.changedS
		if known.heard && (report.millivolts != known.millivolts || report.centiamps != known.centiamps) {
			report.changedS = report.clockS
		}
		s.monitors[i] = report
		return
	}
}

// cells gives zeros unless every entry could be one lithium cell. An analog monitor puts the whole pack in the first.
func (m *BatteryStatus) cells() (count uint8, weakestMV uint16) {
	const highestMV = 4600
	weakestMV = highestMV
	for _, cellMV := range append(m.Voltages[:], m.VoltagesExt[:]...) {
		if cellMV == 0 || cellMV == math.MaxUint16 {
			continue
		}
		if cellMV > highestMV {
			return 0, 0
		}
		count++
		weakestMV = min(weakestMV, cellMV)
	}
	if count < 2 {
		return 0, 0
	}
	return count, weakestMV
}

// Monitors lists the battery monitors that are reporting. If none sends BATTERY_STATUS, it is the one of SYS_STATUS.
func (s State) Monitors() (monitors []Monitor) {
	for _, r := range s.monitors {
		if !r.heard || s.ClockS-float64(r.clockS) > monitorSilentS {
			continue
		}
		m := Monitor{
			ID: int(r.id), RemainingPct: int(r.remainingPct), Cells: int(r.cells), WeakestCellV: float64(r.weakestMV) / 1000, Flagged: r.flagged,
		}
		m.Unhealthy = r.flagged && (r.changedS == 0 || r.clockS-r.changedS > monitorStillS)
		m.VoltageV, m.CurrentA = voltsAndAmps(int(r.millivolts), r.centiamps)
		if m.ID == 0 && !s.hasBatteryStatus {
			m.VoltageV = s.VoltageV
		}
		monitors = append(monitors, m)
	}
	if len(monitors) == 0 && !s.hasBatteryStatus && s.VoltageV > 0 {
		return []Monitor{{VoltageV: s.VoltageV, CurrentA: s.CurrentA, RemainingPct: s.RemainingPct}}
	}
	return monitors
}

func voltsAndAmps(millivolts int, centiamps int16) (volts, amps float64) {
	volts, amps = math.NaN(), math.NaN()
	if millivolts > 0 {
		volts = float64(millivolts) / 1000
	}
	if centiamps != -1 {
		amps = float64(centiamps) / 100
	}
	return volts, amps
}
