package flight

import (
	"errors"
	"fmt"
	"math"

	"petrel/internal/autopilot"
	"petrel/internal/flight/guard"
	"petrel/planner/geom"
)

const (
	// Arming puts home where the vehicle stands, within these, unless a ground station has set it.
	sameHeightM = 3
	samePlaceM  = 20
	// homeSettlesS is how long after arming the autopilot may still report the home before.
	homeSettlesS = 1.5
)

var errWrongHome = errors.New("a ground station has set the autopilot's home")

// homeWatch compares the autopilot's home with the take-off point, from which the mission's heights are meant to count.
type homeWatch struct {
	// groundAmslM is the take-off point's height above sea level; nil before the first position after arming.
	groundAmslM *float64
	// raisedM is how far the autopilot's home is above that point, and awayM how far from it. Each is 0 while they agree.
	raisedM, awayM float64
}

func (c *controller) watchHome() {
	h, s := &c.home, c.sortie
	if !c.phase.Armed() || !autopilot.Located(c.state) {
		return
	}
	homeAmslM := autopilot.HomeAmslM(c.state)
	// Arming moves the autopilot's heights, and a landed state may be stale.
	const stillCmps = 30
	settling := c.state.ClockS-c.battery.armedS < homeSettlesS
	switch standing := c.state.Landed && math.Abs(float64(c.state.Position.Vz)) < stillCmps; {
	case standing && (settling || h.groundAmslM == nil):
		h.groundAmslM = new(autopilot.AmslM(c.state))
	case h.groundAmslM == nil:
		// Petrel has started in flight.
		h.groundAmslM = &homeAmslM
	}
	if settling {
		return
	}
	h.raisedM, h.awayM = 0, 0
	if raisedM := homeAmslM - *h.groundAmslM; math.Abs(raisedM) > sameHeightM {
		h.raisedM = raisedM
	}
	if home, known := autopilot.Home(c.state); known && s.Planned() && !s.MovesHome() {
		if awayM := geom.NewFrame(s.Recipe.At).Point(home).Len(); awayM > samePlaceM {
			h.awayM = awayM
		}
	}
}

// fault is why the mission's heights are wrong, or nil.
func (h *homeWatch) fault() error {
	if h.raisedM == 0 {
		return nil
	}
	side, flown := "above", "high"
	if h.raisedM < 0 {
		side, flown = "below", "low"
	}
	return fmt.Errorf("%w: it is %.0f m %s the take-off point, so the mission flies that much too %s; reboot the autopilot on the ground",
		errWrongHome, math.Abs(h.raisedM), side, flown)
}

// guardHome ends a flight whose heights count from a wrong home. Petrel cannot set home, and no mission item can correct it.
func (c *controller) guardHome() {
	h, s := &c.home, c.sortie
	if !s.Planned() {
		return
	}
	if h.awayM > 0 {
		c.notices.warn("a ground station has moved the autopilot's home: RTL and the circular fence go by that, and Petrel still returns to the take-off point")
	}
	fault := h.fault()
	if fault == nil {
		return
	}
	c.notices.alert(fault.Error(), c.state.ClockS)
	if !c.aloft() || !c.mayOrder() {
		return
	}
	// The last leg home is at the wrong height too.
	const leastHeightM = 5
	if lastLegM := s.Map.PadAltM; h.raisedM < 0 && lastLegM > 0 && lastLegM+h.raisedM < leastHeightM && c.battery.settings.LandOut {
		c.abort(guard.LandOut, "landing now: the way home would meet the ground")
		return
	}
	c.abort(guard.TurnBack, "turning back: the mission's heights are wrong")
}
