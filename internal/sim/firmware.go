package sim

import (
	"slices"

	"petrel/mavlink"
)

// Firmwares are the ArduCopter releases that the simulator can play; the first is the default.
func Firmwares() []string { return []string{"4.5.7", "3.6.5", "4.7.0"} }

func (a *Autopilot) legacy() bool { return a.cfg.Firmware == "3.6.5" }

func (a *Autopilot) version() *mavlink.AutopilotVersion {
	v := a.cfg.Firmware
	return &mavlink.AutopilotVersion{FlightSwVersion: uint32(v[0]-'0')<<24 | uint32(v[2]-'0')<<16 | uint32(v[4]-'0')<<8 | 0xFF}
}

func (a *Autopilot) supports(command uint16) bool {
	if a.legacy() {
		return !slices.Contains([]uint16{mavlink.CmdSetMessageInterval, mavlink.CmdRequestMessage, mavlink.CmdRunPrearmChecks, mavlink.CmdDoPauseContinue}, command)
	}
	return true
}

// renamed are the parameters that 4.7 renames, from centimetres to metres.
var renamed = map[string]string{
	"WP_SPD": "WPNAV_SPEED", "WP_SPD_UP": "WPNAV_SPEED_UP", "WP_SPD_DN": "WPNAV_SPEED_DN", "WP_ACC": "WPNAV_ACCEL",
	"WP_RADIUS_M": "WPNAV_RADIUS", "RTL_ALT_M": "RTL_ALT", "RTL_SPEED_MS": "RTL_SPEED", "LAND_SPD_MS": "LAND_SPEED",
}

// param is a parameter by the name and unit that this firmware gives it.
func (a *Autopilot) param(name string) (float64, bool) {
	for modern, old := range renamed {
		if a.cfg.Firmware == "4.7.0" && (name == modern || name == old) {
			return a.params[old] / 100, name == modern
		}
	}
	value, known := a.params[name]
	return value, known && (!a.legacy() || name != "WPNAV_JERK")
}

// setSpeed takes a speed from a command or a mission item. Under its floor, the autopilot acknowledges and ignores it.
func (a *Autopilot) setSpeed(mps float64) {
	floorMps := 0.2
	if a.cfg.Firmware == "4.7.0" {
		floorMps = 0.01
	}
	if mps < floorMps {
		return
	}
	// 3.6 overwrites the parameter in memory, so the speed outlives the mode.
	if a.nav.setSpeed(mps); a.legacy() {
		a.params["WPNAV_SPEED"] = mps * 100
	}
}
