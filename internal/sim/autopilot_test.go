package sim

import (
	"math"
	"testing"

	"petrel/internal/testkit"
	"petrel/mavlink"
)

// launched is a vehicle that has started a mission of these items after a take-off to 30 m.
func launched(
	t *testing.T, cfg Config, items func(waypoint func(east, north float64, holdS float32) mavlink.Item) []mavlink.Item,
) *Autopilot {
	a := New(cfg)
	all := append([]mavlink.Item{{}, {Command: mavlink.CmdNavTakeoff, Frame: 3, AltM: 30}},
		items(func(east, north float64, holdS float32) mavlink.Item {
			item := mavlink.Item{Command: mavlink.CmdNavWaypoint, Frame: 3, AltM: 30, Params: [4]float32{holdS}}
			item.LatE7, item.LonE7 = a.cfg.toGlobal(vec{east, north, 0})
			return item
		})...)
	a.mission.items = nil
	for _, item := range append(all, mavlink.Item{Command: mavlink.CmdNavReturnToLaunch}) {
		item, _ = kept(item)
		a.mission.items = append(a.mission.items, item)
	}
	if a.Launch() {
		t.Fatal("armed without a position estimate")
	}
	a.until(t, a.ready)
	if !a.Launch() {
		t.Fatal("did not arm")
	}
	return a
}

func (a *Autopilot) until(t *testing.T, done func() bool) (seconds float64) {
	t.Helper()
	for start := a.timeS; ; a.step() {
		if done() {
			return a.timeS - start
		} else if a.timeS-start > 2000 {
			t.Fatalf("still waiting at %+v", a.truth())
		}
	}
}

func (a *Autopilot) changeSpeed(mps float32) uint8 {
	return a.command(nil, &mavlink.CommandLong{Command: mavlink.CmdDoChangeSpeed, Param1: 1, Param2: mps})
}

type waypointMaker = func(east, north float64, holdS float32) mavlink.Item

func longLeg(w waypointMaker) []mavlink.Item { return []mavlink.Item{w(2000, 0, 0)} }

// The figures in these tests are those of ArduCopter 4.5.7 SITL.
func TestSlowingTakesAsLongAsOnArduCopter(t *testing.T) {
	a := launched(t, Config{}, longLeg)
	a.until(t, func() bool { return a.body.pos.x > 200 })
	from := a.body.pos.x
	a.changeSpeed(1)
	testkit.Near(t, "seconds", a.until(t, func() bool { return a.body.vel.x < 1.05 }), 6.5, 0.7)
	testkit.Near(t, "metres", a.body.pos.x-from, 39, 6)
}

func TestSpeedUnderTheFloorIsAcknowledgedAndIgnored(t *testing.T) {
	a := launched(t, Config{}, longLeg)
	a.until(t, func() bool { return a.body.pos.x > 200 })
	if a.changeSpeed(0.1) != mavlink.ResultAccepted || a.changeSpeed(0) != mavlink.ResultFailed {
		t.Error("wrong results")
	}
	a.until(t, func() bool { return a.body.pos.x > 300 })
	testkit.Near(t, "speed", a.body.vel.x, 10, 0.1)
}

func TestSlowingIsIgnoredNearTheEndOfALeg(t *testing.T) {
	a := launched(t, Config{}, func(w waypointMaker) []mavlink.Item { return []mavlink.Item{w(300, 0, 0), w(900, 0, 0)} })
	a.until(t, func() bool { return a.body.pos.x > 240 })
	a.changeSpeed(2)
	a.until(t, func() bool { return a.body.pos.x > 265 })
	testkit.Near(t, "speed on this leg", a.body.vel.x, 10, 0.2)
	a.until(t, func() bool { return a.body.pos.x > 320 })
	testkit.Near(t, "speed on the next", a.body.vel.x, 2, 0.2)
}

func TestLeavingAutoResetsTheSpeed(t *testing.T) {
	a := launched(t, Config{}, longLeg)
	a.until(t, func() bool { return a.body.pos.x > 100 })
	a.changeSpeed(2)
	a.Switch(mavlink.ModeLoiter)
	if a.changeSpeed(2) != mavlink.ResultFailed {
		t.Error("LOITER took a speed")
	}
	a.Switch(mavlink.ModeAuto)
	a.until(t, func() bool { return a.body.pos.x > 300 })
	testkit.Near(t, "speed", a.body.vel.x, 10, 0.1)
}

func TestCornersAreCutAndHoldsAreWholeSeconds(t *testing.T) {
	for _, c := range []struct {
		holdS                     float32
		missM, slowestMps, within float64
	}{{0.6, 1.5, 2.7, 0.9}, {3, 0, 0, 0.2}} {
		a := launched(t, Config{}, func(w waypointMaker) []mavlink.Item { return []mavlink.Item{w(200, 0, c.holdS), w(200, 200, 0)} })
		missM, slowestMps := math.Inf(1), math.Inf(1)
		a.until(t, func() bool {
			if d := a.body.pos.sub(vec{200, 0, 30}).len(); d < 20 {
				missM, slowestMps = min(missM, d), min(slowestMps, a.body.vel.len())
			}
			return !a.armed
		})
		testkit.Near(t, "miss", missM, c.missM, c.within)
		testkit.Near(t, "slowest", slowestMps, c.slowestMps, c.within)
		testkit.Near(t, "landing error", a.body.pos.len(), 0, 0.3)
	}
}

func TestHeadwindCostsPowerAndTheBatterySags(t *testing.T) {
	var watts [2]float64
	for i, windMps := range []float64{0, -6} {
		a := launched(t, Config{WindEastMps: windMps}, longLeg)
		restV := a.battery.volts
		a.until(t, func() bool { return a.body.pos.x > 500 })
		if watts[i] = a.battery.volts * a.battery.amps; a.battery.volts > restV-0.5 || a.battery.charge >= 1 {
			t.Errorf("battery %+v", a.battery)
		}
	}
	if watts[1] < 1.2*watts[0] {
		t.Errorf("%v W", watts)
	}
}

func TestIdlingArmedDisarms(t *testing.T) {
	a := New(Config{})
	a.until(t, a.ready)
	a.arm()
	testkit.Near(t, "seconds", a.until(t, func() bool { return !a.armed }), 10, 0.2)
}
