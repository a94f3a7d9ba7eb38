package settings

import (
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/synctest"

	"petrel/internal/sim"
	"petrel/internal/testkit"
	"petrel/mavlink"
)

type (
	params = map[string]float64
	levels = map[string]Level
)

var (
	v36 = mavlink.Firmware{Major: 3, Minor: 6, Patch: 5}
	v45 = mavlink.Firmware{Major: 4, Minor: 5, Patch: 7}
	v46 = mavlink.Firmware{Major: 4, Minor: 6, Patch: 2}
	v47 = mavlink.Firmware{Major: 4, Minor: 7}

	every    = []mavlink.Firmware{v36, v45, v46, v47}
	modern   = every[1:]
	before47 = every[:3]
)

// factory are the defaults of ArduCopter that are not 0, under the names of every release.
var factory = params{
	"ARMING_CHECK": 1, "AVD_F_ACTION": 1, "BATT_CAPACITY": 3300, "BATT_LOW_TIMER": 10, "BATT_LOW_VOLT": 10.5,
	"DISARM_DELAY": 10, "FENCE_ACTION": 1, "FENCE_ALT_MIN": -10, "FENCE_TYPE": 7, "FS_CRASH_CHECK": 1,
	"FS_EKF_ACTION": 1, "FS_EKF_THRESH": 0.8, "FS_OPTIONS": 16, "FS_THR_ENABLE": 1, "FS_VIBE_ENABLE": 1,
	"GPS_AUTO_SWITCH": 1, "LAND_SPEED": 50, "LAND_SPD_MS": 0.5, "PLND_STRICT": 1, "RALLY_INCL_HOME": 1,
	"RTL_LOIT_TIME": 5000, "WPNAV_SPEED": 1000, "WP_SPD": 10,
}

// sound turns the defaults into a well set up 6S aircraft.
var sound = params{
	"BATT_MONITOR": 4, "BATT_CAPACITY": 10000, "BATT_LOW_VOLT": 21, "BATT_FS_LOW_ACT": 2,
	"FS_OPTIONS": 24, "FENCE_ENABLE": 1, "RTL_SPEED": 800,
}

// aircraft has a 6S LiPo, and answers just what Names asks.
func aircraft(f mavlink.Firmware, changes ...params) Aircraft {
	all := maps.Clone(factory)
	for _, change := range changes {
		maps.Copy(all, change)
	}
	a := Aircraft{Firmware: f, Params: params{}, Cells: 6, EmptyCellV: 3.27, FullCellV: 4.2}
	for _, name := range Names(f) {
		a.Params[name] = all[name]
	}
	return a
}

func levelsOf(a Aircraft, least Level) levels {
	found := levels{}
	for _, f := range Review(a) {
		if f.Level >= least {
			found[f.Param] = f.Level
		}
	}
	return found
}

func on(firmwares ...mavlink.Firmware) []mavlink.Firmware { return firmwares }

var cases = []struct {
	firmwares []mavlink.Firmware
	change    params
	want      levels
}{
	{modern, params{"BATT_FS_LOW_ACT": 7}, levels{"BATT_FS_LOW_ACT": Warning}},
	{modern, params{"BATT_FS_CRT_ACT": 7, "BATT_CRT_VOLT": 20}, levels{"BATT_FS_CRT_ACT": Warning}},
	{modern, params{"FS_THR_ENABLE": 7}, levels{"FS_THR_ENABLE": Warning}},
	{modern, params{"FS_GCS_ENABLE": 7}, levels{"FS_GCS_ENABLE": Warning}},
	{modern, params{"FENCE_ACTION": 4}, levels{"FENCE_ACTION": Warning}},
	{every, nil, nil},

	{before47, params{"LAND_SPEED": 0}, levels{"LAND_SPEED": Refusal}},
	{before47, params{"LAND_SPEED": -50}, nil},
	{before47, params{"LAND_SPEED": 300}, levels{"LAND_SPEED": Warning}},
	{on(v47), params{"LAND_SPD_MS": 0.05}, levels{"LAND_SPD_MS": Refusal}},
	{modern, params{"PLND_ENABLED": 1, "PLND_STRICT": 2}, levels{"PLND_STRICT": Refusal}},
	{modern, params{"PLND_ENABLED": 1}, levels{"PLND_STRICT": Warning}},
	{every, params{"PLND_STRICT": 2}, nil},
	{on(v36), params{"PLND_ENABLED": 1}, nil},
	{every, params{"PILOT_THR_BHV": 3}, levels{"PILOT_THR_BHV": Advice}},
	{every, params{"DISARM_DELAY": 0}, levels{"DISARM_DELAY": Advice}},

	{every, params{"MIS_RESTART": 1}, levels{"MIS_RESTART": Warning}},
	{modern, params{"MIS_OPTIONS": 4}, levels{"MIS_OPTIONS": Advice}},
	{on(v36), params{"MIS_OPTIONS": 4}, nil},
	{every, params{"MIS_OPTIONS": 1}, levels{"MIS_OPTIONS": Advice}},
	{modern, params{"AUTO_OPTIONS": 3}, levels{"AUTO_OPTIONS": Advice}},
	{modern, params{"AUTO_OPTIONS": 128}, levels{"AUTO_OPTIONS": Advice}},
	{modern, params{"OA_TYPE": 2}, levels{"OA_TYPE": Warning}},
	{every, params{"TUNE": 10}, levels{"TUNE": Warning}},
	{every, params{"AVD_ENABLE": 1, "AVD_F_ACTION": 2}, levels{"AVD_F_ACTION": Advice}},
	{every, params{"AVD_F_ACTION": 2}, nil},
	{modern, params{"SCR_ENABLE": 1}, levels{"SCR_ENABLE": Advice}},

	{before47, params{"RTL_ALT_FINAL": 500}, levels{"RTL_ALT_FINAL": Warning}},
	{on(v47), params{"RTL_ALT_FINAL_M": 5}, levels{"RTL_ALT_FINAL_M": Warning}},
	{every, params{"RALLY_INCL_HOME": 0, "RALLY_TOTAL": 1}, levels{"RALLY_INCL_HOME": Warning}},
	{every, params{"RALLY_INCL_HOME": 0}, nil},
	{before47, params{"RTL_SPEED": 200}, levels{"RTL_SPEED": Warning}},
	{on(v47), params{"RTL_SPEED_MS": 2}, levels{"RTL_SPEED_MS": Warning}},
	{on(v47), params{"RTL_SPEED_MS": 8}, nil},
	{on(v36), params{"RTL_SPEED": 0}, levels{"RTL_SPEED": Advice}},
	{modern, params{"RTL_SPEED": 0}, nil},
	{every, params{"RTL_LOIT_TIME": 60000}, levels{"RTL_LOIT_TIME": Warning}},
	{modern, params{"RTL_ALT_TYPE": 1}, levels{"RTL_ALT_TYPE": Advice}},

	{every, params{"BATT_MONITOR": 0, "BATT_FS_LOW_ACT": 0, "BATT_LOW_VOLT": 10.5}, levels{"BATT_MONITOR": Warning}},
	{every, params{"BATT_MONITOR": 3}, levels{"BATT_MONITOR": Advice}},
	{every, params{"BATT_CAPACITY": 0}, levels{"BATT_CAPACITY": Warning}},
	{every, params{"BATT_CAPACITY": 3300}, levels{"BATT_CAPACITY": Warning}},
	{modern, params{"BATT_OPTIONS": 64}, levels{"BATT_OPTIONS": Warning}},
	{modern, params{"BATT_OPTIONS": 1}, nil},
	{every, params{"BATT_FS_LOW_ACT": 5}, levels{"BATT_FS_LOW_ACT": Refusal}},
	{every, params{"BATT_FS_LOW_ACT": 0, "BATT_FS_CRT_ACT": 1, "BATT_CRT_VOLT": 20}, levels{"BATT_FS_LOW_ACT": Advice}},
	{every, params{"BATT_FS_LOW_ACT": 0, "BATT_LOW_VOLT": 10.5}, levels{"BATT_FS_LOW_ACT": Warning, "BATT_LOW_VOLT": Advice}},
	{every, params{"BATT_FS_CRT_ACT": 5, "BATT_CRT_VOLT": 20}, levels{"BATT_FS_CRT_ACT": Warning}},
	{every, params{"BATT_LOW_TIMER": 0}, levels{"BATT_LOW_TIMER": Warning}},
	{every, params{"BATT_LOW_VOLT": 0}, levels{"BATT_LOW_VOLT": Warning}},
	{every, params{"BATT_LOW_VOLT": 0, "BATT_LOW_MAH": 2000}, nil},
	{every, params{"BATT_LOW_VOLT": 14}, levels{"BATT_LOW_VOLT": Warning}},
	{every, params{"BATT_LOW_VOLT": 22.2}, nil},
	{every, params{"BATT_LOW_VOLT": 23.5}, levels{"BATT_LOW_VOLT": Warning}},
	{every, params{"BATT_FS_CRT_ACT": 1}, levels{"BATT_CRT_VOLT": Warning}},
	{every, params{"BATT_FS_CRT_ACT": 1, "BATT_CRT_VOLT": 13}, levels{"BATT_CRT_VOLT": Warning}},
	{every, params{"BATT_CRT_VOLT": 13}, levels{"BATT_CRT_VOLT": Advice}},
	{every, params{"BATT_CRT_VOLT": 42}, levels{"BATT_CRT_VOLT": Warning}},
	{every, params{"BATT_LOW_MAH": 6000, "BATT_CRT_MAH": 5000}, levels{"BATT_LOW_MAH": Warning, "BATT_CRT_MAH": Warning}},

	{every, params{"FENCE_ENABLE": 0}, levels{"FENCE_ENABLE": Advice}},
	{on(v46, v47), params{"FENCE_ENABLE": 0, "FENCE_AUTOENABLE": 3}, nil},
	{every, params{"FENCE_ACTION": 0}, levels{"FENCE_ACTION": Advice}},
	{on(v45), params{"FENCE_TYPE": 15, "FENCE_ALT_MIN": 5}, levels{"FENCE_ALT_MIN": Warning}},
	{on(v46, v47), params{"FENCE_TYPE": 15, "FENCE_ALT_MIN": 5}, levels{"FENCE_ALT_MIN": Advice}},
	{every, params{"FENCE_TYPE": 15}, nil},
	{every, params{"FENCE_ALT_MIN": 5}, nil},

	{every, params{"FS_THR_ENABLE": 0}, levels{"FS_THR_ENABLE": Warning}},
	{on(v36), params{"FS_THR_ENABLE": 2}, levels{"FS_THR_ENABLE": Advice}},
	{modern, params{"FS_OPTIONS": 16}, levels{"FS_OPTIONS": Warning}},
	{modern, params{"FS_OPTIONS": 16, "BATT_FS_LOW_ACT": 1}, nil},
	{modern, params{"FS_OPTIONS": 9}, levels{"FS_OPTIONS": Advice}},
	{modern, params{"FS_GCS_ENABLE": 1}, levels{"FS_GCS_ENABLE": Advice}},
	{every, params{"FS_GCS_ENABLE": 1, "FS_OPTIONS": 10}, nil},
	{every, params{"FS_EKF_ACTION": 2}, levels{"FS_EKF_ACTION": Warning}},
	{on(v47), params{"FS_EKF_ACTION": 0}, levels{"FS_EKF_ACTION": Warning}},
	{before47, params{"FS_EKF_ACTION": 0}, nil},
	{every, params{"FS_EKF_THRESH": 0}, levels{"FS_EKF_THRESH": Warning}},
	{every, params{"FS_CRASH_CHECK": 0}, levels{"FS_CRASH_CHECK": Advice}},
	{modern, params{"FS_VIBE_ENABLE": 0}, levels{"FS_VIBE_ENABLE": Advice}},
	{every, params{"GPS_AUTO_SWITCH": 0}, levels{"GPS_AUTO_SWITCH": Advice}},

	{before47, params{"ARMING_CHECK": 0}, levels{"ARMING_CHECK": Warning}},
	{before47, params{"ARMING_CHECK": 510}, levels{"ARMING_CHECK": Advice}},
	{on(v47), params{"ARMING_SKIPCHK": -1}, levels{"ARMING_SKIPCHK": Warning}},
	{on(v47), params{"ARMING_SKIPCHK": 1024}, levels{"ARMING_SKIPCHK": Advice}},
}

func TestEachSettingOnEachFirmware(t *testing.T) {
	reported := map[string]bool{}
	for _, c := range cases {
		for _, f := range c.firmwares {
			a := aircraft(f, sound, c.change)
			if got := levelsOf(a, Advice); !maps.Equal(got, c.want) {
				t.Errorf("%v with %v: got %v, want %v", f, c.change, got, c.want)
			}
			for _, finding := range Review(a) {
				_, detail, _ := strings.Cut(finding.Detail, ": ")
				reported[finding.Param+detail] = true
			}
		}
	}
	for _, r := range rules {
		if !reported[r.param+r.detail] {
			t.Errorf("no case for %s: %s", r.param, r.detail)
		}
	}
}

func TestDefaultsAreWarnedOnlyOfTheirBattery(t *testing.T) {
	sitl := params{"BATT_MONITOR": 4, "PILOT_THR_BHV": 3, "WPNAV_SPEED": 1500}
	for _, f := range every {
		if got := levelsOf(aircraft(f), Warning); !maps.Equal(got, levels{"BATT_MONITOR": Warning, "BATT_CAPACITY": Warning}) {
			t.Errorf("%v from the factory: %v", f, got)
		}
		a := aircraft(f, sitl)
		a.CapacityConfigured = true
		if got := levelsOf(a, Warning); !maps.Equal(got, levels{"BATT_FS_LOW_ACT": Warning}) {
			t.Errorf("%v in SITL: %v", f, got)
		}
	}
}

func TestWhatIsUnknownIsNotJudged(t *testing.T) {
	unknownPack := aircraft(v45, sound, params{"BATT_LOW_VOLT": 10.5})
	unknownPack.Cells = 0
	for _, a := range []Aircraft{{Firmware: v45}, unknownPack} {
		if findings := Review(a); len(findings) > 0 {
			t.Errorf("%+v", findings)
		}
	}
}

func TestFindingsComeGravestFirstWithTheirValuesAndCures(t *testing.T) {
	change := params{"DISARM_DELAY": 0, "BATT_LOW_VOLT": float64(float32(14.4)), "BATT_FS_LOW_ACT": 5}
	findings := Review(aircraft(v45, sound, change))
	want := Finding{"BATT_LOW_VOLT", Warning, "BATT_LOW_VOLT is 14.4: this pack is flat before it falls so low", "set it to about 21.0"}
	if len(findings) != 3 || findings[0].Level != Refusal || findings[1] != want {
		t.Errorf("%+v", findings)
	}
}

func TestTheSimulatorAnswersEveryName(t *testing.T) {
	for _, f := range every {
		synctest.Test(t, func(t *testing.T) {
			autopilot := sim.New(sim.Config{Firmware: f.String()})
			go autopilot.Run(t.Context())
			link := autopilot.Connect()
			defer link.Close()
			client, err := mavlink.Connect(t.Context(), link, mavlink.Options{})
			testkit.OK(t, err)
			defer client.Close()
			a := Aircraft{Firmware: f, Params: params{}}
			for _, name := range Names(f) {
				a.Params[name], err = client.Param(t.Context(), name)
				testkit.OK(t, err)
			}
			if got := levelsOf(a, Warning); len(a.Params) >= 60 || !maps.Equal(got, levels{"BATT_FS_LOW_ACT": Warning}) {
				t.Errorf("%v: %d names gave %v", f, len(a.Params), got)
			}
		})
	}
}

func TestTheManualListsEveryParameter(t *testing.T) {
	page, err := os.ReadFile("../../../docs/parameters.md")
	testkit.OK(t, err)
	listed := regexp.MustCompile(`[A-Z][A-Z0-9_]+`).FindAllString(string(page), -1)
	for _, name := range slices.Concat(Names(v46), Names(v47)) {
		if !slices.Contains(listed, name) {
			t.Errorf("docs/parameters.md lacks %s", name)
		}
	}
}
