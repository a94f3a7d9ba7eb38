package task

import (
	"fmt"
	"math"

	"petrel/internal/autopilot"
	"petrel/mavlink"
	"petrel/mission"
	"petrel/planner"
	"petrel/planner/geom"
	"petrel/planner/speed"
)

const (
	// A vehicle that is overspeedMps faster than it should be for overspeedS has not obeyed.
	overspeedMps, overspeedS = 1.5, 0.7
	maxCorrections           = 3
	// Around the moment at which a timer's speed item is due, a ramp is kept going and the speed is repeated.
	preemptBeforeS, preemptAfterS = 0.8, 0.5
)

// steering sets the speed along a corridor. It is a state machine without sockets or
// clocks, and its caller runs it only while Petrel may steer.
type steering struct {
	governor speed.Governor
	mission  *mission.Steered
	controls *autopilot.Controls
	warn     func(string)

	// active is false before the first step and during a pause, and begun only before the first.
	active, begun bool
	// seq is the last item seen being flown to, and seenS when.
	seq   int
	seenS float64
	leg   int
	atM   float64
	// timersS is when the leg's first timer started, or NaN if that is not known.
	timersS float64

	holding     bool
	selectedS   float64
	fastSinceS  float64
	corrections int
}

func newSteering(course *planner.Course, steered *mission.Steered, e Equipment) *steering {
	return &steering{governor: course.Governor, mission: steered, controls: e.Controls, warn: e.Warn, timersS: math.NaN()}
}

// locate finds the vehicle on the path, and reports whether it is on a steered leg.
func (st *steering) locate(s mavlink.State, at geom.Point) bool {
	leg, steered := st.mission.Leg(s.MissionSeq)
	if steered {
		st.atM = st.governor.Path.Project(at, leg, leg)
	}
	if s.MissionSeq != st.seq {
		st.timersS = s.ClockS
		// After a gap in the reports, the leg may have begun at any time.
		const gapS = 1
		if s.ClockS-st.seenS > gapS {
			st.timersS = math.NaN()
		}
	}
	st.seq = s.MissionSeq
	st.seenS = s.ClockS
	return steered
}

// suspend notes that something else may have had the vehicle, so that what was assumed about its speed and timers must be checked.
func (st *steering) suspend() {
	st.active = false
	st.timersS = math.NaN()
}

func groundSpeedMps(s mavlink.State) float64 { return autopilot.Velocity(s).Len() }

func (st *steering) slowed() bool {
	return float32(st.governor.CommandedMps()) != st.mission.Items[st.mission.Legs[st.leg].Timers-1].Params[1]
}

func (st *steering) step(s mavlink.State, needs []speed.Need) {
	resend := st.enterLeg(s)
	st.begun = true
	restart := st.disobeyed(s) || st.untimed(s)
	if restart {
		st.governor.Assume(s.ClockS, min(groundSpeedMps(s), st.governor.CommandedMps())/2, st.governor.CommandedMps())
	}
	order := st.governor.Decide(speed.Situation{TimeS: s.ClockS, AtM: st.atM, Needs: needs})
	if !order.Hold && (st.preemptsTimer(s) || order.SpeedMps > 0 || resend || restart) {
		st.controls.SetSpeed(s, st.governor.CommandedMps())
	} else {
		st.controls.Resend(s)
	}
	st.selectItem(s, order.Hold, restart)
}

// enterLeg follows the vehicle onto a leg, and reports whether its speed must be sent again.
func (st *steering) enterLeg(s mavlink.State) (resend bool) {
	before := st.leg
	st.leg, _ = st.mission.Leg(s.MissionSeq)
	if !st.active && st.leg == before && st.undisturbed(s) {
		st.active = true
		st.fastSinceS = s.ClockS
		return true
	}
	if !st.active {
		// Entering AUTO resets the speed to the autopilot's own, which may not be the plan's.
		st.governor.Assume(s.ClockS, groundSpeedMps(s), st.governor.CruiseMps(st.atM))
		st.active = true
		st.holding = false
		st.fastSinceS = s.ClockS
		return true
	}
	if st.leg == before {
		return false
	}
	st.governor.Cornered(s.ClockS)
	return st.slowed()
}

// undisturbed reports whether the vehicle has gone on as it was told through a pause in the steering, such as two lost
// heartbeats or a dropped link make.
// To start afresh from the cruise would then carry it out of a node's range.
func (st *steering) undisturbed(s mavlink.State) bool {
	const sameMps = 1
	return st.begun && math.Abs(groundSpeedMps(s)-st.governor.ExpectedMps(s.ClockS)) < sameMps
}

// preemptsTimer reports whether to send the speed now, to undo a timer's speed item before it acts. The autopilot queues
// that speed behind a ramp in progress, and a later command takes its place in the queue.
func (st *steering) preemptsTimer(s mavlink.State) bool {
	timers := math.Round((s.ClockS - st.timersS) / st.mission.TimerS)
	dueS := st.timersS + timers*st.mission.TimerS
	if !st.slowed() || !(timers >= 1 && s.ClockS >= dueS-preemptBeforeS && s.ClockS <= dueS+preemptAfterS) {
		return false
	}
	return st.governor.KeepRamping(s.ClockS, dueS+preemptAfterS) || s.ClockS >= dueS-preemptAfterS/2
}

// reached answers the autopilot's report that it ran an item. A speed item's report also says where the timers stand.
func (st *steering) reached(s mavlink.State, seq int) {
	leg := st.mission.Legs[st.leg]
	if !st.active || st.holding || seq <= leg.Hold || seq >= st.mission.Legs[len(st.mission.Legs)-1].Waypoint ||
		st.mission.Items[seq].Command != mavlink.CmdDoChangeSpeed {
		return
	}
	if seq < leg.Waypoint {
		st.timersS = s.ClockS - float64((seq-leg.Timers+1)/2)*st.mission.TimerS
	}
	if st.slowed() {
		st.controls.SetSpeed(s, st.governor.CommandedMps())
	}
}

// untimed reports whether the leg's timers must be started again, because the vehicle is
// slow and they may soon run out. It waits for the slow speed, from which a restart is gentle.
func (st *steering) untimed(s mavlink.State) bool {
	// Once the last timer has been overruled, nothing would end the crawl, so the restart comes a ramp or two before.
	const earlyS = 15
	count := st.mission.Legs[st.leg].TimerCount
	running := s.ClockS < st.timersS+float64(count)*st.mission.TimerS-earlyS
	return count > 0 && !running && !st.holding && st.slowed() && st.governor.ExpectedMps(s.ClockS) == st.governor.CommandedMps()
}

// disobeyed reports whether the vehicle is not flying its speed: a command was lost or ignored, or a timer's speed got through.
// Only restarting the leg ends a ramp that has begun.
func (st *steering) disobeyed(s mavlink.State) bool {
	flownMps, wantMps := groundSpeedMps(s), st.governor.CommandedMps()
	if st.holding || flownMps < max(wantMps, st.governor.ExpectedMps(s.ClockS))+overspeedMps {
		const obedientS = 20
		st.fastSinceS = s.ClockS
		if s.ClockS-st.selectedS > obedientS && st.corrections <= maxCorrections {
			st.corrections = 0
		}
		return false
	}
	const brakingS = 3
	if s.ClockS-st.fastSinceS < overspeedS || s.ClockS-st.selectedS < brakingS {
		return false
	}
	st.fastSinceS = s.ClockS
	st.corrections++
	if st.corrections == maxCorrections+1 {
		st.warn(fmt.Sprintf("the vehicle flies %.1f m/s although told %.1f m/s %d times; nodes may be left unfinished",
			flownMps, wantMps, st.corrections))
	}
	if st.corrections > maxCorrections {
		st.governor.Assume(s.ClockS, flownMps, wantMps)
	}
	return st.corrections <= maxCorrections
}

// selectItem starts, renews or ends the leg's hold, or restarts the leg.
func (st *steering) selectItem(s mavlink.State, hold, restart bool) {
	const retryS = 0.6
	items := st.mission.Legs[st.leg]
	held := s.MissionSeq == items.Hold
	sinceS := s.ClockS - st.selectedS
	due := restart || hold != st.holding || hold != held && sinceS >= retryS || hold && sinceS >= mission.HoldS/2
	st.holding = hold
	if !due {
		return
	}
	seq := items.Hold
	if !hold {
		seq = items.Timers
		st.timersS = s.ClockS
	}
	st.selectedS = s.ClockS
	st.controls.SelectItem(s, seq)
}

// scheduledMps is the speed that the vehicle is being asked for.
func (st *steering) scheduledMps() float64 {
	if !st.active {
		return math.NaN()
	}
	if st.holding {
		return 0
	}
	return st.governor.CommandedMps()
}
