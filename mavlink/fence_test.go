package mavlink_test

import (
	"math"
	"testing"

	"petrel/internal/sim"
	"petrel/internal/testkit"
	"petrel/mavlink"
)

func TestRadiiAreRoundedToTheSafeSideOnlyWhereTheyAreKeptWhole(t *testing.T) {
	fence := []mavlink.Item{
		{Command: mavlink.CmdNavFenceCircleInclusion, Params: [4]float32{200.7}, LatE7: -353630000, LonE7: 1491650000},
		{Command: mavlink.CmdNavFenceCircleExclusion, Params: [4]float32{30.2}, LatE7: -353640000, LonE7: 1491650000},
	}
	for keptWhole, wantM := range map[bool][2]float32{true: {200, 31}, false: {200.7, 30.2}} {
		withRig(t, sim.Config{}, func(t *testing.T, r rig) {
			r.wire.Rules(func(f *mavlink.Frame) bool {
				if m, isItem := f.Message.(*mavlink.MissionItemInt); isItem && keptWhole {
					m.Param1 = float32(math.Trunc(float64(m.Param1)))
				}
				return true
			}, nil)
			testkit.OK(t, r.UploadFence(t.Context(), copter4, fence))
			stored := r.autopilot.Fence()
			if gotM := [2]float32{stored[0].Params[0], stored[1].Params[0]}; gotM != wantM {
				t.Errorf("radii %v, want %v", gotM, wantM)
			}
			if !mavlink.SameFence(stored, fence) {
				t.Error("the stored fence would pass for the owner's")
			}
			stored[1].Params[0] = 30
			if mavlink.SameFence(stored, fence) {
				t.Error("a shrunken exclusion zone passes")
			}
		})
	}
}
