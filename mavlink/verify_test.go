package mavlink_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"petrel/internal/sim"
	"petrel/internal/testkit"
	"petrel/mavlink"
)

func wantMismatch(t *testing.T, err error, parts ...string) {
	t.Helper()
	if _, is := errors.AsType[*mavlink.MismatchError](err); !is {
		t.Fatalf("got %v; want a mismatch with %q", err, parts)
	}
	testkit.Fails(t, err, parts...)
}

// compareChanged compares a mission of home and one item with a copy in which that item is changed.
func compareChanged(command uint16, change func(*mavlink.Item)) error {
	sent := waypoints(2, 0)
	sent[1].Command = command
	sent[1].Params = [4]float32{2, 5, 0, 0}
	stored := slices.Clone(sent)
	change(&stored[1])
	return mavlink.Compare(sent, stored)
}

func TestCompareSeesAnyChangeOfPlace(t *testing.T) {
	for _, command := range []uint16{
		mavlink.CmdNavWaypoint, mavlink.CmdNavSplineWaypoint, mavlink.CmdNavTakeoff, mavlink.CmdNavLand,
		mavlink.CmdNavLoiterTime, mavlink.CmdNavLoiterUnlim, mavlink.CmdNavLoiterTurns, mavlink.CmdNavLoiterToAlt,
		mavlink.CmdNavPayloadPlace, mavlink.CmdDoSetHome, mavlink.CmdDoLandStart, mavlink.CmdDoSetRoi,
	} {
		for _, c := range []struct {
			message string
			change  func(*mavlink.Item)
		}{
			{"it is DO_JUMP", func(it *mavlink.Item) { it.Command = mavlink.CmdDoJump }},
			{"it is at", func(it *mavlink.Item) { it.LatE7++ }},
			{"it is at", func(it *mavlink.Item) { it.LonE7-- }},
			{"altitude", func(it *mavlink.Item) { it.AltM += 0.02 }},
			{"altitude", func(it *mavlink.Item) { it.AltM -= 0.02 }},
			{"altitude", func(it *mavlink.Item) { it.AltM = float32(math.NaN()) }},
			{"frame", func(it *mavlink.Item) { it.Frame = mavlink.FrameGlobal }},
			{"frame", func(it *mavlink.Item) { it.Frame = mavlink.FrameGlobalTerrainAltInt }},
		} {
			wantMismatch(t, compareChanged(command, c.change), "item 1", c.message)
		}
	}
}

func TestCompareSeesAChangeOfEachParameterThatIsStored(t *testing.T) {
	for command, stored := range map[uint16]int{
		mavlink.CmdNavWaypoint: 1, mavlink.CmdNavSplineWaypoint: 1, mavlink.CmdNavLoiterTime: 1,
		mavlink.CmdNavDelay: 1, mavlink.CmdConditionDelay: 1, mavlink.CmdDoChangeSpeed: 2, mavlink.CmdDoJump: 2,
	} {
		for i := range stored {
			wantMismatch(t, compareChanged(command, func(it *mavlink.Item) { it.Params[i]++ }), "param")
			wantMismatch(t, compareChanged(command, func(it *mavlink.Item) { it.Params[i]-- }), "param")
		}
	}
}

func TestCompareCoversTheLengthAndEveryItemButHome(t *testing.T) {
	sent := waypoints(4, 0)
	wantMismatch(t, mavlink.Compare(sent, sent[:3]), "3 items, not 4")
	wantMismatch(t, mavlink.Compare(sent[:3], sent), "4 items, not 3")
	for seq := range sent {
		stored := slices.Clone(sent)
		stored[seq].LatE7++
		err := mavlink.Compare(sent, stored)
		if (err == nil) != (seq == 0) {
			t.Errorf("with item %d moved: %v", seq, err)
		}
	}
}

// moveOnTheWay shifts an item as it is sent, so that the autopilot accepts and stores another.
func (r rig) moveOnTheWay(seq uint16) {
	r.wire.Rules(func(f *mavlink.Frame) bool {
		if m, ok := f.Message.(*mavlink.MissionItemInt); ok && m.Seq == seq {
			m.Y++
		}
		return true
	}, nil)
}

// dropReadBack lets a write through, and loses every request to read an item.
func (r rig) dropReadBack() {
	r.wire.Rules(func(f *mavlink.Frame) bool {
		_, reads := f.Message.(*mavlink.MissionRequestInt)
		return !reads
	}, nil)
}

func TestVerifyReadsEveryItemGiven(t *testing.T) {
	withRig(t, sim.Config{}, func(t *testing.T, r rig) {
		items := waypoints(6, 0)
		testkit.OK(t, r.Upload(t.Context(), items))
		testkit.OK(t, r.Verify(t.Context(), 2, items[2:5]...))
		for i, name := range []string{"item 2", "item 3", "item 4"} {
			other := slices.Clone(items[2:5])
			other[i].AltM++
			wantMismatch(t, r.Verify(t.Context(), 2, other...), name)
		}
	})
}

func TestReplaceWritesItsRangeAndReadsItBack(t *testing.T) {
	withRig(t, sim.Config{}, func(t *testing.T, r rig) {
		old := waypoints(6, 0)
		fresh := waypoints(2, 7)
		testkit.OK(t, r.Upload(t.Context(), old))
		testkit.OK(t, r.Replace(t.Context(), 2, fresh...))
		testkit.OK(t, mavlink.Compare(slices.Concat(old[:2], fresh, old[4:]), r.autopilot.Mission()))
		r.moveOnTheWay(3)
		wantMismatch(t, r.Replace(t.Context(), 2, fresh...), "item 3")
		r.cutAt(2)
		testkit.Fails(t, r.Replace(t.Context(), 2, fresh...), "mission update", "item 2")
	})
}

var copter4 = mavlink.Firmware{Major: 4}

func circles() []mavlink.Item {
	return []mavlink.Item{
		{Command: mavlink.CmdNavFenceCircleInclusion, Params: [4]float32{300}, LatE7: -353630000, LonE7: 1491650000},
		{Command: mavlink.CmdNavFenceCircleExclusion, Params: [4]float32{20}, LatE7: -353640000, LonE7: 1491660000},
	}
}

func TestAWriteThatCannotBeReadBackHasFailed(t *testing.T) {
	withRig(t, sim.Config{}, func(t *testing.T, r rig) {
		r.dropReadBack()
		items := waypoints(3, 0)
		testkit.Fails(t, r.Upload(t.Context(), items), "download", "no answer")
		testkit.Fails(t, r.Replace(t.Context(), 1, items[1]), "download", "no answer")
		testkit.Fails(t, r.UploadFence(t.Context(), copter4, circles()), "download", "no answer")
	})
}

func TestReadingBackIgnoresAnswersToOtherRequests(t *testing.T) {
	withRig(t, sim.Config{}, func(t *testing.T, r rig) {
		inject := func(messages ...mavlink.Message) {
			for _, m := range messages {
				r.wire.Inject(mavlink.Frame{System: 1, Component: 1, Message: m})
			}
		}
		r.wire.Rules(func(f *mavlink.Frame) bool {
			switch m := f.Message.(type) {
			case *mavlink.MissionRequestList:
				inject(
					&mavlink.MissionCount{Count: 1, MissionType: mavlink.MissionTypeFence},
					&mavlink.MissionCount{Count: 1, TargetSystem: 255, TargetComponent: 190},
				)
			case *mavlink.MissionRequestInt:
				inject(
					&mavlink.MissionItemInt{Seq: m.Seq + 1},
					&mavlink.MissionItemInt{Seq: m.Seq, MissionType: mavlink.MissionTypeFence},
					&mavlink.MissionItemInt{Seq: m.Seq, TargetSystem: 255, TargetComponent: 190},
				)
			}
			return true
		}, nil)
		testkit.OK(t, r.Upload(t.Context(), waypoints(4, 0)))
	})
}

func TestAFenceIsReadBackAndLeavesTheMissionAlone(t *testing.T) {
	withRig(t, sim.Config{}, func(t *testing.T, r rig) {
		items := waypoints(4, 0)
		testkit.OK(t, r.Upload(t.Context(), items))
		testkit.OK(t, r.UploadFence(t.Context(), copter4, circles()))
		testkit.OK(t, mavlink.Compare(items, r.autopilot.Mission()))
		r.moveOnTheWay(1)
		testkit.Fails(t, r.UploadFence(t.Context(), copter4, circles()), "different fence")
		r.cutAt(0)
		testkit.Fails(t, r.UploadFence(t.Context(), copter4, circles()), "fence upload", "item 0")
	})
}

func TestNoFenceTransferReachesFirmwareThatWouldTakeItForAMission(t *testing.T) {
	withRig(t, sim.Config{}, func(t *testing.T, r rig) {
		r.wire.Rules(func(f *mavlink.Frame) bool {
			switch f.Message.(type) {
			case *mavlink.MissionCount, *mavlink.MissionRequestList:
				t.Errorf("sent %T", f.Message)
			}
			return true
		}, nil)
		copter3 := mavlink.Firmware{Major: 3, Minor: 6}
		testkit.Fails(t, r.UploadFence(t.Context(), copter3, circles()), "before 4.0")
		_, err := r.DownloadFence(t.Context(), copter3)
		testkit.Fails(t, err, "before 4.0")
	})
}

func TestSameFenceSeesEachStoredValue(t *testing.T) {
	for what, change := range map[string]func(*mavlink.Item){
		"command":   func(it *mavlink.Item) { it.Command = mavlink.CmdNavFenceCircleInclusion },
		"latitude":  func(it *mavlink.Item) { it.LatE7++ },
		"longitude": func(it *mavlink.Item) { it.LonE7++ },
		"radius":    func(it *mavlink.Item) { it.Params[0]++ },
	} {
		stored := circles()
		change(&stored[1])
		if mavlink.SameFence(circles(), stored) {
			t.Errorf("another %s went unseen", what)
		}
	}
	if mavlink.SameFence(circles(), circles()[:1]) {
		t.Error("a missing item went unseen")
	}
}
