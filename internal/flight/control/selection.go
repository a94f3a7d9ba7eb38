package control

import (
	"fmt"

	"petrel/internal/autopilot"
	"petrel/internal/flight/guard"
	"petrel/mavlink"
)

// followSelection notices an item that someone else has made the current one. The autopilot flies straight to it from wherever it is.
func (c *Controller) followSelection() {
	s, seq := c.Sortie, c.State.MissionSeq
	if seq == s.seq || seq == 0 || !c.aloft() || !c.mayOrder() {
		return
	}
	// The autopilot moves on well before a waypoint that it flies through.
	const earlyM, earlyS = 15, 5
	last := s.toward(s.seq)
	reached := last == nil || last.Dist(s.at) < earlyM+earlyS*c.fix().Velocity.Len()
	onWay := s.exit.underway && s.exit.leadsThrough(seq, s.Mission.WayOut.Landing)
	inTurn := reached && (s.Follows(s.seq, seq) || onWay && (seq == s.seq+1 || seq >= s.Mission.WayOut.Landing))
	if !inTurn && !s.Controls.SelectedLately(c.State) || c.returnsElsewhere() {
		s.offRoute = true
	}
	if !s.exit.underway || onWay {
		return
	}
	// The guard weighs the flight afresh, and turns it back again if it must.
	c.Notices.Inform(fmt.Sprintf("item %d was selected, so the flight goes on while the battery allows", seq))
	s.committed = guard.GoOn
	s.exit = exit{}
	s.ordered = ""
	s.unsafe = false
	c.fire(sentOn)
}

// guardLeg turns the flight back if a selected item, or a mission that is handed back off its route, leads through a zone or a hill.
func (c *Controller) guardLeg() {
	s := c.Sortie
	if !s.offRoute || !c.mayOrder() {
		return
	}
	s.offRoute = false
	fix := c.fix()
	if home, _ := autopilot.Home(c.State); c.returnsElsewhere() {
		fix.Toward = new(s.frame.Point(home))
		fix.TowardAltM = fix.AltM
	}
	if s.Map.LegClear(fix) {
		return
	}
	s.exit = exit{}
	c.abort(guard.TurnBack, fmt.Sprintf("turning back: the straight line to item %d crosses a no-fly zone or the ground", c.State.MissionSeq))
}

// returnsElsewhere reports whether the current item is a return, to a home that has been moved.
func (c *Controller) returnsElsewhere() bool {
	items, seq := c.Sortie.items, c.State.MissionSeq
	return c.Home.awayM > 0 && seq < len(items) && items[seq].Command == mavlink.CmdNavReturnToLaunch
}
