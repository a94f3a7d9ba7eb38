package surveil

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"petrel/planner/geom"
	"petrel/planner/tour"
)

// stop is a region in an order, with its ports. loose marks one whose ports must be chosen again.
type stop struct {
	region, arrival, departure int
	loose                      bool
}

// orderer anneals an order. Each move chooses anew the ports of the regions beside the legs that it changes.
type orderer struct {
	*network
	rng *rand.Rand
	// via is the dynamic programme's trail, two rows for each stop.
	via [][rimPieces]uint8
}

// search gives the best sequence found, with home at both ends.
func (n *network) search(ctx context.Context, order []int, effort tour.Effort) []stop {
	home := stop{region: len(n.Regions)}
	start := []stop{home}
	var centres []geom.Point
	for _, region := range order {
		start = append(start, stop{region: region, loose: true})
		centres = append(centres, n.centre(region))
	}
	start = append(start, home)
	const nearest = 9
	near := make([][]int, len(n.Regions))
	for i, list := range tour.Neighbours(append(centres, geom.Point{}), nearest)[:len(order)] {
		for _, j := range list {
			near[order[i]] = append(near[order[i]], start[j+1].region)
		}
	}
	found, costs := make([][]stop, effort.Workers()), make([]float64, effort.Workers())
	effort.Each(func(worker int) {
		o := orderer{n, effort.Rand(worker), make([][rimPieces]uint8, 2*len(start))}
		size := len(order)
		found[worker], costs[worker] = o.anneal(slices.Clone(start), near, effort.Progress(ctx, min(600*size, 40_000), 600*size*size))
	})
	return found[slices.Index(costs, slices.Min(costs))]
}

func (o *orderer) anneal(now []stop, near [][]int, progress func(moves int) float64) (best []stop, least float64) {
	const hot, cold, movesAtATime = 0.35, 0.01, 8
	cost := o.settle(now)
	best, least = slices.Clone(now), cost
	scale, next := cost/float64(len(now)), slices.Clone(now)
	for moves, done := 0, progress(0); done < 1 && len(now) > 3; moves, done = moves+movesAtATime, progress(moves+movesAtATime) {
		temperature := scale * hot * math.Pow(cold/hot, done)
		for range movesAtATime {
			if copy(next, now); !o.move(next, near) {
				continue
			}
			limit := cost + temperature*o.rng.ExpFloat64()
			// Centre distances rule out a hopeless order before its legs are computed.
			if o.centresM(next)-o.centresM(now) > limit-cost+1.5*scale {
				continue
			}
			if c := o.settle(next); c <= limit {
				if now, next, cost = next, now, c; c < least {
					least = c
					copy(best, now)
				}
			}
		}
	}
	for i := range best[2:] {
		best[i+1].loose = true
	}
	return best, o.settle(best)
}

func (o *orderer) centresM(sequence []stop) (metres float64) {
	for i, c := range sequence[1:] {
		metres += o.centre(sequence[i].region).Dist(o.centre(c.region))
	}
	return metres
}

func reverseStops(stops []stop) {
	slices.Reverse(stops)
	for i := range stops {
		stops[i].arrival, stops[i].departure = stops[i].departure, stops[i].arrival
	}
}

// move puts a region next to a near one, by a 2-opt move or by shifting up to three stops.
func (o *orderer) move(s []stop, near [][]int) bool {
	last := len(s) - 2
	i := 1 + o.rng.IntN(last)
	other := near[s[i].region][o.rng.IntN(len(near[s[i].region]))]
	// The gap after place j is beside the other region.
	j := (slices.IndexFunc(s, func(c stop) bool { return c.region == other }) + last + 1 - o.rng.IntN(2)) % (last + 1)
	loosen := func(gaps ...int) {
		for _, gap := range gaps {
			s[gap].loose, s[gap+1].loose = true, true
		}
	}
	if o.rng.IntN(2) == 0 {
		i -= o.rng.IntN(2)
		from, to := min(i, j), max(i, j)
		loosen(from, to)
		reverseStops(s[from+1 : to+1])
		return to > from
	}
	end := min(i+o.rng.IntN(3), last)
	if j >= i-1 && j <= end {
		return false
	}
	if loosen(i-1, end, j); o.rng.IntN(2) == 0 {
		reverseStops(s[i : end+1])
	}
	// Three reversals swap the stops with those between them and the gap.
	from, middle, to := i, end+1, j+1
	if j < i {
		from, middle, to = j+1, i, end+1
	}
	slices.Reverse(s[from:middle])
	slices.Reverse(s[middle:to])
	slices.Reverse(s[from:to])
	return true
}

// settle chooses the ports of every loose stop, and gives the sequence's cost.
func (o *orderer) settle(s []stop) (cost float64) {
	s[0].loose, s[len(s)-1].loose = false, false
	for i := 1; i < len(s); i++ {
		if s[i].loose {
			end := i + slices.IndexFunc(s[i:], func(c stop) bool { return !c.loose })
			o.choosePorts(s[i-1 : end+1])
		}
		from, to := s[i-1], s[i]
		width := len(o.places[to.region])
		cost += float64(o.leg(from.region, to.region)[from.departure*width+to.arrival] + o.watches[to.region][to.arrival*width+to.departure])
	}
	return cost
}

// choosePorts runs the dynamic programme on a window whose first and last stops stay as they are.
func (o *orderer) choosePorts(w []stop) {
	var buffers [2][rimPieces]float32
	width := len(o.places[w[1].region])
	costs := append(buffers[0][:0], o.leg(w[0].region, w[1].region)[w[0].departure*width:][:width]...)
	row := 0
	advance := func(matrix []float32) {
		row++
		next, via := buffers[row%2][:len(matrix)/len(costs)], &o.via[row]
		for j := range next {
			next[j], via[j] = math.MaxFloat32, 0
		}
		for i, so := range costs {
			for j, step := range matrix[i*len(next):][:len(next)] {
				if so+step < next[j] {
					next[j], via[j] = so+step, uint8(i)
				}
			}
		}
		costs = next
	}
	for i := 1; i < len(w)-1; i++ {
		advance(o.watches[w[i].region])
		advance(o.leg(w[i].region, w[i+1].region))
	}
	for i := len(w) - 2; i > 0; i-- {
		w[i].departure = int(o.via[2*i][w[i+1].arrival])
		w[i].arrival, w[i].loose = int(o.via[2*i-1][w[i].departure]), false
	}
}
