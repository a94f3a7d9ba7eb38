package flight_test

import (
	"net/netip"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"petrel/internal/flight/control"
	"petrel/internal/sim"
	"petrel/internal/testkit"
	"petrel/mavlink"
	"petrel/sensors/groundnode"
)

func TestARestartKeepsTheBatterysCount(t *testing.T) {
	withRig(t, sim.Config{BatteryWh: 80, Health: 0.42}, farJob, func(r *rig) {
		s := r.service().drop("job.yaml", farJob).restart()
		s.launch()
		r.untilEast(250)
		before := r.latest().Guard
		s.restart()
		time.Sleep(8 * time.Second)
		if after := r.latest().Guard; !(after.LeftJ < before.LeftJ) || after.ReserveJ == 0 {
			t.Errorf("%+v before, and %+v after", before, after)
		}
		if result := s.landing(); !strings.Contains(result.Ending, "turned back") || r.autopilot.Truth().Charge < 0.15 {
			t.Errorf("%+v\n%+v", result, r.autopilot.Truth())
		}
	})
}

func TestTheLastFlightsCheckpointDoesNotEndOneOnANewPack(t *testing.T) {
	job := jobHead + "kind: visit\nsites: [{id: a, x_m: 400, y_m: 0, dwell_s: 20}]\n"
	withRig(t, sim.Config{BatteryWh: 80, ResistanceShare: 0.3}, job, func(r *rig) {
		s := r.service().drop("job.yaml", job).restart()
		s.launch()
		r.untilEast(200)
		r.autopilot.Switch(mavlink.ModeLoiter)
		r.untilLogged("return now")
		r.autopilot.Switch(mavlink.ModeAuto)
		r.untilLogged("turning back")
		s.stop()
		r.untilLanded()
		r.autopilot.SwapBattery()
		r.until("the pilot's start", func(sim.Truth) bool { return r.autopilot.Launch() })
		r.untilEast(50)
		s.restart()
		if result := s.landing(); !result.Completed {
			t.Errorf("%+v", result)
		}
	})
}

func TestARestartTakesUpNoMissionButItsOwn(t *testing.T) {
	withRig(t, sim.Config{}, slowNode, func(r *rig) {
		s := r.service().drop("job.yaml", slowNode).restart()
		s.launch()
		r.untilEast(50)
		s.stop()
		theirs := r.autopilot.Mission()
		theirs[1].AltM++
		testkit.OK(t, r.groundStation().Upload(r.Context(), theirs))
		fromS := r.autopilot.Truth().TimeS
		s.restart()
		r.until("touchdown", func(t sim.Truth) bool { return t.AltM < 0.2 })
		if sent := r.sentSince(fromS); len(sent) > 0 || !strings.Contains(r.logged(), "the guard can only warn") {
			t.Errorf("sent %+v", sent)
		}
	})
}

func TestStoppedAtTouchdownItDoesNotFlyTheJobAgain(t *testing.T) {
	const short = missionHead + "2 0 3 16 0 0 0 0 -35.363261 149.167 20 1\n3 0 3 20 0 0 0 0 0 0 0 1\n"
	for _, job := range []string{visitJob, short} {
		withRig(t, sim.Config{}, job, func(r *rig) {
			s := r.service().drop("job.yaml", job).restart()
			s.launch()
			r.untilEast(100)
			r.until("touchdown", func(t sim.Truth) bool { return t.AltM < 0.2 })
			s.stop()
			r.untilLanded()
			s.restart()
			time.Sleep(time.Minute)
			if done, _ := filepath.Glob(s.jobPath("done/*")); len(done) != 1 || r.latest().Phase != control.Idle {
				t.Errorf("%v; put away %v", r.latest().Phase, done)
			}
		})
	}
}

// faultyRadio panics in whoever sends through it.
type faultyRadio struct{ groundnode.Radio }

func (faultyRadio) Send([]byte, netip.AddrPort) { panic("a fault") }

func TestAPanicInTheCollectorLeavesTheGuardOn(t *testing.T) {
	job := corridorJob(1500, [3]float64{200, 40, 5})
	withRig(t, sim.Config{BatteryWh: 90, Health: 0.35}, job, func(r *rig) {
		r.setup.Radio = faultyRadio{r.setup.Radio}
		r.setup.Config.Nodes.MaxNodeS = 10
		r.wantTurnedBack(r.start(true), 0.15)
		if !strings.Contains(r.logged(), "the collector has failed") {
			t.Error("the pilot was not told")
		}
	})
}

func TestALostUndoingIsNotTakenForAcknowledged(t *testing.T) {
	withRig(t, sim.Config{}, slowNode, func(r *rig) {
		var late []mavlink.Frame
		crossed, lost := false, false
		r.wire.Rules(func(f *mavlink.Frame) bool {
			mps, isSpeed := speedOf(f.Message)
			switch {
			case isSpeed && mps < 5:
				r.autopilot.Switch(mavlink.ModeRTL)
				crossed = true
			case isSpeed && crossed && !lost:
				lost = true
				for _, ack := range late {
					r.wire.Inject(ack)
				}
				return false
			}
			return true
		}, func(f *mavlink.Frame) bool {
			if ack, is := f.Message.(*mavlink.CommandAck); is && ack.Command == mavlink.CmdDoChangeSpeed && crossed && !lost {
				late = append(late, *f)
				return false
			}
			return true
		})
		a := r.start(true)
		r.until("RTL", func(t sim.Truth) bool { return t.Mode == mavlink.ModeRTL })
		time.Sleep(3 * time.Second)
		testkit.Near(t, "speed in force", r.autopilot.Truth().DesiredMps, 10, 0)
		_, err := a.wait()
		testkit.OK(t, err)
	})
}
