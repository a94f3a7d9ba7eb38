package flight_test

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"petrel/internal/battery"
	"petrel/internal/flight"
	"petrel/internal/flight/record"
	"petrel/internal/sim"
	"petrel/internal/testkit"
	"petrel/mavlink"
	"petrel/mission"
	"petrel/planner"
	"petrel/planner/geom"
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
	if end := r.autopilot.Truth(); !strings.Contains(result.Ending, "turned back") ||
		end.Charge < leastCharge || end.EastM*end.EastM+end.NorthM*end.NorthM > 9 {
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
	testkit.Long(t)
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

// tailwind flies farJob into a wind that only a turn back survives.
func tailwind(t *testing.T, cfg sim.Config, job string, during func(*rig)) (result *flight.Result, logged string) {
	cfg.BatteryWh = 72
	model := calibratedModel(t)
	withRig(t, cfg, job, func(r *rig) {
		r.setup.Model = model
		a := r.start(true)
		r.untilEast(300)
		r.autopilot.SetWind(13, 0)
		during(r)
		r.wantTurnedBack(a, 0.17)
		for _, m := range r.sentSince(60) {
			if _, isSpeed := speedOf(m.Message); m.MessageID() == (&mavlink.CommandLong{}).MessageID() && !isSpeed {
				t.Errorf("sent %+v in flight", m.Message)
			}
		}
		result, logged = a.result, r.logged()
	})
	return result, logged
}

func TestADeadCurrentSensorIsNamedAndCountedByTheModel(t *testing.T) {
	testkit.Long(t)
	for want, faults := range map[string]sim.SensorFaults{
		"current reads too low": {CurrentError: -1}, "reads too low": {CurrentError: -0.5}, "current reads too high": {CurrentError: 3},
		"no battery current": {Stale: true}, "voltage is missing or not plausible": {NoVoltage: true},
	} {
		result, logged := tailwind(t, sim.Config{}, farJob, func(r *rig) { r.autopilot.SetSensorFaults(faults) })
		if !strings.Contains(logged, want) || result.Fit != nil {
			t.Errorf("%+v: learned %+v; logged\n%s", faults, result.Fit, logged)
		}
	}
}

func TestAFailsafeWithoutAnActionLeavesTheGuardOn(t *testing.T) {
	tailwind(t, sim.Config{Params: map[string]float64{"BATT_LOW_VOLT": 24}}, farJob, func(r *rig) {
		r.until("the failsafe", func(t sim.Truth) bool { return t.Failsafe })
	})
}

func TestUnderAFailsafeNoNodeIsWaitedFor(t *testing.T) {
	withRig(t, sim.Config{}, slowNode, func(r *rig) {
		a := r.start(true)
		r.untilEast(230)
		r.autopilot.Failsafe(mavlink.ModeAuto)
		time.Sleep(15 * time.Second)
		testkit.Near(t, "speed in force", r.autopilot.Truth().DesiredMps, 10, 0)
		if result, _ := a.wait(); result.SitesServed != 0 || !strings.Contains(r.logged(), "a failsafe is active") {
			t.Errorf("%+v", result)
		}
	})
}

func TestTheSecondReceiverKeepsTheGuardOn(t *testing.T) {
	testkit.Long(t)
	for _, firmware := range sim.Firmwares() {
		cfg := sim.Config{SecondGPS: true, Firmware: firmware, Params: map[string]float64{"WPNAV_SPEED": 1000, "RTL_SPEED": 1000}}
		_, logged := tailwind(t, cfg, farJob, func(r *rig) { r.autopilot.SetSensorFaults(sim.SensorFaults{FirstGPSDead: true}) })
		if strings.Contains(logged, "no position") {
			t.Errorf("%s:\n%s", firmware, logged)
		}
	}
}

const missionHead = "QGC WPL 110\n0 1 0 16 0 0 0 0 -35.363261 149.165230 584 1\n1 0 3 22 0 0 0 0 0 0 20 1\n"

// outAndBack goes 1,400 m east, and ends with a return.
const outAndBack = missionHead +
	"2 0 3 16 0 0 0 0 -35.363261 149.1806 20 1\n3 0 3 16 0 0 0 0 -35.363261 149.1653 20 1\n4 0 3 20 0 0 0 0 0 0 0 1\n"

func TestAGroundStationsMissionTurnsBackByItemAtTheReturnsHeight(t *testing.T) {
	tailwind(t, sim.Config{Params: map[string]float64{"RTL_SPEED": 200, "RTL_ALT": 6000}}, outAndBack, func(r *rig) {
		r.untilLogged("turning back")
		back := r.until("200 m from home", func(t sim.Truth) bool { return t.EastM < 200 })
		if back.Mode != mavlink.ModeAuto || back.AltM < 59 {
			r.Errorf("%+v", back)
		}
	})
}

func TestAReturnItemIsPricedAsTheVehicleFliesIt(t *testing.T) {
	const short = missionHead + "2 0 3 16 0 0 0 0 -35.363261 149.169 20 1\n3 0 3 20 0 0 0 0 0 0 0 1\n"
	params := map[string]float64{"RTL_SPEED": 300, "RTL_ALT": 8000, "RTL_LOIT_TIME": 0, "LAND_SPEED_HIGH": 100, "LAND_ALT_LOW": 2000}
	withRig(t, sim.Config{Params: params}, short, func(r *rig) {
		result, err := r.start(true).wait()
		testkit.OK(t, err)
		if testkit.Near(t, "seconds", result.PredictedS, result.DurationS, 0.03*result.DurationS); !result.Completed {
			t.Errorf("%+v", result)
		}
	})
}

// gale turns the way home into one that cannot be flown.
func gale(t *testing.T, prepare func(*rig), judge func(*rig, *flight.Result, sim.Truth)) {
	model := calibratedModel(t)
	withRig(t, sim.Config{BatteryWh: 72, Params: map[string]float64{"ANGLE_MAX": 2000}}, farJob, func(r *rig) {
		r.setup.Model = model
		prepare(r)
		a := r.start(true)
		r.untilEast(1400)
		r.until("the way back", func(t sim.Truth) bool { return t.EastM < 1300 })
		r.autopilot.SetWind(13, 0)
		end := r.until("the ground", func(t sim.Truth) bool { return !t.Armed || t.Crashed })
		if end.Crashed {
			a.stop()
		}
		result, _ := a.wait()
		judge(r, result, end)
	})
}

func TestWithHomeOutOfReachItLandsInTimeAndSaysWhere(t *testing.T) {
	testkit.Long(t)
	gale(t, func(*rig) {}, func(r *rig, result *flight.Result, end sim.Truth) {
		if end.Crashed || end.Charge < 0.05 || end.Charge > 0.2 || result.LandedAt == nil ||
			!strings.Contains(r.logged(), "s to a landing short of home") {
			r.Errorf("%+v\n%+v", result, end)
		}
	})
}

func TestARallyPointInReachIsPreferred(t *testing.T) {
	gale(t, func(r *rig) { r.autopilot.SetRally([2]float64{200, 0}, [2]float64{1350, 150}) },
		func(r *rig, result *flight.Result, end sim.Truth) {
			if math.Hypot(end.EastM-1350, end.NorthM-150) > 3 || !strings.Contains(result.Ending, "rally") {
				r.Errorf("%+v\n%+v", result, end)
			}
		})
}

func TestTurnedOffItOnlyTellsThePilot(t *testing.T) {
	gale(t, func(r *rig) { r.setup.Config.Battery.LandOut = false }, func(r *rig, _ *flight.Result, end sim.Truth) {
		if !end.Crashed || !strings.Contains(r.logged(), "will not land by itself") {
			r.Errorf("%+v", end)
		}
	})
}

func TestTheWayHomeGoesRoundTheOwnersStoredZone(t *testing.T) {
	const around = missionHead +
		"2 0 3 16 0 0 0 0 -35.362 149.1668 20 1\n3 0 3 16 0 0 0 0 -35.363261 149.1796 20 1\n4 0 3 16 0 0 0 0 -35.362 149.1668 20 1\n"
	zone := geom.Zone{Centre: geom.Point{X: 200}, RadiusM: 80}
	withRig(t, sim.Config{BatteryWh: 72, Health: 0.45}, around, func(r *rig) {
		r.autopilot.SetFence(exclusion(zone))
		a := r.start(true)
		r.keepsOutOf([]geom.Zone{zone})
		r.wantTurnedBack(a, 0.15)
	})
}

func exclusion(zone geom.Zone) []mavlink.Item {
	return mission.FenceItems(mission.Fences(&planner.Job{NoFly: []geom.Zone{zone}}, simHome))
}

func TestPetrelsOwnEndingLandsAtHomeWhateverTheReturnIsSetTo(t *testing.T) {
	params := map[string]float64{"RTL_ALT_FINAL": 1000, "RALLY_INCL_HOME": 0}
	withRig(t, sim.Config{Params: params}, visitJob, func(r *rig) {
		r.autopilot.SetRally([2]float64{80, 0})
		r.completes(r.start(true))
		testkit.Near(t, "metres east", r.autopilot.Truth().EastM, 0, 1)
	})
	withRig(t, sim.Config{Params: params}, outAndBack, func(r *rig) {
		_, err := r.start(true).wait()
		testkit.Fails(t, err, "RTL_ALT_FINAL", "item 4")
	})
}

func TestFullPacksOfEveryKindAreFlownAndMeasuredWhole(t *testing.T) {
	testkit.Long(t)
	for _, cfg := range []sim.Config{{Cells: 12}, {Cells: 10}, {Cells: 6, Chemistry: "liion"},
		{Cells: 6, Chemistry: "lihv"}, {Cells: 2}, {Packs: 2}, {Packs: 3, Smart: true}} {
		cfg.BatteryWh = 45
		cfg.ResistanceShare = 0.3
		withRig(t, cfg, visitJob, func(r *rig) {
			result, usedJ := r.completes(r.start(true)), r.autopilot.Truth().UsedJ
			testkit.Near(t, "measured", result.MeasuredJ, usedJ, 0.02*usedJ)
			testkit.Near(t, "logged", r.logJoules(result.Log), usedJ, 0.02*usedJ)
		})
	}
}

func TestANamedPackIsLearntAndItsNextFlightPlannedByWhatItHolds(t *testing.T) {
	const trueJ = 0.6 * 80 * 3600
	withRig(t, sim.Config{BatteryWh: 80, Health: 0.6, ResistanceShare: 0.5}, farJob+"vehicle: {max_speed_mps: 9}\n", func(r *rig) {
		r.setup.Config.Battery.Pack = "old"
		result, err := r.start(true).wait()
		testkit.OK(t, err)
		testkit.Near(t, "capacity", result.Pack.CapacityJ, trueJ, 0.1*trueJ)
		r.autopilot.SwapBattery()
		time.Sleep(5 * time.Second)
		_, err = r.start(true).wait()
		testkit.Fails(t, err, "pack old is fading", "Wh short")
	})
}

func TestWhileThePilotHasTheVehicleTheGuardWarnsAndActsOnceItIsHandedBack(t *testing.T) {
	testkit.Long(t)
	withRig(t, sim.Config{BatteryWh: 72}, farJob, func(r *rig) {
		a := r.start(true)
		r.untilEast(800)
		r.autopilot.Switch(mavlink.ModeLoiter)
		switchedS := r.autopilot.Truth().TimeS
		r.untilLogged("return now")
		if sent := r.sentSince(switchedS); len(sent) > 0 || !strings.Contains(r.logged(), "s to the turn back") {
			t.Errorf("sent %+v", sent)
		}
		r.autopilot.Switch(mavlink.ModeAuto)
		r.wantTurnedBack(a, 0.2)
	})
}

func TestATurnBackOutlivesATakeoverThatRestartsTheMission(t *testing.T) {
	tailwind(t, sim.Config{Params: map[string]float64{"MIS_RESTART": 1, "WPNAV_SPEED": 300}}, farJob, func(r *rig) {
		r.untilLogged("turning back")
		time.Sleep(20 * time.Second)
		r.autopilot.Switch(mavlink.ModeLoiter)
		time.Sleep(2 * time.Second)
		r.autopilot.Switch(mavlink.ModeAuto)
	})
}

func TestOnTheWayHomeTheSpeedIsSetAgainAfterATakeover(t *testing.T) {
	withRig(t, sim.Config{Params: map[string]float64{"WPNAV_SPEED": 200}}, farJob+"vehicle: {max_speed_mps: 10}\n", func(r *rig) {
		a := r.start(true)
		r.untilEast(1400)
		r.until("the way back", func(t sim.Truth) bool { return t.EastM < 200 })
		r.autopilot.Switch(mavlink.ModeLoiter)
		time.Sleep(2 * time.Second)
		r.autopilot.Switch(mavlink.ModeAuto)
		time.Sleep(2 * time.Second)
		testkit.Near(t, "speed in force", r.autopilot.Truth().DesiredMps, 10, 0)
		r.completes(a)
	})
}

func TestALostSelectionIsSentAgain(t *testing.T) {
	tailwind(t, sim.Config{}, farJob, func(r *rig) {
		selections := 0
		r.wire.Rules(func(f *mavlink.Frame) bool {
			if _, is := f.Message.(*mavlink.MissionSetCurrent); is {
				selections++
				return selections > 2
			}
			return true
		}, nil)
	})
}

func TestIfNoClimbCanBeWrittenItTurnsBackLevel(t *testing.T) {
	tailwind(t, sim.Config{Params: map[string]float64{"RTL_ALT": 6000}}, outAndBack, func(r *rig) {
		r.wire.Rules(func(f *mavlink.Frame) bool {
			_, writes := f.Message.(*mavlink.MissionWritePartialList)
			return !writes
		}, nil)
	})
}

func TestATakeoverEndsAWriteAtOnce(t *testing.T) {
	withRig(t, sim.Config{BatteryWh: 72, Health: 0.45, Params: map[string]float64{"RTL_ALT": 4000}}, outAndBack, func(r *rig) {
		a := r.start(true)
		r.untilEast(50)
		r.wire.Rules(func(f *mavlink.Frame) bool {
			_, writes := f.Message.(*mavlink.MissionWritePartialList)
			if writes {
				r.autopilot.Switch(mavlink.ModeLand)
			}
			return !writes
		}, nil)
		switchedS := r.until("LAND", func(t sim.Truth) bool { return t.Mode == mavlink.ModeLand }).TimeS
		if _, err := a.wait(); err != nil || len(r.sentSince(switchedS+0.5)) > 0 {
			t.Errorf("%v; sent %+v", err, r.sentSince(switchedS+0.5))
		}
	})
}

// Without attitude reports the wind is unknown, and only the ground speed shows the gale.
func TestThePoorHeadwayAloneShowsThatHomeIsOutOfReach(t *testing.T) {
	blind := func(r *rig) {
		r.autopilot.SetRally([2]float64{1400, 100})
		r.wire.Rules(nil, func(f *mavlink.Frame) bool {
			_, attitude := f.Message.(*mavlink.Attitude)
			return !attitude
		})
	}
	gale(t, blind, func(r *rig, result *flight.Result, end sim.Truth) {
		if !strings.Contains(result.Ending, "rally") || end.Charge < 0.4 {
			r.Errorf("%+v\n%+v", result, end)
		}
	})
}

func TestAnAircraftTwiceAsHeavyAsItsModelIsPricedSoWithinHalfAMinute(t *testing.T) {
	model := calibratedModel(t)
	var homeJ []float64
	for _, share := range []float64{1, 0.5} {
		withRig(t, sim.Config{}, farJob, func(r *rig) {
			r.setup.Model = model.Scaled(share)
			r.start(true)
			r.untilEast(100)
			homeJ = append(homeJ, r.latest().Guard.HomeJ)
		})
	}
	testkit.Near(t, "the price home", homeJ[1], homeJ[0], 0.05*homeJ[0])
}

func TestTheSagOfAnUnannouncedHeadwindIsNotTakenForAnEmptyPack(t *testing.T) {
	model := calibratedModel(t)
	withRig(t, sim.Config{BatteryWh: 75, ResistanceShare: 1.4, WindEastMps: -6}, farJob+"objective: time\n", func(r *rig) {
		r.setup.Model = model
		r.completes(r.start(true))
		if strings.Contains(r.logged(), "empties faster") {
			r.Error("a sound pack was called weak")
		}
	})
}

func TestASmartPackThatSaysEmptyForASecondLandsNothing(t *testing.T) {
	withRig(t, sim.Config{Smart: true}, farJob, func(r *rig) {
		a := r.start(true)
		r.untilEast(540)
		r.autopilot.SetSensorFaults(sim.SensorFaults{SmartEmpty: true})
		time.Sleep(1200 * time.Millisecond)
		r.autopilot.SetSensorFaults(sim.SensorFaults{})
		r.completes(a)
	})
}

func TestAVoltageThatStaysNearTheCutOffBringsTheAircraftDown(t *testing.T) {
	withRig(t, sim.Config{}, farJob, func(r *rig) {
		a := r.start(true)
		r.untilEast(540)
		r.autopilot.SetSensorFaults(sim.SensorFaults{VoltageError: -0.19})
		if end := r.untilLanded(); end.EastM > 700 || end.Crashed || !strings.Contains(r.logged(), "landing now") {
			t.Errorf("%+v", end)
		}
		_, _ = a.wait()
	})
}

func TestUnnamedPacksAreLearntByTheDaemonWithTheirRecovery(t *testing.T) {
	withRig(t, sim.Config{BatteryWh: 80, Health: 0.7, ResistanceShare: 0.5}, farJob, func(r *rig) {
		s := r.service().drop("job.yaml", farJob).restart()
		s.launch()
		if note := r.latest().Guard.Note; !strings.Contains(note, "nothing is known of this pack") {
			t.Errorf("the note is %q", note)
		}
		s.landing()
		usual := func() battery.Discharge {
			history, err := record.LoadHistory(r.setup.Store, "default", "", true)
			if err != nil || len(history.Usual.Flights) != 1 {
				t.Fatalf("%+v, %v", history, err)
			}
			return history.Usual.Flights[0]
		}
		atLanding := usual()
		time.Sleep(10 * time.Second)
		if recovered := usual(); recovered == atLanding || math.Abs(recovered.CapacityJ/(0.7*80*3600)-1) > 0.1 {
			t.Errorf("%+v, and then %+v", atLanding, recovered)
		}
		if note := r.latest().Guard.Note; note != "" {
			t.Errorf("the note is still %q", note)
		}
	})
}
