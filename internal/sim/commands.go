package sim

import (
	"cmp"

	"petrel/mavlink"
)

// readyAfterS is how long after boot the position estimate takes.
const readyAfterS = 3

func (a *Autopilot) ready() bool { return a.armed || a.timeS-a.bootS >= readyAfterS }

func (a *Autopilot) command(p *port, c *mavlink.CommandLong) uint8 {
	outcome := func(ok bool) uint8 {
		if ok {
			return mavlink.ResultAccepted
		}
		return mavlink.ResultFailed
	}
	if !a.supports(c.Command) {
		return mavlink.ResultUnsupported
	}
	switch c.Command {
	case mavlink.CmdSetMessageInterval:
		return outcome(p.setInterval(uint32(c.Param1), float64(c.Param2)/1e6))
	case mavlink.CmdRequestAutopilotCapabilities, mavlink.CmdRequestMessage:
		a.send(p, a.version())
		return mavlink.ResultAccepted
	case mavlink.CmdDoSetMode:
		return outcome(a.setMode(mavlink.Mode(c.Param2)))
	case mavlink.CmdRunPrearmChecks:
		a.preArm("PreArm")
		return mavlink.ResultAccepted
	case mavlink.CmdComponentArmDisarm:
		if c.Param1 == 1 {
			return outcome(a.arm())
		}
		if a.armed && !a.nav.powered {
			a.disarm()
		}
		return outcome(!a.armed)
	case mavlink.CmdMissionStart:
		return outcome((a.armed || !a.legacy()) && a.startMission())
	case mavlink.CmdDoChangeSpeed:
		steerable := a.legacy() || a.mode == mavlink.ModeAuto || a.mode == mavlink.ModeGuided || a.mode == mavlink.ModeRTL
		if steerable && c.Param2 > 0 {
			a.setSpeed(float64(c.Param2))
		} else if steerable && a.cfg.Firmware == "4.7.0" {
			return mavlink.ResultDenied
		}
		return outcome(steerable && c.Param2 > 0)
	case mavlink.CmdDoPauseContinue:
		underway := a.mode == mavlink.ModeAuto && a.nav.current != nil && a.nav.current.leftS() > 0 &&
			a.mission.items[a.mission.nav].Command == mavlink.CmdNavWaypoint
		a.nav.paused = underway && c.Param1 == 0
		return outcome(underway)
	}
	return mavlink.ResultUnsupported
}

func (a *Autopilot) preArm(prefix string) bool {
	reason := a.preArmFailure()
	if reason != "" {
		a.say(mavlink.SeverityCritical, prefix+": "+reason)
	}
	return reason == ""
}

// preArmFailure is empty if the vehicle may arm.
func (a *Autopilot) preArmFailure() string {
	switch {
	case a.armed:
		return ""
	case !a.estimating():
		return "Need Position Estimate"
	case a.batteryFailsafe():
		return "Battery failsafe"
	}
	return ""
}

func (a *Autopilot) arm() bool {
	if a.armed {
		return true
	}
	if a.mode == mavlink.ModeAuto || a.mode == mavlink.ModeRTL || a.mode == mavlink.ModeLand {
		a.say(mavlink.SeverityCritical, "Arm: "+a.mode.String()+" mode not armable")
		return false
	}
	a.armed = a.preArm("Arm")
	if a.armed {
		a.idleSinceS = a.timeS
		if !a.homeLocked {
			a.home = a.body.pos.flat()
		}
		a.nav.speedMps = a.params["WPNAV_SPEED"] / 100
		a.nav.stop(a.body.motion)
		a.say(mavlink.SeverityInfo, "Arming motors")
	}
	return a.armed
}

// setMode treats every piloted mode as a hover: nobody is at the sticks.
func (a *Autopilot) setMode(mode mavlink.Mode) bool {
	if mode == a.mode {
		return true
	}
	if mode == mavlink.ModeAuto && a.armed && !a.nav.powered {
		if first, _ := a.mission.scan(max(1, a.mission.nav), false); first == 0 || a.mission.items[first].Command != mavlink.CmdNavTakeoff {
			a.say(mavlink.SeverityCritical, "Auto: Missing Takeoff Cmd")
			return false
		}
	}
	a.mode, a.task = mode, nil
	// The autopilot reports a new mode at once.
	a.broadcast(a.heartbeat())
	if !a.armed {
		return true
	}
	a.nav.speedMps = a.params["WPNAV_SPEED"] / 100
	a.nav.stop(a.body.motion)
	switch {
	case mode == mavlink.ModeRTL:
		a.task = inOrder(a.returnHome, a.disarmIfLanded)
	case mode == mavlink.ModeLand:
		a.task = inOrder(a.land, a.disarmIfLanded)
	case mode == mavlink.ModeAuto && a.nav.powered:
		if a.params["MIS_RESTART"] != 0 {
			a.mission.rewind()
		}
		// The interrupted item resumes; DO items already done are not replayed.
		a.mission.started = true
		a.startItem(cmp.Or(a.mission.do, a.mission.nav, 1))
	}
	return true
}
