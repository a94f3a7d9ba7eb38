package flight

import (
	"fmt"
	"math"

	"petrel/mavlink"
	"petrel/mission"
	"petrel/planner/geom"
	"petrel/planner/speed"
)

const (
	// A vehicle that is overspeedMps faster than it should be for overspeedS has not obeyed.
	overspeedMps, overspeedS = 1.5, 0.7
	maxCorrections           = 3
	// Around the moment at which a timer's guard is due, a ramp is kept going and the speed is repeated.
	shieldBeforeS, shieldAfterS = 0.8, 0.5
)

// orders are what steering wants done.
type orders struct {
	send    []mavlink.Message
	warning string
}

// steering sets the speed along a corridor. It is a state machine without sockets or
// clocks, and its caller runs it only while Petrel may steer.
type steering struct {
	governor speed.Governor
	mission  *mission.Steered
	link     *speedLink

	active bool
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

func newSteering(a *Assignment, link *speedLink) *steering {
	return &steering{governor: a.Course.Governor, mission: a.Steered, link: link, timersS: math.NaN()}
}

// locate finds the vehicle on the path, and reports whether it is on a steered leg.
func (st *steering) locate(s mavlink.State, at geom.Point) bool {
	leg, steered := st.mission.Leg(s.MissionSeq)
	if steered {
		st.atM = st.governor.Path.Project(at, leg, leg)
	}
	if s.MissionSeq != st.seq {
		if st.timersS = s.ClockS; s.ClockS-st.seenS > 1 {
			st.timersS = math.NaN()
		}
	}
	st.seq, st.seenS = s.MissionSeq, s.ClockS
	return steered
}

// suspend notes that something else had the vehicle, so that nothing assumed about its speed or timers still holds.
func (st *steering) suspend() { st.active, st.timersS = false, math.NaN() }

func groundSpeedMps(s mavlink.State) float64 {
	return math.Hypot(float64(s.Position.Vx), float64(s.Position.Vy)) / 100
}

func (st *steering) slowed() bool {
	return float32(st.governor.CommandedMps()) != st.mission.Items[st.mission.Legs[st.leg].Timers-1].Params[1]
}

func (st *steering) step(s mavlink.State, needs []speed.Need) (o orders) {
	leg, _ := st.mission.Leg(s.MissionSeq)
	resend, cornered := !st.active, leg != st.leg
	if st.leg = leg; !st.active {
		// Entering AUTO resets the speed to the autopilot's own, which may not be the plan's.
		st.governor.Assume(s.ClockS, groundSpeedMps(s), st.governor.CruiseMps(st.atM))
		st.active, st.holding, st.fastSinceS = true, false, s.ClockS
	} else if cornered {
		st.governor.Cornered(s.ClockS)
		resend = st.slowed()
	}
	restart := st.disobeyed(s, &o) || st.unguarded(s)
	if restart {
		st.governor.Assume(s.ClockS, min(groundSpeedMps(s), st.governor.CommandedMps())/2, st.governor.CommandedMps())
	}
	order := st.governor.Decide(speed.Situation{TimeS: s.ClockS, AtM: st.atM, Needs: needs})
	if !order.Hold && (st.shield(s) || order.SpeedMps > 0 || resend || restart) {
		o.send = append(o.send, st.link.set(s, st.governor.CommandedMps()))
	} else if st.link.due(s) {
		o.send = append(o.send, st.link.send(s))
	}
	st.selectItem(s, order.Hold, restart, &o)
	return o
}

// shield reports whether to send the speed now, to undo a guard before it acts. The autopilot queues
// the guard's speed behind a ramp in progress, and a later command takes its place in the queue.
func (st *steering) shield(s mavlink.State) bool {
	timers := math.Round((s.ClockS - st.timersS) / st.mission.TimerS)
	dueS := st.timersS + timers*st.mission.TimerS
	if !st.slowed() || !(timers >= 1 && s.ClockS >= dueS-shieldBeforeS && s.ClockS <= dueS+shieldAfterS) {
		return false
	}
	return st.governor.KeepRamping(s.ClockS, dueS+shieldAfterS) || s.ClockS >= dueS-shieldAfterS/2
}

// reached answers the autopilot's report that it ran an item. A guard's report also says where the timers stand.
func (st *steering) reached(s mavlink.State, seq int) (o orders) {
	leg := st.mission.Legs[st.leg]
	if !st.active || st.holding || seq <= leg.Hold || seq >= st.mission.Legs[len(st.mission.Legs)-1].Waypoint ||
		st.mission.Items[seq].Command != mavlink.CmdDoChangeSpeed {
		return o
	}
	if seq < leg.Waypoint {
		st.timersS = s.ClockS - float64((seq-leg.Timers+1)/2)*st.mission.TimerS
	}
	if st.slowed() {
		o.send = append(o.send, st.link.set(s, st.governor.CommandedMps()))
	}
	return o
}

// unguarded reports whether the leg's timers must be started again, because the vehicle is
// slow and they may have run out. It waits for the slow speed, from which a restart is gentle.
func (st *steering) unguarded(s mavlink.State) bool {
	count := st.mission.Legs[st.leg].TimerCount
	running := s.ClockS < st.timersS+float64(count)*st.mission.TimerS
	return count > 0 && !running && !st.holding && st.slowed() && st.governor.ExpectedMps(s.ClockS) == st.governor.CommandedMps()
}

// disobeyed reports whether the vehicle is not flying its speed: a command was lost or ignored, or a guard got through.
// Only restarting the leg ends a ramp that has begun.
func (st *steering) disobeyed(s mavlink.State, o *orders) bool {
	flownMps, wantMps := groundSpeedMps(s), st.governor.CommandedMps()
	if st.holding || flownMps < max(wantMps, st.governor.ExpectedMps(s.ClockS))+overspeedMps {
		const obedientS = 20
		if st.fastSinceS = s.ClockS; s.ClockS-st.selectedS > obedientS && st.corrections <= maxCorrections {
			st.corrections = 0
		}
		return false
	}
	const brakingS = 3
	if s.ClockS-st.fastSinceS < overspeedS || s.ClockS-st.selectedS < brakingS {
		return false
	}
	st.fastSinceS = s.ClockS
	if st.corrections++; st.corrections == maxCorrections+1 {
		o.warning = fmt.Sprintf("the vehicle flies %.1f m/s although told %.1f m/s %d times; nodes may be left unfinished", flownMps, wantMps, st.corrections)
	}
	if st.corrections > maxCorrections {
		st.governor.Assume(s.ClockS, flownMps, wantMps)
	}
	return st.corrections <= maxCorrections
}

// selectItem starts, renews or ends the leg's hold, or restarts the leg.
func (st *steering) selectItem(s mavlink.State, hold, restart bool, o *orders) {
	const retryS = 0.6
	items := st.mission.Legs[st.leg]
	held, sinceS := s.MissionSeq == items.Hold, s.ClockS-st.selectedS
	due := restart || hold != st.holding || hold != held && sinceS >= retryS || hold && sinceS >= mission.HoldS/2
	if st.holding = hold; !due {
		return
	}
	seq := items.Hold
	if !hold {
		seq, st.timersS = items.Timers, s.ClockS
	}
	st.selectedS = s.ClockS
	o.send = append(o.send, setCurrent(s, seq))
}

func setCurrent(s mavlink.State, seq int) mavlink.Message {
	return &mavlink.MissionSetCurrent{TargetSystem: s.System, TargetComponent: s.Component, Seq: uint16(seq)}
}

// scheduledMps is the speed that the vehicle is being asked for.
func (st *steering) scheduledMps() float64 {
	if st.holding {
		return 0
	}
	return st.governor.CommandedMps()
}
