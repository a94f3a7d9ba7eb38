package flight

import (
	"fmt"
	"math"

	"petrel/energy"
	"petrel/internal/autopilot"
	"petrel/internal/flight/guard"
	"petrel/internal/flight/preflight"
	"petrel/internal/flight/record"
	"petrel/internal/flight/task"
	"petrel/mavlink"
	"petrel/planner/geom"
)

// ports are a controller's ways to the world.
type ports struct {
	send     func(mavlink.Message)
	missions autopilot.MissionStore
	run      autopilot.Runner
	// equipment lacks the controls and the warnings, which are the controller's.
	equipment task.Equipment
	// entered is told of each new phase.
	entered    func(from, to Phase)
	checkpoint func(preflight.Recipe, record.Checkpoint)
	watch      func(Status)
}

// controller makes every decision of a flight from the autopilot's messages. It has no goroutine, socket, file
// or wall clock of its own, so a log can be replayed through it.
type controller struct {
	ports
	phase  Phase
	state  mavlink.State
	limits autopilot.Limits
	// heartbeatS is when the mode was last heard, unknownSinceS when the authority became Unknown or else +Inf, and reportedS when the status was last given.
	heartbeatS, unknownSinceS, reportedS float64

	footing autopilot.Footing
	home    homeWatch
	sortie  *sortie
	meter   *meter
	battery batteryWatch
	notices *notices
	saved   savedPoint
	// selfStarting is true if Petrel is to arm, so that the pilot need not be told when the vehicle is ready.
	selfStarting bool
}

func newController(p ports, limits autopilot.Limits, m *meter, battery batteryWatch, n *notices) *controller {
	c := &controller{ports: p, limits: limits, meter: m, battery: battery, notices: n, unknownSinceS: math.Inf(1)}
	c.sortie = c.unplanned()
	return c
}

// fire moves to the phase that an event leads to, and reports whether that is another.
func (c *controller) fire(e event) bool {
	from := c.phase
	c.phase = from.after(e)
	if c.phase != from {
		c.entered(from, c.phase)
	}
	return c.phase != from
}

func (c *controller) authority() autopilot.Authority {
	return autopilot.AuthorityOver(c.state, c.state.ClockS-c.heartbeatS, c.sortie.verifier.Standing())
}

// handle takes one message. current is false if the vehicle has since said something that a command might cross.
func (c *controller) handle(u mavlink.Update, current bool) {
	before := c.state
	c.state = u.State
	if c.state.Reboots != before.Reboots && before.Found {
		c.rebooted()
	}
	c.sortie.controls.Observe(u)
	c.sortie.verifier.Observe(u.Message)
	switch m := u.Message.(type) {
	case *mavlink.Heartbeat:
		c.heartbeatS = c.state.ClockS
		c.followAuthority()
	case *mavlink.Attitude:
		c.meter.live.addAttitude(m)
	case *mavlink.CameraFeedback:
		c.sortie.photographed(m)
	case *mavlink.Statustext:
		c.notices.relay(m)
	case *mavlink.MissionItemReached:
		if current && c.working() {
			c.sortie.work(func(t task.Task) { t.Reached(c.state, int(m.Seq)) })
		}
	case *mavlink.GlobalPositionInt:
		if c.state.PositionS > before.PositionS {
			c.takePosition(current)
		}
	}
}

func (c *controller) takePosition(current bool) {
	c.followAuthority()
	c.footing.Observe(c.state)
	c.measure()
	c.watchHome()
	c.followSelection()
	c.sortie.work(func(t task.Task) { t.Observe(c.state, c.sortie.at) })
	c.sortie.follow(c.state, c.phase)
	const reportEveryS = 0.95
	due := c.state.ClockS-c.reportedS >= reportEveryS
	if due && c.phase.Armed() {
		c.guardBattery()
		c.weigh()
	}
	if current {
		c.steer()
		c.retune()
	}
	c.sortie.verifier.Check(c.state)
	if due {
		c.reportedS = c.state.ClockS
		c.report()
	}
}

// followAuthority keeps the phase in step with who has the vehicle, and lets go of it when Petrel has not.
func (c *controller) followAuthority() {
	if !c.state.Armed {
		c.fire(disarmed)
		c.followReadiness()
		return
	}
	c.arm()
	switch authority := c.authority(); {
	case authority.MayGuard():
		c.takeCommand()
	case authority != autopilot.Unknown:
		c.fire(takenOver)
	}
	c.explainStandby()
	if c.authority() == autopilot.Unknown {
		c.unknownSinceS = min(c.unknownSinceS, c.state.ClockS)
		return
	}
	c.unknownSinceS = math.Inf(1)
	wasTuned := c.endRetuning()
	if !c.working() {
		c.letGo()
	} else if wasTuned {
		c.sortie.controls.Release(c.state)
	}
}

func (c *controller) arm() {
	resting := c.phase != Landed
	if !c.fire(armed) || !resting {
		return
	}
	if !c.sortie.Planned() {
		c.sortie = c.unplanned()
	}
	c.battery.takeOff(c.supply(), c.state.ClockS)
	c.home = homeWatch{}
	c.notices.takeOff()
}

// takeCommand starts or resumes the mission's supervision.
func (c *controller) takeCommand() {
	if !c.fire(handedOver) {
		return
	}
	s := c.sortie
	s.exit = exit{}
	s.offRoute = c.aloft()
	c.commit(s.committed)
	// Entering AUTO has reset the speed, and the way home is priced at the mission's own.
	if c.state.MissionSeq > 1 && s.homing(c.state.MissionSeq) {
		s.controls.Restore(c.state)
	}
}

// working reports whether the task may steer.
func (c *controller) working() bool {
	return c.phase == Flying && c.authority() == autopilot.Companion && autopilot.Located(c.state) && !c.sortie.taskFailed
}

// letGo takes the vehicle from the task. The one thing still sent for it is the undoing of a speed.
func (c *controller) letGo() {
	s := c.sortie
	s.work(task.Task.Suspend)
	s.controls.Release(c.state)
	if !c.authority().MayGuard() {
		s.verifier.AbandonWrite()
	}
}

// steer decides from a position that is fresh.
func (c *controller) steer() {
	switch {
	case c.working():
		c.sortie.work(func(t task.Task) { t.Steer(c.state, c.sortie.at) })
		c.sortie.controls.ResendRestore(c.state)
	case c.authority() == autopilot.Unknown:
		c.sortie.work(task.Task.Suspend)
	case c.authority().MayGuard() && c.sortie.committed > guard.GoOn:
		c.takeWayOut()
	}
}

// explainStandby tells the pilot why Petrel is not flying its mission, once each time that changes.
func (c *controller) explainStandby() {
	s := c.sortie
	if !s.Planned() || s.finished {
		return
	}
	reason := s.interruption
	switch c.authority() {
	case autopilot.Pilot:
		reason = fmt.Sprintf("the vehicle is in %v", c.state.Mode)
	case autopilot.GroundStation:
		reason = "the mission was replaced"
		c.notices.warn(s.verifier.Mismatch().Error() + "; Petrel no longer steers")
	case autopilot.GuardOnly:
		reason = ""
		c.notices.warn("a failsafe is active and the mission goes on; Petrel still guards the battery, and steers for nothing else")
	case autopilot.Companion:
		reason = ""
	}
	// Until the mission has begun, another mode is only the pilot getting ready.
	if reason != s.interruption && reason != "" && (c.state.MissionSeq > 1 || c.state.Failsafe) {
		c.notices.inform("standing by: " + reason)
	}
	s.interruption = reason
}

func (c *controller) rebooted() {
	c.notices.warn("the autopilot rebooted")
	c.battery.forgetRest()
	c.doubtMission()
}

// doubtMission is for when anything may have happened unseen.
func (c *controller) doubtMission() {
	c.sortie.verifier.Doubt()
	c.sortie.verifier.AbandonWrite()
	c.sortie.work(task.Task.Suspend)
}

func (c *controller) measure() {
	s := c.sortie
	if autopilot.Located(c.state) {
		if !s.Planned() && s.Home == (geom.LatLon{}) {
			s = c.unplanned()
			c.sortie = s
		}
		s.at = s.frame.Point(autopilot.Position(c.state))
	}
	pack := c.limits.Battery(c.state)
	reading := c.meter.read(c.state, pack)
	if !c.phase.Armed() {
		c.battery.rest(pack, c.limits)
		return
	}
	credible := c.battery.count(c.state, c.stage(), pack, reading, c.meter)
	scheduledMps := 0.0
	s.work(func(t task.Task) { scheduledMps = t.ScheduledMps() })
	if s.tuning.mps > 0 {
		scheduledMps = s.tuning.mps
	}
	c.meter.add(c.state, s.at, credible, scheduledMps)
	c.meter.live.refit(c.state.ClockS, c.run, c.notices.warn)
}

// unplanned is the sortie of a vehicle without a mission of Petrel's, whose home is where it is now.
func (c *controller) unplanned() *sortie {
	var home geom.LatLon
	if autopilot.Located(c.state) {
		home = autopilot.Position(c.state)
	}
	return c.newSortie(preflight.Unplanned(home, c.model().Motion.DefaultSpeedMps), &autopilot.Verifier{})
}

// unassign stops supervising a mission.
func (c *controller) unassign() {
	c.sortie.close()
	c.sortie = c.unplanned()
	c.battery.calibrating = false
	c.fire(withdrawn)
}

// assign makes a verified mission the one to supervise, in place of any before it. Its flight has got as far as point.
func (c *controller) assign(a *preflight.Assignment, point record.Checkpoint) error {
	expected := autopilot.Expected{Items: a.Mission.Items, Spare: a.Mission.WayOut.Spare}
	s := c.newSortie(a, autopilot.NewVerifier(c.missions, c.run, expected, c.state.ClockS))
	c.sortie.close()
	c.sortie = c.unplanned()
	equipment := c.equipment
	equipment.Controls = s.controls
	equipment.Warn = c.notices.warn
	started, err := a.Start(equipment, point.Served)
	if err != nil {
		return err
	}
	s.task = started
	s.committed = point.Action
	c.sortie = s
	c.battery.calibrating = a.Calibrates()
	return nil
}

func (c *controller) aloft() bool { return c.footing.Aloft(c.state) }

// model is the one that prices the flight.
func (c *controller) model() *energy.Model { return c.meter.model }
