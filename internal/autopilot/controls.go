package autopilot

import "petrel/mavlink"

const (
	resendAfterS = 0.4
	maxSends     = 8
	// ackWithinS is the longest that an acknowledgement is taken to be on its way.
	ackWithinS = 3
	sameMps    = 0.01
)

// Controls are the only two ways in which Petrel steers in flight: the speed, and the mission's current item.
// Neither can change the mode. They belong to one goroutine.
type Controls struct {
	send   func(mavlink.Message)
	legacy bool
	// ownMps is the speed that the vehicle would have now if Petrel had set none.
	ownMps func(mavlink.State) float64

	// selected is the item that Petrel last made the current one, at selectedS.
	selected  int
	selectedS float64

	speed speedCommand
	// unanswered counts the speed commands sent and not acknowledged. An acknowledgement does not say which it is for.
	unanswered int
	// leastMps is the lowest speed of Petrel's that may be in force or on its way; 0 if there is none.
	leastMps float64
	// tuning means that the speed in force was chosen for the wind, and is not to be released.
	tuning bool
}

// speedCommand is the last speed that Petrel set.
type speedCommand struct {
	mps   float64
	mode  mavlink.Mode
	sentS float64
	sends int
	// earlier is how many acknowledgements may still come for the commands before.
	earlier int
	acked   bool
	// settled means that the mode was still the same after the acknowledgement, so the command crossed no switch on the wire.
	settled bool
	undoes  bool
	// tuned marks a speed for the wind, which is undone even if it is faster than the vehicle's own.
	tuned bool
}

// NewControls sends through send. ownMps gives the speed to which Release goes back.
func NewControls(send func(mavlink.Message), limits Limits, ownMps func(mavlink.State) float64) *Controls {
	return &Controls{send: send, legacy: limits.Legacy, ownMps: ownMps}
}

// SelectItem makes a mission item the current one. The vehicle brakes, and starts that leg afresh.
func (c *Controls) SelectItem(s mavlink.State, seq int) {
	c.selectedS = s.ClockS
	c.selected = seq
	c.send(selectItem(s, seq))
}

// SelectedLately reports whether the current item may be of Petrel's choosing. The autopilot skips on to the next that flies somewhere.
func (c *Controls) SelectedLately(s mavlink.State) bool {
	return s.ClockS-c.selectedS < ackWithinS && c.selected > 0 && s.MissionSeq >= c.selected
}

func selectItem(s mavlink.State, seq int) mavlink.Message {
	return &mavlink.MissionSetCurrent{TargetSystem: s.System, TargetComponent: s.Component, Seq: uint16(seq)}
}

// SetSpeed sets the ground speed. Call Resend until it is acknowledged.
func (c *Controls) SetSpeed(s mavlink.State, mps float64) {
	if s.ClockS-c.speed.sentS > ackWithinS {
		c.unanswered = 0
	}
	if c.leastMps == 0 || mps < c.leastMps {
		c.leastMps = mps
	}
	c.tuning = false
	c.speed = speedCommand{mps: mps, mode: s.Mode, earlier: min(c.unanswered, maxSends/2)}
	c.sendSpeed(s)
}

// Tune is SetSpeed for a speed that stands, whoever calls Release, until EndTuning or another speed.
func (c *Controls) Tune(s mavlink.State, mps float64) {
	c.SetSpeed(s, mps)
	c.speed.tuned = true
	c.tuning = true
}

// EndTuning lets Release undo what Tune has set.
func (c *Controls) EndTuning() { c.tuning = false }

func (c *Controls) sendSpeed(s mavlink.State) {
	const groundSpeed, sameThrottle = 1, -1
	c.speed.sentS = s.ClockS
	c.speed.sends++
	c.unanswered++
	c.send(s.NewCommand(mavlink.CmdDoChangeSpeed, groundSpeed, float32(c.speed.mps), sameThrottle))
}

// Resend repeats the last speed if it is still unacknowledged, a few times at most.
func (c *Controls) Resend(s mavlink.State) {
	if last := c.speed; last.mps > 0 && !last.acked && last.sends < maxSends && s.ClockS-last.sentS >= resendAfterS {
		c.sendSpeed(s)
	}
}

// Observe takes each message from the autopilot.
func (c *Controls) Observe(u mavlink.Update) {
	switch m := u.Message.(type) {
	case *mavlink.CommandAck:
		if m.Command == mavlink.CmdDoChangeSpeed && (m.TargetComponent == 0 || m.TargetComponent == mavlink.CompIDOnboardComputer) {
			c.acknowledge()
		}
	case *mavlink.Heartbeat:
		if c.speed.acked && !c.speed.settled && u.State.Mode == c.speed.mode {
			c.speed.settled = true
			c.leastMps = c.speed.mps
		}
	}
}

func (c *Controls) acknowledge() {
	c.unanswered = max(0, c.unanswered-1)
	if c.speed.earlier > 0 {
		c.speed.earlier--
		return
	}
	c.speed.acked = true
	c.unanswered = 0
}

// Release gives the speed back. If a slow or a tuned one of Petrel's may be in force, it undoes that: the one command allowed outside AUTO.
// Call it for as long as Petrel is not steering.
func (c *Controls) Release(s mavlink.State) {
	if !s.Armed || c.leastMps == 0 || c.tuning {
		return
	}
	// From 4.0 a change of mode resets the speed, so only a command that may have crossed it on the wire is still in force.
	if s.Mode != c.speed.mode && c.speed.settled && !c.legacy {
		c.leastMps = 0
		return
	}
	if ownMps := c.ownMps(s); c.speed.tuned || c.leastMps < ownMps-sameMps && (!c.speed.undoes || !c.speed.settled) {
		c.Restore(s)
		return
	}
	c.ResendRestore(s)
}

// ResendRestore repeats what Restore sent if that is still unacknowledged.
func (c *Controls) ResendRestore(s mavlink.State) {
	if c.speed.undoes {
		c.Resend(s)
	}
}

// Restore sets the speed that the vehicle should have without Petrel.
func (c *Controls) Restore(s mavlink.State) {
	c.SetSpeed(s, c.ownMps(s))
	c.speed.undoes = true
	c.leastMps = c.speed.mps
}

// Restoring reports whether a speed is being undone, and the autopilot has not yet acknowledged that.
func (c *Controls) Restoring() bool { return c.speed.undoes && !c.speed.acked }
