package mission

import (
	"math"

	"petrel/internal/format/station"
	"petrel/mavlink"
	"petrel/planner"
	"petrel/planner/geom"
	"petrel/planner/speed"
)

const (
	// HoldS is how long one hold lasts unless it is renewed.
	HoldS = 20
	// Timers run this long, or longer if there would be more than maxTimers of them.
	usualTimerS   = 60
	longestTimerS = 300
	maxTimers     = 150
	// ArduCopter looks at most 253 DO items ahead for the next waypoint, and hovers if it finds none.
	maxTimersALeg = 120
)

// Steered is a mission whose speed Petrel changes in flight, built so that the
// autopilot finishes it promptly if Petrel dies at any moment.
//
// Each steered leg is: a jump over the next item; a timed hold, which only Petrel selects;
// a speed item; pairs of a timer and a speed item; and the waypoint. Every speed item
// restores cruise speed. While Petrel is alive it answers each with its own speed.
//
// Waypoints along the leg could restore it too, but ArduCopter cannot slow down near the
// end of a leg. Nor can a timer be switched off in flight: any write to the mission may restart the leg.
type Steered struct {
	Mission
	Legs []SteeredLeg
	// TimerS is the time between speed items within a leg.
	TimerS float64
}

// SteeredLeg gives the items of one leg of the governor's path.
type SteeredLeg struct {
	Hold, Waypoint int
	// Timers is the first of TimerCount pairs. Going on from there restarts the leg and leaves the speed as it is.
	Timers, TimerCount int
}

// FromCourse is the mission for a steered corridor flight on which nodes may claim up to claimS.
func FromCourse(course *planner.Course, home geom.LatLon, pad geom.Point, ending Ending, claimS float64) *Steered {
	points, path := course.Route.Points, course.Governor.Path
	b, s := newBuilder(home, pad, points[0]), &Steered{}
	longestS, totalS := make([]float64, len(course.Governor.Legs)), 0.0
	for i, leg := range course.Governor.Legs {
		legM := path.AtM[i+1] - path.AtM[i]
		longestS[i] = min(legM/speed.FloorMps, legM/leg.CruiseMps+claimS+2*usualTimerS)
		totalS += longestS[i]
	}
	s.TimerS = min(longestTimerS, max(usualTimerS, math.Ceil(totalS/maxTimers)))
	for i, to := range points[1 : len(longestS)+1] {
		b.add(jump(len(b.Items) + 2))
		// With no position, the hold is wherever the vehicle can stop.
		hold := mavlink.Item{
			Command: mavlink.CmdNavLoiterTime, Frame: mavlink.FrameGlobalRelativeAlt, Params: [4]float32{HoldS}, AltM: float32(to.AltM),
		}
		if to.AltM != points[i].AltM {
			// Zero keeps the present height. That of a slope's end could lie under the ground here.
			hold.AltM = 0
		}
		leg := SteeredLeg{Hold: b.add(hold)}
		leg.Timers, leg.TimerCount = b.add(station.SpeedItem(to.SpeedMps))+1, min(maxTimersALeg, int(longestS[i]/s.TimerS))
		for range leg.TimerCount {
			b.add(mavlink.Item{Command: mavlink.CmdConditionDelay, Frame: mavlink.FrameMission, Params: [4]float32{float32(s.TimerS)}})
			b.add(station.SpeedItem(to.SpeedMps))
		}
		b.waypoint(to)
		leg.Waypoint = len(b.Items) - 1
		s.Legs = append(s.Legs, leg)
	}
	last := len(points) - 1
	for _, p := range points[min(len(s.Legs)+1, last):last] {
		b.leg(p)
	}
	s.Mission = *b.finish(points[last], ending)
	return s
}

// Leg is the steered leg that a navigation item belongs to; it is false for take-off and the way home.
func (s *Steered) Leg(seq int) (int, bool) {
	for i, leg := range s.Legs {
		if seq == leg.Hold || seq == leg.Waypoint {
			return i, true
		}
	}
	return 0, false
}
