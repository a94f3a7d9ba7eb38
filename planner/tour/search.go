package tour

import (
	"context"
	"math"

	"petrel/planner/geom"
)

const (
	neighbourCount = 24
	// mostForInsertion is the largest problem worth starting by insertion.
	mostForInsertion = 3000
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
		if effort.Improved != nil && !effort.Over(ctx) {
			effort.Improved(states[0].result(best()))
		}
	}
	starting, kicks := effort.Part(0.15), mostFirstKicks
	if effort.Deadline.IsZero() {
		kicks = fixedFirstKicks
	}
	effort.Each(func(worker int) {
		s, stop := newState(p, near, effort.Rand(worker)), func() bool { return starting.Over(ctx) }
		s.over = func() bool { return effort.Over(ctx) }
		s.construct(false, 5, kicks, stop)
		states[worker] = s
		if bests[worker].copyFrom(&s.routes); n <= mostForInsertion && !stop() {
			s.construct(true, 3, kicks/2, stop)
			if !s.late && s.worst() < bests[worker].worst() {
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
				s.construct((start+worker)%2 == 0 && n <= mostForInsertion, 1, n, func() bool { return exploring.Over(ctx) })
			}
			s.anneal(&bests[worker], s.startTemperature(), coldShare, exploring.Progress(ctx, fixedMoves(n), movesPerStop*s.stops+5000))
		})
		report()
	}
	var start routes
	start.copyFrom(best())
	finishing := effort.Part(0.93)
	effort.Each(func(worker int) {
		s := states[worker]
		s.copyFrom(&start)
		s.anneal(&bests[worker], s.startTemperature()/8, coldShare/10,
			finishing.Progress(ctx, min(30*n*min(n, 10), 100*n+500, 25_000), 10*movesPerStop*s.stops+5000))
		s.polish(&bests[worker])
	})
	return states[0].result(best())
}

const (
	// The kicks that a first tour may get, with a deadline and without.
	mostFirstKicks, fixedFirstKicks = 20_000, 2500
	// exploreShare of the time goes to fresh starts, each of at most movesPerStop.
	exploreShare = 0.7
	movesPerStop = 700
	// Temperatures, as shares of the mean leg.
	hotShare, coldShare = 1.3, 0.04
)

// fixedMoves is the length of the hot annealing without a deadline. A few sites have few orders to try. For very many,
// no bearable length would beat the first tour, so the time is left to the cold one.
func fixedMoves(sites int) int {
	n := float64(sites)
	return int(min(60*n*n, 400*n+2000, 60_000, 4e9/(n*n))) + 1
}

// startTemperature is lower for a large tour, which would not have time to cool again.
func (s *state) startTemperature() float64 {
	return hotShare * min(1, math.Sqrt(300/float64(s.stops+1)))
}
