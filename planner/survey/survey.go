// Package survey finds a flight from home that covers ground with a swath.
//
// It cuts the ground into cells, each swept in its own direction, orders the single sweeps, and then
// polishes the waypoints at the predictor's prices.
package survey

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"

	"petrel/planner/geom"
	"petrel/planner/tour"
)

const (
	// mostSweeps bounds the table of links between sweeps.
	mostSweeps = 1500
	// fixedWork is the effort without a time limit. With one, the search ends after mostWorkFactor times that.
	fixedWork, mostWorkFactor = 6_000_000, 20
)

var errTooLarge = fmt.Errorf("the survey needs over %d sweeps; split it into several jobs, or widen the swath", mostSweeps)

// ErrNoWay means that none of the ground can be swept, or is worth it.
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
	// EveryScrap sweeps even ground that is too small to be worth it, and takes the first path that does.
	EveryScrap bool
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
	areaM2 float64
	// raster judges designs.
	raster *raster
	// turnM is the cost of going from one sweep to its neighbour.
	turnM float64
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
	s.areaM2 = p.Ground.AreaM2(p.SwathM)
	if s.areaM2 == 0 {
		return nil, ErrNoWay
	}
	s.raster = newRaster(p.Ground, p.SwathM, s.areaM2, p.Ground.measuringRows(p.SwathM).frame)
	// phase takes a share of the fixed work, or else of the time that is left.
	phase := func(workShare, timeShare float64) func(int) float64 {
		work := int(workShare * fixedWork)
		return effort.Part(timeShare).Progress(ctx, work, mostWorkFactor*work)
	}
	if p.EveryScrap {
		d, err := s.fly([]cell{s.cellOf(p.Ground, 0)}, 0)
		return d.path, err
	}
	designs, err := s.designs(phase(0.4, 0.35))
	if err != nil {
		return nil, err
	}
	const finalists = 3
	var best *polishing
	for _, d := range designs[:min(finalists, len(designs))] {
		if best != nil && s.late() {
			break
		}
		reordered, err := s.fly(d.cells, fixedWork/50)
		if err == nil && reordered.costM < d.costM {
			d = reordered
		}
		rival := s.newPolishing(d.path)
		rival.run(phase(0.06, 0.12))
		if best == nil || rival.promise() < best.promise() {
			best = rival
		}
	}
	best.run(phase(0.36, 0.95))
	return best.best, nil
}
