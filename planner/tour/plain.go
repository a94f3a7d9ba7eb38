package tour

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync/atomic"

	"petrel/planner/geom"
)

const (
	// epochs is how often the kicking workers compare their best and report it.
	epochs = 8
	// A population needs so many tours to beat kicks, and gains little from more than the most.
	leastTours, mostTours = 6, 400
	// mostPopulationPoints bounds a population's memory.
	mostPopulationPoints = 3_000_000
	mostPopulations      = 3
	// foundingDepth keeps the moves that make a population's first tours shallow: many fair tours beat a few good ones.
	foundingDepth = 3
	// varietyShare of a population's time goes by before it gives up variety, so as to converge by the deadline.
	varietyShare = 0.75
	// leastForPopulation is the size below which kicks alone find the optimum at once.
	leastForPopulation = 60
)

// plainSearch solves a travelling salesman problem. Home is its last point.
type plainSearch struct {
	effort Effort
	sites  []int32
	points []geom.Point
	// Each worker has a cycle and a crossover.
	cycles     []*cycle
	crossovers []*crossover
	best       []int32
	least      float64
}

// searchPlain evolves populations of tours if there is a deadline that leaves time for one, and then kicks the best tour.
func searchPlain(ctx context.Context, p *Problem, points []geom.Point, effort Effort) []Stop {
	s := &plainSearch{effort: effort, points: append(points, geom.Point{}), cycles: make([]*cycle, effort.Workers()), least: math.Inf(1)}
	for i := range points {
		s.sites = append(s.sites, int32(i))
	}
	s.best = hilbertOrder(s.points)
	if effort.Over(ctx) {
		return s.stops()
	}
	near := Neighbours(s.points, neighbourCount)
	s.crossovers = make([]*crossover, len(s.cycles))
	effort.Each(func(worker int) {
		costs := newState(p, nil, effort.Rand(worker))
		costs.over = func() bool { return effort.Over(ctx) }
		s.cycles[worker] = costs.cycleOf(slices.Clip(s.sites), s.points, near)
		s.crossovers[worker] = newCrossover(s.cycles[worker])
	})
	for i := 0; i < mostPopulations && !effort.Deadline.IsZero() && len(points) >= leastForPopulation; i++ {
		if !s.evolve(ctx, effort.Part(0.97)) {
			break
		}
	}
	s.kick(ctx)
	return s.stops()
}

func (s *plainSearch) stops() []Stop { return stopsOf(s.best, s.sites, s.points) }

func (s *plainSearch) report(ctx context.Context) {
	if s.effort.Improved != nil && !s.effort.Over(ctx) {
		s.effort.Improved([][]Stop{s.stops()})
	}
}

// kick runs chained Lin-Kernighan. After each epoch every worker goes on from the best tour.
func (s *plainSearch) kick(ctx context.Context) {
	n := float64(len(s.points))
	fixedKicks, mostKicks := int(min(10*n, 20_000))/epochs+50, int(min(4*n*n/epochs, math.MaxInt32/2))+50
	for epoch := 0; epoch < epochs && !s.effort.Over(ctx); epoch++ {
		progress := s.effort.Part(1/float64(epochs-epoch)).Progress(ctx, fixedKicks, mostKicks)
		s.effort.Each(func(worker int) {
			c := s.cycles[worker]
			c.start(s.best)
			if epoch == 0 {
				c.improve(func() bool { return s.effort.Over(ctx) })
			}
			c.unmark()
			// Taking slightly longer tours early on gets out of deep local optima.
			const warmth = 0.25
			for kicks, done := 0, progress(0); done < 1; kicks, done = kicks+1, progress(kicks+1) {
				c.kick(warmth * c.length / n * (1 - done) * (1 - float64(epoch)/epochs) * c.rng.ExpFloat64())
			}
		})
		s.merge(ctx)
		s.report(ctx)
	}
}

// merge keeps the shortest of the workers' tours, with the parts in which another is better.
// Kicks are local, so the workers' gains mostly add up.
func (s *plainSearch) merge(ctx context.Context) {
	var tours []*individual
	for _, c := range s.cycles {
		tours = append(tours, c.individual())
	}
	slices.SortStableFunc(tours, byLength)
	for _, other := range tours[1:] {
		tours[0].length -= s.crossovers[0].absorb(tours[0].links, other.links, func() bool { return s.effort.Over(ctx) })
	}
	s.keep(tours)
}

func byLength(a, b *individual) int { return cmp.Compare(a.length, b.length) }

// keep takes the shortest of some tours if it is the best so far.
func (s *plainSearch) keep(tours []*individual) bool {
	shortest := slices.MinFunc(tours, byLength)
	if shortest.length >= s.least-epsilon {
		return false
	}
	s.least = shortest.length
	shortest.links.walk(s.best)
	return true
}

// found makes as many different, locally best tours as the effort could then evolve. The time that they take
// to make is the measure of this machine, and of what the legs cost to price.
func (s *plainSearch) found(ctx context.Context, effort Effort) []*individual {
	// Evolving a tour takes longer than making it by a factor that grows with the tour.
	const mostFoundingShare, foundingScale = 0.3, 3.3
	founding := effort.Part(min(mostFoundingShare, foundingScale/math.Sqrt(float64(len(s.points)))))
	each := min(mostTours, len(s.points), mostPopulationPoints/len(s.points))/len(s.cycles) + 1
	tours := make([][]*individual, len(s.cycles))
	effort.Each(func(worker int) {
		c := s.cycles[worker]
		c.depth = foundingDepth
		for len(tours[worker]) < each && !founding.Over(ctx) {
			c.start(c.nearestOrder())
			c.improve(func() bool { return founding.Over(ctx) })
			c.flips = c.flips[:0]
			if len(c.queue) == 0 {
				tours[worker] = append(tours[worker], c.individual())
			}
		}
		c.depth = maxDepth
	})
	return slices.Concat(tours...)
}

// evolve runs one population until it stops gaining. It reports false if there was no time for one.
func (s *plainSearch) evolve(ctx context.Context, effort Effort) bool {
	varied := effort.Part(varietyShare)
	tours := s.found(ctx, effort)
	if len(tours) < leastTours && ctx.Err() == nil || len(tours) == 0 {
		return false
	}
	if s.keep(tours) {
		s.report(ctx)
	}
	if effort.Over(ctx) {
		return false
	}
	p := newPopulation(tours)
	const mostBarren, generationsPerReport = 5, 32
	for generation, barren := 1, 0; barren < mostBarren && !effort.Over(ctx); generation++ {
		s.cycles[0].rng.Shuffle(len(tours), func(i, j int) { tours[i], tours[j] = tours[j], tours[i] })
		greedy := varied.Over(ctx)
		var taken atomic.Int32
		effort.Each(func(worker int) {
			for i := int(taken.Add(1)); i <= len(tours) && !effort.Over(ctx); i = int(taken.Add(1)) {
				p.mate(s.crossovers[worker], i-1, greedy)
			}
		})
		barren++
		if p.succeed() {
			barren = 0
		}
		if generation%generationsPerReport == 0 && s.keep(tours) {
			s.report(ctx)
		}
	}
	s.keep(tours)
	return true
}

// nearestOrder starts anywhere, and always goes on to the nearest point that is left.
func (c *cycle) nearestOrder() []int32 {
	// The points still to visit are those after i in order.
	order, place := c.order, c.place
	for i := range order {
		order[i], place[i] = int32(i), int32(i)
	}
	next := c.rng.Int32N(int32(len(order)))
	for i := range int32(len(order)) {
		v, displaced := next, order[i]
		order[place[v]], place[displaced] = displaced, place[v]
		order[i], place[v] = v, i
		if j := slices.IndexFunc(c.near[v], func(to candidate) bool { return place[to.point] > i }); j >= 0 {
			next = c.near[v][j].point
			continue
		}
		least := math.Inf(1)
		for _, w := range order[i+1:] {
			if d := c.points[w].Sub(c.points[v]); d.Dot(d) < least {
				next, least = w, d.Dot(d)
			}
		}
	}
	return order
}
