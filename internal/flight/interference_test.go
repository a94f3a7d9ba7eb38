package flight_test

import (
	"fmt"
	"math"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"petrel/internal/flight"
	"petrel/internal/flight/control"
	"petrel/internal/sim"
	"petrel/internal/testkit"
	"petrel/mavlink"
	"petrel/planner/geom"
)

func TestStoppedESCTelemetryDoesNotBlindTheGuardToAWeakPack(t *testing.T) {
	withRig(t, sim.Config{BatteryWh: 80, Health: 0.4, ResistanceShare: 0.5, ESCMonitor: true}, farJob, func(r *rig) {
		a := r.start(true)
		r.untilEast(100)
		r.autopilot.SetSensorFaults(sim.SensorFaults{ESCSilent: true})
		r.wantTurnedBack(a, 0.15)
		if logged := r.logged(); !strings.Contains(logged, "monitor unhealthy") || strings.Contains(logged, "no battery current") {
			t.Error("it went without the power module, or did not say what is amiss")
		}
	})
}

func TestAHomeSetAtAnotherHeightStopsAStartOfPetrels(t *testing.T) {
	for _, upM := range []float64{-18, 18} {
		withRig(t, sim.Config{}, farJob, func(r *rig) {
			r.autopilot.SetHome(0, 0, upM)
			_, err := r.start(true).wait()
			testkit.Fails(t, err, "home", "18 m")
			if end := r.autopilot.Truth(); end.Armed || end.UsedJ > 1000 {
				t.Errorf("%+v", end)
			}
		})
	}
}

func TestAPilotsStartOnAHomeSetTooLowComesDownOnThePad(t *testing.T) {
	withRig(t, sim.Config{}, farJob, func(r *rig) {
		r.autopilot.SetHome(0, 0, -12)
		s := r.service().drop("job.yaml", farJob).restart()
		s.launch()
		if result := s.landing(); result.DistanceM > 5 || !strings.Contains(result.Ending, "heights are wrong") ||
			!strings.Contains(r.logged(), "12 m below") {
			t.Errorf("%+v", result)
		}
	})
}

func TestAHomeMovedInFlightIsSaidAndAWrongHeightEndsTheFlight(t *testing.T) {
	testkit.Long(t)
	for _, c := range []struct {
		eastM, upM  float64
		said, ended string
	}{
		{200, 0, "has moved the autopilot's home", ""},
		{0, -8, "8 m below", "turning back"},
		{0, -19, "19 m below", "landing now"},
	} {
		withRig(t, sim.Config{}, farJob, func(r *rig) {
			a := r.start(true)
			r.untilEast(400)
			r.autopilot.SetHome(c.eastM, 0, c.upM)
			result, err := a.wait()
			testkit.OK(t, err)
			if !strings.Contains(r.logged(), c.said) || !strings.Contains(result.Ending, c.ended) ||
				result.Completed != (c.ended == "") || r.autopilot.Truth().Crashed {
				t.Errorf("%+v: %q", c, result.Ending)
			}
		})
	}
}

// itemAt is the mission's first waypoint beyond so many metres east.
func (r *rig) itemAt(eastM float64) int {
	for seq, item := range r.autopilot.Mission() {
		if item.Command == mavlink.CmdNavWaypoint && geom.NewFrame(simHome).Point(geom.FromE7(item.LatE7, item.LonE7)).X > eastM && seq > 0 {
			return seq
		}
	}
	r.Fatal("the mission has no such item")
	return 0
}

func TestAnItemSelectedAfterTheTurnBackIsTurnedBackFromAgain(t *testing.T) {
	withRig(t, sim.Config{BatteryWh: 80, Health: 0.4, ResistanceShare: 0.5}, farJob, func(r *rig) {
		a := r.start(true)
		r.untilLogged("turning back")
		time.Sleep(20 * time.Second)
		r.autopilot.Select(r.itemAt(1400))
		r.wantTurnedBack(a, 0.13)
		if strings.Count(r.logged(), "turning back") != 2 {
			t.Error("it did not say so")
		}
	})
}

func TestAnItemSelectedAfterTheTurnBackIsFlownWhileTheBatteryAllows(t *testing.T) {
	model := calibratedModel(t)
	withRig(t, sim.Config{BatteryWh: 72}, farJob, func(r *rig) {
		r.setup.Model = model
		a := r.start(true)
		r.untilEast(300)
		r.autopilot.SetWind(13, 0)
		r.untilLogged("turning back")
		r.autopilot.SetWind(0, 0)
		time.Sleep(30 * time.Second)
		r.autopilot.Select(r.itemAt(1400))
		time.Sleep(5 * time.Second)
		if phase := r.latest().Phase; phase != control.Flying {
			t.Errorf("the phase is %v", phase)
		}
		r.untilEast(1100)
		r.wantHome(0.15)
		_, _ = a.wait()
	})
}

// behindAWall is out round a wall's north end, and back round its south end.
const behindAWall = jobHead + `kind: visit
sites: [{id: a, x_m: 100, y_m: 330, dwell_s: 3}, {id: b, x_m: 700, y_m: 0, dwell_s: 3}, {id: c, x_m: 100, y_m: -330, dwell_s: 3}]
no_fly: [{polygon: [{x_m: 250, y_m: -280}, {x_m: 300, y_m: -280}, {x_m: 300, y_m: 280}, {x_m: 250, y_m: 280}]}]
`

func TestAnItemSelectedBehindAZoneIsNotFlownThroughIt(t *testing.T) {
	withRig(t, sim.Config{}, behindAWall, func(r *rig) {
		a := r.start(true)
		r.untilEast(20)
		r.autopilot.Select(r.itemAt(650))
		r.keepsOutOf(r.job().NoFly)
		if result, _ := a.wait(); !strings.Contains(result.Ending, "crosses a no-fly zone") {
			t.Errorf("%+v", result)
		}
	})
}

func TestAnItemSelectedInOpenAirIsObeyed(t *testing.T) {
	withRig(t, sim.Config{}, farJob+"objective: time\n", func(r *rig) {
		a := r.start(true)
		r.untilEast(30)
		r.autopilot.Select(r.itemAt(1400))
		if result, _ := a.wait(); !result.Completed {
			t.Errorf("%+v", result)
		}
	})
}

func TestAWayHomeThatCannotBeWrittenIsNeverFlownThroughAZone(t *testing.T) {
	model := calibratedModel(t)
	withRig(t, sim.Config{BatteryWh: 60, Health: 0.42, ResistanceShare: 0.4}, behindAWall, func(r *rig) {
		r.setup.Model = model
		a := r.start(true)
		r.untilEast(20)
		r.wire.Rules(func(f *mavlink.Frame) bool {
			_, writes := f.Message.(*mavlink.MissionWritePartialList)
			return !writes
		}, nil)
		r.keepsOutOf(r.job().NoFly)
		if _, _ = a.wait(); !strings.Contains(r.logged(), "turning back") {
			t.Error("the guard never wanted the way")
		}
	})
}

func TestAHoldAtHomesLevelOverAValleyIsGuarded(t *testing.T) {
	valleyM := func(eastM, _ float64) float64 { return -min(40, max(0, 0.3*(eastM-20))) }
	const hold = `QGC WPL 110
0 1 0 16 0 0 0 0 -35.363261 149.165230 584 1
1 0 3 22 0 0 0 0 0 0 20 1
2 0 3 16 0 0 0 0 -35.363261 149.1675 20 1
3 0 3 16 220 0 0 0 -35.363261 149.1685 1 1
4 0 3 16 0 0 0 0 -35.363261 149.1675 20 1
5 0 3 20 0 0 0 0 0 0 0 1
`
	withRig(t, sim.Config{BatteryWh: 70, Health: 0.4, ResistanceShare: 0.4, GroundM: valleyM}, hold, func(r *rig) {
		r.wantTurnedBack(r.start(true), 0.15)
	})
}

func TestARouteWithinTheFencesMarginIsRefused(t *testing.T) {
	for param, limit := range map[string]float64{"FENCE_ALT_MAX": 20, "FENCE_RADIUS": 1501} {
		params := map[string]float64{"FENCE_ENABLE": 1, "FENCE_RADIUS": 2000}
		params[param] = limit
		withRig(t, sim.Config{Params: params}, jobHead+"kind: visit\nsites: [{id: far, x_m: 1500, y_m: 0, radius_m: 0.5}]\n", func(r *rig) {
			_, err := r.start(true).wait()
			testkit.Fails(t, err, param, "FENCE_MARGIN")
		})
	}
}

// roundAHill goes round a hill 110 m high, which stands between its site and home.
func roundAHill(t *testing.T, fenceM float64, test func(*rig)) {
	hillM := func(eastM, northM float64) float64 { return max(0, 110-0.8*math.Hypot(eastM-450, northM)) }
	job := jobHead + "kind: visit\nceiling_m: 60\nsites: [{id: a, x_m: 900, y_m: 0}]\n" + terrainFields(t, hillM)
	params := map[string]float64{"FENCE_ENABLE": 1, "FENCE_RADIUS": 2000, "FENCE_ALT_MAX": fenceM}
	withRig(t, sim.Config{GroundM: hillM, Params: params}, job, test)
}

func TestARouteFromWhichTheWayHomeBreachesTheHeightFenceIsRefused(t *testing.T) {
	roundAHill(t, 90, func(r *rig) {
		_, err := r.start(true).wait()
		testkit.Fails(t, err, "the way home", "FENCE_ALT_MAX is 90")
	})
	roundAHill(t, 150, func(r *rig) { r.completes(r.start(true)) })
}

func TestTheSimulatorsFenceActs(t *testing.T) {
	withRig(t, sim.Config{Params: map[string]float64{"FENCE_ENABLE": 1, "FENCE_RADIUS": 1600}}, farJob, func(r *rig) {
		a := r.start(true)
		r.untilEast(100)
		r.autopilot.SetHome(-1000, 0, 0)
		if at := r.until("RTL", func(t sim.Truth) bool { return t.Mode == mavlink.ModeRTL }); !at.Breached || math.Abs(at.EastM-600) > 5 {
			t.Errorf("%+v", at)
		}
		_, _ = a.wait()
	})
}

func TestAnElevationFileThatDisagreesWithTheVehicleIsNamed(t *testing.T) {
	for vehicleM, want := range map[float64]string{584 * 0.3048: "likely in feet", 900: "--elevation-m 584"} {
		withRig(t, sim.Config{GroundM: ridgeM, ElevationM: vehicleM}, farJob+ridgeFields(t), func(r *rig) {
			_, err := r.start(true).wait()
			testkit.Fails(t, err, "584 m above sea level", want)
		})
	}
	withRig(t, sim.Config{GroundM: ridgeM, ElevationM: 540}, farJob+ridgeFields(t), func(r *rig) {
		r.start(false)
		r.untilLogged("above the ellipsoid")
	})
}

func TestAlertsRepeatAndOutlastAFloodOfWarnings(t *testing.T) {
	withRig(t, sim.Config{BatteryWh: 80, Health: 0.4, ResistanceShare: 0.5}, farJob, func(r *rig) {
		var told atomic.Int32
		r.wire.Rules(func(f *mavlink.Frame) bool {
			if m, is := f.Message.(*mavlink.Statustext); is && strings.Contains(m.Text, "turning back") {
				told.Add(1)
			}
			return true
		}, nil)
		a := r.spawn(flight.FlyAmongWarnings(r.request, 300))
		r.wantTurnedBack(a, 0.15)
		if last := fmt.Sprint(a.result.Warnings[150:]); told.Load() < 3 || !strings.Contains(last, "turning back") {
			t.Errorf("told %d times; the warnings end %s", told.Load(), last)
		}
	})
}

func TestWithoutACapacityAVoltageAtTheCutOffStillLandsTheAircraft(t *testing.T) {
	withRig(t, sim.Config{BatteryWh: 22, ResistanceShare: 0.15, Params: map[string]float64{"BATT_CAPACITY": 0}}, farJob, func(r *rig) {
		a := r.start(true)
		r.untilEast(200)
		r.autopilot.SetSensorFaults(sim.SensorFaults{VoltageError: -0.19})
		if end := r.untilLanded(); end.Crashed || end.EastM > 400 {
			t.Errorf("%+v", end)
		}
		_, _ = a.wait()
	})
}

func TestAPortThatSpeaksOnlyMAVLink1IsNamed(t *testing.T) {
	withRig(t, sim.Config{}, farJob, func(r *rig) {
		r.wire.Rules(nil, func(f *mavlink.Frame) bool {
			f.V1 = true
			return true
		})
		_, err := r.start(true).wait()
		testkit.Fails(t, err, "MAVLink 1", "SERIALn_PROTOCOL")
	})
}
