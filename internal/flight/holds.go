package flight

import (
	"math"

	"petrel/mavlink"
	"petrel/planner"
	"petrel/planner/geom"
)

// holds fits a gather job's hovers to the data: it ends one when the data is in, and renews one
// that would end too soon. A hover is a timed mission item, so without Petrel it always ends.
type holds struct {
	// at maps an item to the hover that it flies to.
	at map[int]planner.Point
	// seq is the hover in progress, and sinceS when its timer last started; sentS is the last selection.
	seq           int
	sinceS, sentS float64
}

func newHolds(a *Assignment) *holds {
	h := &holds{at: map[int]planner.Point{}}
	for i, p := range a.Route().Points {
		if p.HoldS > 0 && len(p.Serves) > 0 {
			h.at[a.Mission.Arrivals[i]] = p
		}
	}
	return h
}

// step gives the item to select now, or 0.
func (h *holds) step(s mavlink.State, at geom.Point, nodes *nodeLog) (selected int) {
	const nearM, stillMps, retryS, renewals = 3, 0.7, 0.6, 4
	p, hovers := h.at[s.MissionSeq]
	// Selecting an item stops the vehicle abruptly, so it is done only from a standstill.
	if !hovers || at.Dist(p.Point) > nearM || groundSpeedMps(s) > stillMps || s.ClockS-h.sentS < retryS {
		return 0
	}
	done, wanted := true, false
	for _, id := range p.Serves {
		n := nodes.byID[id]
		done, wanted = done && n != nil && n.served(), wanted || n != nil && nodes.needS(n) > 0
	}
	arrived := math.Abs(float64(s.Position.RelativeAlt)/1000-p.AltM) < nearM
	if arrived && h.seq != s.MissionSeq {
		h.seq, h.sinceS = s.MissionSeq, s.ClockS
	}
	switch {
	case done:
		selected = s.MissionSeq + 1
	// A renewal is not acknowledged, so several fall within each hold.
	case wanted && arrived && s.ClockS-h.sinceS >= p.HoldS/renewals:
		selected, h.sinceS = s.MissionSeq, s.ClockS
	default:
		return 0
	}
	h.sentS = s.ClockS
	return selected
}
