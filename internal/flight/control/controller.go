// Package control makes the decisions of a flight: who has the vehicle, when to turn back, and what speed to fly.
package control

import (
	"fmt"
	"math"

	"petrel/energy"
	"petrel/internal/autopilot"
	"petrel/internal/battery"
	"petrel/internal/flight/estimate"
	"petrel/internal/flight/guard"
	"petrel/internal/flight/preflight"
	"petrel/internal/flight/record"
	"petrel/internal/flight/task"
	"petrel/mavlink"
	"petrel/planner/geom"
)

// Ports are a controller's ways to the world.
type Ports struct {
	Send     func(mavlink.Message)
	Missions autopilot.MissionStore
	Run      autopilot.Runner
	// Equipment lacks the controls and the warnings, which are the controller's.
	Equipment task.Equipment
	// Entered is told of each new phase.
	Entered    func(from, to Phase)
	Checkpoint func(preflight.FlightInputs, record.Checkpoint)
	Watch      func(Status)
}

// Controller makes every decision of a flight from the autopilot's messages. It has no goroutine, socket, file
// or wall clock of its own, so a log can be replayed through it.
type Controller struct {
	Ports
	Phase  Phase
	State  mavlink.State
	Limits autopilot.Limits
	// heartbeatS is when the mode was last heard, unknownSinceS when the authority became Unknown or else +Inf, and
	// reportedS when the status was last given.
	heartbeatS, unknownSinceS, reportedS float64

	footing autopilot.Footing
	Home    homeWatch
	Sortie  *sortie
	Meter   *estimate.Meter
	Battery estimate.Battery
	Notices *notices
	saved   savedPoint
	// SelfStarting is true if Petrel is to arm, so that the pilot need not be told when the vehicle is ready.
	SelfStarting bool
}

// NewController starts with no mission.
func NewController(p Ports, limits autopilot.Limits, m *estimate.Meter, battery estimate.Battery, n *notices) *Controller {
	c := &Controller{Ports: p, Limits: limits, Meter: m, Battery: battery, Notices: n, unknownSinceS: math.Inf(1)}
	c.Sortie = c.unplanned()
	return c
}

// fire moves to the phase that an event leads to, and reports whether that is another.
func (c *Controller) fire(e event) bool {
	from := c.Phase
	c.Phase = from.after(e)
	if c.Phase != from {
		c.Entered(from, c.Phase)
	}
	return c.Phase != from
}

func (c *Controller) authority() autopilot.Authority {
	return autopilot.AuthorityOver(c.State, c.State.ClockS-c.heartbeatS, c.Sortie.Verifier.Standing())
}

// Handle takes one message. current is false if the vehicle has since said something that a command might cross.
func (c *Controller) Handle(u mavlink.Update, current bool) {
	before := c.State
	c.State = u.State
	if c.State.Reboots != before.Reboots && before.Found {
		c.rebooted()
	}
	c.Sortie.Controls.Observe(u)
	c.Sortie.Verifier.Observe(u.Message)
	switch m := u.Message.(type) {
	case *mavlink.Heartbeat:
		c.heartbeatS = c.State.ClockS
		c.followAuthority()
	case *mavlink.Attitude:
		c.Meter.Live.AddAttitude(m)
	case *mavlink.CameraFeedback:
		c.Sortie.photographed(m)
	case *mavlink.Statustext:
		c.Notices.relay(m)
	case *mavlink.MissionItemReached:
		if current && c.working() {
			c.Sortie.work(func(t task.Task) { t.Reached(c.State, int(m.Seq)) })
		}
	case *mavlink.GlobalPositionInt:
		if c.State.PositionS > before.PositionS {
			c.takePosition(current)
		}
	}
}

func (c *Controller) takePosition(current bool) {
	c.followAuthority()
	c.footing.Observe(c.State)
	c.measure()
	c.watchHome()
	c.followSelection()
	c.Sortie.work(func(t task.Task) { t.Observe(c.State, c.Sortie.at) })
	c.Sortie.follow(c.State, c.Phase)
	const reportEveryS = 0.95
	due := c.State.ClockS-c.reportedS >= reportEveryS
	if due && c.Phase.Armed() {
		c.guardBattery()
		c.weigh()
	}
	if current {
		c.Steer()
		c.retune()
	}
	c.Sortie.Verifier.Check(c.State)
	if due {
		c.reportedS = c.State.ClockS
		c.report()
	}
}

// followAuthority keeps the phase in step with who has the vehicle, and lets go of it when Petrel has not.
func (c *Controller) followAuthority() {
	if !c.State.Armed {
		c.fire(disarmed)
		c.FollowReadiness()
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
		c.unknownSinceS = min(c.unknownSinceS, c.State.ClockS)
		return
	}
	c.unknownSinceS = math.Inf(1)
	wasTuned := c.endRetuning()
	if !c.working() {
		c.letGo()
	} else if wasTuned {
		c.Sortie.Controls.Release(c.State)
	}
}

func (c *Controller) arm() {
	resting := c.Phase != Landed
	if !c.fire(armed) || !resting {
		return
	}
	if !c.Sortie.Planned() {
		c.Sortie = c.unplanned()
	}
	c.Battery.TakeOff(c.supply(), c.State.ClockS)
	c.Home = homeWatch{}
	c.Notices.takeOff()
}

// takeCommand starts or resumes the mission's supervision.
func (c *Controller) takeCommand() {
	if !c.fire(handedOver) {
		return
	}
	s := c.Sortie
	s.exit = exit{}
	s.offRoute = c.aloft()
	c.commit(s.committed)
	// Entering AUTO has reset the speed, and the way home is priced at the mission's own.
	if c.State.MissionSeq > 1 && s.homing(c.State.MissionSeq) {
		s.Controls.Restore(c.State)
	}
}

// working reports whether the task may steer.
func (c *Controller) working() bool {
	return c.Phase == Flying && c.authority() == autopilot.Companion && autopilot.Located(c.State) && !c.Sortie.taskFailed
}

// letGo takes the vehicle from the task. The one thing still sent for it is the undoing of a speed.
func (c *Controller) letGo() {
	s := c.Sortie
	s.work(task.Task.Suspend)
	s.Controls.Release(c.State)
	if !c.authority().MayGuard() {
		s.Verifier.AbandonWrite()
	}
}

// Steer decides from a position that is fresh.
func (c *Controller) Steer() {
	switch {
	case c.working():
		c.Sortie.work(func(t task.Task) { t.Steer(c.State, c.Sortie.at) })
		c.Sortie.Controls.ResendRestore(c.State)
	case c.authority() == autopilot.Unknown:
		c.Sortie.work(task.Task.Suspend)
	case c.authority().MayGuard() && c.Sortie.committed > guard.GoOn:
		c.takeWayOut()
	}
}

// explainStandby tells the pilot why Petrel is not flying its mission, once each time that changes.
func (c *Controller) explainStandby() {
	s := c.Sortie
	if !s.Planned() || s.finished {
		return
	}
	reason := s.interruption
	switch c.authority() {
	case autopilot.Pilot:
		reason = fmt.Sprintf("the vehicle is in %v", c.State.Mode)
	case autopilot.GroundStation:
		reason = "the mission was replaced"
		c.Notices.Warn(s.Verifier.Mismatch().Error() + "; Petrel no longer changes speed or waypoint")
	case autopilot.GuardOnly:
		reason = ""
		c.Notices.Warn("a failsafe is active and the mission goes on; Petrel still watches the battery, and does nothing else")
	case autopilot.Companion:
		reason = ""
	}
	// Until the mission has begun, another mode is only the pilot getting ready.
	if reason != s.interruption && reason != "" && (c.State.MissionSeq > 1 || c.State.Failsafe) {
		c.Notices.Inform("standing by: " + reason)
	}
	s.interruption = reason
}

func (c *Controller) rebooted() {
	c.Notices.Warn("the autopilot rebooted")
	c.Battery.ForgetRest()
	c.DoubtMission()
}

// DoubtMission is for when anything may have happened unseen.
func (c *Controller) DoubtMission() {
	c.Sortie.Verifier.Doubt()
	c.Sortie.Verifier.AbandonWrite()
	c.Sortie.work(task.Task.Suspend)
}

func (c *Controller) measure() {
	s := c.Sortie
	if autopilot.Located(c.State) {
		if !s.Planned() && s.Home == (geom.LatLon{}) {
			s = c.unplanned()
			c.Sortie = s
		}
		s.at = s.frame.Point(autopilot.Position(c.State))
	}
	pack := c.Limits.Battery(c.State)
	reading := c.Meter.Read(c.State, pack)
	if !c.Phase.Armed() {
		c.Battery.Rest(pack, c.Limits)
		return
	}
	credible := c.Battery.Count(c.State, c.stage(), pack, reading, c.Meter)
	scheduledMps := 0.0
	s.work(func(t task.Task) { scheduledMps = t.ScheduledMps() })
	if s.tuning.mps > 0 {
		scheduledMps = s.tuning.mps
	}
	c.Meter.Add(c.State, s.at, credible, scheduledMps)
	c.Meter.Live.Refit(c.State.ClockS, c.Run, c.Notices.Warn)
}

// unplanned is the sortie of a vehicle without a mission of Petrel's, whose home is where it is now.
func (c *Controller) unplanned() *sortie {
	var home geom.LatLon
	if autopilot.Located(c.State) {
		home = autopilot.Position(c.State)
	}
	return c.newSortie(preflight.Unplanned(home, c.Model().Motion.DefaultSpeedMps), &autopilot.Verifier{})
}

// Unassign stops supervising a mission.
func (c *Controller) Unassign() {
	c.Sortie.Close()
	c.Sortie = c.unplanned()
	c.Battery.Calibrating = false
	c.fire(withdrawn)
}

// assign makes a verified mission the one to supervise, in place of any before it. Its flight has got as far as point.
func (c *Controller) assign(a *preflight.Flight, point record.Checkpoint) error {
	expected := autopilot.Expected{Items: a.Mission.Items, Spare: a.Mission.WayOut.Spare}
	s := c.newSortie(a, autopilot.NewVerifier(c.Missions, c.Run, expected, c.State.ClockS))
	c.Sortie.Close()
	c.Sortie = c.unplanned()
	equipment := c.Equipment
	equipment.Controls = s.Controls
	equipment.Warn = c.Notices.Warn
	started, err := a.Start(equipment, point.Served)
	if err != nil {
		return err
	}
	s.Task = started
	s.committed = point.Action
	c.Sortie = s
	c.Battery.Calibrating = a.Calibrates()
	return nil
}

func (c *Controller) aloft() bool { return c.footing.Aloft(c.State) }

// Model is the one that prices the flight.
func (c *Controller) Model() *energy.Model { return c.Meter.Model }

// supply is what the resting battery offers the sortie.
func (c *Controller) supply() battery.Supply {
	b := &c.Battery
	// A Petrel that starts in flight has never seen the battery at rest.
	if b.Resting == (battery.Rest{}) {
		return battery.Supply{}
	}
	return battery.Assess(c.label(), b.Resting, b.History, c.Model())
}

func (c *Controller) label() battery.Label {
	return preflight.LabelFor(c.Battery.Settings, c.Sortie.Job())
}

func (c *Controller) stage() battery.Stage {
	switch {
	case c.State.Landed:
		return battery.Landed
	case !c.aloft() || c.footing.NearGround(c.State):
		return battery.NearGround
	}
	return battery.Aloft
}
