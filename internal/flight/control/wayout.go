package control

import (
	"petrel/internal/flight/guard"
	"petrel/mission"
	"petrel/planner/geom"
)

const (
	selectAgainS = 0.7
	// A way that has been written is used within writtenFreshS, or written again from where the vehicle then is.
	writtenFreshS = 6
	// After writePatienceS without a way written, whatever the mission already holds is better than flying on.
	writePatienceS = 8
)

// exit is how far the guard's order has been carried out.
type exit struct {
	// underway means that the vehicle has been seen on the way.
	underway bool
	// entry is the item that starts the way, or 0 while there is none. Selecting it leads to items from first to last.
	entry, first, last int
	// The way was made on the leg to item madeFor, at madeS.
	madeFor                  int
	madeS, beganS, selectedS float64
	// rally is the goal of a diversion.
	rally geom.Point
}

// leadsThrough reports whether an item is on the way, or is the landing that ends every way.
// A mission of the first release has no such landing, and all that follows its way is the return.
func (e exit) leadsThrough(seq, landing int) bool {
	return seq >= e.first && (seq <= e.last || landing == 0) || landing > 0 && seq >= landing
}

// takeWayOut takes the next step of leaving the mission for the ground. Whatever fails, the mission being flown stays whole.
func (c *Controller) takeWayOut() {
	s, nowS, seq := c.Sortie, c.State.ClockS, c.State.MissionSeq
	// At a stopover only a take-off leaves the ground, and selecting anything else would skip it.
	if !c.aloft() {
		return
	}
	e := &s.exit
	if e.beganS == 0 {
		e.beganS = nowS
	}
	landing := s.Mission.WayOut.Landing
	switch {
	case e.underway:
	case landing > 0 && seq >= landing, e.selectedS > 0 && seq >= e.first && seq <= e.last:
		e.underway = true
	case nowS-e.selectedS < selectAgainS:
	case e.entry > 0 && e.madeFor == seq && nowS-e.madeS < writtenFreshS:
		c.enter()
	default:
		c.makeWay()
	}
}

func (c *Controller) enter() {
	e := &c.Sortie.exit
	e.selectedS = c.State.ClockS
	c.Sortie.Controls.SelectItem(c.State, e.entry)
}

func (c *Controller) makeWay() {
	s := c.Sortie
	m, overdue := s.Mission, c.State.ClockS-s.exit.beganS > writePatienceS
	way, slots := c.orderedWay()
	switch {
	case way.Here || s.committed == guard.LandOut && (overdue || slots.Holds(c.State.MissionSeq)):
		c.useWay(m.WayOut.Landing, m.WayOut.Landing, len(m.Items))
	case way.Blocked:
		c.Notices.Warn("from here there is no return path round the no-fly zones and under the fence; the mission continues until there is")
	case s.committed == guard.TurnBack && way.Straight && (len(way.Through) == 0 || overdue):
		// On its last leg the vehicle is on that way already, and selecting it would only make it brake.
		s.exit.underway = c.State.MissionSeq >= slots.First+slots.Count && slots.Count > 0
		c.useWay(m.Homeward, m.Homeward, len(m.Items))
	default:
		c.writeWay(way, slots)
	}
}

// orderedWay is the way that the guard has ordered, from where the vehicle is now, and the slots for it.
func (c *Controller) orderedWay() (guard.Way, mission.Slots) {
	s, fix, air := c.Sortie, c.fix(), c.air()
	slots := s.Mission.WayOut
	switch s.committed {
	case guard.TurnBack:
		way := s.Map.Home(fix, air)
		way.Here = way.Here && slots.Landing > 0
		way.Straight = way.Straight || len(way.Through) == 0
		return way, slots.Home
	case guard.Divert:
		var way guard.Way
		way, s.exit.rally = s.Map.NearestRally(fix, air)
		return way, slots.Elsewhere
	}
	return s.Map.Ground(fix, air), slots.Elsewhere
}

func (c *Controller) useWay(entry, first, last int) {
	e := &c.Sortie.exit
	e.entry, e.first, e.last = entry, first, last
	e.madeFor = c.State.MissionSeq
	e.madeS = c.State.ClockS
	if !e.underway {
		c.enter()
	}
}

func (c *Controller) writeWay(way guard.Way, slots mission.Slots) {
	s := c.Sortie
	for i := range way.Through {
		way.Through[i].AltM -= c.Home.raisedM
	}
	first, items := slots.Fill(way.Through, s.frame)
	beganS, madeFor := s.exit.beganS, c.State.MissionSeq
	s.Verifier.Write(first, items, func() {
		copy(s.items[first:], items)
		// A graver order, or a takeover, may have come meanwhile.
		if e := &s.exit; e.beganS == beganS {
			e.entry, e.first, e.last = first, first, slots.First+slots.Count
			e.madeFor = madeFor
			e.madeS = c.State.ClockS
		}
	})
}
