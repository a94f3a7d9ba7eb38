package surveil

import (
	"math"

	"petrel/energy"
	"petrel/planner/geom"
)

const (
	// bandM is how much further out than its first waypoint a watch still counts. A flight allows 2.5 m,
	// and the rest is for how closely the autopilot follows its track.
	bandM = 2
	// surely is the share of the predicted time on the move that a watch counts on, and spareS what it adds to the dwell.
	surely = 0.96
	spareS = 0.5
)

// Track is where the predictor has a real vehicle at each moment of a route.
type Track struct {
	route    []energy.Waypoint
	progress []energy.Cost
	// legs[i] arrives at waypoint i.
	legs []timedLeg
}

// timedLeg runs from rest to rest. At a corner the autopilot flies the end of one and the start of the next at once.
type timedLeg struct {
	way                         geom.Point
	startS, endS, rampS, perSec float64
}

func placeOf(w energy.Waypoint) geom.Point { return geom.Point{X: w.EastM, Y: w.NorthM} }

// NewTrack predicts a level route.
func NewTrack(route []energy.Waypoint, model *energy.Model, wind energy.Wind) Track {
	t := Track{route: route, progress: model.Progress(route, wind), legs: make([]timedLeg, len(route))}
	for i := 1; i < len(route); i++ {
		leg := &t.legs[i]
		leg.way = placeOf(route[i]).Sub(placeOf(route[i-1]))
		leg.startS = t.progress[i-1].DurationS
		metres := max(1e-3, leg.way.Len())
		peakMps := model.Motion.StoppableMps(route[i].SpeedMps, metres/2, 0)
		leg.rampS = model.Motion.RampS(peakMps)
		leg.endS = leg.startS + leg.rampS + metres/peakMps
		leg.perSec = peakMps / metres
	}
	return t
}

// share is how much of the leg has been flown. Its ramps are smooth steps, which leave a place a little sooner than the autopilot's.
func (l *timedLeg) share(atS float64) float64 {
	risen := func(seconds float64) float64 {
		if seconds >= l.rampS {
			return l.perSec * (seconds - l.rampS/2)
		}
		u := max(0, seconds) / l.rampS
		return l.perSec * l.rampS * u * u * u * (1 - u/2)
	}
	if atS < (l.startS+l.endS)/2 {
		return risen(atS - l.startS)
	}
	return 1 - risen(l.endS-atS)
}

// at is the vehicle's place at a time when the newest leg to have started is the one given.
func (t Track) at(leg int, atS float64) geom.Point {
	now, before := &t.legs[leg], &t.legs[leg-1]
	at := placeOf(t.route[leg-1]).Add(now.way.Scale(now.share(atS)))
	if atS < before.endS {
		at = at.Add(before.way.Scale(before.share(atS) - 1))
	}
	return at
}

// ShortS is how much longer the watch from waypoint first to waypoint last must be to last its dwell; it is negative
// if there is time to spare. A flight judges it by how far out the plan's first point of it, met, lies.
// Braking and gathering speed count for as long as the vehicle is on the boundary.
func (t Track) ShortS(r *Region, met geom.Point, first, last int) float64 {
	heldS := 0.0
	for _, w := range t.route[first : last+1] {
		heldS += w.HoldS
	}
	watchS := t.longestWithinS(r.Zone, r.Clearance(met)+bandM, first, last)
	return r.DwellS + spareS - watchS + (1-surely)*max(0, watchS-heldS)
}

// longestWithinS is the longest unbroken time within reachM of a zone, round about some waypoints.
func (t Track) longestWithinS(zone geom.Zone, reachM float64, first, last int) (longestS float64) {
	// More than aroundS from the waypoints nothing is counted, which bounds the work.
	const stepS, aroundS, mostSteps = 0.5, 10, 2000
	leg := max(1, first-1)
	fromS := max(t.legs[leg].startS, t.legs[first].endS-aroundS)
	toS := t.progress[last].DurationS + aroundS
	step := max(stepS, (toS-fromS)/mostSteps)
	runS, wasM := 0.0, math.NaN()
	for atS := fromS; atS <= toS; atS += step {
		for leg+1 < len(t.legs) && t.legs[leg+1].startS <= atS {
			leg++
		}
		outM := zone.Clearance(t.at(leg, atS)) - reachM
		switch {
		case outM <= 0 && wasM <= 0:
			runS += step
		case outM <= 0 && wasM > 0:
			runS = step * outM / (outM - wasM)
		case outM > 0 && wasM <= 0:
			runS += step * wasM / (wasM - outM)
		}
		longestS = max(longestS, runS)
		wasM = outM
	}
	return longestS
}
