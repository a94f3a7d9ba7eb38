package flight_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"petrel/internal/sim"
	"petrel/internal/testkit"
)

const farJob = jobHead + "kind: visit\nsites: [{id: near, x_m: 300, y_m: 0}, {id: far, x_m: 1500, y_m: 0}]\n"

func TestAHalfEmptyBatteryIsRefusedThoughTheAutopilotSaysFull(t *testing.T) {
	withRig(t, sim.Config{BatteryWh: 80, Charge: 0.45}, farJob, func(r *rig) {
		_, err := r.start(true).wait()
		testkit.Fails(t, err, "Wh short", "reserve")
		if len(r.sentSince(0)) > 0 {
			t.Error("it uploaded all the same")
		}
	})
}

func (r *rig) wantTurnedBack(a *agent, leastCharge float64) {
	r.Helper()
	result, err := a.wait()
	testkit.OK(r, err)
	if end := r.autopilot.Truth(); !strings.Contains(result.Ending, "turned back") || end.Charge < leastCharge || end.EastM*end.EastM+end.NorthM*end.NorthM > 9 {
		r.Errorf("%+v\n%+v", result, end)
	}
}

func TestItTurnsBackWhenATailwindWillBeAHeadwind(t *testing.T) {
	withRig(t, sim.Config{BatteryWh: 72}, farJob, func(r *rig) {
		a := r.start(true)
		r.untilEast(400)
		r.autopilot.SetWind(14, 0)
		r.wantTurnedBack(a, 0.2)
	})
}

func TestFlyingOutDownwindIsNoReasonToTurnBack(t *testing.T) {
	job := farJob + "no_fly: [{x_m: 150, y_m: 0, radius_m: 50}]\n"
	withRig(t, sim.Config{WindEastMps: 7.5}, job, func(r *rig) { r.completes(r.start(true)) })
}

func TestItTurnsBackForABatteryWeakerThanItsLabel(t *testing.T) {
	withRig(t, sim.Config{BatteryWh: 80, Health: 0.4}, farJob, func(r *rig) {
		r.wantTurnedBack(r.start(true), 0.15)
	})
}

func TestTheWayBackGoesRoundNoFlyZones(t *testing.T) {
	job := jobHead + `kind: visit
sites: [{id: a, x_m: 500, y_m: 0}, {id: b, x_m: 1500, y_m: 0}, {id: c, x_m: 1400, y_m: 30}]
no_fly: [{polygon: [{x_m: 200, y_m: -150}, {x_m: 260, y_m: -150}, {x_m: 260, y_m: 120}, {x_m: 200, y_m: 120}]}]
`
	withRig(t, sim.Config{BatteryWh: 85, Health: 0.42}, job, func(r *rig) {
		a := r.start(true)
		r.keepsOutOf(r.job().NoFly)
		r.wantTurnedBack(a, 0.15)
	})
}

func TestSortiesServeEverySiteOnceAcrossSwapsAndPowerCuts(t *testing.T) {
	job := jobHead + "kind: visit\nsites:\n"
	for i := range 9 {
		job += fmt.Sprintf("  - {id: s%d, x_m: %d, y_m: %d, radius_m: 5, dwell_s: 45}\n", i, 200*(i%3)-150, 200*(i/3)-150)
	}
	withRig(t, sim.Config{BatteryWh: 60}, job, func(r *rig) {
		s := r.service().drop("job.yaml", job)
		served, sorties := 0, 0
		for left := 9; left > 0 && sorties < 9; sorties++ {
			s.restart()
			time.Sleep(time.Minute)
			s.launch()
			result := s.landing()
			if served, left = served+result.SitesServed, result.SitesLeft; served+left != 9 || r.autopilot.Truth().Charge < 0.2 {
				t.Fatalf("%d served; %+v\n%+v", served, result, r.autopilot.Truth())
			}
			s.stop()
			r.autopilot.SwapBattery()
		}
		if served != 9 || sorties < 2 {
			t.Errorf("%d served in %d sorties", served, sorties)
		}
	})
}

func TestAGroundStationsMissionGetsItsTakeoffAndIsGuarded(t *testing.T) {
	const survey = `QGC WPL 110
0 1 0 16 0 0 0 0 -35.363261 149.165230 584 1
1 0 3 16 0 0 0 0 -35.363261 149.168 25 1
2 0 3 16 0 0 0 0 -35.362 149.168 25 1
3 0 3 177 1 8 0 0 0 0 0 1
`
	withRig(t, sim.Config{}, survey, func(r *rig) {
		result, err := r.start(true).wait()
		testkit.OK(t, err)
		if !result.Completed || !strings.Contains(r.logged(), "a take-off to 25 m was added") || r.autopilot.Mission()[4].Params[0] != 2 {
			t.Errorf("%+v", result)
		}
		testkit.Near(t, "seconds", result.PredictedS, result.DurationS, 0.1*result.DurationS)
	})
	withRig(t, sim.Config{Health: 0.2}, survey, func(r *rig) { r.wantTurnedBack(r.start(true), 0.1) })
}
