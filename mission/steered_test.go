package mission_test

import (
	"fmt"
	"testing"

	"petrel/energy"
	"petrel/internal/testkit"
	"petrel/internal/testkit/jobs"
	"petrel/mavlink"
	"petrel/mission"
	"petrel/planner"
	"petrel/planner/geom"
	"petrel/planner/speed"
)

// eachSteered tries legs from a metre to 50 km, alone and several, under every order of limit that the config allows.
func eachSteered(t *testing.T, check func(what string, legM float64, s *mission.Steered)) {
	for _, legM := range []float64{1, 17, 19, 100, 2160, 2300, 3000, 11_000, 50_000} {
		for _, legs := range []int{1, 2, 7} {
			path := "{x_m: 0, y_m: 0}"
			for i := 1; i <= legs; i++ {
				path += fmt.Sprintf(", {x_m: %g, y_m: %g}", legM*float64(i%2), legM/100*float64(i/2))
			}
			job := jobs.FromText(t,
				"version: 1\nkind: corridor\naltitude_m: 30\npath: ["+path+"]\nsites: [{id: a, x_m: 0, y_m: 0, radius_m: 30, dwell_s: 1}]")
			course, err := planner.NewCourse(job, planner.Options{Solver: "online", Model: energy.Builtin(energy.DefaultModel)})
			testkit.OK(t, err)
			for _, claimS := range []float64{1, 900, 7000, 7500, 9000, 20_000, 45_000, 86_400} {
				for _, ending := range []mission.Ending{{}, {WayOut: true, Escape: true}} {
					what := fmt.Sprintf("%d legs of %g m, with %g s for nodes", legs, legM, claimS)
					check(what, legM, mission.FromCourse(course, geom.LatLon{Lat: 47, Lon: 8}, geom.Point{}, ending, claimS))
				}
			}
		}
	}
}

func TestTheNextWaypointIsAlwaysWithinTheAutopilotsSight(t *testing.T) {
	const mostDoItems = 253
	eachSteered(t, func(what string, _ float64, s *mission.Steered) {
		holds := map[int]bool{}
		for _, leg := range s.Legs {
			holds[leg.Hold] = true
		}
		doItems := 0
		for seq, item := range s.Items {
			switch {
			case holds[seq]: // It is jumped over.
			case item.Command <= mavlink.CmdNavLast:
				doItems = 0
			case doItems == mostDoItems:
				t.Fatalf("%s: item %d follows %d other DO items", what, seq, doItems)
			default:
				doItems++
			}
		}
	})
}

func TestALegThatIsStartedAgainEndsACrawlWithinOneTimer(t *testing.T) {
	eachSteered(t, func(what string, legM float64, s *mission.Steered) {
		for i, leg := range s.Legs {
			first, second := s.Items[leg.Timers], s.Items[leg.Timers+1]
			timed := first.Command == mavlink.CmdConditionDelay && float64(first.Params[0]) == s.TimerS &&
				second.Command == mavlink.CmdDoChangeSpeed && second.Params[1] > speed.FloorMps
			// A leg without a timer must be over sooner, as the next one sets its own speed.
			if s.TimerS > mission.LongestTimerS || !timed && legM/speed.FloorMps > s.TimerS {
				t.Fatalf("%s: leg %d has %d timers of %g s", what, i, leg.TimerCount, s.TimerS)
			}
		}
	})
}
