package flight_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"petrel/energy"
	"petrel/internal/daemon"
	"petrel/internal/flight"
	"petrel/internal/flight/control"
	"petrel/internal/sim"
	"petrel/internal/testkit"
	"petrel/mavlink"
	"petrel/mission"
)

// service is the daemon on a rig, through any number of restarts.
type service struct {
	*rig
	daemon  *daemon.Daemon
	results chan *flight.Result
	stop    func()
	absent  atomic.Bool
	// saving is called while a flight is being saved.
	saving func()
}

func (r *rig) service() *service {
	s := &service{rig: r, results: make(chan *flight.Result, 100), stop: func() {}, saving: func() {}}
	r.Cleanup(func() { s.stop() })
	return s
}

func (s *service) restart() *service {
	s.stop()
	ctx, cancel := context.WithCancel(s.Context())
	d, done := &daemon.Daemon{Setup: s.setup, Landed: func(r *flight.Result) {
		s.saving()
		s.results <- r
	}}, make(chan struct{})
	d.Choose = func(*flight.Aircraft) (*energy.Model, error) { return s.setup.Model, nil }
	d.Open = func(context.Context) (mavlink.Conn, error) {
		if s.absent.Load() {
			return nil, errors.New("no such device")
		}
		return spy{s.rig}, nil
	}
	go func() {
		defer close(done)
		d.Run(ctx)
	}()
	s.daemon, s.stop = d, func() {
		cancel()
		<-done
	}
	return s
}

func (s *service) jobPath(name string) string { return filepath.Join(s.setup.Store.Dir, "jobs", name) }

func (s *service) drop(name, job string) *service {
	testkit.OK(s, os.MkdirAll(s.jobPath(""), 0o755))
	testkit.OK(s, os.WriteFile(s.jobPath(name), []byte(job), 0o644))
	return s
}

func (r *rig) untilNotice(start string) {
	r.Helper()
	r.until(start, func(sim.Truth) bool { return strings.HasPrefix(r.latest().Notice, start) })
}

func (s *service) launch() {
	s.Helper()
	s.until("the pilot's start", func(sim.Truth) bool { return s.latest().Phase == control.Ready && s.autopilot.Launch() })
}

// landing is the result of the last run of the daemon that saw the flight.
func (s *service) landing() (last *flight.Result) {
	s.untilLanded()
	time.Sleep(10 * time.Second)
	for len(s.results) > 0 {
		last = <-s.results
	}
	if last == nil {
		s.Fatal("the flight has no result")
	}
	return last
}

func TestTheDaemonWaitsUploadsAndLetsThePilotStart(t *testing.T) {
	withRig(t, sim.Config{}, visitJob, func(r *rig) {
		var told atomic.Bool
		r.wire.Rules(func(f *mavlink.Frame) bool {
			if m, ok := f.Message.(*mavlink.Statustext); ok && strings.HasPrefix(m.Text, "Petrel: ready") {
				told.Store(true)
			}
			return true
		}, nil)
		s := r.service().drop("1-bad.yaml", "version: 1\nkind: vist\n")
		s.absent.Store(true)
		s.restart()
		r.untilNotice("waiting: no such device")
		s.absent.Store(false)
		r.untilLogged("1-bad.yaml:2")
		s.drop("2-good.yaml", visitJob)
		r.untilLogged("ready: 2 min")
		time.Sleep(5 * time.Minute)
		if r.autopilot.Truth().Armed || !told.Load() {
			t.Fatal("it armed, or did not tell the pilot")
		}
		r.autopilot.Launch()
		result := s.landing()
		done, _ := filepath.Glob(s.jobPath("done/*2-good.yaml"))
		if !result.Completed || result.SitesServed != 3 || len(done) != 1 {
			t.Errorf("%+v; moved %v", result, done)
		}
	})
}

func TestTheDaemonRecordsAndLearnsFromAFlightOfThePilots(t *testing.T) {
	withRig(t, sim.Config{}, visitJob, func(r *rig) {
		s := r.service().drop("job.yaml", visitJob).restart()
		r.untilNotice("ready")
		theirs := r.autopilot.Mission()
		for i := range theirs {
			theirs[i].AltM *= 2
		}
		testkit.OK(t, r.groundStation().Upload(r.Context(), theirs))
		time.Sleep(time.Minute)
		startS := r.autopilot.Truth().TimeS
		r.autopilot.Launch()
		result := s.landing()
		time.Sleep(time.Minute)
		if result.Completed || result.Log == "" || result.Fit == nil || len(r.sentSince(startS)) > 0 {
			t.Errorf("%+v; sent %v", result, r.sentSince(startS))
		}
		testkit.OK(t, mavlink.Compare(theirs, r.autopilot.Mission()))
	})
}

func TestAfterARestartInFlightItCarriesOn(t *testing.T) {
	testkit.Long(t)
	withRig(t, sim.Config{}, slowNode, func(r *rig) {
		s := r.service().drop("job.yaml", slowNode).restart()
		s.launch()
		r.untilEast(330)
		s.restart()
		if result := s.landing(); !result.Completed || result.SitesServed != 2 || !strings.Contains(r.logged(), "carrying on") {
			t.Errorf("%+v", result)
		}
	})
}

func TestARestartDuringATakeoverSendsNothing(t *testing.T) {
	testkit.Long(t)
	withRig(t, sim.Config{}, slowNode, func(r *rig) {
		s := r.service().drop("job.yaml", slowNode).restart()
		s.launch()
		r.untilEast(250)
		r.autopilot.Switch(mavlink.ModeLoiter)
		switchedS := r.autopilot.Truth().TimeS
		time.Sleep(3 * time.Second)
		s.restart()
		time.Sleep(30 * time.Second)
		if sent := r.sentSince(switchedS); len(sent) > 0 {
			t.Fatalf("sent %+v", sent)
		}
		r.autopilot.Switch(mavlink.ModeAuto)
		if result := s.landing(); !result.Completed {
			t.Errorf("%+v", result)
		}
	})
}

func TestARebootGetsStreamsAgainAndANewLog(t *testing.T) {
	withRig(t, sim.Config{}, slowNode, func(r *rig) {
		a := r.start(true)
		r.untilEast(400)
		r.autopilot.Reboot()
		result := r.completes(a)
		r.wantData(result)
		_, err := os.Stat(filepath.Join(filepath.Dir(result.Log), "flight-2.tlog"))
		testkit.OK(t, err)
	})
}

func TestAFlightGoesOnWhenNothingCanBeSaved(t *testing.T) {
	withRig(t, sim.Config{}, visitJob, func(r *rig) {
		for _, folder := range []string{"flights", "active", "progress"} {
			testkit.OK(t, os.WriteFile(filepath.Join(r.setup.Store.Dir, folder), nil, 0o644))
		}
		s := r.service().drop("job.yaml", visitJob).restart()
		s.launch()
		if result := s.landing(); !result.Completed || result.Log != "" || len(result.Warnings) == 0 {
			t.Errorf("%+v", result)
		}
	})
}

func TestEveryFirmwareFliesACorridor(t *testing.T) {
	testkit.Long(t)
	for _, firmware := range sim.Firmwares() {
		withRig(t, sim.Config{Firmware: firmware, Params: map[string]float64{"RTL_SPEED": 800}}, slowNode, func(r *rig) {
			r.wantData(r.completes(r.start(true)))
		})
	}
}

func TestSlowSpeedsAreRefusedWhereTheyWouldSlowAFailsafe(t *testing.T) {
	withRig(t, sim.Config{Firmware: "3.6.5"}, slowNode, func(r *rig) {
		_, err := r.start(true).wait()
		testkit.Fails(t, err, "3.6.5", "RTL_SPEED")
	})
}

func TestOtherVehiclesAreRefusedByName(t *testing.T) {
	for want, beat := range map[string]mavlink.Heartbeat{
		"a plane": {Type: 1, Autopilot: mavlink.AutopilotArdupilotmega}, "PX4": {Type: mavlink.TypeHexarotor, Autopilot: 12},
	} {
		withRig(t, sim.Config{}, visitJob, func(r *rig) {
			r.wire.Rules(nil, func(f *mavlink.Frame) bool {
				if _, is := f.Message.(*mavlink.Heartbeat); is {
					f.Message = &beat
				}
				return true
			})
			_, err := r.start(true).wait()
			testkit.Fails(t, err, want)
		})
	}
}

func TestTheFenceIsUploadedButThePilotsIsLeftAlone(t *testing.T) {
	job := visitJob + "no_fly: [{x_m: 60, y_m: 80, radius_m: 10}]\n"
	withRig(t, sim.Config{}, job, func(r *rig) {
		s := r.service().drop("job.yaml", job).restart()
		r.untilNotice("ready")
		theirs := r.autopilot.Fence()
		if fences, err := mission.FencesOf(theirs); err != nil || len(fences) != 1 || fences[0].Inclusion {
			t.Fatal(fences, err)
		}
		theirs[0].Params[0] = 12
		testkit.OK(t, r.groundStation().UploadFence(r.Context(), mavlink.Firmware{Major: 4, Minor: 5}, theirs))
		s.drop("job.yaml", job+"objective: time\n")
		r.untilLogged("a fence of your own")
		if !mavlink.SameFence(theirs, r.autopilot.Fence()) {
			t.Error("the pilot's fence was replaced")
		}
	})
}
