package sim

import "petrel/mavlink"

// SensorFaults are the ways in which the autopilot's sensors lie. Those of the battery apply to every monitor.
type SensorFaults struct {
	// CurrentError is the share added to the current: -1 reads 0 A, and -0.4 reads 60%.
	CurrentError float64
	// VoltageError is the share added to the voltage.
	VoltageError float64
	// SmartEmpty makes a smart pack say that it has nothing left.
	SmartEmpty bool
	// Stale is a dead CAN monitor: its last values are sent for ever.
	Stale     bool
	NoVoltage bool
	// ESCSilent stops the ESCs' telemetry. The autopilot then calls every monitor unhealthy.
	ESCSilent bool
	// FirstGPSDead ends in a failsafe landing unless there is a second receiver.
	FirstGPSDead bool
}

// SetSensorFaults replaces the faults in force.
func (a *Autopilot) SetSensorFaults(faults SensorFaults) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.faults = faults
}

// Reboot restarts the autopilot's clock and makes it forget its message rates and the charge that it has counted.
// In the air it flies on, as after a watchdog reset.
func (a *Autopilot) Reboot() {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.bootS = a.timeS
	a.upload = nil
	a.reading.countedAh = 0
	a.lowBattery.tripped = false
	a.criticalBattery.tripped = false
	for _, p := range a.ports {
		p.resetRates()
	}
	if !a.armed {
		a.mode = mavlink.ModeStabilize
		a.failsafe = false
		a.home = a.body.pos.flat()
		a.homeLocked = false
		a.mission.rewind()
	}
}

// Failsafe raises a failsafe whose action is a mode; AUTO stands for one that lets the mission go on.
func (a *Autopilot) Failsafe(action mavlink.Mode) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.failsafe = true
	a.setMode(action)
}

// SetHome moves home as a ground station does, to so many metres from the field's own.
func (a *Autopilot) SetHome(eastM, northM, upM float64) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.home = vec{eastM, northM, upM}
	a.homeLocked = true
}

// Select makes a mission item the current one, as a ground station does.
func (a *Autopilot) Select(seq int) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.setCurrent(seq)
}

// SetWind changes the wind.
func (a *Autopilot) SetWind(eastMps, northMps float64) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.cfg.WindEastMps, a.cfg.WindNorthMps = eastMps, northMps
}

// SwapBattery fits a full battery, and reboots as pulling the old one would.
func (a *Autopilot) SwapBattery() {
	a.mu.Lock()
	a.battery.fill(1)
	a.mu.Unlock()
	a.Reboot()
}

// Carry moves a disarmed vehicle by so many metres. Home follows when it next arms or boots.
func (a *Autopilot) Carry(eastM, northM float64) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if !a.armed {
		a.body.pos = a.body.pos.add(vec{eastM, northM, 0})
	}
}
