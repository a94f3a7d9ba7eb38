package flight_test

import (
	"context"
	"errors"
	"os"
	"strings"
	"testing"
	"time"

	"petrel/energy"
	"petrel/internal/flight"
	"petrel/internal/sim"
	"petrel/internal/testkit"
	"petrel/mavlink"
	"petrel/mission"
	"petrel/planner"
	"petrel/planner/geom"
	"petrel/sensors"
	"petrel/telemetry"
)

func (r *rig) logJoules(path string) float64 {
	var m energy.Meter
	damage, err := telemetry.Read(r.Context(), path, m.Add)
	if err != nil || damage.Damage != (telemetry.Damage{}) {
		r.Errorf("the log is not whole: %+v, %v", damage, err)
	}
	return m.EnergyJ
}

func TestAVisitIsFlownMeasuredLoggedAndLearnt(t *testing.T) {
	withRig(t, sim.Config{}, visitJob, func(r *rig) {
		r.setup.SkipPlot = false
		result := r.completes(r.start(true))
		truth := r.autopilot.Truth()
		testkit.Near(t, "measured", result.MeasuredJ, truth.UsedJ, 0.01*truth.UsedJ)
		testkit.Near(t, "predicted", result.PredictedJ, truth.UsedJ, 0.1*truth.UsedJ)
		testkit.Near(t, "logged", r.logJoules(result.Log), truth.UsedJ, 0.01*truth.UsedJ)
		saved, err := r.setup.Store.SavedModel("default")
		if _, plotErr := os.Stat(result.Plot); saved == nil || !saved.Evidence.Simulated || plotErr != nil {
			t.Errorf("model %+v, %v; plot %v", saved, err, plotErr)
		}
	})
}

func TestWithoutArmPetrelWaitsForThePilot(t *testing.T) {
	withRig(t, sim.Config{}, visitJob, func(r *rig) {
		a := r.start(false)
		time.Sleep(10 * time.Minute)
		for _, m := range r.sentSince(0) {
			if _, command := m.Message.(*mavlink.CommandLong); command {
				t.Errorf("sent %+v", m.Message)
			}
		}
		r.autopilot.Launch()
		r.completes(a)
	})
}

func TestAnUnverifiedMissionIsNeverStarted(t *testing.T) {
	withRig(t, sim.Config{}, visitJob, func(r *rig) {
		r.wire.Rules(func(f *mavlink.Frame) bool {
			if m, ok := f.Message.(*mavlink.MissionItemInt); ok && m.Command == mavlink.CmdNavWaypoint {
				m.X += 1000
			}
			return true
		}, nil)
		result, err := r.start(true).wait()
		if testkit.Fails(t, err, "different mission", "not to be flown"); result != nil || r.autopilot.Truth().Armed {
			t.Error("it flew")
		}
	})
}

func TestAVehicleFarFromHomeOrAlreadyArmedIsRefused(t *testing.T) {
	withRig(t, sim.Config{HomeLat: -35.37}, visitJob, func(r *rig) {
		_, err := r.start(true).wait()
		testkit.Fails(t, err, "job: the vehicle is 748 m from")
	})
	withRig(t, sim.Config{}, visitJob, func(r *rig) {
		time.Sleep(5 * time.Second)
		testkit.OK(t, r.groundStation().Upload(r.Context(), []mavlink.Item{{Command: 16}, {Command: mavlink.CmdNavTakeoff, Frame: 3, AltM: 10}}))
		r.autopilot.Launch()
		_, err := r.start(true).wait()
		if testkit.Fails(t, err, "the vehicle is armed"); len(r.sentSince(0)) > 0 {
			t.Errorf("sent %+v", r.sentSince(0))
		}
	})
}

func TestFailingPreArmChecksAreShownAndBounded(t *testing.T) {
	withRig(t, sim.Config{}, visitJob, func(r *rig) {
		r.wire.Rules(func(f *mavlink.Frame) bool {
			c, ok := f.Message.(*mavlink.CommandLong)
			if ok && c.Command == mavlink.CmdComponentArmDisarm {
				r.wire.Inject(mavlink.Frame{System: 1, Component: 1, Message: &mavlink.Statustext{Severity: 2, Text: "Arm: Hardware safety switch"}})
				c.Param1 = 0
			}
			return true
		}, func(f *mavlink.Frame) bool {
			if ack, ok := f.Message.(*mavlink.CommandAck); ok && ack.Command == mavlink.CmdComponentArmDisarm {
				ack.Result = mavlink.ResultFailed
			}
			return true
		})
		_, err := r.start(true).wait()
		if testkit.Fails(t, err, "pre-arm checks still fail"); strings.Count(r.logged(), "Hardware safety switch") != 1 {
			t.Error("the reason was not shown once")
		}
	})
}

func TestASilentLinkEndsTheRun(t *testing.T) {
	withRig(t, sim.Config{}, visitJob, func(r *rig) {
		a := r.start(true)
		cut := r.untilEast(30)
		r.wire.Cut()
		r.untilLogged("link to the autopilot is lost")
		testkit.Near(t, "seconds to notice", r.autopilot.Truth().TimeS-cut.TimeS, 3.5, 1.5)
		if result, err := a.wait(); !errors.Is(err, mavlink.ErrNoAnswer) || result.Completed {
			t.Errorf("%+v, %v", result, err)
		}
	})
}

func TestInterruptLeavesTheLogWholeAndTheVehicleAtCruise(t *testing.T) {
	withRig(t, sim.Config{}, slowNode, func(r *rig) {
		a := r.start(true)
		stopped := r.untilEast(250)
		a.stop()
		result, err := a.wait()
		if !errors.Is(err, context.Canceled) || result.Completed {
			t.Errorf("%+v, %v", result, err)
		}
		testkit.Near(t, "logged", r.logJoules(result.Log), stopped.UsedJ, 0.03*stopped.UsedJ)
		testkit.Near(t, "speed in force", r.autopilot.Truth().DesiredMps, 10, 0)
		r.untilEast(890)
	})
}

func TestTheCurrentSensorMeasuresThroughFaults(t *testing.T) {
	withRig(t, sim.Config{}, visitJob, func(r *rig) {
		adc, done := r.autopilot.ADC(), make(chan struct{})
		adc.SetFaults(sim.ADCFaults{ZeroShiftV: -0.1, FailShare: 0.05})
		r.setup.Sampler, r.setup.Config.Sensor.Source, r.setup.Config.Sensor.IdleA = &sensors.Sampler{}, "acs712", 0.2
		r.Cleanup(func() { <-done })
		go func() {
			defer close(done)
			r.setup.Sampler.Run(r.Context(), sensors.SampleInterval, func() (*sensors.ACS712, error) {
				return sensors.NewACS712(sensors.NewADS1115(adc, 0x48, time.Sleep), sensors.DefaultWiring()), nil
			})
		}()
		// The autopilot has no current sensor of its own.
		r.wire.Rules(nil, func(f *mavlink.Frame) bool {
			if m, ok := f.Message.(*mavlink.BatteryStatus); ok {
				m.CurrentBattery = -1
			}
			return true
		})
		a := r.start(true)
		r.untilEast(40)
		adc.SetFaults(sim.ADCFaults{Absent: true})
		time.Sleep(10 * time.Second)
		adc.SetFaults(sim.ADCFaults{ZeroShiftV: -0.1})
		result := r.completes(a)
		usedJ := r.autopilot.Truth().UsedJ
		testkit.Near(t, "measured", result.MeasuredJ, usedJ, 0.03*usedJ)
		testkit.Near(t, "logged", r.logJoules(result.Log), result.MeasuredJ, 0.01*usedJ)
	})
}

func calibrate(t *testing.T, cfg sim.Config, during func(*rig)) (result *flight.Result) {
	withRig(t, cfg, visitJob, func(r *rig) {
		plan, err := planner.Calibration(r.setup.Model, geom.LatLon{Lat: -35.363261, Lon: 149.165230}, 300, 25, 15)
		testkit.OK(t, err)
		r.request.File = mission.File{Plan: plan}
		a := r.start(true)
		during(r)
		if result, err = a.wait(); err != nil || result.Fit == nil {
			t.Fatalf("%+v, %v", result, err)
		}
	})
	return result
}

func TestOneCalibrationPredictsAnotherMissionInWind(t *testing.T) {
	testkit.Long(t)
	wind := energy.WindFrom(4, 60)
	cfg := sim.Config{WindEastMps: wind.EastMps, WindNorthMps: wind.NorthMps}
	calibration := calibrate(t, cfg, func(*rig) {})
	testkit.Near(t, "minutes", calibration.DurationS/60, 9, 3)
	testkit.Near(t, "wind", calibration.Fit.Wind.SpeedMps(), 4, 0.5)
	testkit.Near(t, "bearing", calibration.Fit.Wind.FromDeg(), 60, 10)
	withRig(t, cfg, visitJob, func(r *rig) {
		r.setup.Model, r.request.Wind = calibration.Fit.Model, calibration.Fit.Wind
		result := r.completes(r.start(true))
		testkit.Near(t, "energy", result.PredictedJ, result.MeasuredJ, 0.03*result.MeasuredJ)
		testkit.Near(t, "time", result.PredictedS, result.DurationS, 0.03*result.DurationS)
	})
}

func TestAnInterruptedCalibrationStillYields(t *testing.T) {
	result := calibrate(t, sim.Config{}, func(r *rig) {
		time.Sleep(200 * time.Second)
		r.autopilot.Switch(mavlink.ModeRTL)
	})
	if testkit.Near(t, "hover", result.Fit.Model.LevelW(0), 378, 25); result.Completed || !strings.Contains(result.Ending, "RTL") {
		t.Errorf("%+v", result)
	}
}

func TestASimulatedFlightLeavesARealModelAlone(t *testing.T) {
	withRig(t, sim.Config{}, visitJob, func(r *rig) {
		real := energy.Builtin("quad-3300")
		real.Evidence = &energy.Evidence{AirborneS: 500}
		testkit.OK(t, r.setup.Store.SaveModel("default", real))
		r.completes(r.start(true))
		if saved, _ := r.setup.Store.SavedModel("default"); saved.Name != "quad-3300" {
			t.Errorf("%+v", saved)
		}
	})
}
