package mavlink_test

import (
	"errors"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"petrel/internal/sim"
	"petrel/internal/testkit"
	"petrel/mavlink"
)

// rig is a client and a simulated autopilot on a fake clock.
type rig struct {
	*mavlink.Vehicle
	autopilot *sim.Autopilot
	wire      *testkit.Wire
}

func withRig(t *testing.T, cfg sim.Config, test func(*testing.T, rig)) {
	synctest.Test(t, func(t *testing.T) {
		r := rig{autopilot: sim.New(cfg)}
		link := r.autopilot.Connect()
		defer link.Close()
		r.wire = testkit.NewWire(link)
		go r.autopilot.Run(t.Context())
		var err error
		r.Vehicle, err = mavlink.Connect(t.Context(), r.wire, mavlink.Options{})
		testkit.OK(t, err)
		defer r.Close()
		test(t, r)
	})
}

func waypoints(count int, offset int32) (items []mavlink.Item) {
	for i := range int32(count) {
		items = append(items, mavlink.Item{
			Command: mavlink.CmdNavWaypoint, Frame: mavlink.FrameGlobalRelativeAlt, LatE7: -353630000 + i*100 + offset, LonE7: 1491650000, AltM: 30,
		})
	}
	return items
}

func TestUploadFinishesOnALossyLink(t *testing.T) {
	for seed := range uint64(10) {
		withRig(t, sim.Config{Loss: 0.2, Seed: seed}, func(t *testing.T, r rig) {
			r.wire.Rules(nil, func(f *mavlink.Frame) bool {
				if m, ok := f.Message.(*mavlink.MissionRequest); ok && m.Seq%10 == 3 {
					r.wire.Inject(*f)
					r.wire.Inject(mavlink.Frame{System: 1, Component: 1, Message: &mavlink.MissionAck{Type: mavlink.MissionInvalidSequence}})
				}
				return true
			})
			items := waypoints(100, 0)
			testkit.OK(t, r.Upload(t.Context(), items))
			testkit.OK(t, mavlink.Compare(items, r.autopilot.Mission()))
		})
	}
}

// cutAt silences the link when an item is about to be sent.
func (r rig) cutAt(seq uint16) {
	cut := false
	r.wire.Rules(func(f *mavlink.Frame) bool {
		m, ok := f.Message.(*mavlink.MissionItemInt)
		cut = cut || ok && m.Seq == seq
		return !cut
	}, func(*mavlink.Frame) bool { return !cut })
}

func TestSilentPeerFailsWithin15SecondsNamingTheItem(t *testing.T) {
	withRig(t, sim.Config{}, func(t *testing.T, r rig) {
		r.cutAt(42)
		start := time.Now()
		testkit.Fails(t, r.Upload(t.Context(), waypoints(100, 0)), "item 42", "no answer")
		if took := time.Since(start); took > 15*time.Second {
			t.Errorf("took %v", took)
		}
	})
}

func TestBrokenUploadIsAFailure(t *testing.T) {
	withRig(t, sim.Config{}, func(t *testing.T, r rig) {
		old, fresh := waypoints(30, 0), waypoints(30, 7)
		testkit.OK(t, r.Upload(t.Context(), old))
		r.wire.Rules(func(f *mavlink.Frame) bool {
			if m, ok := f.Message.(*mavlink.MissionItemInt); ok && m.Seq == 12 {
				m.X = old[12].LatE7
			}
			return true
		}, nil)
		testkit.Fails(t, r.Upload(t.Context(), fresh), "different mission", "item 12")
		r.cutAt(10)
		testkit.Fails(t, r.Upload(t.Context(), old), "item 10")
	})
}

func TestWhatTheAutopilotRoundsIsNoMismatch(t *testing.T) {
	withRig(t, sim.Config{}, func(t *testing.T, r rig) {
		testkit.OK(t, r.Upload(t.Context(), []mavlink.Item{
			{Command: mavlink.CmdNavWaypoint},
			{Command: mavlink.CmdNavTakeoff, Frame: mavlink.FrameGlobalRelativeAltInt, AltM: 12.3456},
			{Command: mavlink.CmdDoChangeSpeed, Frame: mavlink.FrameMission, Params: [4]float32{1, 7.5, -1}, LatE7: 5},
			{
				Command: mavlink.CmdNavWaypoint, Frame: mavlink.FrameGlobalRelativeAlt, Params: [4]float32{2.9, 5, 0, 90}, LatE7: 1, LonE7: 2, AltM: 30,
			},
			{Command: mavlink.CmdNavLand, Frame: mavlink.FrameGlobalRelativeAlt},
		}))
	})
}

func TestLostFinalAcknowledgementIsSettledByReadingBack(t *testing.T) {
	withRig(t, sim.Config{}, func(t *testing.T, r rig) {
		r.wire.Rules(nil, func(f *mavlink.Frame) bool {
			ack, ok := f.Message.(*mavlink.MissionAck)
			return !ok || ack.Type != mavlink.MissionAccepted
		})
		testkit.OK(t, r.Upload(t.Context(), waypoints(5, 0)))
	})
}

func TestAGroundStationsTransferIsNotOurs(t *testing.T) {
	withRig(t, sim.Config{}, func(t *testing.T, r rig) {
		var sent []uint16
		r.wire.Rules(func(f *mavlink.Frame) bool {
			if m, ok := f.Message.(*mavlink.MissionItemInt); ok {
				sent = append(sent, m.Seq)
				r.wire.Inject(mavlink.Frame{
					System: 1, Component: 1, Message: &mavlink.MissionRequestInt{TargetSystem: 255, TargetComponent: 190, Seq: 5},
				})
				r.wire.Inject(mavlink.Frame{System: 1, Component: 1, Message: &mavlink.MissionAck{TargetSystem: 255, TargetComponent: 190}})
			}
			return true
		}, nil)
		testkit.OK(t, r.Upload(t.Context(), waypoints(6, 0)))
		if !slices.Equal(sent, []uint16{0, 1, 2, 3, 4, 5}) {
			t.Errorf("sent items %v", sent)
		}
	})
}

func TestRefusalsAreInPlainWords(t *testing.T) {
	withRig(t, sim.Config{}, func(t *testing.T, r rig) {
		testkit.Fails(t, r.Upload(t.Context(), waypoints(700, 0)), "700 items", "no room")
		items := waypoints(4, 0)
		items[2].Frame = 1
		testkit.Fails(t, r.Upload(t.Context(), items), "item 2 (NAV_WAYPOINT)", "frame")
		testkit.Fails(t, r.Command(t.Context(), mavlink.CmdDoChangeSpeed, 1, 5), "DO_CHANGE_SPEED", "could not")
	})
}

func TestCommandsAndParametersSurviveLoss(t *testing.T) {
	withRig(t, sim.Config{Loss: 0.2, Seed: 3}, func(t *testing.T, r rig) {
		testkit.OK(t, r.RequestStreams(t.Context()))
		value, err := r.Param(t.Context(), "WPNAV_SPEED")
		testkit.OK(t, err)
		testkit.Near(t, "WPNAV_SPEED", value, 1000, 0)
		if _, err := r.Param(t.Context(), "NO_SUCH"); !errors.Is(err, mavlink.ErrNoAnswer) {
			t.Errorf("got %v", err)
		}
		time.Sleep(5 * time.Second)
		if s := r.State(); !s.Fix || !(s.VoltageV > 20) {
			t.Errorf("the streams did not start: %+v", s)
		}
	})
}

func TestLocksOnToTheAutopilotAlone(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		autopilot := sim.New(sim.Config{System: 7})
		link := autopilot.Connect()
		defer link.Close()
		wire := testkit.NewWire(link)
		go func() {
			for t.Context().Err() == nil {
				for _, other := range [][3]uint8{{7, 154, 26}, {255, 190, 6}, {51, 68, 0}, {7, 156, 27}} {
					wire.Inject(mavlink.Frame{System: other[0], Component: other[1], Message: &mavlink.Heartbeat{
						Type: other[2], Autopilot: mavlink.AutopilotInvalid, BaseMode: mavlink.ModeFlagSafetyArmed, CustomMode: 9,
					}})
				}
				select {
				case <-t.Context().Done():
				case <-time.After(100 * time.Millisecond):
				}
			}
		}()
		wire.Rules(func(f *mavlink.Frame) bool {
			if f.System == 255 || f.Component != mavlink.CompIDOnboardComputer {
				t.Errorf("Petrel spoke as %d/%d", f.System, f.Component)
			}
			return true
		}, nil)
		go autopilot.Run(t.Context())
		v, err := mavlink.Connect(t.Context(), wire, mavlink.Options{})
		testkit.OK(t, err)
		defer v.Close()
		for range 30 {
			time.Sleep(110 * time.Millisecond)
			if s := v.State(); s.System != 7 || s.Component != 1 || s.Armed || s.Mode != mavlink.ModeStabilize {
				t.Fatalf("state %+v", s)
			}
		}
		wire.Cut()
		time.Sleep(5 * time.Second)
		if _, lost := v.Silence(); !lost {
			t.Error("the other heartbeats hid the loss of the autopilot")
		}
	})
}

func TestOtherAutopilotsAndVehiclesAreRefusedByName(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		link := sim.New(sim.Config{}).Connect()
		defer link.Close()
		wire := testkit.NewWire(link)
		wire.Inject(mavlink.Frame{System: 1, Component: 1, Message: &mavlink.Heartbeat{Type: 2, Autopilot: 12}})
		_, err := mavlink.Connect(t.Context(), wire, mavlink.Options{})
		testkit.Fails(t, err, "PX4")
		_, err = mavlink.Connect(t.Context(), wire, mavlink.Options{})
		testkit.Fails(t, err, "no ArduPilot heartbeat")
	})
	testkit.Fails(t, mavlink.State{Type: 10}.CheckMulticopter(), "a rover")
}

func TestClockNeverRunsBackAcrossAReboot(t *testing.T) {
	var s mavlink.State
	s.Update(mavlink.Frame{System: 1, Component: 1, Message: &mavlink.Heartbeat{Autopilot: mavlink.AutopilotArdupilotmega}})
	for _, ms := range []uint32{90_000, 89_900, 90_100, 400, 500} {
		s.Update(mavlink.Frame{System: 1, Component: 1, Message: &mavlink.GlobalPositionInt{TimeBootMs: ms}})
	}
	testkit.Near(t, "clock", s.ClockS, 90.2, 1e-9)
	testkit.Near(t, "reboots", float64(s.Reboots), 1, 0)
}
