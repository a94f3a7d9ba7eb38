package flight_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"petrel/internal/sim"
)

func (r *rig) wantHome(leastCharge float64) {
	r.Helper()
	if end := r.untilLanded(); math.Hypot(end.EastM, end.NorthM) > 3 || end.Charge < leastCharge {
		r.Errorf("%+v", end)
	}
}

// blindHeadwind flies farJob without a current sensor, into a wind that rises soon after the start.
func blindHeadwind(t *testing.T, health float64, judge func(*rig, *agent)) {
	withRig(t, sim.Config{BatteryWh: 80, Health: health, ResistanceShare: 0.6, Chemistry: "lihv"},
		farJob+"objective: time\nvehicle: {max_speed_mps: 10}\n", func(r *rig) {
			r.setup.Config.Battery.Chemistry = "lihv"
			r.autopilot.SetSensorFaults(sim.SensorFaults{CurrentError: -1})
			a := r.start(true)
			r.untilEast(130)
			r.autopilot.SetWind(-7, 0)
			judge(r, a)
		})
}

func TestAHeadwindDoesNotHideAWornPackFromAGuardWithoutACurrent(t *testing.T) {
	blindHeadwind(t, 0.4, func(r *rig, a *agent) { r.wantTurnedBack(a, 0.15) })
}

func TestNorIsASoundPackThenCalledWeak(t *testing.T) {
	blindHeadwind(t, 1, func(r *rig, _ *agent) {
		r.wantHome(0.2)
		if strings.Contains(r.logged(), "empties faster") {
			r.Error("it was")
		}
	})
}

func TestARestartBeforeTheSagIsKnownDoesNotCondemnASoundPack(t *testing.T) {
	job := jobHead + "kind: visit\nvehicle: {max_speed_mps: 10}\nsites: [{id: a, x_m: 600, y_m: 0}]\n"
	model := calibratedModel(t)
	withRig(t, sim.Config{BatteryWh: 40, ResistanceShare: 0.3, Chemistry: "liion"}, job, func(r *rig) {
		r.setup.Model = model
		r.setup.Config.Battery.Chemistry = "liion"
		s := r.service().drop("job.yaml", job).restart()
		s.launch()
		r.until("the climb", func(t sim.Truth) bool { return t.AltM > 5 })
		s.stop()
		time.Sleep(30 * time.Second)
		s.restart()
		r.until("the last of the way home", func(t sim.Truth) bool { return t.EastM < 100 })
		if level := r.latest().Guard.Level; level.CapacityJ < 0.9*40*3600 {
			t.Errorf("%+v", level)
		}
		r.wantHome(0.2)
		s.landing()
	})
}

func TestARestartKeepsTheDragAndSoSeesATailwindRise(t *testing.T) {
	model := calibratedModel(t)
	withRig(t, sim.Config{BatteryWh: 72}, farJob, func(r *rig) {
		r.setup.Model = model
		s := r.service().drop("job.yaml", farJob).restart()
		s.launch()
		r.untilEast(500)
		s.restart()
		r.untilEast(600)
		r.autopilot.SetWind(13, 0)
		r.untilLogged("turning back")
		if at := r.autopilot.Truth(); at.EastM > 1100 {
			t.Errorf("turned back at %+v", at)
		}
		s.landing()
	})
}

func TestAWindThatRisesBeforeTheDragIsKnownDoesNotDivertTheFlight(t *testing.T) {
	job := jobHead + "kind: visit\nvehicle: {max_speed_mps: 10}\nsites: [{id: a, x_m: 700, y_m: 0, dwell_s: 8}]\n"
	model := calibratedModel(t)
	withRig(t, sim.Config{BatteryWh: 40, ResistanceShare: 0.3}, job, func(r *rig) {
		r.setup.Model = model
		r.autopilot.SetRally([2]float64{600, 150})
		r.start(true)
		r.untilEast(80)
		r.autopilot.SetWind(6, 2)
		r.wantHome(0.15)
	})
}
