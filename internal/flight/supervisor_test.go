package flight

import (
	"testing"

	"petrel/mavlink"
)

func TestAQueuedStateIsCurrentOnlyWhileTheLatestAgrees(t *testing.T) {
	queued := mavlink.State{Mode: mavlink.ModeAuto, ClockS: 10}
	for latest, want := range map[mavlink.State]bool{
		{Mode: mavlink.ModeAuto, ClockS: 10.5}: true, {Mode: mavlink.ModeRTL, ClockS: 10}: false,
		{Mode: mavlink.ModeAuto, ClockS: 12}: false, {Mode: mavlink.ModeAuto, ClockS: 10, Failsafe: true}: false,
	} {
		if agree(queued, latest) != want {
			t.Errorf("%v at %g s", latest.Mode, latest.ClockS)
		}
	}
}
