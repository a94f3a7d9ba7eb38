package tour

import (
	"context"
	"math"
	"slices"

	"petrel/planner/geom"
)

const (
	neighbourCount = 24
	// mostForInsertion is the largest problem worth starting by insertion.
	mostForInsertion = 3000
	// epochs is how often the workers compare their best and report it.
	epochs = 8
)

// Search gives at most Vehicles routes that serve every site. Whenever ctx ends, it gives the best so far.
func Search(ctx context.Context, p *Problem, effort Effort) [][]Stop {
	if len(p.Sites) == 0 {
		return nil
	}
	limited := *p
	limited.Vehicles = max(1, min(p.Vehicles, len(p.Sites)))
	centres := make([]geom.Point, len(p.Sites))
	for i := range p.Sites {
		centres[i] = p.Sites[i].anchor()
	}
	if limited.plain() && len(p.Sites) >= leastForKicks {
		return [][]Stop{searchPlain(ctx, &limited, centres, effort)}
	}
	return searchGeneral(ctx, &limited, Neighbours(centres, neighbourCount), effort)
}

// searchPlain runs chained Lin-Kernighan. After each epoch every worker goes on from the best tour.
func searchPlain(ctx context.Context, p *Problem, points []geom.Point, effort Effort) []Stop {
	sites := make([]int32, len(points))
	for i := range sites {
		sites[i] = int32(i)
	}
	points = append(points, geom.Point{})
	near, order, n := Neighbours(points, neighbourCount), hilbertOrder(points), len(points)
	cycles := make([]*cycle, effort.Workers())
	least := math.Inf(1)
	for epoch := 0; epoch < epochs && (epoch == 0 || !effort.Over(ctx)); epoch++ {
		progress := effort.Part(1/float64(epochs-epoch)).Progress(ctx, min(10*n, 20_000)/epochs+50, 4*n*n/epochs+50)
		effort.Each(func(worker int) {
			if epoch == 0 {
				cycles[worker] = newState(p, nil, effort.Rand(worker)).cycleOf(slices.Clip(sites), points, near)
			}
			c := cycles[worker]
			c.start(order)
			c.improve(func() bool { return effort.Over(ctx) })
			// Taking slightly longer tours early on gets out of deep local optima.
			const warmth = 0.25
			for kicks, done := 0, 0.0; done < 1; kicks, done = kicks+8, progress(kicks+8) {
				for range 8 {
					c.kick(warmth * c.length / float64(n) * (1 - done) * (1 - float64(epoch)/epochs) * c.rng.ExpFloat64())
				}
			}
		})
		for _, c := range cycles {
			if c.length < least {
				least, order = c.length, slices.Clone(c.order)
			}
		}
		if effort.Improved != nil {
			effort.Improved([][]Stop{cycles[0].stops(order, sites)})
		}
	}
	return cycles[0].stops(order, sites)
}

// searchGeneral anneals from fresh starts for as long as there is time for them, and then from the best of them, colder.
func searchGeneral(ctx context.Context, p *Problem, near [][]int32, effort Effort) [][]Stop {
	n := len(p.Sites)
	states, bests := make([]*state, effort.Workers()), make([]routes, effort.Workers())
	best := func() *routes {
		winner := &bests[0]
		for i := range bests {
			if bests[i].worst() < winner.worst() {
				winner = &bests[i]
			}
		}
		return winner
	}
	report := func() {
		if effort.Improved != nil {
			effort.Improved(states[0].result(best()))
		}
	}
	starting := effort.Part(0.15)
	effort.Each(func(worker int) {
		s, stop := newState(p, near, effort.Rand(worker)), func() bool { return starting.Over(ctx) }
		s.construct(false, min(5, 20_000/n), stop)
		states[worker] = s
		if bests[worker].copyFrom(&s.routes); n <= mostForInsertion && !stop() {
			if s.construct(true, 3, stop); s.worst() < bests[worker].worst() {
				bests[worker].copyFrom(&s.routes)
			}
		}
	})
	report()
	exploring := effort.Part(exploreShare)
	const mostStarts = 24
	for start := 0; start < mostStarts && !exploring.Over(ctx) && (start == 0 || !effort.Deadline.IsZero()); start++ {
		effort.Each(func(worker int) {
			s := states[worker]
			if start == 0 {
				s.copyFrom(&bests[worker])
			} else {
				s.construct((start+worker)%2 == 0 && n <= mostForInsertion, 1, func() bool { return exploring.Over(ctx) })
			}
			s.anneal(&bests[worker], s.startTemperature(), coldShare, exploring.Progress(ctx, min(400*n+2000, 60_000), movesPerStop*s.stops+5000))
		})
		report()
	}
	var start routes
	start.copyFrom(best())
	finishing := effort.Part(0.93)
	effort.Each(func(worker int) {
		s := states[worker]
		s.copyFrom(&start)
		s.anneal(&bests[worker], s.startTemperature()/8, coldShare/10, finishing.Progress(ctx, min(100*n+500, 30_000), 10*movesPerStop*s.stops+5000))
		s.polish(&bests[worker], func() bool { return effort.Over(ctx) })
	})
	return states[0].result(best())
}

const (
	// exploreShare of the time goes to fresh starts, each of at most movesPerStop.
	exploreShare = 0.7
	movesPerStop = 700
	// Temperatures, as shares of the mean leg.
	hotShare, coldShare = 1.3, 0.04
)

// startTemperature is lower for a large tour, which would not have time to cool again.
func (s *state) startTemperature() float64 {
	return hotShare * min(1, math.Sqrt(300/float64(s.stops+1)))
}
