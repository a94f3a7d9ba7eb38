package sim

import (
	"maps"
	"math"
)

// legacyMonitors is how many battery monitors 3.6 has.
const legacyMonitors = 2

var monitorPrefixes = [...]string{"BATT_", "BATT2_", "BATT3_", "BATT4_", "BATT5_", "BATT6_", "BATT7_", "BATT8_", "BATT9_"}

// defaults are ArduCopter 4.5's, in its units: mostly centimetres and milliseconds.
var defaults = map[string]float64{
	"WPNAV_SPEED": 1000, "WPNAV_SPEED_UP": 250, "WPNAV_SPEED_DN": 150, "WPNAV_ACCEL": 250, "WPNAV_ACCEL_Z": 100,
	"WPNAV_JERK": 1, "WPNAV_RADIUS": 200, "ANGLE_MAX": 3000, "PSC_ANGLE_MAX": 0, "MOT_BAT_VOLT_MAX": 0,

	"RTL_ALT": 1500, "RTL_ALT_FINAL": 0, "RTL_ALT_TYPE": 0, "RTL_CLIMB_MIN": 0, "RTL_CONE_SLOPE": 3, "RTL_SPEED": 0,
	"RTL_LOIT_TIME": 5000, "RALLY_INCL_HOME": 1, "RALLY_LIMIT_KM": 0.3, "RALLY_TOTAL": 0,

	"LAND_SPEED": 50, "LAND_SPEED_HIGH": 0, "LAND_ALT_LOW": 1000, "MIS_RESTART": 0, "DISARM_DELAY": 10, "FS_OPTIONS": 16,
	"CIRCLE_RATE": 20, "MIS_OPTIONS": 0, "CAM1_TYPE": 0, "CAM_AUTO_ONLY": 0,

	"FENCE_ENABLE": 0, "FENCE_AUTOENABLE": 0, "FENCE_TYPE": 7, "FENCE_RADIUS": 300, "FENCE_ALT_MAX": 100,
	"FENCE_ACTION": 1, "FENCE_ALT_MIN": -10, "FENCE_MARGIN": 2, "FENCE_TOTAL": 0,

	"BATT_LOW_VOLT": 0, "BATT_CRT_VOLT": 0, "BATT_LOW_TIMER": 10, "BATT_FS_LOW_ACT": 0, "BATT_FS_CRT_ACT": 0, "BATT_OPTIONS": 0,

	// These answer, but change nothing here.
	"ARMING_CHECK": 1, "AUTO_OPTIONS": 0, "AVD_ENABLE": 0, "AVD_F_ACTION": 1, "BATT_CRT_MAH": 0, "BATT_LOW_MAH": 0,
	"FS_CRASH_CHECK": 1, "FS_EKF_ACTION": 1, "FS_EKF_THRESH": 0.8, "FS_GCS_ENABLE": 0,
	"FS_THR_ENABLE": 1, "FS_VIBE_ENABLE": 1, "GPS_AUTO_SWITCH": 1, "OA_TYPE": 0, "PLDP_DELAY": 0, "PLDP_SPEED_DN": 0,
	"PILOT_THR_BHV": 0, "PLND_ENABLED": 0, "PLND_STRICT": 1, "SCR_ENABLE": 0, "TUNE": 0,
}

// firstRelease names the parameters that 3.6 lacks.
var firstRelease = map[string]string{
	"FS_OPTIONS": "4.0", "FS_VIBE_ENABLE": "4.0", "OA_TYPE": "4.0", "SCR_ENABLE": "4.0",
	"AUTO_OPTIONS": "4.1", "BATT_OPTIONS": "4.1", "FENCE_ALT_MIN": "4.1", "RTL_ALT_TYPE": "4.1", "WPNAV_JERK": "4.1",
	"PLND_STRICT": "4.2", "PLDP_DELAY": "4.4", "CAM1_TYPE": "4.4", "PLDP_SPEED_DN": "4.4", "FENCE_AUTOENABLE": "4.6",
}

// renamed are the parameters that 4.7 renames. See modernValue for their units.
var renamed = map[string]string{
	"WPNAV_SPEED": "WP_SPD", "WPNAV_SPEED_UP": "WP_SPD_UP", "WPNAV_SPEED_DN": "WP_SPD_DN", "WPNAV_ACCEL": "WP_ACC",
	"WPNAV_RADIUS": "WP_RADIUS_M", "ANGLE_MAX": "ATC_ANGLE_MAX", "ARMING_CHECK": "ARMING_SKIPCHK",
	"RTL_ALT": "RTL_ALT_M", "RTL_SPEED": "RTL_SPEED_MS", "RTL_ALT_FINAL": "RTL_ALT_FINAL_M", "RTL_CLIMB_MIN": "RTL_CLIMB_MIN_M",
	"LAND_SPEED": "LAND_SPD_MS", "LAND_SPEED_HIGH": "LAND_SPD_HIGH_MS", "LAND_ALT_LOW": "LAND_ALT_LOW_M",
}

// modernValue converts a renamed parameter: hundredths to whole units, and the checks to run to those to skip.
func modernValue(name string, value float64) float64 {
	const allChecks = 1
	switch mask := int32(value); {
	case name != "ARMING_CHECK":
		return value / 100
	case mask&allChecks != 0:
		return 0
	default:
		return float64(^mask)
	}
}

func (a *Autopilot) defaultParams() map[string]float64 {
	params := maps.Clone(defaults)
	params["SYSID_THISMAV"] = float64(a.cfg.System)
	params["SIM_SPEEDUP"] = a.cfg.Speedup
	prefixes := monitorPrefixes[:]
	if a.legacy() {
		params["WPNAV_SPEED"] = 500
		params["WPNAV_ACCEL"] = 100
		params["FS_GCS_ENABLE"] = 1
		prefixes = prefixes[:legacyMonitors]
	}
	const analog = 4
	const smbus = 7
	const esc = 9
	const unsetMAh = 3300
	for id, prefix := range prefixes {
		params[prefix+"MONITOR"] = 0
		params[prefix+"CAPACITY"] = unsetMAh
		if id == a.cfg.Packs && id < a.monitors() {
			params[prefix+"MONITOR"] = esc
		}
		if id >= a.cfg.Packs {
			continue
		}
		params[prefix+"CAPACITY"] = math.Round(a.battery.statedAh * 1000 / float64(a.cfg.Packs))
		params[prefix+"MONITOR"] = analog
		if a.cfg.Smart {
			params[prefix+"MONITOR"] = smbus
		}
	}
	return params
}
