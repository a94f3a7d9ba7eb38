// Package survey finds a flight from home that covers ground with a swath.
//
// It cuts the ground into cells, each swept in its own direction, and orders the single sweeps.
package survey

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"petrel/planner/geom"
	"petrel/planner/tour"
)

// mostSweeps bounds the table of links between sweeps.
const mostSweeps = 1500

// ErrNoWay means that none of the ground can be swept.
var ErrNoWay = errors.New("no sweep can be reached")

// Sky is where the vehicle may fly.
type Sky interface {
	// Works reports whether a straight leg is allowed as part of the work.
	Works(a, b geom.Point) bool
	// Clear reports whether it is allowed on the way to the work.
	Clear(a, b geom.Point) bool
	// Reaches reports whether there is a way from home.
	Reaches(geom.Point) bool
	// Bends are the points between a and b of the shortest way, if there is one.
	Bends(a, b geom.Point) ([]geom.Point, bool)
}

// Stop is a waypoint. Sweep means that the leg which arrives there covers ground.
type Stop struct {
	At    geom.Point
	Sweep bool
}

// Problem is a survey. Costs are in metres of calm, straight flight.
type Problem struct {
	Ground *Ground
	SwathM float64
	// EveryLegCovers is false if turns and the ways out and home cover nothing, as with a camera.
	EveryLegCovers bool
	// SpareM2 is how much ground may be left, where it is dearest to reach.
	SpareM2 float64
	Sky     Sky
	// Prices are quick, and CostM is the predictor's own price of a path from rest to rest.
	Prices *tour.Problem
	CostM  func([]Stop) float64
}

type search struct {
	*Problem
	late   func() bool
	random *rand.Rand
	// turnM is the cost of going from one sweep to its neighbour.
	turnM float64
	// everyScrap sweeps ground that is too small to be worth it.
	everyScrap bool
	// work counts steps of about equal time, so that a fixed effort gives the same plan everywhere.
	work int
	// pieces and passes are band's, kept to spare the allocator.
	pieces []piece
	passes []span
}

// Solve gives a path that starts and ends at home.
func Solve(ctx context.Context, p *Problem, effort tour.Effort) ([]Stop, error) {
	s := &search{Problem: p, late: func() bool { return effort.Over(ctx) }, random: effort.Rand(0)}
	s.turnM = p.SwathM + 2*p.Prices.Corner(geom.Point{X: 1}, geom.Point{}, geom.Point{Y: 1})
	var layouts []layout
	for _, ring := range p.Ground.Areas {
		for a, b := range (geom.Zone{Ring: ring}).Edges() {
			if len(layouts) < 50 {
				layouts = append(layouts, s.lay(p.Ground, frame(b.Sub(a).Unit())))
			}
		}
	}
	sweeps := s.flyable(slices.MinFunc(layouts, func(a, b layout) int { return cmp.Compare(a.costM, b.costM) }).sweeps)
	if len(sweeps) > mostSweeps {
		return nil, fmt.Errorf("the survey needs over %d sweeps; split it into several jobs, or widen the swath", mostSweeps)
	}
	o := s.newOrdering(sweeps)
	path := o.path(o.best(100_000))
	if len(path) < 2 {
		return nil, ErrNoWay
	}
	return path, nil
}
