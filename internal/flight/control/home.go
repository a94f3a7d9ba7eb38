package control

import (
	"errors"
	"fmt"
	"math"

	"petrel/internal/autopilot"
	"petrel/internal/flight/guard"
	"petrel/planner/geom"
)

const (
	// SameHeightM and samePlaceM are how near the vehicle arming puts home, unless a ground station has set it.
	SameHeightM = 3
	samePlaceM  = 20
	// homeSettlesS is how long after arming the autopilot may still report the home before.
	homeSettlesS = 1.5
)

// ErrWrongHome means that the mission's heights would count from the wrong place.
var ErrWrongHome = errors.New("a ground station has set the autopilot's home")

// homeWatch compares the autopilot's home with the take-off point, from which the mission's heights are meant to count.
type homeWatch struct {
	// groundAmslM is the take-off point's height above sea level; nil before the first position after arming.
	groundAmslM *float64
	// raisedM is how far the autopilot's home is above that point, and awayM how far from it. Each is 0 while they agree.
	raisedM, awayM float64
}

func (c *Controller) watchHome() {
	h, s := &c.Home, c.Sortie
	if !c.Phase.Armed() || !autopilot.Located(c.State) {
		return
	}
	homeAmslM := autopilot.HomeAmslM(c.State)
	// Arming moves the autopilot's heights, and a landed state may be stale.
	const stillCmps = 30
	settling := c.State.ClockS-c.Battery.ArmedS < homeSettlesS
	switch standing := c.State.Landed && math.Abs(float64(c.State.Position.Vz)) < stillCmps; {
	case standing && (settling || h.groundAmslM == nil):
		h.groundAmslM = new(autopilot.AmslM(c.State))
	case h.groundAmslM == nil:
		// Petrel has started in flight.
		h.groundAmslM = &homeAmslM
	}
	if settling {
		return
	}
	h.raisedM, h.awayM = 0, 0
	if raisedM := homeAmslM - *h.groundAmslM; math.Abs(raisedM) > SameHeightM {
		h.raisedM = raisedM
	}
	if home, known := autopilot.Home(c.State); known && s.Planned() && !s.MovesHome() {
		if awayM := geom.NewFrame(s.Inputs.At).Point(home).Len(); awayM > samePlaceM {
			h.awayM = awayM
		}
	}
}

// Fault is why the mission's heights are wrong, or nil.
func (h *homeWatch) Fault() error {
	if h.raisedM == 0 {
		return nil
	}
	side, flown := "above", "high"
	if h.raisedM < 0 {
		side, flown = "below", "low"
	}
	return fmt.Errorf("%w: it is %.0f m %s the take-off point, so the mission flies that much too %s; reboot the autopilot on the ground",
		ErrWrongHome, math.Abs(h.raisedM), side, flown)
}

// guardHome ends a flight whose heights count from a wrong home. Petrel cannot set home, and no mission item can correct it.
func (c *Controller) guardHome() {
	h, s := &c.Home, c.Sortie
	if !s.Planned() {
		return
	}
	if h.awayM > 0 {
		c.Notices.Warn("a ground station has moved the autopilot's home: RTL and the circular fence go by that, " +
			"and Petrel still returns to the take-off point")
	}
	fault := h.Fault()
	if fault == nil {
		return
	}
	c.Notices.alert(fault.Error(), c.State.ClockS)
	if !c.aloft() || !c.mayOrder() {
		return
	}
	// The last leg home is at the wrong height too.
	const leastHeightM = 5
	if lastLegM := s.Map.PadAltM; h.raisedM < 0 && lastLegM > 0 && lastLegM+h.raisedM < leastHeightM && c.Battery.Settings.LandOut {
		c.abort(guard.LandOut, "landing now: the return would hit the ground")
		return
	}
	c.abort(guard.TurnBack, "turning back: the mission's heights are wrong")
}
