package sim

import (
	"math"
	"slices"
	"testing"

	"petrel/internal/testkit"
	"petrel/mavlink"
)

type params = map[string]float64

var (
	landHere = mavlink.Item{Command: mavlink.CmdNavLand}
	takeOff  = mavlink.Item{Command: mavlink.CmdNavTakeoff, Frame: 3, AltM: 30}
)

func (a *Autopilot) disarmed() bool { return !a.armed }

func TestReturnFollowsItsParameters(t *testing.T) {
	for name, c := range map[string]struct {
		params        params
		rallyEastM    float64
		topM, endEast float64
	}{
		"keeps its height":   {nil, 900, 30, 0},
		"climbs":             {params{"RTL_ALT": 6000}, 900, 60, 0},
		"least climb":        {params{"RTL_CLIMB_MIN": 500}, 900, 35, 0},
		"cone":               {params{"RTL_ALT": 9000, "RTL_CONE_SLOPE": 0.5}, 900, 50, 0},
		"nearer rally":       {nil, 150, 30, 150},
		"farther rally":      {nil, 300, 30, 0},
		"home left out":      {params{"RALLY_INCL_HOME": 0}, 300, 30, 300},
		"beyond rally limit": {params{"RALLY_INCL_HOME": 0}, 900, 30, 0},
	} {
		a := launched(t, Config{Params: c.params}, func(w waypointMaker) []mavlink.Item { return []mavlink.Item{w(100, 0, 2)} })
		a.SetRally([2]float64{c.rallyEastM, 0})
		topM := 0.0
		a.until(t, func() bool {
			topM = max(topM, a.body.pos.z)
			return !a.armed
		})
		testkit.Near(t, name+": top", topM, c.topM, 1)
		testkit.Near(t, name+": end", a.body.pos.x, c.endEast, 1)
	}
}

func TestReturnWithAFinalHeightHovers(t *testing.T) {
	a := launched(t, Config{Params: params{"RTL_ALT_FINAL": 500, "RTL_SPEED": 300}}, longLeg)
	a.until(t, func() bool { return a.body.pos.x > 200 })
	a.Switch(mavlink.ModeRTL)
	a.pass(30)
	testkit.Near(t, "speed", a.body.vel.x, -3, 0.1)
	a.pass(300)
	testkit.Near(t, "from the hover", a.body.pos.sub(vec{z: 5}).len(), 0, 0.2)
}

func TestHomeIsWhereItArmed(t *testing.T) {
	a := launched(t, Config{}, func(w waypointMaker) []mavlink.Item { return []mavlink.Item{w(100, 0, 0)} })
	a.until(t, a.disarmed)
	a.Carry(0, 40)
	a.Launch()
	a.until(t, func() bool { return a.body.pos.x > 90 })
	a.until(t, a.disarmed)
	testkit.Near(t, "landing error", a.body.pos.sub(vec{y: 40}).len(), 0, 0.5)
}

func TestWhatFollowsALanding(t *testing.T) {
	rtl := mavlink.Item{Command: mavlink.CmdNavReturnToLaunch}
	waypoint := mavlink.Item{Command: mavlink.CmdNavWaypoint, Frame: 3, AltM: 30}
	for _, c := range []struct {
		firmware string
		items    []mavlink.Item
		flights  int
	}{
		{"4.5.7", []mavlink.Item{landHere, takeOff}, 1},
		{"3.6.5", []mavlink.Item{landHere, takeOff}, 2},
		{"3.6.5", []mavlink.Item{landHere, landHere, takeOff}, 2},
		{"3.6.5", []mavlink.Item{landHere, waypoint}, 2},
		{"4.5.7", []mavlink.Item{rtl, takeOff}, 2},
		{"4.5.7", []mavlink.Item{rtl, waypoint, waypoint, takeOff}, 1},
	} {
		a := launched(t, Config{Firmware: c.firmware}, func(waypointMaker) []mavlink.Item { return c.items })
		flights := 0
		for a.armed {
			a.until(t, func() bool { return a.nav.powered })
			flights++
			a.until(t, func() bool { return !a.nav.powered })
			a.until(t, func() bool { return a.nav.powered || !a.armed })
		}
		if flights != c.flights {
			t.Errorf("%+v: %d flights", c, flights)
		}
	}
}

func TestLandSelectedAtSpeed(t *testing.T) {
	cfg := Config{Params: params{"LAND_SPEED_HIGH": 250, "LAND_ALT_LOW": 500}}
	a := launched(t, cfg, func(w waypointMaker) []mavlink.Item { return append(longLeg(w), landHere) })
	a.until(t, func() bool { return a.body.pos.x > 200 })
	a.setCurrent(3)
	a.until(t, func() bool { return a.body.pos.z < 12 })
	testkit.Near(t, "fast descent", a.body.vel.z, -2.5, 0.1)
	a.until(t, func() bool { return a.body.pos.z < 2 })
	testkit.Near(t, "slow descent", a.body.vel.z, -0.5, 0.1)
	a.until(t, a.disarmed)
	testkit.Near(t, "east", a.body.pos.x, 220, 2)
}

func TestZerosKeepThePresentPlace(t *testing.T) {
	a := launched(t, Config{}, func(w waypointMaker) []mavlink.Item {
		level := w(100, 0, 1)
		level.AltM = 0
		return []mavlink.Item{level, {Command: mavlink.CmdNavWaypoint, Frame: 3, AltM: 50}}
	})
	a.until(t, func() bool { return a.mission.nav == 3 })
	testkit.Near(t, "height", a.body.pos.z, 30, 0.5)
	a.until(t, func() bool { return a.mission.nav == 4 })
	testkit.Near(t, "miss", a.body.pos.sub(vec{100, 0, 50}).len(), 0, 0.5)
}

func TestTooManyDoItemsEndTheMissionInAHover(t *testing.T) {
	speed := mavlink.Item{Command: mavlink.CmdDoChangeSpeed, Params: [4]float32{1, 5}}
	for count, hovers := range map[int]bool{253: false, 254: true} {
		a := launched(t, Config{}, func(waypointMaker) []mavlink.Item { return slices.Repeat([]mavlink.Item{speed}, count) })
		a.pass(100)
		a.setCurrent(count + 2)
		a.pass(100)
		if a.armed != hovers {
			t.Errorf("%d items: %+v", count, a.truth())
		}
	}
}

func TestMissionRestart(t *testing.T) {
	for restart, want := range []int{2, 1} {
		a := launched(t, Config{Params: params{"MIS_RESTART": float64(restart)}}, longLeg)
		a.pass(40)
		a.Switch(mavlink.ModeLoiter)
		a.Switch(mavlink.ModeAuto)
		if a.mission.nav != want {
			t.Errorf("MIS_RESTART %d resumes at %d", restart, a.mission.nav)
		}
	}
}

func TestLeanIsLimited(t *testing.T) {
	a := launched(t, Config{WindEastMps: -8, Params: params{"ANGLE_MAX": 1500}}, longLeg)
	leanRad := 0.0
	a.until(t, func() bool {
		leanRad = max(leanRad, math.Atan2(a.body.thrust.flat().len(), a.body.thrust.z))
		return a.body.pos.x > 200
	})
	testkit.Near(t, "degrees", leanRad*180/math.Pi, 15, 0.01)
}

func TestBatteryFailsafeBreaksOffALandingUnlessToldNotTo(t *testing.T) {
	for options, want := range map[float64]mavlink.Mode{16: mavlink.ModeRTL, 24: mavlink.ModeLand} {
		cfg := Config{Params: params{"BATT_FS_LOW_ACT": 2, "FS_OPTIONS": options}}
		a := launched(t, cfg, func(w waypointMaker) []mavlink.Item { return []mavlink.Item{w(100, 0, 0), landHere} })
		a.until(t, func() bool { return a.mission.nav == 3 })
		a.SetParam("BATT_LOW_VOLT", 26)
		a.until(t, a.anyFailsafe)
		if a.mode != want {
			t.Errorf("FS_OPTIONS %v: %v", options, a.mode)
		}
	}
}
