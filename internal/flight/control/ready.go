package control

import (
	"errors"
	"fmt"

	"petrel/internal/autopilot"
	"petrel/internal/flight/preflight"
	"petrel/internal/flight/record"
	"petrel/internal/units"
)

// The reasons why a mission that was uploaded may not be started.
var (
	ErrReplaced   = errors.New("the mission on the vehicle was replaced")
	errUnverified = errors.New("the mission on the vehicle is being checked")
	errLinkLost   = errors.New("the link to the autopilot is lost")
)

// Hindrance is why the assigned mission may not be started now, or nil.
func (c *Controller) Hindrance() error {
	s := c.Sortie
	switch {
	case s.Verifier.Standing() == autopilot.Foreign:
		return ErrReplaced
	case s.Outdated != nil:
		return s.Outdated
	case s.Verifier.Standing() == autopilot.Doubted:
		return errUnverified
	case !autopilot.Located(c.State):
		return errors.New("there is no GPS fix")
	}
	return nil
}

// FollowReadiness says "ready" for just as long as that is true.
func (c *Controller) FollowReadiness() {
	if c.Phase == Landed || !c.Sortie.Planned() {
		return
	}
	if err := c.Hindrance(); err != nil {
		c.withdraw(err)
		return
	}
	if c.fire(cleared) && !c.SelfStarting {
		cost := c.Sortie.Predicted()
		c.Notices.ready(fmt.Sprintf("ready: %s, %s. Arm, and start the mission in AUTO",
			units.Duration(cost.DurationS), units.Energy(cost.EnergyJ)))
	}
}

func (c *Controller) withdraw(why error) {
	c.fire(withdrawn)
	if c.SelfStarting && errors.Is(why, errUnverified) {
		return
	}
	c.Notices.Refuse(why, c.State.ClockS)
}

// Adopt takes up a mission that has just been uploaded. The warnings about the one before go with it.
func (c *Controller) Adopt(p *preflight.CheckedFlight, snapshot preflight.Snapshot) error {
	if !c.Phase.Armed() {
		c.Limits = snapshot.Limits
		c.Meter.Use(p.Inputs.Model)
		c.Battery.History = snapshot.History
		c.Notices.Warnings = nil
	} else {
		// The pilot was quicker than Petrel, and the battery is being counted without the job's word on it.
		c.Battery.Gauge.Relabel(p.Supply.Start, p.Supply.ReserveShare)
		c.Battery.Supply = p.Supply
	}
	for _, text := range p.Warnings {
		c.Notices.Warn(text)
	}
	return c.assign(p.Flight, record.Checkpoint{})
}

// LoseLink is the one thing that the controller must be told without a message.
func (c *Controller) LoseLink() {
	if c.Phase.Armed() {
		c.Notices.Warn("the link to the autopilot is lost; it flies on by itself")
		return
	}
	c.withdraw(errLinkLost)
	c.report()
}
