package flight_test

import (
	"errors"
	"os"
	"strings"
	"testing"
	"time"

	"petrel/energy"
	"petrel/internal/daemon"
	"petrel/internal/doctor"
	"petrel/internal/flight"
	"petrel/internal/flight/control"
	"petrel/internal/flight/preflight"
	"petrel/internal/sim"
	"petrel/internal/testkit"
	"petrel/mavlink"
	"petrel/mission"
)

func (s *service) untilReady() {
	s.Helper()
	s.until("ready", func(sim.Truth) bool { return s.latest().Phase == control.Ready })
}

func TestACancelledJobLeavesTheVehicleButThePilotsMissionStays(t *testing.T) {
	withRig(t, sim.Config{}, visitJob, func(r *rig) {
		s := r.service().drop("job.yaml", visitJob).restart()
		s.untilReady()
		theirs := r.autopilot.Mission()
		testkit.OK(t, s.daemon.Cancel(""))
		time.Sleep(time.Minute)
		if len(r.autopilot.Mission()) > 1 || r.latest().Phase != control.Idle || r.latest().Notice != "the job was cancelled" {
			t.Fatalf("%d items, %+v", len(r.autopilot.Mission()), r.latest())
		}

		s.drop("job.yaml", visitJob).untilReady()
		for i := range theirs {
			theirs[i].AltM *= 2
		}
		testkit.OK(t, r.groundStation().Upload(r.Context(), theirs))
		// Petrel has had no time to notice.
		testkit.OK(t, s.daemon.Cancel(""))
		time.Sleep(time.Minute)
		testkit.OK(t, mavlink.Compare(theirs, r.autopilot.Mission()))
	})
}

func TestAJobWithAnUnheardNodeIsSetAsideUntilItIsPutBack(t *testing.T) {
	withRig(t, sim.Config{}, slowNode, func(r *rig) {
		r.setup.Ground = nil
		s := r.service().drop("job.yaml", slowNode).restart()
		s.launch()
		s.landing()
		r.untilLogged("job.yaml is set aside")
		r.autopilot.SwapBattery()
		s.restart()
		time.Sleep(time.Minute)
		if queue := s.daemon.Queue(); r.latest().Phase != control.Idle || len(queue) != 1 || !queue[0].Held {
			t.Fatal(r.latest().Phase, queue)
		}
		testkit.OK(t, s.daemon.Reorder("job.yaml", 0))
		s.untilReady()
	})
}

func TestTheDaemonCalibratesAheadOfItsJobAndLearnsAfresh(t *testing.T) {
	testkit.Long(t)
	withRig(t, sim.Config{}, visitJob, func(r *rig) {
		s := r.service().drop("next+job.json", visitJob).restart()
		s.launch()
		time.Sleep(5 * time.Second)
		if _, err := s.daemon.ProposeCalibration(r.Context(), preflight.UsualPattern); !errors.Is(err, daemon.ErrArmed) {
			t.Error("a calibration was planned in flight:", err)
		}
		s.landing()
		s.drop("next+job.json", visitJob).untilReady()

		p, err := s.daemon.ProposeCalibration(r.Context(), preflight.UsualPattern)
		testkit.OK(t, err)
		testkit.OK(t, s.daemon.Submit(p))
		time.Sleep(10 * time.Second)
		s.launch()
		result := s.landing()
		if !result.Completed || result.Job != "calibration.json" || result.Fit.Model.Evidence.AirborneS > result.DurationS {
			t.Errorf("%+v, from %+v", result, result.Fit.Model.Evidence)
		}
		if _, err := os.Stat(s.jobPath("next+job.json")); err != nil {
			t.Error("the calibration replaced the waiting job")
		}
	})
}

func TestAJobThatTheVehicleRefusesIsStillPreviewed(t *testing.T) {
	withRig(t, sim.Config{}, visitJob, func(r *rig) {
		s := r.service().drop("job.yaml", visitJob).restart()
		s.untilReady()
		file, err := mission.Parse("far.yaml",
			[]byte("{version: 1, kind: visit, home: {lat: 47, lon: 8}, altitude_m: 30, sites: [{id: a, x_m: 90, y_m: 0}]}"))
		testkit.OK(t, err)
		_, err = s.daemon.Propose(r.Context(), "far.yaml", file, false)
		testkit.Fails(t, err, "from where the route starts")
		p, err := s.daemon.Propose(r.Context(), "far.yaml", file, true)
		testkit.OK(t, err)
		testkit.Fails(t, p.Refusal, "from where the route starts")
	})
}

func TestTheChecklistHasOneVerdictAndEachWarningOnce(t *testing.T) {
	withRig(t, sim.Config{}, visitJob, func(r *rig) {
		r.setup.Config.Link = "tcp:127.0.0.1:1"
		s := r.service().restart()
		checklist := func(verdict doctor.Verdict, once ...string) {
			t.Helper()
			e := s.daemon.Examination()
			checks := e.Checklist(e.Run(r.Context()), r.latest())
			var text strings.Builder
			for _, f := range checks {
				text.WriteString(f.Check + " " + string(f.Verdict) + ": " + f.Detail + "\n")
			}
			for _, part := range once {
				if doctor.Worst(checks) != verdict || strings.Count(text.String(), part) != 1 {
					t.Errorf("want %s, and %q once, in\n%s", verdict, part, &text)
				}
			}
		}
		time.Sleep(10 * time.Second)
		checklist(doctor.Failed, "link ok", "GPS ok", "mission failed")
		s.drop("job.yaml", visitJob).untilReady()
		checklist(doctor.Warning, "mission ok", "FENCE_ENABLE is 0", "model warning")
		r.wire.Rules(nil, func(f *mavlink.Frame) bool {
			switch m := f.Message.(type) {
			case *mavlink.SysStatus:
				m.OnboardControlSensorsHealth = 0
			case *mavlink.Attitude:
				f.Message = &mavlink.Statustext{Text: "PreArm: Compass not calibrated"}
			}
			return true
		})
		time.Sleep(5 * time.Second)
		checklist(doctor.Warning, "it last said: Compass not calibrated")
		r.wire.Rules(nil, func(*mavlink.Frame) bool { return false })
		time.Sleep(10 * time.Second)
		checklist(doctor.Failed, "link failed")
	})
}

func TestTheCalibrationIsShortenedToFitASmallPack(t *testing.T) {
	withRig(t, sim.Config{BatteryWh: 75}, visitJob, func(r *rig) {
		s := r.service().restart()
		time.Sleep(10 * time.Second)
		p, err := s.daemon.ProposeCalibration(r.Context(), preflight.UsualPattern)
		testkit.OK(t, err)
		testkit.OK(t, p.Refusal)
		testkit.OK(t, s.daemon.Submit(p))
		s.launch()
		if result := s.landing(); !result.Completed || result.Fit == nil || result.Fit.Model.Evidence.ErrorPct > 3 {
			t.Errorf("%+v", result)
		}
	})
}

func TestACalibrationDoesNotDoubtTheCurrentByTheOldModel(t *testing.T) {
	withRig(t, sim.Config{BatteryWh: 400}, visitJob, func(r *rig) {
		// The aircraft has been rebuilt, and takes half of what it did.
		r.setup.Model = r.setup.Model.Scaled(2)
		r.setup.Model.Evidence = &energy.Evidence{AirborneS: 600, ErrorPct: 1, Simulated: true}
		s := r.service().restart()
		time.Sleep(10 * time.Second)
		p, err := s.daemon.ProposeCalibration(r.Context(), preflight.UsualPattern)
		testkit.OK(t, err)
		testkit.OK(t, s.daemon.Submit(p))
		s.launch()
		if result := s.landing(); result.Fit == nil {
			t.Error(result.FitError)
		}
	})
}

func (s *service) wantNoMissionAboard() {
	s.Helper()
	time.Sleep(time.Minute)
	if items := len(s.autopilot.Mission()); items > 1 {
		s.Errorf("%d items are aboard; %+v", items, s.latest().Notice)
	}
}

func TestAFlownOrDeletedJobIsTakenOffTheVehicle(t *testing.T) {
	withRig(t, sim.Config{}, visitJob, func(r *rig) {
		s := r.service().drop("job.yaml", visitJob).restart()
		s.launch()
		s.landing()
		s.wantNoMissionAboard()

		s.drop("job.yaml", visitJob).untilReady()
		testkit.OK(t, os.Remove(s.jobPath("job.yaml")))
		s.wantNoMissionAboard()
	})
}

func TestTheDaemonIsBusyUntilItsFlightIsSaved(t *testing.T) {
	withRig(t, sim.Config{}, visitJob, func(r *rig) {
		s := r.service().drop("job.yaml", visitJob)
		busy := make(chan bool, 1)
		s.saving = func() { busy <- s.daemon.Busy() }
		s.restart().launch()
		s.landing()
		if !<-busy || s.daemon.Busy() {
			t.Error("it was not busy then, or still is")
		}
	})
}

// The vehicle's newest state and the flight's phase each see an arming that the other may not have.
func TestNoUploadUnloadsAMissionThatHasJustBeenArmedOn(t *testing.T) {
	withRig(t, sim.Config{}, visitJob, func(r *rig) {
		a := r.spawn(flight.UploadJustAfterArming(r.request,
			func() { r.until("the pilot's start", func(sim.Truth) bool { return r.autopilot.Launch() }) }))
		r.completes(a)
	})
}
