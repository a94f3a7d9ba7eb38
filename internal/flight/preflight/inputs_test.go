package preflight

import (
	"testing"

	"petrel/energy"
	"petrel/internal/testkit"
	"petrel/mavlink"
)

func TestARallyPointAboveSeaLevelIsTakenAboveHome(t *testing.T) {
	s := Snapshot{AmslM: 584, Model: energy.Builtin(energy.DefaultModel)}
	s.Places.Rally = []mavlink.Item{{Frame: mavlink.FrameGlobal, AltM: 624}, {Frame: mavlink.FrameGlobalRelativeAlt, AltM: 40}}
	inputs, err := s.inputs(Request{})
	testkit.OK(t, err)
	if inputs.Rally[0][2] != 40 || inputs.Rally[1][2] != 40 {
		t.Errorf("%v", inputs.Rally)
	}
}
