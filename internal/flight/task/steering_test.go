package task

import (
	"testing"

	"petrel/energy"
	"petrel/internal/autopilot"
	"petrel/internal/testkit"
	"petrel/mavlink"
	"petrel/mission"
	"petrel/planner"
	"petrel/planner/geom"
	"petrel/planner/speed"
)

// A leg's timers are capped, so a crawl can outlast them. Here they are few because the mission expects nodes to claim little.
func TestATimerIsRunningAtEveryMomentOfACrawl(t *testing.T) {
	file, err := mission.Parse("job",
		[]byte("version: 1\nkind: corridor\naltitude_m: 30\npath: [{x_m: 0, y_m: 0}, {x_m: 600, y_m: 0}]\nsites: [{id: a, x_m: "+
			"300, y_m: 0, radius_m: 30, dwell_s: 1}]"))
	testkit.OK(t, err)
	job, err := file.Job.Job(nil)
	testkit.OK(t, err)
	course, err := planner.NewCourse(job, planner.Options{Model: energy.Builtin(energy.DefaultModel)})
	testkit.OK(t, err)
	steered := mission.FromCourse(course, geom.LatLon{Lat: 47, Lon: 8}, geom.Point{}, mission.Ending{}, 1)
	leg := steered.Legs[0]
	timersS := float64(leg.TimerCount) * steered.TimerS

	s := mavlink.State{MissionSeq: leg.Waypoint}
	lastTimerS := timersS
	send := func(m mavlink.Message) {
		if selection, ok := m.(*mavlink.MissionSetCurrent); ok && int(selection.Seq) == leg.Timers {
			lastTimerS = s.ClockS + timersS
		}
	}
	st := newSteering(course, steered, Equipment{Controls: autopilot.NewControls(send, autopilot.Limits{}, nil)})
	const stepS, crawlS = 0.2, 600
	var at geom.Point
	for ; s.ClockS < crawlS; s.ClockS += stepS {
		st.locate(s, at)
		st.step(s, []speed.Need{{Span: geom.Span{ToM: 400}, Seconds: crawlS - s.ClockS}})
		at.X += stepS * st.governor.ExpectedMps(s.ClockS)
		if st.slowed() && s.ClockS > lastTimerS {
			t.Fatalf("at %.1f s it is told %.1f m/s, and the last timer ran out at %.1f s", s.ClockS, st.scheduledMps(), lastTimerS)
		}
	}
	if at.X > 450 || timersS > crawlS/2 {
		t.Errorf("no test of a long crawl: it flew %.0f m, with timers for %.0f s", at.X, timersS)
	}
}
