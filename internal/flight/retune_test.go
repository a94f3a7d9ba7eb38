package flight_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"petrel/energy"
	"petrel/internal/flight/control"
	"petrel/internal/sim"
	"petrel/internal/testkit"
	"petrel/mavlink"
)

// windyTour is 3 km long.
const windyTour = jobHead + "kind: visit\nsites: [{id: a, x_m: 900, y_m: 0}, {id: b, x_m: 900, y_m: 600}, {id: c, x_m: 0, y_m: 600}]\n"

func inWind(t *testing.T, wind energy.Wind, job string, test func(*rig)) {
	model := calibratedModel(t)
	withRig(t, sim.Config{BatteryWh: 200, WindEastMps: wind.EastMps, WindNorthMps: wind.NorthMps}, job, func(r *rig) {
		r.setup.Model = model
		test(r)
	})
}

func (r *rig) untilRetuned() {
	r.Helper()
	r.until("a speed", func(sim.Truth) bool {
		return slices.ContainsFunc(r.sentSince(0), func(m sentMessage) bool {
			_, isSpeed := speedOf(m.Message)
			return isSpeed
		})
	})
}

// With -v this is also the benchmark.
func TestAnUnannouncedWindCostsLittleMoreThanAKnownOne(t *testing.T) {
	testkit.Long(t)
	for _, fromDeg := range []float64{90, 225, 350} {
		wind := energy.WindFrom(6, fromDeg)
		usedJ := func(known energy.Wind, retune bool) (joules float64) {
			inWind(t, wind, windyTour, func(r *rig) {
				r.request.Wind = known
				r.setup.Config.RetuneSpeed = retune
				joules = r.completes(r.start(true)).MeasuredJ
				for _, m := range r.sentSince(0) {
					if _, isSpeed := speedOf(m.Message); isSpeed && !retune {
						r.Fatalf("sent %+v although turned off", m.Message)
					}
				}
			})
			return joules
		}
		knownJ, fixedJ, retunedJ := usedJ(wind, false), usedJ(energy.Wind{}, false), usedJ(energy.Wind{}, true)
		t.Logf("from %.0f°: %+.1f%% against a plan that knew the wind, %+.1f%% against fixed speeds",
			fromDeg, 100*(retunedJ/knownJ-1), 100*(retunedJ/fixedJ-1))
		if retunedJ > 1.02*knownJ || retunedJ > fixedJ {
			t.Errorf("%.0f J retuned, %.0f J with the wind known, %.0f J at fixed speeds", retunedJ, knownJ, fixedJ)
		}
	}
}

func TestRetuningKeepsToTheJobsSpeed(t *testing.T) {
	inWind(t, energy.WindFrom(7, 270), windyTour+"vehicle: {max_speed_mps: 13}\n", func(r *rig) {
		a := r.start(true)
		r.untilRetuned()
		r.completes(a)
		for _, m := range r.sentSince(0) {
			if mps, _ := speedOf(m.Message); mps > 13 {
				r.Errorf("set %.1f m/s", mps)
			}
		}
	})
}

func TestAJobForTheLeastTimeIsNotRetuned(t *testing.T) {
	inWind(t, energy.WindFrom(6, 90), windyTour+"objective: time\n", func(r *rig) {
		r.completes(r.start(true))
		for _, m := range r.sentSince(0) {
			if mps, isSpeed := speedOf(m.Message); isSpeed {
				r.Errorf("set %.1f m/s", mps)
			}
		}
	})
}

func TestARetunedSpeedEndsWithItsLegIfPetrelDies(t *testing.T) {
	inWind(t, energy.WindFrom(6, 90), windyTour, func(r *rig) {
		a := r.start(true)
		plannedMps := r.until("cruise", func(t sim.Truth) bool { return t.SpeedMps > 5 }).DesiredMps
		r.untilRetuned()
		time.Sleep(3 * time.Second)
		r.wire.Rules(func(*mavlink.Frame) bool { return false }, nil)
		if set := r.autopilot.Truth().DesiredMps; set == plannedMps {
			r.Fatalf("still at %.1f m/s", set)
		}
		next := r.until("the next leg", func(t sim.Truth) bool {
			return t.EastM > 100 && t.NorthM > 100 && t.EastM < 800 && t.NorthM < 590 || t.EastM > 850 && t.NorthM > 100 && t.NorthM < 500
		})
		testkit.Near(t, "speed", next.DesiredMps, plannedMps, 0.01)
		a.stop()
	})
}

func TestRetuningStopsWithPetrelsAuthority(t *testing.T) {
	for _, mode := range []mavlink.Mode{mavlink.ModeRTL, mavlink.ModeAuto} {
		inWind(t, energy.WindFrom(6, 270), windyTour, func(r *rig) {
			a := r.start(true)
			plannedMps := r.until("cruise", func(t sim.Truth) bool { return t.SpeedMps > 5 }).DesiredMps
			r.untilRetuned()
			time.Sleep(3 * time.Second)
			r.autopilot.Failsafe(mode)
			time.Sleep(3 * time.Second)
			after := r.autopilot.Truth()
			if mode == mavlink.ModeAuto {
				testkit.Near(t, "speed under a failsafe", after.DesiredMps, plannedMps, 0.01)
			}
			r.untilLanded()
			if sent := r.sentSince(after.TimeS); len(sent) > 0 {
				r.Errorf("%v: sent %+v", mode, sent[0].Message)
			}
			_, _ = a.wait()
		})
	}
}

func TestTheWayHomeIsRetunedAfterATurnBack(t *testing.T) {
	model := calibratedModel(t)
	withRig(t, sim.Config{BatteryWh: 75, Health: 0.6, WindEastMps: -6},
		farJob+"objective: time\nvehicle: {max_speed_mps: 20}\n", func(r *rig) {
			r.setup.Model = model
			a := r.start(true)
			r.untilRetuned()
			if phase := r.latest().Phase; phase != control.Returning {
				r.Errorf("retuned while %v", phase)
			}
			r.wantTurnedBack(a, 0.15)
		})
}

func TestTheNextPlanStartsFromTheWindLastMeasured(t *testing.T) {
	testkit.Long(t)
	wind := energy.WindFrom(6, 90)
	inWind(t, wind, windyTour, func(r *rig) {
		const note = "planning for the wind measured here"
		first := r.completes(r.start(true))
		testkit.Near(t, "wind", first.Wind.EastMps, wind.EastMps, 0.7)
		r.autopilot.SwapBattery()
		second := r.completes(r.start(true))
		testkit.Near(t, "energy", second.PredictedJ, second.MeasuredJ, 0.03*second.MeasuredJ)
		r.autopilot.SwapBattery()
		r.request.WindGiven = true
		r.completes(r.start(true))
		time.Sleep(31 * time.Minute)
		r.autopilot.SwapBattery()
		r.request.WindGiven = false
		r.completes(r.start(true))
		if count := strings.Count(r.logged(), note); count != 1 {
			r.Errorf("it said so %d times", count)
		}
	})
}
