package flight

import (
	"cmp"
	"context"
	"fmt"

	"petrel/mavlink"
	"petrel/planner/geom"
)

// staleModeS is how old the last heartbeat may be before the mode is no longer known.
const staleModeS = 2.5

// control is everything that Petrel sends to a vehicle flying its mission, and the rules for when it may.
type control struct {
	aircraft *Aircraft
	*Assignment
	custody  *custody
	link     speedLink
	steering *steering // nil unless the flight is steered
	holds    *holds    // nil unless it gathers
	nodes    *nodeLog  // nil without a radio
	retreat  retreat
	warn     func(string)

	heartbeatS float64
	// slowed means that a speed of Petrel's below the plan's may be in force; undoing, that it is being lifted.
	slowed, undoing bool
}

// obstacle says why Petrel may not steer now, or "" if it may.
func (c *control) obstacle(s mavlink.State) string {
	switch {
	case !s.Armed:
		return "the vehicle is disarmed"
	case s.Mode != mavlink.ModeAuto:
		return fmt.Sprintf("the vehicle is in %v", s.Mode)
	case s.Failsafe:
		return "a failsafe is active"
	case c.custody.lost != nil:
		return "the mission was replaced"
	}
	return ""
}

// informed reports whether what Petrel knows is fresh enough to act on.
func (c *control) informed(s mavlink.State) bool {
	return c.custody.ours() && located(s) && s.ClockS-c.heartbeatS < staleModeS
}

func (c *control) hear(u mavlink.Update) {
	s := u.State
	c.link.hear(u)
	c.custody.hear(u)
	switch m := u.Message.(type) {
	case *mavlink.Heartbeat:
		if c.heartbeatS = s.ClockS; c.obstacle(s) != "" {
			c.yield(s)
		}
	case *mavlink.MissionItemReached:
		if c.steering != nil && !c.retreat.wanted && c.obstacle(s) == "" && c.informed(s) {
			c.carryOut(s, c.steering.reached(s, int(m.Seq)))
		}
	}
}

// step decides from a position that is fresh.
func (c *control) step(ctx context.Context, s mavlink.State, at geom.Point) {
	switch {
	case c.obstacle(s) != "":
		c.yield(s)
	case c.retreat.wanted:
		c.yieldSpeed(s)
		if c.informed(s) {
			c.turnBack(ctx, s, at)
		}
	case c.holds != nil && c.informed(s):
		if seq := c.holds.step(s, at, c.nodes); seq != 0 {
			c.aircraft.Send(setCurrent(s, seq))
		}
	case c.steering == nil:
	case !c.steering.locate(s, at):
		c.yield(s)
	case !c.custody.ours():
		c.steering.suspend()
	case c.informed(s):
		c.undoing = false
		c.carryOut(s, c.steering.step(s, c.nodes.needs(c.steering.atM)))
	}
	c.custody.check(ctx, s)
}

func (c *control) carryOut(s mavlink.State, o orders) {
	for _, m := range o.send {
		c.aircraft.Send(m)
	}
	if c.link.mps > 0 {
		// Even the plan's cruise speed is a slow one if it lands on a return that would be faster.
		const sameMps = 0.01
		c.slowed = c.link.mps < c.restoredMps(s)-sameMps || !c.link.settled && (c.slowed || c.link.mps < c.returnMps()-sameMps)
	}
	if o.warning != "" {
		c.warn(o.warning)
	}
}

// returnMps is the speed of the autopilot's own return home.
func (c *control) returnMps() float64 {
	params := c.aircraft.Params
	return cmp.Or(params["RTL_SPEED"], params["WPNAV_SPEED"], 5)
}

// yield gives the vehicle up. The one thing still sent is the undoing of a slow speed of Petrel's own.
func (c *control) yield(s mavlink.State) {
	c.custody.abandonWrite()
	c.retreat.written = 0
	c.yieldSpeed(s)
}

func (c *control) yieldSpeed(s mavlink.State) {
	if c.steering != nil {
		c.steering.suspend()
	}
	if c.undoing && s.Armed && c.link.due(s) {
		c.aircraft.Send(c.link.send(s))
	}
	if !c.slowed {
		return
	}
	c.slowed = false
	// From 4.0 a change of mode resets the speed, so only a command that may have crossed it on the wire needs undoing.
	if s.Armed && (s.Mode == mavlink.ModeAuto || c.aircraft.Firmware.Legacy() || !c.link.settled) {
		c.undoing = true
		c.aircraft.Send(c.link.set(s, c.restoredMps(s)))
	}
}

// restoredMps is the mission's own speed while it is being flown, and the autopilot's otherwise.
func (c *control) restoredMps(s mavlink.State) float64 {
	if s.Mode == mavlink.ModeAuto && c.custody.lost == nil && s.MissionSeq < c.landing {
		for seq := s.MissionSeq; seq > 0; seq-- {
			if item := c.Mission.Items[seq]; item.Command == mavlink.CmdDoChangeSpeed {
				return float64(item.Params[1])
			}
		}
	}
	if params := c.aircraft.Params; s.Mode != mavlink.ModeRTL && s.MissionSeq < c.landing && params["WPNAV_SPEED"] > 0 {
		return params["WPNAV_SPEED"]
	}
	return c.returnMps()
}
