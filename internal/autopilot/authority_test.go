package autopilot

import (
	"testing"

	"petrel/mavlink"
)

func TestAuthority(t *testing.T) {
	auto := mavlink.State{Armed: true, Mode: mavlink.ModeAuto}
	flagged := mavlink.State{Armed: true, Mode: mavlink.ModeAuto, Failsafe: true}
	const autoRTL = 27
	for _, c := range []struct {
		state    mavlink.State
		modeAgeS float64
		mission  Standing
		want     Authority
		guards   bool
	}{
		{auto, 2.4, Verified, Companion, true},
		{flagged, 0, Verified, GuardOnly, true},
		{auto, 2.5, Verified, Unknown, false},
		{flagged, 3, Verified, Unknown, false},
		{auto, 0, Doubted, Unknown, false},
		{flagged, 9, Foreign, GroundStation, false},
		{mavlink.State{Armed: true, Mode: mavlink.ModeGuided}, 0, Verified, Pilot, false},
		{mavlink.State{Armed: true, Mode: autoRTL, Failsafe: true}, 9, Doubted, Pilot, false},
		{mavlink.State{Mode: mavlink.ModeAuto}, 0, Verified, Nobody, false},
	} {
		if got := AuthorityOver(c.state, c.modeAgeS, c.mission); got != c.want || got.MayGuard() != c.guards {
			t.Errorf("%v, armed %v, failsafe %v, %g s old, standing %d: authority %d",
				c.state.Mode, c.state.Armed, c.state.Failsafe, c.modeAgeS, c.mission, got)
		}
	}
}
