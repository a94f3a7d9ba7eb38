package flight_test

import (
	"bytes"
	"encoding/json"
	"os"
	"strings"
	"testing"
	"time"

	"petrel/internal/flight"
	"petrel/internal/sim"
	"petrel/internal/testkit"
	"petrel/mavlink"
)

// testdata/v1 is the state folder of the first release, stopped in flight after site b, with the job and the upload.
func withReleasedState(t *testing.T, test func(*service)) {
	job, err := os.ReadFile("testdata/v1/long.yaml")
	testkit.OK(t, err)
	withRig(t, sim.Config{BatteryWh: 400}, string(job), func(r *rig) {
		testkit.OK(t, os.CopyFS(r.setup.Store.Dir, os.DirFS("testdata/v1/state")))
		test(r.service().drop("long.yaml", string(job)))
	})
}

func TestAReleasedResultOpensWhole(t *testing.T) {
	data, err := os.ReadFile("testdata/v1/result.json")
	testkit.OK(t, err)
	var result flight.Result
	testkit.OK(t, json.Unmarshal(data, &result))
	if again, _ := json.MarshalIndent(result, "", "  "); !bytes.Equal(again, data) {
		t.Errorf("read as\n%s", again)
	}
}

func TestReleasedProgressLeavesOnlyTheRestToFly(t *testing.T) {
	testkit.Long(t)
	withReleasedState(t, func(s *service) {
		s.restart().launch()
		if result := s.landing(); !result.Completed || result.SitesTotal != 2 || result.SitesLeft != 0 {
			t.Errorf("%+v", result)
		}
	})
}

func TestAFlightOfTheReleaseIsCarriedOnAndGuarded(t *testing.T) {
	withReleasedState(t, func(s *service) {
		var items []mavlink.Item
		for _, f := range testkit.Frames(t, "testdata/v1/upload.tlog.gz") {
			items = append(items, f.Message.(*mavlink.MissionItemInt).Item())
		}
		// The checkpoint is from 303 s after boot, and the time since counts as flown.
		time.Sleep(640 * time.Second)
		testkit.OK(t, s.groundStation().Upload(s.Context(), items))
		s.autopilot.Launch()
		s.untilEast(300)
		s.restart()
		s.keepsOutOf(s.job().NoFly)
		if result := s.landing(); !strings.Contains(result.Ending, "turned back") ||
			result.SitesServed != 1 || !strings.Contains(s.logged(), "carrying on") {
			t.Errorf("%+v", result)
		}
	})
}
