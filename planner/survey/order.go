package survey

import (
	"math"
	"slices"

	"petrel/planner/geom"
)

// ordering finds the order and direction in which to fly sweeps. End 2i+k is end k of sweep i, and the last sweep
// is home, of no length. A tour lists the end at which each sweep is entered, and starts and finishes with home.
type ordering struct {
	*search
	sweeps []sweep
	// links holds the cost between two ends, or 0 until it is needed.
	links []float32
}

func (s *search) newOrdering(sweeps []sweep) *ordering {
	ends := 2 * (len(sweeps) + 1)
	return &ordering{s, append(slices.Clone(sweeps), sweep{}), make([]float32, ends*ends)}
}

func (o *ordering) at(end int) geom.Point { return o.sweeps[end/2][end%2] }

// link is the cost of leaving a sweep at one end and entering another, turns and detours included.
func (o *ordering) link(from, to int) float64 {
	known := &o.links[min(from, to)*2*len(o.sweeps)+max(from, to)]
	if *known == 0 {
		*known = float32(o.price(from, to)) + 1e-3
	}
	return float64(*known)
}

func (o *ordering) price(from, to int) (costM float64) {
	bends, ok := o.Sky.Bends(o.at(from), o.at(to))
	o.work += 2 + 30*len(bends)
	if !ok {
		const noWayM = 1e7
		return noWayM
	}
	before, at := o.at(from^1), o.at(from)
	for _, next := range append(bends, o.at(to)) {
		costM += o.Prices.Leg(at, next) + o.Prices.Corner(before, at, next)
		before, at = at, next
	}
	return costM + o.Prices.Corner(before, at, o.at(to^1))
}

// floor is no more than link, and needs no search for a way.
func (o *ordering) floor(from, to int) float64 { return o.Prices.Leg(o.at(from), o.at(to)) }

// beats reports whether new links, given as pairs of ends, cost less than some that they replace.
func (o *ordering) beats(oldM float64, ends ...int) bool {
	const leastGainM = 0.01
	for i := 0; i < len(ends); i += 2 {
		oldM -= o.floor(ends[i], ends[i+1])
	}
	for i := 0; i < len(ends) && oldM > leastGainM; i += 2 {
		oldM -= o.link(ends[i], ends[i+1]) - o.floor(ends[i], ends[i+1])
	}
	return oldM > leastGainM
}

func (o *ordering) cost(tour []int) (costM float64) {
	for i := range tour[1:] {
		costM += o.link(tour[i]^1, tour[i+1])
	}
	return costM
}

// nearestFirst is the tour that always goes on to the cheapest sweep.
func (o *ordering) nearestFirst() []int {
	home := 2 * (len(o.sweeps) - 1)
	tour := []int{home}
	flown := make([]bool, len(o.sweeps))
	for range len(o.sweeps) - 1 {
		from := tour[len(tour)-1] ^ 1
		next, leastM := 0, math.Inf(1)
		for end := range home {
			if !flown[end/2] && o.beats(leastM, from, end) {
				next, leastM = end, o.link(from, end)
			}
		}
		flown[next/2] = true
		tour = append(tour, next)
	}
	return append(tour, home)
}

func reverse(part []int) {
	slices.Reverse(part)
	for i := range part {
		part[i] ^= 1
	}
}

// descend improves a tour until no reversal, move or turning round of a run of sweeps helps.
func (o *ordering) descend(tour []int) {
	for improved := true; improved && !o.late(); {
		improved = false
		o.work += len(tour) * len(tour) / 2
		for i := 1; i < len(tour)-1; i++ {
			if o.reverseFrom(tour, i) || o.flipFrom(tour, i) || o.moveFrom(tour, i) {
				improved = true
			}
		}
	}
}

func (o *ordering) reverseFrom(tour []int, i int) bool {
	left := tour[i-1] ^ 1
	for j := i; j < len(tour)-1; j++ {
		if o.beats(o.link(left, tour[i])+o.link(tour[j]^1, tour[j+1]), left, tour[j]^1, tour[i], tour[j+1]) {
			reverse(tour[i : j+1])
			return true
		}
	}
	return false
}

// flipFrom flies a run of sweeps in the same order, but each the other way.
func (o *ordering) flipFrom(tour []int, i int) bool {
	gainM := o.link(tour[i-1]^1, tour[i]) - o.link(tour[i-1]^1, tour[i]^1)
	for j := i; j < len(tour)-1; j++ {
		gainM += o.link(tour[j]^1, tour[j+1])
		if o.beats(gainM, tour[j], tour[j+1]) {
			for k := i; k <= j; k++ {
				tour[k] ^= 1
			}
			return true
		}
		gainM -= o.link(tour[j], tour[j+1]^1)
	}
	return false
}

func (o *ordering) moveFrom(tour []int, i int) bool {
	const longestRun = 3
	for j := i; j < min(i+longestRun, len(tour)-1); j++ {
		first, last := tour[i], tour[j]^1
		gainM := o.link(tour[i-1]^1, first) + o.link(last, tour[j+1]) - o.link(tour[i-1]^1, tour[j+1])
		for k := 0; k < len(tour)-1 && gainM > 0; k++ {
			if k >= i-1 && k <= j {
				continue
			}
			left, right := tour[k]^1, tour[k+1]
			oldM := gainM + o.link(left, right)
			if o.beats(oldM, left, last, first, right) {
				reverse(tour[i : j+1])
			} else if !o.beats(oldM, left, first, last, right) {
				continue
			}
			if k < i {
				swapRuns(tour, k+1, i, j+1)
			} else {
				swapRuns(tour, i, j+1, k+1)
			}
			return true
		}
	}
	return false
}

// swapRuns exchanges tour[a:b] and tour[b:c].
func swapRuns(tour []int, a, b, c int) {
	slices.Reverse(tour[a:b])
	slices.Reverse(tour[b:c])
	slices.Reverse(tour[a:c])
}

// best is the cheapest tour found by shaking and improving, until the search's work has grown by so much.
func (o *ordering) best(work int) []int {
	until := o.work + work
	best := o.nearestFirst()
	o.descend(best)
	for shakes := 0; shakes < 10*len(best) && len(best) > 4 && o.work < until && !o.late(); shakes++ {
		tour := slices.Clone(best)
		cuts := o.random.Perm(len(tour) - 1)[:3]
		slices.Sort(cuts)
		if o.random.IntN(2) == 0 {
			reverse(tour[cuts[0]+1 : cuts[1]+1])
		}
		swapRuns(tour, cuts[0]+1, cuts[1]+1, cuts[2]+1)
		o.descend(tour)
		if o.cost(tour) <= o.cost(best) {
			best = tour
		}
	}
	return best
}

// path is the flight of a tour, or nil if some link has no way.
func (o *ordering) path(tour []int) []Stop {
	path := []Stop{{}}
	for _, end := range tour[1:] {
		bends, ok := o.Sky.Bends(path[len(path)-1].At, o.at(end))
		if !ok {
			return nil
		}
		for _, at := range append(bends, o.at(end)) {
			if from := path[len(path)-1].At; at != from {
				path = append(path, Stop{At: at, Sweep: o.EveryLegCovers && o.Sky.Works(from, at)})
			}
		}
		if o.at(end^1) != o.at(end) {
			// Two halves of a sweep that are flown in a row are one again.
			if last := len(path) - 1; last > 0 && path[last].Sweep && path[last].At.SegmentDist(path[last-1].At, o.at(end^1)) < 1e-6 {
				path = path[:last]
			}
			path = append(path, Stop{At: o.at(end ^ 1), Sweep: true})
		}
	}
	return path
}
