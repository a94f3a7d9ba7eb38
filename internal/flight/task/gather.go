package task

import (
	"math"

	"petrel/internal/autopilot"
	"petrel/mavlink"
	"petrel/mission"
	"petrel/planner"
	"petrel/planner/geom"
)

// gather fits a gather job's hovers to the data: it ends one when the data is in, and renews one
// that would end too soon. A hover is a timed mission item, so without Petrel it always ends.
type gather struct {
	passive
	*collection
	controls *autopilot.Controls
	// hovers maps an item to the hover that it flies to.
	hovers map[int]planner.Point
	// seq is the hover in progress, and sinceS when its timer last started; sentS is the last selection.
	seq           int
	sinceS, sentS float64
}

func layGather(spec Spec) (*Layout, error) {
	if !spec.Radio {
		return layUncollected(spec)
	}
	route := spec.Plan.Routes[0]
	m := mission.FromRoute(route, spec.Home, spec.Pad, spec.Ending)
	return &Layout{Mission: m, Start: func(e Equipment, served []string) (Task, error) {
		g := &gather{controls: e.Controls, hovers: map[int]planner.Point{}}
		for i, p := range route.Points {
			if p.HoldS > 0 && len(p.Serves) > 0 {
				g.hovers[m.Arrivals[i]] = p
			}
		}
		sites := sitesOf(spec.Plan)
		var err error
		g.collection, err = startCollection(e, spec, newNodeLog(spec, sites, nil, e.Limits, served), sites)
		return g, err
	}}, nil
}

func (g *gather) Observe(s mavlink.State, at geom.Point) { g.tick(s, at, math.Inf(1)) }

func (g *gather) Steer(s mavlink.State, at geom.Point) {
	const nearM, stillMps, retryS, renewals = 3, 0.7, 0.6, 4
	hover, hovering := g.hovers[s.MissionSeq]
	// Selecting an item stops the vehicle abruptly, so it is done only from a standstill.
	if !hovering || at.Dist(hover.Point) > nearM || autopilot.Velocity(s).Len() > stillMps || s.ClockS-g.sentS < retryS {
		return
	}
	arrived := math.Abs(autopilot.AltM(s)-hover.AltM) < nearM
	if arrived && g.seq != s.MissionSeq {
		g.seq = s.MissionSeq
		g.sinceS = s.ClockS
	}
	done, wanted := g.nodes.progress(hover.Serves)
	switch {
	case done:
		g.controls.SelectItem(s, s.MissionSeq+1)
	// A renewal is not acknowledged, so several fall within each hold.
	case wanted && arrived && s.ClockS-g.sinceS >= hover.HoldS/renewals:
		g.controls.SelectItem(s, s.MissionSeq)
		g.sinceS = s.ClockS
	default:
		return
	}
	g.sentS = s.ClockS
}
