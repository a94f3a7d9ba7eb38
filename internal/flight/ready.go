package flight

import (
	"errors"
	"fmt"

	"petrel/internal/autopilot"
	"petrel/internal/units"
)

var (
	errReplaced   = errors.New("the mission on the vehicle was replaced")
	errUnverified = errors.New("the mission on the vehicle is being checked")
	errLinkLost   = errors.New("the link to the autopilot is lost")
)

// hindrance is why the assigned mission may not be started now, or nil.
func (c *controller) hindrance() error {
	s := c.sortie
	switch {
	case s.verifier.Standing() == autopilot.Foreign:
		return errReplaced
	case s.outdated != nil:
		return s.outdated
	case s.verifier.Standing() == autopilot.Doubted:
		return errUnverified
	case !autopilot.Located(c.state):
		return errors.New("there is no GPS fix")
	}
	return nil
}

// followReadiness says "ready" for just as long as that is true.
func (c *controller) followReadiness() {
	if c.phase == Landed || !c.sortie.Planned() {
		return
	}
	if err := c.hindrance(); err != nil {
		c.withdraw(err)
		return
	}
	if c.fire(cleared) && !c.selfStarting {
		cost := c.sortie.Predicted()
		c.notices.ready(fmt.Sprintf("ready: %s, %s. Arm, and start the mission in AUTO", units.Duration(cost.DurationS), units.Energy(cost.EnergyJ)))
	}
}

func (c *controller) withdraw(why error) {
	c.fire(withdrawn)
	if c.selfStarting && errors.Is(why, errUnverified) {
		return
	}
	c.notices.refuse(why, c.state.ClockS)
}
