package sim

import "petrel/mavlink"

// Values of BATT_FS_LOW_ACT and BATT_FS_CRT_ACT. Those that the simulator cannot fly count as RTL.
const (
	actionNone = 0
	actionLand = 1
)

// voltageFailsafe is one of the battery's two thresholds. Once tripped, it stays so until a reboot.
type voltageFailsafe struct {
	volts, timerS float64
	action        int

	belowS  float64
	tripped bool
}

// trips reports the step at which the voltage has been under the threshold for long enough. No voltage is not a low one.
func (f *voltageFailsafe) trips(volts float64) bool {
	if f.tripped || volts <= 0 || volts >= f.volts {
		f.belowS = 0
		return false
	}
	f.belowS += stepS
	f.tripped = f.timerS > 0 && f.belowS > f.timerS
	return f.tripped
}

func (a *Autopilot) batteryFailsafe() bool { return a.lowBattery.tripped || a.criticalBattery.tripped }

func (a *Autopilot) anyFailsafe() bool { return a.failsafe || a.batteryFailsafe() }

func (a *Autopilot) watchBattery() {
	if a.criticalBattery.trips(a.reading.volts) {
		a.say(mavlink.SeverityWarning, "Battery 1 is critical")
		// A landing that the first threshold began outranks a return.
		if !a.lowBattery.tripped || a.lowBattery.action != actionLand {
			a.actOnBattery(a.criticalBattery.action)
		}
	} else if !a.criticalBattery.tripped && a.lowBattery.trips(a.reading.volts) {
		a.say(mavlink.SeverityWarning, "Battery 1 is low")
		a.actOnBattery(a.lowBattery.action)
	}
}

func (a *Autopilot) actOnBattery(action int) {
	const continueLanding = 1 << 3
	keepsLanding := a.nav.sinkMps > 0 && !a.legacy() && int(a.params["FS_OPTIONS"])&continueLanding != 0
	switch {
	case !a.nav.powered && !a.mission.started:
		a.disarm()
	case action == actionNone:
	case action == actionLand || keepsLanding:
		a.setMode(mavlink.ModeLand)
	default:
		a.setMode(mavlink.ModeRTL)
	}
}

// watchEstimator lands once the position is lost, as the default FS_EKF_ACTION does.
func (a *Autopilot) watchEstimator() {
	if a.failsafe || !a.nav.powered || a.estimating() {
		return
	}
	a.failsafe = true
	a.say(mavlink.SeverityCritical, "EKF variance")
	a.setMode(mavlink.ModeLand)
}
