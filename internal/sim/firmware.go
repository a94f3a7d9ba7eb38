package sim

import (
	"slices"

	"petrel/mavlink"
)

// Firmwares are the ArduCopter releases that the simulator can play; the first is the default.
func Firmwares() []string { return []string{"4.5.7", "3.6.5", "4.7.0", "4.6.2"} }

func (a *Autopilot) legacy() bool { return a.cfg.Firmware == "3.6.5" }

// since reports whether the firmware is this release or a later one. Each part of a version is one digit.
func (a *Autopilot) since(release string) bool { return a.cfg.Firmware >= release }

func (a *Autopilot) version() *mavlink.AutopilotVersion {
	v := a.cfg.Firmware
	return &mavlink.AutopilotVersion{FlightSwVersion: uint32(v[0]-'0')<<24 | uint32(v[2]-'0')<<16 | uint32(v[4]-'0')<<8 | 0xFF}
}

func (a *Autopilot) supports(command uint16) bool {
	if a.legacy() {
		return !slices.Contains([]uint16{mavlink.CmdSetMessageInterval, mavlink.CmdRequestMessage,
			mavlink.CmdRunPrearmChecks, mavlink.CmdDoPauseContinue}, command)
	}
	return true
}

// setSpeed takes a speed from a command or a mission item. Under its floor, the autopilot acknowledges and ignores it.
func (a *Autopilot) setSpeed(mps float64) {
	floorMps := 0.2
	if a.cfg.Firmware == "4.7.0" {
		floorMps = 0.01
	} else if a.since("4.6") {
		floorMps = 0.1
	}
	if mps < floorMps {
		return
	}
	a.nav.setSpeed(mps)
	// 3.6 overwrites the parameter in memory, so the speed outlives the mode.
	if a.legacy() {
		a.params["WPNAV_SPEED"] = mps * 100
	}
}
