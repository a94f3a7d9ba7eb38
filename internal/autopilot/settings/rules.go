package settings

import (
	"math"
	"slices"
)

// rule is one way in which a parameter can be wrong. Of a parameter's rules, the first that applies is reported.
type rule struct {
	// param and the value given to applies have the name and unit of 4.5.
	param        string
	level        Level
	applies      func(value float64, v vehicle) bool
	detail, cure string
	// suggest, if set, gives the number that the cure has a verb for.
	suggest func(vehicle) float64
}

var rules = slices.Concat(brakeRules, landingRules, missionRules, returnRules, batteryRules, fenceRules, failsafeRules, armingRules)

func is(want float64) func(float64, vehicle) bool {
	return func(value float64, _ vehicle) bool { return value == want }
}

func above(limit float64) func(float64, vehicle) bool {
	return func(value float64, _ vehicle) bool { return value > limit }
}

func bitSet(bit int) func(float64, vehicle) bool {
	return func(mask float64, _ vehicle) bool { return hasBit(mask, bit) }
}

var landingRules = []rule{
	{
		param: "LAND_SPEED", level: Refusal,
		applies: func(cmPerS float64, _ vehicle) bool { return math.Abs(cmPerS) < 10 },
		detail:  "the landing would all but stop short of the ground",
		cure:    "set it to its default, 0.5 m/s",
	},
	{
		param: "LAND_SPEED", level: Warning,
		applies: func(cmPerS float64, _ vehicle) bool { return math.Abs(cmPerS) > 200 },
		detail:  "the aircraft would hit the ground at over 2 m/s",
		cure:    "set it to its default, 0.5 m/s",
	},
	{
		param: "PLND_STRICT", level: Refusal,
		applies: func(strict float64, v vehicle) bool { return strict == 2 && v.value("PLND_ENABLED") > 0 },
		detail:  "a landing that does not see its target hovers until the pack is flat",
		cure:    "set it to 0",
	},
	{
		param: "PLND_STRICT", level: Warning,
		applies: func(strict float64, v vehicle) bool { return strict == 1 && v.value("PLND_ENABLED") > 0 },
		detail:  "a landing that loses its target climbs and tries again, on energy that Petrel has not set aside",
		cure:    "set it to 0, or keep a larger reserve",
	},
	{
		param: "PILOT_THR_BHV", level: Advice, applies: bitSet(1),
		detail: "a throttle stick above 70% cancels the landing and leaves the aircraft in LOITER",
		cure:   "keep the stick at or below its middle, or clear bit 1",
	},
	{
		param: "DISARM_DELAY", level: Advice, applies: is(0),
		detail: "an aircraft that arms but does not take off stays armed",
		cure:   "set it to 10",
	},
}

var missionRules = []rule{
	{
		param: "MIS_RESTART", level: Warning, applies: is(1),
		detail: "going back to AUTO starts the mission over, even after a turn back",
		cure:   "set it to 0",
	},
	{
		param: "MIS_OPTIONS", level: Advice,
		applies: func(mask float64, v vehicle) bool { return hasBit(mask, 2) && v.since(401) },
		detail:  "a mission with a take-off after its landing flies on, where Petrel expects a disarm",
		cure:    "clear bit 2",
	},
	{
		param: "MIS_OPTIONS", level: Advice, applies: bitSet(0),
		detail: "each reboot, and so each change of battery, erases the mission",
		cure:   "clear bit 0",
	},
	{
		param: "AUTO_OPTIONS", level: Advice, applies: bitSet(1),
		detail: "once armed in AUTO, the aircraft takes off without waiting for the throttle",
		cure:   "clear bit 1, unless you launch that way",
	},
	{
		param: "AUTO_OPTIONS", level: Advice,
		applies: func(mask float64, v vehicle) bool { return hasBit(mask, 7) && v.since(404) },
		detail:  "the aircraft turns into the wind, which changes the power that it draws",
		cure:    "calibrate with the same setting, or clear bit 7",
	},
	{
		param: "OA_TYPE", level: Warning, applies: above(0),
		detail: "path planning stops at waypoints or leaves the route, so Petrel's times and energies come out too low",
		cure:   "set it to 0; Petrel's routes already go round the zones",
	},
	{
		param: "TUNE", level: Warning, applies: is(10),
		detail: "the transmitter's tuning knob overrides the mission's speeds",
		cure:   "set it to 0",
	},
	{
		param: "AVD_F_ACTION", level: Advice,
		applies: func(action float64, v vehicle) bool { return action > 1 && v.value("AVD_ENABLE") > 0 },
		detail:  "ADS-B traffic takes the aircraft out of AUTO, where Petrel cannot turn it back",
		cure:    "keep it, with a larger reserve",
	},
	{
		param: "SCR_ENABLE", level: Advice, applies: above(0),
		detail: "a script can change the mode, the speed or the mission, and Petrel cannot read scripts",
		cure:   "check what yours do in AUTO",
	},
}

// returnRules are about the autopilot's own RTL, which failsafes and the pilot use and Petrel's missions do not.
var returnRules = []rule{
	{
		param: "RTL_ALT_FINAL", level: Warning, applies: above(0),
		detail: "a failsafe return hovers over home until the pack is flat",
		cure:   "set it to 0",
	},
	{
		param: "RALLY_INCL_HOME", level: Warning,
		applies: func(included float64, v vehicle) bool { return included == 0 && v.value("RALLY_TOTAL") > 0 },
		detail:  "a failsafe return goes to a rally point even when home is nearer",
		cure:    "set it to 1",
	},
	{
		param: "RTL_SPEED", level: Warning,
		applies: func(cmPerS float64, v vehicle) bool { return cmPerS > 0 && cmPerS < min(500, v.value("WPNAV_SPEED")/2) },
		detail:  "a failsafe return flies at under half the cruise speed, and may need more than the pack has left",
		cure:    "set it to the cruise speed",
	},
	{
		param: "RTL_SPEED", level: Advice,
		applies: func(cmPerS float64, v vehicle) bool { return cmPerS == 0 && v.Firmware.Legacy() },
		detail:  "a slow speed would slow a failsafe return, so Petrel refuses such flights",
		cure:    "set it, for example to 500",
	},
	{
		param: "RTL_LOIT_TIME", level: Warning, applies: above(20_000),
		detail: "a failsafe return hovers for over 20 s before it lands",
		cure:   "set it to 5000",
	},
	{
		param: "RTL_ALT_TYPE", level: Advice, applies: is(1),
		detail: "a failsafe return follows the terrain, whose climbs Petrel does not know",
		cure:   "over hills, keep a larger reserve",
	},
}

var batteryRules = []rule{
	{
		param: "BATT_MONITOR", level: Warning, applies: is(0),
		detail: "the autopilot has no battery voltage, neither for Petrel nor for its own failsafe",
		cure:   "set up the power module",
	},
	{
		param: "BATT_MONITOR", level: Advice, applies: is(3),
		detail: "the autopilot measures voltage but no current",
		cure:   "fit a power module with a current sensor, or give Petrel its own",
	},
	{
		param: "BATT_CAPACITY", level: Warning,
		applies: func(mAh float64, v vehicle) bool { return mAh <= 0 && !v.CapacityConfigured },
		detail:  "the energy guard does not know the pack",
		cure:    "set it, or battery.capacity_wh in the config",
	},
	{
		param: "BATT_CAPACITY", level: Warning,
		applies: func(mAh float64, v vehicle) bool { return mAh == 3300 && !v.CapacityConfigured },
		detail:  "that is ArduCopter's default, and may not be your pack",
		cure:    "set it, or confirm it with battery.capacity_wh in the config",
	},
	{
		param: "BATT_OPTIONS", level: Warning, applies: bitSet(6),
		detail: "the voltage reported is an estimate of the resting one, so power reads high and a weak pack's sag is hidden",
		cure:   "clear bit 6",
	},
	{
		param: "BATT_FS_LOW_ACT", level: Refusal, applies: is(actionTerminate),
		detail: "a low battery stops the motors in the air",
		cure:   "set it to 2 (RTL) or 1 (land)",
	},
	{
		param: "BATT_FS_LOW_ACT", level: Advice,
		applies: func(action float64, v vehicle) bool {
			return action == actionNone && v.monitored() && v.value("BATT_FS_CRT_ACT") > actionNone
		},
		detail: "if Petrel dies, nothing acts until the battery is critical",
		cure:   "set it to 2 (RTL), with BATT_LOW_VOLT",
	},
	{
		param: "BATT_FS_LOW_ACT", level: Warning,
		applies: func(action float64, v vehicle) bool { return action == actionNone && v.monitored() },
		detail:  "if Petrel dies, nothing guards the battery",
		cure:    "set it to 2 (RTL), with BATT_LOW_VOLT",
	},
	{
		param: "BATT_FS_CRT_ACT", level: Warning, applies: is(actionTerminate),
		detail: "a critical battery stops the motors in the air",
		cure:   "set it to 1 (land)",
	},
	{
		param: "BATT_LOW_TIMER", level: Warning,
		applies: func(seconds float64, v vehicle) bool { return seconds <= 0 && v.monitored() },
		detail:  "both voltage failsafes are off",
		cure:    "set it to 10",
	},
	thresholdUnset("BATT_LOW_VOLT", "BATT_LOW_MAH", "BATT_FS_LOW_ACT"),
	thresholdTooLow("BATT_LOW_VOLT", "BATT_FS_LOW_ACT", lowShare),
	thresholdTooLowAndIdle("BATT_LOW_VOLT", lowShare),
	thresholdTooHigh("BATT_LOW_VOLT", lowShare),
	thresholdUnset("BATT_CRT_VOLT", "BATT_CRT_MAH", "BATT_FS_CRT_ACT"),
	thresholdTooLow("BATT_CRT_VOLT", "BATT_FS_CRT_ACT", criticalShare),
	thresholdTooLowAndIdle("BATT_CRT_VOLT", criticalShare),
	thresholdTooHigh("BATT_CRT_VOLT", criticalShare),
	chargeThresholdTooHigh("BATT_LOW_MAH"),
	chargeThresholdTooHigh("BATT_CRT_MAH"),
}

var fenceRules = []rule{
	{
		param: "FENCE_ENABLE", level: Advice,
		applies: func(_ float64, v vehicle) bool { return !v.fenced() },
		detail:  "if Petrel dies or the pilot strays, nothing keeps the aircraft out of no-fly zones",
		cure:    "set it to 1, with the polygon bit of FENCE_TYPE",
	},
	{
		param: "FENCE_ACTION", level: Advice,
		applies: func(action float64, v vehicle) bool { return action == 0 && v.fenced() },
		detail:  "a breach of the fence is only reported",
		cure:    "set it to 1",
	},
	// Before 4.6, FENCE_ENABLE alone leaves the floor off. From 4.6 it turns the floor on after take-off, and off for a landing.
	{
		param: "FENCE_ALT_MIN", level: Warning,
		applies: func(floorM float64, v vehicle) bool { return v.floorAboveGround(floorM) && !v.since(406) },
		detail:  "once a switch or a command has enabled the fence, the landing breaches its floor",
		cure:    "clear bit 3 of FENCE_TYPE",
	},
	{
		param: "FENCE_ALT_MIN", level: Advice,
		applies: func(floorM float64, v vehicle) bool { return v.floorAboveGround(floorM) },
		detail:  "the floor is lifted for a landing, unless a switch or a command enabled it",
		cure:    "enable the fence by FENCE_ENABLE or FENCE_AUTOENABLE alone",
	},
}

// Bits of FS_OPTIONS.
const (
	continueWithoutRadio   = 0
	continueWithoutStation = 1
	continueLanding        = 3
)

var failsafeRules = []rule{
	{
		param: "FS_THR_ENABLE", level: Warning, applies: is(0),
		detail: "nothing happens when the transmitter is lost",
		cure:   "set it to 1",
	},
	{
		param: "FS_THR_ENABLE", level: Advice,
		applies: func(action float64, v vehicle) bool { return action == 2 && v.Firmware.Legacy() },
		detail:  "the mission goes on when the transmitter is lost",
		cure:    "set it to 1, unless you mean to fly out of its range",
	},
	{
		param: "FS_OPTIONS", level: Warning,
		applies: func(mask float64, v vehicle) bool {
			returns := returnsHome(v.value("BATT_FS_LOW_ACT")) || returnsHome(v.value("BATT_FS_CRT_ACT"))
			return returns && v.monitored() && !hasBit(mask, continueLanding)
		},
		detail: "the battery failsafe breaks off a landing and climbs to return, even when home is out of reach",
		cure:   "set bit 3, by adding 8",
	},
	{
		param: "FS_OPTIONS", level: Advice, applies: bitSet(continueWithoutRadio),
		detail: "the mission goes on when the transmitter is lost",
		cure:   "clear bit 0, unless you mean to fly out of its range",
	},
	{
		param: "FS_GCS_ENABLE", level: Advice,
		applies: func(action float64, v vehicle) bool {
			// 3.6 lets a mission go on.
			return action > 0 && !v.Firmware.Legacy() && !hasBit(v.value("FS_OPTIONS"), continueWithoutStation)
		},
		detail: "losing the ground station ends the mission, and a return ignores no-fly zones",
		cure:   "stay in telemetry range, or set bit 1 of FS_OPTIONS",
	},
	{
		param: "FS_EKF_ACTION", level: Warning,
		applies: func(action float64, v vehicle) bool { return action == 2 || action == 0 && v.since(407) },
		detail:  "an aircraft that has lost its position drifts, and does not land",
		cure:    "set it to 1",
	},
	{
		param: "FS_EKF_THRESH", level: Warning,
		applies: func(threshold float64, _ vehicle) bool { return threshold <= 0 },
		detail:  "the mission goes on with a position that is known to be wrong",
		cure:    "set it to 0.8",
	},
	{
		param: "FS_CRASH_CHECK", level: Advice, applies: is(0),
		detail: "the motors keep turning after a crash",
		cure:   "set it to 1",
	},
	{
		param: "FS_VIBE_ENABLE", level: Advice, applies: is(0),
		detail: "heavy vibration can make the aircraft climb away",
		cure:   "set it to 1",
	},
	{
		param: "GPS_AUTO_SWITCH", level: Advice, applies: is(0),
		detail: "a second GPS receiver does not take over from a dead one",
		cure:   "set it to 1",
	},
}

// brakeRules are about "Brake or Land", which lands only if the vehicle has no position.
var brakeRules = []rule{
	brakes("BATT_FS_LOW_ACT", actionBrakeOrLand, "a low battery", "2 (RTL) or 1 (land)"),
	brakes("BATT_FS_CRT_ACT", actionBrakeOrLand, "a critical battery", "1 (land)"),
	brakes("FS_THR_ENABLE", actionBrakeOrLand, "losing the transmitter", "1 (RTL)"),
	brakes("FS_GCS_ENABLE", actionBrakeOrLand, "losing the ground station", "1 (RTL)"),
	brakes("FENCE_ACTION", fenceBrakeOrLand, "a breach of the fence", "1 (RTL)"),
}

func brakes(param string, action float64, event, better string) rule {
	return rule{
		param: param, level: Warning, applies: is(action),
		detail: event + " leaves the aircraft hovering in BRAKE until the pack is flat, and Petrel cannot act outside AUTO",
		cure:   "set it to " + better,
	}
}

// vitalChecks are the arming checks of the barometer, compass, GPS, inertial sensors and battery.
const vitalChecks = 1<<1 | 1<<2 | 1<<3 | 1<<4 | 1<<8

var armingRules = []rule{
	{
		param: "ARMING_CHECK", level: Warning,
		applies: func(mask float64, _ vehicle) bool { return !hasBit(mask, 0) && int64(mask)&vitalChecks != vitalChecks },
		detail:  "the vehicle arms without checking all of its sensors and its battery",
		cure:    "set it to 1",
	},
	{
		param: "ARMING_CHECK", level: Advice,
		applies: func(mask float64, _ vehicle) bool { return !hasBit(mask, 0) },
		detail:  "only the arming checks that it lists are run",
		cure:    "set it to 1",
	},
	{
		param: "ARMING_SKIPCHK", level: Warning,
		applies: func(mask float64, _ vehicle) bool { return int64(mask)&vitalChecks != 0 },
		detail:  "the vehicle arms without checking all of its sensors and its battery",
		cure:    "set it to 0",
	},
	{
		param: "ARMING_SKIPCHK", level: Advice,
		applies: func(mask float64, _ vehicle) bool { return mask != 0 },
		detail:  "some arming checks are skipped",
		cure:    "set it to 0",
	},
}
