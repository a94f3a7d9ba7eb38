package task

import (
	"math"
	"slices"

	"petrel/internal/autopilot"
	"petrel/mavlink"
	"petrel/mission"
	"petrel/planner"
	"petrel/planner/geom"
)

const (
	// selectAgainS is how long a selection of an item is given to show.
	selectAgainS = 0.6
	// nearM is how near counts as being at a waypoint.
	nearM = 3
)

// gather fits a gather job's flight to the data. It ends a hover when the data is in, renews one that would end too soon, and
// goes back for a node that was left unfinished. It only selects timed items of the mission, so without Petrel the flight goes on.
type gather struct {
	passive
	*collection
	controls *autopilot.Controls
	// waypoints are the route's, by item.
	waypoints map[int]waypoint
	// turns are the job's nodes in the order of the route.
	turns []turn
	// seq is the hover in progress, and sinceS when its timer last started; sentS is the last selection.
	seq           int
	sinceS, sentS float64
	// backSeq is the item that the vehicle was last sent back to, for the sake of backFor.
	backSeq int
	backFor *node
}

type waypoint struct {
	planner.Point
	// before is the item of the waypoint that the leg starts from, or 0 if that is the take-off.
	before int
}

// turn is a node, and the item that flies to where the plan serves it.
type turn struct {
	*node
	seq int
	// left is true once the vehicle has flown out of its range after its turn, with data still to come.
	left bool
}

func layGather(spec Spec) (*Layout, error) {
	if !spec.Radio {
		return layUncollected(spec)
	}
	m := mission.FromRoute(spec.Plan.Job.Pin(spec.Plan.Routes[0]), spec.Home, spec.Pad, spec.Ending)
	return &Layout{Mission: m, Start: func(e Equipment, served []string) (Task, error) {
		sites := sitesOf(spec.Plan)
		nodes := newNodeLog(spec, sites, nil, e.Limits, served)
		g := &gather{controls: e.Controls, waypoints: map[int]waypoint{}}
		g.learnRoute(spec.Plan.Routes[0], m, nodes)
		var err error
		g.collection, err = startCollection(e, spec, nodes, sites)
		return g, err
	}}, nil
}

func (g *gather) learnRoute(route planner.Route, m *mission.Mission, nodes *nodeLog) {
	before := 0
	for i, p := range route.Points {
		seq := m.Arrivals[i]
		for _, id := range p.Serves {
			if n := nodes.byID[id]; n != nil {
				n.turn = len(g.turns)
				g.turns = append(g.turns, turn{node: n, seq: seq})
			}
		}
		// Points that the mission leaves out share the item of the next that it has.
		leftOut := i+1 < len(m.Arrivals) && m.Arrivals[i+1] == seq
		if !leftOut && m.Items[seq].Command == mavlink.CmdNavWaypoint {
			g.waypoints[seq] = waypoint{p, before}
			before = seq
		}
	}
}

func (g *gather) Observe(s mavlink.State, at geom.Point) {
	g.nodes.awaited = nil
	if s.MissionSeq == g.backSeq && s.Mode == mavlink.ModeAuto && g.backFor != nil && !g.backFor.zone.Contains(at) {
		g.nodes.awaited = g.backFor
	}
	g.tick(s, at, math.Inf(1))
}

func (g *gather) Steer(s mavlink.State, at geom.Point) {
	g.noteLeft(s, at)
	to, known := g.waypoints[s.MissionSeq]
	switch {
	case !known || s.ClockS-g.sentS < selectAgainS:
	case to.HoldS > 0 && len(to.Serves) > 0 && at.Dist(to.Point.Point) <= nearM:
		g.hover(s, at, to.HoldS, math.Abs(autopilot.AltM(s)-to.AltM) < nearM)
	// On the way back the vehicle is on the leg after its item, and the waypoint before that may lie behind a zone.
	case s.MissionSeq != g.backSeq:
		g.goBack(s, at, to.before)
	}
}

// hover waits for the hover's own nodes, and for any in range whose turn came earlier. arrived is false while the height is not reached.
func (g *gather) hover(s mavlink.State, at geom.Point, holdS float64, arrived bool) {
	const stillMps, renewals = 0.7, 4
	// Selecting an item stops the vehicle abruptly, so a hover is steered only from a standstill.
	if autopilot.Velocity(s).Len() > stillMps {
		return
	}
	if arrived && g.seq != s.MissionSeq {
		g.seq = s.MissionSeq
		g.sinceS = s.ClockS
	}
	wanted := slices.ContainsFunc(g.turns, func(t turn) bool {
		return (t.seq == s.MissionSeq || t.seq < s.MissionSeq && t.zone.Contains(at)) && g.nodes.needS(t.node) > 0
	})
	unserved := slices.ContainsFunc(g.turns, func(t turn) bool { return t.seq == s.MissionSeq && !t.served() })
	switch {
	case !wanted && !unserved:
		g.selectItem(s, s.MissionSeq+1)
	// A renewal is not acknowledged, so several fall within each hold.
	case wanted && arrived && s.ClockS-g.sinceS >= holdS/renewals:
		g.selectItem(s, s.MissionSeq)
		g.sinceS = s.ClockS
	}
}

// noteLeft marks the unfinished nodes whose range the vehicle has just left. One that is far behind is not worth the way back.
func (g *gather) noteLeft(s mavlink.State, at geom.Point) {
	const justLeftM = 30
	for i, t := range g.turns {
		if !t.heard || g.nodes.needS(t.node) == 0 {
			g.turns[i].left = false
			continue
		}
		own, known := g.waypoints[t.seq]
		outsideM := t.zone.Clearance(at)
		if known && t.seq < s.MissionSeq && t.zone.Contains(own.Point.Point) && outsideM > 0 && outsideM < justLeftM {
			g.turns[i].left = true
		}
	}
}

// goBack takes the vehicle to the waypoint of the first node that it left unfinished; seq is where its leg began.
// It retraces one leg at a time, so that it stays on the route that was checked against zones and other vehicles.
func (g *gather) goBack(s mavlink.State, at geom.Point, seq int) {
	i := slices.IndexFunc(g.turns, func(t turn) bool { return t.left && t.seq <= seq })
	if i < 0 {
		return
	}
	start := g.waypoints[seq]
	if seq > g.turns[i].seq && at.Dist(start.Point.Point) <= nearM {
		seq = start.before
	}
	// A waypoint without a hold is left at once, so the vehicle is kept there by being sent to it again and again.
	g.selectItem(s, seq)
	g.backSeq = seq
	g.backFor = g.turns[i].node
}

func (g *gather) selectItem(s mavlink.State, seq int) {
	g.controls.SelectItem(s, seq)
	g.sentS = s.ClockS
}
