package settings

import (
	"cmp"
	"slices"

	"petrel/mavlink"
)

// release is a firmware's major and minor number, as 405 for 4.5.
type release int

func releaseOf(f mavlink.Firmware) release { return release(f.Major)*100 + release(f.Minor) }

// metricRelease renamed the parameters that were in centimetres, and gave them metres.
const metricRelease release = 407

var metricNames = map[string]string{
	"LAND_SPEED":    "LAND_SPD_MS",
	"RTL_ALT_FINAL": "RTL_ALT_FINAL_M",
	"RTL_SPEED":     "RTL_SPEED_MS",
	"WPNAV_SPEED":   "WP_SPD",
}

// firstRelease is given for the parameters that 3.6 lacks.
var firstRelease = map[string]release{
	"FS_OPTIONS": 400, "FS_VIBE_ENABLE": 400, "OA_TYPE": 400, "SCR_ENABLE": 400,
	"AUTO_OPTIONS": 401, "FENCE_ALT_MIN": 401, "RTL_ALT_TYPE": 401,
	"BATT_OPTIONS": 402, "PLND_STRICT": 402,
	"FENCE_AUTOENABLE": 406,
	"ARMING_SKIPCHK":   407,
}

// consulted are the parameters that rules look at, but that have no rule of their own.
var consulted = []string{"AVD_ENABLE", "FENCE_AUTOENABLE", "FENCE_TYPE", "PLND_ENABLED", "RALLY_TOTAL", "WPNAV_SPEED"}

// rawName is what a firmware calls a parameter of the rules; it is empty if the firmware has none.
func rawName(param string, f mavlink.Firmware) string {
	switch r := releaseOf(f); {
	case r < firstRelease[param]:
		return ""
	case param == "ARMING_CHECK" && r >= firstRelease["ARMING_SKIPCHK"]:
		return ""
	case r >= metricRelease:
		return cmp.Or(metricNames[param], param)
	}
	return param
}

// Names are the parameters to read for Review. Boards with 1 MB of flash may lack those of a few features, such as scripts.
func Names(f mavlink.Firmware) []string {
	params := slices.Clone(consulted)
	for _, r := range rules {
		params = append(params, r.param)
	}
	var names []string
	for _, param := range params {
		if name := rawName(param, f); name != "" {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}
