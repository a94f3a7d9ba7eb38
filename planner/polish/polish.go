// Package polish reworks a level route under its true price, which the tour engine knows only roughly. It merges
// and slides holds, drops waypoints, eases corners and reorders what is left, while every need stays met.
//
// It knows no kind of job: the caller gives the needs, the price and the airspace, for a whole route or a stretch of one.
package polish

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"petrel/planner/geom"
	"petrel/planner/tour"
)

// Need is a zone that the route must touch. With a hold, a waypoint in it must hold that long; one hold meets many needs at once.
type Need struct {
	geom.Zone
	HoldS float64
}

// Waypoint is a corner or a halt.
type Waypoint struct {
	At    geom.Point
	HoldS float64
	// Meets lists the needs that are met here, or on the leg that arrives here.
	Meets []int
}

// Problem is what a route is polished for.
type Problem struct {
	Needs []Need
	// Price is the cost of flying through waypoints, from rest to rest.
	Price func([]Waypoint) float64
	// Clear reports whether a straight leg is allowed.
	Clear func(a, b geom.Point) bool
	// StopM is about what a halt costs, and SecondM a second of holding, in metres of flight. They only guide the search.
	StopM, SecondM float64
}

const (
	// A route of up to mostWhole waypoints is polished whole, and a longer one in stretches of stretchLegs.
	mostWhole, stretchLegs = 36, 8
	// A fixed effort is movesPerNeed, up to mostMoves. Given the time, a search makes patience times as many.
	movesPerNeed, mostMoves, patience = 400, 16_000, 8
)

// Route gives a route that costs no more, with the same ends. The one given must meet every need that it lists.
func (p *Problem) Route(ctx context.Context, route []Waypoint, effort tour.Effort) []Waypoint {
	rng := effort.Rand(0)
	moves := min(movesPerNeed*len(p.Needs), mostMoves)
	if len(route) <= mostWhole {
		return p.stretch(nil, route, nil).anneal(rng, true, effort.Progress(ctx, moves, patience*moves))
	}
	// The second sweep starts half a stretch in, so that it frees the waypoints that the first held still.
	moves = max(2*stretchLegs, moves*stretchLegs/len(route))
	route = p.sweep(ctx, route, stretchLegs, moves, rng, effort.Part(0.5))
	return p.sweep(ctx, route, stretchLegs/2, moves, rng, effort)
}

// sweep polishes one stretch after another, the first of firstLegs.
func (p *Problem) sweep(ctx context.Context, route []Waypoint, firstLegs, moves int, rng *rand.Rand, effort tour.Effort) []Waypoint {
	done := []Waypoint{route[0]}
	from := 0
	for legs := firstLegs; from < len(route)-1 && !effort.Over(ctx); legs = stretchLegs {
		to := min(from+legs, len(route)-1)
		last := len(done) - 1
		s := p.stretch(done[max(0, last-1):last], slices.Concat(done[last:], route[from+1:to+1]), route[to+1:min(to+2, len(route))])
		share := float64(to-from) / float64(len(route)-1-from)
		polished := s.anneal(rng, false, effort.Part(share).Progress(ctx, moves, patience*moves))
		done = append(done[:last], polished...)
		from = to
	}
	return append(done, route[from+1:]...)
}

// stretch is a part of a route whose ends stay where they are.
type stretch struct {
	*Problem
	// before and after hold the waypoints next to it, if there are any, which shape the corners at its ends.
	before, given, after []Waypoint
	// needs are those that it must meet.
	needs   []int
	scratch []Waypoint
}

func (p *Problem) stretch(before, given, after []Waypoint) *stretch {
	s := &stretch{Problem: p, before: before, given: given, after: after}
	for _, w := range given[1:] {
		s.needs = append(s.needs, w.Meets...)
	}
	return s
}

func (s *stretch) price(route []Waypoint) float64 {
	s.scratch = append(append(append(s.scratch[:0], s.before...), route...), s.after...)
	return s.Price(s.scratch)
}

// anneal first tries to do without each waypoint, and then makes random moves. Unless it is warm, it takes only gains.
func (s *stretch) anneal(rng *rand.Rand, warm bool, progress func(moves int) float64) []Waypoint {
	current := s.given
	cost := s.price(current)
	best, least := current, cost
	try := func(next []Waypoint, allowance float64) {
		if next == nil {
			return
		}
		nextCost := s.price(next)
		if nextCost >= cost+allowance || !s.clear(next, current) {
			return
		}
		current, cost = next, nextCost
		if cost < least {
			best, least = current, cost
		}
	}
	for i := len(current) - 2; i > 0 && progress(0) < 1; i-- {
		if i < len(current)-1 {
			try(s.repair(slices.Delete(slices.Clone(current), i, i+1), rng), 0)
		}
	}
	// Temperatures are shares of the mean leg's cost.
	const hot, cold = 0.12, 0.001
	legCost := 0.0
	if warm {
		legCost = cost / float64(len(current))
	}
	for moves := 0; ; moves++ {
		done := progress(moves)
		if !(done < 1) {
			return s.named(best)
		}
		try(s.move(current, rng), legCost*hot*math.Pow(cold/hot, done)*rng.ExpFloat64())
	}
}

// clear checks the legs of a route that an allowed one does not have.
func (s *stretch) clear(route, allowed []Waypoint) bool {
	for i := 1; i < len(route); i++ {
		a, b := route[i-1].At, route[i].At
		known := false
		for j := 1; j < len(allowed) && !known; j++ {
			c, d := allowed[j-1].At, allowed[j].At
			known = a == c && b == d || a == d && b == c
		}
		if !known && !s.Clear(a, b) {
			return false
		}
	}
	return true
}

// named lists each need at the waypoint that meets it, and cuts each hold to what its needs ask.
func (s *stretch) named(route []Waypoint) []Waypoint {
	named := make([]Waypoint, len(route))
	for i, w := range route {
		named[i].At = w.At
	}
	last := len(route) - 1
	named[0].Meets = slices.Clone(s.given[0].Meets)
	named[0].HoldS = s.given[0].HoldS
	named[last].HoldS = s.given[len(s.given)-1].HoldS
	for _, n := range s.needs {
		w := &named[s.Needs[n].metAt(route)]
		w.Meets = append(w.Meets, n)
		w.HoldS = max(w.HoldS, s.Needs[n].HoldS)
	}
	return named
}
