package sim

import "petrel/mavlink"

// Reboot restarts the autopilot's clock and makes it forget its message rates and the charge that it has counted.
// In the air it flies on, as after a watchdog reset.
func (a *Autopilot) Reboot() {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.bootS, a.upload, a.battery.countedAh = a.timeS, nil, 0
	for _, p := range a.ports {
		p.resetRates()
	}
	if !a.armed {
		a.mode, a.failsafe = mavlink.ModeStabilize, false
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

// SetWind changes the wind.
func (a *Autopilot) SetWind(eastMps, northMps float64) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.cfg.WindEastMps, a.cfg.WindNorthMps = eastMps, northMps
}

// SwapBattery fits a full battery, and reboots as pulling the old one would.
func (a *Autopilot) SwapBattery() {
	a.mu.Lock()
	a.battery.charge = 1
	a.mu.Unlock()
	a.Reboot()
}

// Fence is a copy of the stored fence.
func (a *Autopilot) Fence() []mavlink.Item {
	a.mu.Lock()
	defer a.mu.Unlock()
	return append([]mavlink.Item(nil), a.fence...)
}
