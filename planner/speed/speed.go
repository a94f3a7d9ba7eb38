// Package speed schedules speed along a corridor, so that every ground node gets its
// airtime, one node at a time, for the least energy. It follows Shan et al., "Looking
// before Crossing", and adds what a real autopilot needs.
package speed

import "petrel/planner/geom"

// Node is a ground node as the scheduler sees it.
type Node struct {
	// Windows are the stretches of the path within its range, in order. There is at least one.
	Windows []geom.Span
	NeedS   float64
}

// Leg is a straight part of the path, with the power curve that wind gives it.
type Leg struct {
	ToM float64
	// PowerW takes a ground speed and must be convex. CruiseMps is the best speed where no node needs a slower one.
	PowerW    func(speedMps float64) float64
	CruiseMps float64
}

// Corridor is a scheduling problem.
type Corridor struct {
	FromM float64
	Legs  []Leg
	Nodes []Node
	// Uniform promises that every leg has the same power curve and cruise speed.
	Uniform bool
}

// Piece is a stretch flown at one speed. A schedule is pieces in order, without gaps.
type Piece struct {
	geom.Span
	SpeedMps float64
}

// Seconds is how long the piece takes.
func (p Piece) Seconds() float64 { return (p.ToM - p.FromM) / p.SpeedMps }

func (c Corridor) endM() float64 { return c.Legs[len(c.Legs)-1].ToM }

// extend appends a stretch to a schedule, joining it to the last piece if the speed is the same.
func extend(schedule []Piece, span geom.Span, speedMps float64) []Piece {
	if span.ToM <= span.FromM {
		return schedule
	}
	const same = 1e-11
	if n := len(schedule); n > 0 && schedule[n-1].SpeedMps <= speedMps*(1+same) && speedMps <= schedule[n-1].SpeedMps*(1+same) {
		schedule[n-1].ToM = span.ToM
		return schedule
	}
	return append(schedule, Piece{span, speedMps})
}

// Constant is the baseline: the fastest single speed, up to limitMps, that serves every node.
func Constant(c Corridor, limitMps float64) []Piece {
	c.Legs, c.Uniform = []Leg{{ToM: c.endM(), CruiseMps: limitMps}}, true
	for _, piece := range Best(c) {
		limitMps = min(limitMps, piece.SpeedMps)
	}
	return []Piece{{geom.Span{FromM: c.FromM, ToM: c.endM()}, limitMps}}
}
