package sim

import (
	"math"

	"petrel/mavlink"
)

// reading is what each pack's battery monitor tells the autopilot.
type reading struct {
	volts, amps float64
	// countedAh restarts at each boot.
	countedAh float64
	// charge, and the weakest cell's share of the voltage, are known only to a smart battery.
	charge, weakestShare float64
}

func (a *Autopilot) measure() {
	if a.faults.Stale {
		return
	}
	r := &a.reading
	r.volts = a.battery.volts * (1 + a.faults.VoltageError)
	r.weakestShare = a.battery.weakestCellV / a.battery.volts
	if a.faults.NoVoltage {
		r.volts = 0
	}
	r.amps = a.battery.amps / float64(a.cfg.Packs) * (1 + a.faults.CurrentError)
	r.countedAh += r.amps * stepS / 3600
	r.charge = a.battery.charge
	if a.faults.SmartEmpty {
		r.charge = 0
	}
}

// remainingPct counts from full at every boot, whatever the real charge, unless the battery is a smart one.
func (a *Autopilot) remainingPct(id int) int8 {
	if a.cfg.Smart {
		return int8(100 * a.reading.charge)
	}
	capacityMAh := a.params[monitorPrefixes[id]+"CAPACITY"]
	if capacityMAh <= 0 || a.faults.Stale && !a.legacy() {
		return -1
	}
	return int8(min(100, max(0, 100-100*a.reading.countedAh*1000/capacityMAh)))
}

func (a *Autopilot) centiamps() int16 {
	return int16(min(math.MaxInt16, math.Round(a.reading.amps*100)))
}

// sendBatteries reports the next monitor in turn. 3.6 has two at most, and reports them together.
func (a *Autopilot) sendBatteries(p *port) {
	if a.legacy() {
		for id := range min(a.cfg.Packs, legacyMonitors) {
			a.send(p, a.batteryStatus(id))
		}
		return
	}
	a.send(p, a.batteryStatus(p.nextMonitor))
	p.nextMonitor = (p.nextMonitor + 1) % a.monitors()
}

// monitors counts the ESCs' telemetry after the packs.
func (a *Autopilot) monitors() int {
	if a.cfg.ESCMonitor && !a.legacy() {
		return a.cfg.Packs + 1
	}
	return a.cfg.Packs
}

func (a *Autopilot) batteryStatus(id int) *mavlink.BatteryStatus {
	m := &mavlink.BatteryStatus{
		ID: uint8(id), CurrentConsumed: int32(a.reading.countedAh * 1000), EnergyConsumed: -1, Temperature: math.MaxInt16,
		CurrentBattery: a.centiamps(), BatteryRemaining: a.remainingPct(id), ChargeState: a.chargeState(),
	}
	for i := range m.Voltages {
		m.Voltages[i] = math.MaxUint16
	}
	switch {
	case id == a.cfg.Packs && a.faults.ESCSilent:
		m.CurrentBattery = 0
	case id == a.cfg.Packs:
		m.Voltages[0] = uint16(a.battery.volts * 1000)
		m.CurrentBattery = int16(min(math.MaxInt16, 100*a.battery.amps))
	case a.reading.volts == 0:
	case a.cfg.Smart:
		a.reportCells(m)
	case !a.legacy():
		m.Voltages[0] = uint16(a.reading.volts * 1000)
	}
	return m
}

func (a *Autopilot) reportCells(m *mavlink.BatteryStatus) {
	weakestV := a.reading.volts * a.reading.weakestShare
	for i := range a.cfg.Cells {
		millivolts := uint16(math.Round(1000 * (a.reading.volts - weakestV) / (a.battery.cells - 1)))
		if i == 0 {
			millivolts = uint16(math.Round(1000 * weakestV))
		}
		if i < len(m.Voltages) {
			m.Voltages[i] = millivolts
		} else if !a.legacy() {
			m.VoltagesExt[i-len(m.Voltages)] = millivolts
		}
	}
}

// chargeState lets a failsafe hide a dead monitor, as ArduPilot does.
func (a *Autopilot) chargeState() uint8 {
	const undefined, critical = 0, 3
	switch {
	case a.legacy():
		return undefined
	case a.criticalBattery.tripped:
		return critical
	case a.lowBattery.tripped:
		return mavlink.BatteryChargeStateLow
	case a.faults.Stale, a.faults.ESCSilent && a.cfg.ESCMonitor:
		return mavlink.BatteryChargeStateUnhealthy
	}
	return mavlink.BatteryChargeStateOK
}
