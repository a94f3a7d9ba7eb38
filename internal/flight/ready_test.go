package flight_test

import (
	"os"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"petrel/internal/flight/control"
	"petrel/internal/sim"
	"petrel/internal/testkit"
	"petrel/mavlink"
	"petrel/planner/geom"
)

func TestALateParameterIsWaitedForAndASilentOneRefusedByName(t *testing.T) {
	fence := map[string]float64{"FENCE_ENABLE": 1, "FENCE_RADIUS": 100}
	for want, cfg := range map[string]sim.Config{
		"FENCE_RADIUS is 100 m":         {Params: fence, ParamsLateS: 9},
		"not answered for FENCE_RADIUS": {Params: fence, MuteParams: []string{"FENCE_RADIUS"}},
	} {
		withRig(t, cfg, visitJob, func(r *rig) {
			_, err := r.start(true).wait()
			testkit.Fails(t, err, want)
		})
	}
	withRig(t, sim.Config{ParamsLateS: 60}, visitJob, func(r *rig) {
		r.service().drop("job.yaml", visitJob).restart()
		r.untilNotice("not ready: the autopilot has not answered")
		r.untilNotice("ready")
	})
}

func TestARouteThroughTheOwnersFenceIsRefusedOnlyIfThatIsInForce(t *testing.T) {
	across := exclusion(geom.Zone{Centre: geom.Point{X: 130, Y: 90}, RadiusM: 60})
	for _, c := range []struct {
		firmware, param string
		refused         bool
	}{{"4.5.7", "FENCE_ENABLE", true}, {"4.6.2", "FENCE_AUTOENABLE", true}, {"4.5.7", "FENCE_MARGIN", false}} {
		withRig(t, sim.Config{Firmware: c.firmware, Params: map[string]float64{c.param: 1}}, visitJob, func(r *rig) {
			r.autopilot.SetFence(across)
			if !c.refused {
				r.completes(r.start(true))
				return
			}
			_, err := r.start(true).wait()
			testkit.Fails(t, err, "enters exclusion zone 1", "the autopilot holds")
		})
	}
}

func TestAnotherCopterOnTheLinkMustBeToldApart(t *testing.T) {
	for _, systemID := range []int{0, 7} {
		withRig(t, sim.Config{System: 7}, visitJob, func(r *rig) {
			beat := func(system, kind uint8) {
				r.wire.Inject(mavlink.Frame{
					System: system, Component: 1, Message: &mavlink.Heartbeat{Type: kind, Autopilot: mavlink.AutopilotArdupilotmega},
				})
			}
			const tracker = 5
			beat(2, tracker)
			r.wire.Rules(nil, func(f *mavlink.Frame) bool {
				if _, is := f.Message.(*mavlink.Heartbeat); is && (systemID != 0 || r.autopilot.Truth().TimeS > 0.5) {
					beat(3, mavlink.TypeHexarotor)
				}
				return true
			})
			r.setup.Config.SystemID = systemID
			if systemID != 0 {
				r.completes(r.start(true))
				return
			}
			_, err := r.start(true).wait()
			testkit.Fails(t, err, "system id 3", "system_id")
		})
	}
}

// untilPhase wants a phase within so many seconds.
func (r *rig) untilPhase(phase control.Phase, withinS float64) {
	r.Helper()
	fromS := r.autopilot.Truth().TimeS
	if tookS := r.until(phase.String(), func(sim.Truth) bool { return r.latest().Phase == phase }).TimeS - fromS; tookS > withinS {
		r.Errorf("%v only after %.1f s", phase, tookS)
	}
}

func TestReadyIsWithdrawnAsSoonAsItIsNotTrue(t *testing.T) {
	testkit.Long(t)
	for want, change := range map[string]func(*service){
		"was replaced": func(s *service) {
			testkit.OK(s, s.groundStation().Upload(s.Context(), s.autopilot.Mission()[:3]))
		},
		"FENCE_RADIUS is 100": func(s *service) { s.autopilot.SetParam("FENCE_RADIUS", 100) },
		"enters exclusion": func(s *service) {
			s.autopilot.SetFence(exclusion(geom.Zone{Centre: geom.Point{X: 130, Y: 90}, RadiusM: 60}))
		},
		"is 80 m from":  func(s *service) { s.autopilot.Carry(80, 0) },
		"no GPS fix":    func(s *service) { s.autopilot.SetSensorFaults(sim.SensorFaults{FirstGPSDead: true}) },
		"link":          func(s *service) { s.wire.Cut() },
		"taken away":    func(s *service) { testkit.OK(s, os.Remove(s.jobPath("job.yaml"))) },
		"LAND_SPEED is": func(s *service) { s.autopilot.SetParam("LAND_SPEED", 0) },
	} {
		t.Run(want, func(t *testing.T) {
			withRig(t, sim.Config{Params: map[string]float64{"FENCE_ENABLE": 1}}, visitJob, func(r *rig) {
				s := r.service().drop("job.yaml", visitJob).restart()
				r.untilPhase(control.Ready, 20)
				change(s)
				r.untilPhase(control.Idle, 8)
				time.Sleep(30 * time.Second)
				if now := r.latest(); now.Phase != control.Idle || !strings.HasPrefix(now.Notice, "not ready") || !strings.Contains(now.Notice, want) {
					t.Errorf("%v: %q", now.Phase, now.Notice)
				}
			})
		})
	}
}

func TestAWarningGoesWithTheMissionThatItWasAbout(t *testing.T) {
	withRig(t, sim.Config{}, visitJob, func(r *rig) {
		s := r.service().drop("job.yaml", visitJob).restart()
		r.untilPhase(control.Ready, 20)
		r.autopilot.SetParam("MIS_RESTART", 1)
		r.untilLogged("MIS_RESTART is 1")
		r.autopilot.SetParam("MIS_RESTART", 0)
		s.drop("job.yaml", visitJob+"objective: time\n")
		time.Sleep(20 * time.Second)
		if now := r.latest(); now.Phase != control.Ready || strings.Contains(strings.Join(now.Warnings, ""), "MIS_RESTART") {
			t.Errorf("%v: %q", now.Phase, now.Warnings)
		}
	})
}

func TestAVehicleMovedWhileItWaitsLandsWhereItTookOff(t *testing.T) {
	withRig(t, sim.Config{}, visitJob, func(r *rig) {
		a := r.start(false)
		r.untilPhase(control.Ready, 20)
		r.autopilot.Carry(-20, 0)
		time.Sleep(20 * time.Second)
		r.untilPhase(control.Ready, 1)
		r.autopilot.Launch()
		r.completes(a)
		testkit.Near(t, "metres east", r.autopilot.Truth().EastM, -20, 1)
	})
}

func TestWhatChangesWhileThePreArmChecksRunIsNotArmedOn(t *testing.T) {
	for want, change := range map[string]func(*rig, *mavlink.Vehicle){
		"different mission": func(r *rig, station *mavlink.Vehicle) {
			theirs := r.autopilot.Mission()
			theirs[1].AltM = 90
			testkit.OK(r, station.Upload(r.Context(), theirs))
		},
		"FENCE_ENABLE has changed": func(r *rig, _ *mavlink.Vehicle) { r.autopilot.SetParam("FENCE_ENABLE", 1) },
	} {
		withRig(t, sim.Config{}, visitJob, func(r *rig) {
			var passing atomic.Bool
			r.wire.Rules(nil, func(f *mavlink.Frame) bool {
				if m, is := f.Message.(*mavlink.SysStatus); is && !passing.Load() {
					m.OnboardControlSensorsHealth = 0
				}
				return true
			})
			a := r.start(true)
			r.untilLogged("uploaded and verified")
			change(r, r.groundStation())
			passing.Store(true)
			if _, err := a.wait(); r.autopilot.Truth().UsedJ > 1000 {
				t.Error("it flew")
			} else {
				testkit.Fails(t, err, "not started", want)
			}
		})
	}
}
