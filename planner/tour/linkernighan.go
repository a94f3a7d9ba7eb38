package tour

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"petrel/planner/geom"
)

const (
	maxDepth = 12
	epsilon  = 1e-7
)

// breadth is how many alternatives each level of a move tries.
var breadth = [maxDepth]int{5, 3, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1}

// cycle is a closed tour of fixed points, improved by Lin-Kernighan moves built from 2-opt flips.
type cycle struct {
	points []geom.Point
	// leg is nil for plain distance. It may leave out the detour of a leg that costs limit or more without.
	leg  func(a, b int32, limit float64) float64
	near [][]candidate
	rng  *rand.Rand
	// depth is the most flips in a move.
	depth int

	order, place []int32
	length       float64
	// flips are those since the last commit, as ranges of places.
	flips  [][2]int32
	queue  []int32
	queued []bool

	// A move is tried on paper, as most fail and flips are dear. Points are ranked along the tour from first,
	// forward or not, and each trial flip reverses the ranks from 1 up to its own.
	first   int32
	forward bool
	trial   [maxDepth]trialFlip
}

// trialFlip joins last to join, and leaves cut, which had the rank, next to the move's first point.
type trialFlip struct{ last, join, cut, rank int32 }

// candidate is a point that another may be joined to.
type candidate struct {
	point int32
	cost  float64
}

func newCycle(points []geom.Point, near [][]int32, leg func(a, b int32, limit float64) float64, rng *rand.Rand) *cycle {
	n := len(points)
	c := &cycle{
		points: points, leg: leg, rng: rng, depth: maxDepth, near: make([][]candidate, n),
		order: make([]int32, n), place: make([]int32, n), queued: make([]bool, n),
	}
	var kept []int32
	for i := range points {
		kept = spread(kept[:0], points, i, near[i])
		c.near[i] = make([]candidate, len(kept))
		for rank, j := range kept {
			c.near[i][rank] = candidate{j, c.dist(int32(i), j)}
		}
		slices.SortStableFunc(c.near[i], func(a, b candidate) int { return cmp.Compare(a.cost, b.cost) })
	}
	return c
}

// start takes an order, and marks every point for improvement.
func (c *cycle) start(order []int32) {
	copy(c.order, order)
	c.length = 0
	for i, v := range c.order {
		c.place[v] = int32(i)
		c.length += c.dist(v, c.order[(i+1)%len(order)])
		c.push(v)
	}
}

// hilbertOrder follows a space-filling curve: a rough tour in no time.
func hilbertOrder(points []geom.Point) []int32 {
	const side = 1 << 15
	low, high := geom.Bounds(points)
	scale := (side - 1) / max(high.X-low.X, high.Y-low.Y, epsilon)
	keys, order := make([]int, len(points)), make([]int32, len(points))
	for i, p := range points {
		x, y := int((p.X-low.X)*scale), int((p.Y-low.Y)*scale)
		for half := side / 2; half > 0; half /= 2 {
			right, up := min(1, x&half), min(1, y&half)
			if keys[i] += half * half * (3*right ^ up); up == 0 {
				x, y = y^(right*(side-1)), x^(right*(side-1))
			}
		}
		order[i] = int32(i)
	}
	slices.SortStableFunc(order, func(a, b int32) int { return keys[a] - keys[b] })
	return order
}

func (c *cycle) dist(a, b int32) float64 { return c.distIfUnder(a, b, math.MaxFloat64) }

// distIfUnder is the cost of a leg, or else anything from limit up. It spares the search for a long leg's detour.
func (c *cycle) distIfUnder(a, b int32, limit float64) float64 {
	if c.leg != nil {
		return c.leg(a, b, limit)
	}
	return c.points[a].Dist(c.points[b])
}

// step is the point after v, or before it if forward is false.
func (c *cycle) step(v int32, forward bool) int32 {
	i, last := c.place[v], int32(len(c.order)-1)
	switch {
	case forward && i == last:
		return c.order[0]
	case forward:
		return c.order[i+1]
	case i == 0:
		return c.order[last]
	}
	return c.order[i-1]
}

// span is how many steps lead from place i on to place j.
func (c *cycle) span(i, j int32) int32 {
	if j < i {
		return j - i + int32(len(c.order))
	}
	return j - i
}

// reverse turns round the places from i to j, which may wrap.
func (c *cycle) reverse(i, j int32) {
	order, place, n := c.order, c.place, int32(len(c.order))
	for swaps := (c.span(i, j) + 1) / 2; swaps > 0; swaps-- {
		a, b := order[i], order[j]
		order[i], order[j], place[a], place[b] = b, a, j, i
		if i++; i == n {
			i = 0
		}
		if j--; j < 0 {
			j = n - 1
		}
	}
}

// flip reverses the path from a forward to b, or the rest of the tour if that is shorter.
func (c *cycle) flip(a, b int32) {
	i, j, n := c.place[a], c.place[b], int32(len(c.order))
	if 2*c.span(i, j) > n {
		i, j = (j+1)%n, (i+n-1)%n
	}
	c.reverse(i, j)
	c.flips = append(c.flips, [2]int32{i, j})
}

func (c *cycle) undoTo(count int) {
	for _, f := range slices.Backward(c.flips[count:]) {
		c.reverse(f[0], f[1])
	}
	c.flips = c.flips[:count]
}

func (c *cycle) push(v int32) {
	if !c.queued[v] {
		c.queued[v], c.queue = true, append(c.queue, v)
	}
}

// unmark leaves no point marked for improvement.
func (c *cycle) unmark() {
	c.queue = c.queue[:0]
	clear(c.queued)
}

// improve makes moves from the marked points until none gains, or stop says so.
func (c *cycle) improve(stop func() bool) {
	for count := 1; len(c.queue) > 0 && (stop == nil || count%32 != 0 || !stop()); count++ {
		v := c.queue[len(c.queue)-1]
		c.queue, c.queued[v] = c.queue[:len(c.queue)-1], false
		for _, forward := range [2]bool{true, false} {
			c.first, c.forward = v, forward
			if w := c.step(v, forward); c.deepen(w, c.dist(v, w), 0) {
				c.push(v)
				break
			}
		}
	}
}

// rank is where v would stand after so many trial flips.
func (c *cycle) rank(v int32, depth int) int32 {
	from, to := c.place[c.first], c.place[v]
	if !c.forward {
		from, to = to, from
	}
	rank := c.span(from, to)
	for i := range c.trial[:depth] {
		rank = mirrored(rank, c.trial[i].rank)
	}
	return rank
}

// ranked is the point that would have a rank after so many trial flips.
func (c *cycle) ranked(rank int32, depth int) int32 {
	for i := depth - 1; i >= 0; i-- {
		rank = mirrored(rank, c.trial[i].rank)
	}
	n := int32(len(c.order))
	if !c.forward {
		rank = n - rank
	}
	place := c.place[c.first] + rank
	if place >= n {
		place -= n
	}
	return c.order[place]
}

// mirrored is where a rank above 0 goes when those from 1 to last are reversed. It has no branch, which would be a coin's toss.
func mirrored(rank, last int32) int32 {
	beyond := (last - rank) >> 31
	return rank + (last+1-2*rank)&^beyond
}

// joined reports whether the move has made the edge from a to b, which it must not break again.
func (c *cycle) joined(a, b int32, depth int) bool {
	for _, f := range c.trial[:depth] {
		if f.last == a && f.join == b || f.last == b && f.join == a {
			return true
		}
	}
	return false
}

// deepen has the edge from first to last broken, with gain in hand, and looks for a way to close the tour that keeps some.
func (c *cycle) deepen(last int32, gain float64, depth int) bool {
	type choice struct {
		trialFlip
		gain float64
	}
	var choices [5]choice
	count := 0
	for _, to := range c.near[last] {
		left := gain - to.cost
		if left <= epsilon {
			break
		}
		if to.point == c.first {
			continue
		}
		rank := c.rank(to.point, depth) - 1
		cut := c.ranked(rank, depth)
		if cut == last {
			continue
		}
		option, i := choice{trialFlip{last, to.point, cut, rank}, left + c.dist(to.point, cut)}, min(count, breadth[depth]-1)
		if count == breadth[depth] && option.gain <= choices[i].gain || c.joined(to.point, cut, depth) {
			continue
		}
		for count = i + 1; i > 0 && choices[i-1].gain < option.gain; i-- {
			choices[i] = choices[i-1]
		}
		choices[i] = option
	}
	for _, ch := range choices[:count] {
		c.trial[depth] = ch.trialFlip
		if closed := ch.gain - c.distIfUnder(ch.cut, c.first, ch.gain); closed > epsilon {
			c.length -= closed
			c.makeFlips(c.trial[:depth+1])
			return true
		}
		if depth+1 < c.depth && c.deepen(ch.cut, ch.gain, depth+1) {
			return true
		}
	}
	return false
}

func (c *cycle) makeFlips(flips []trialFlip) {
	for _, f := range flips {
		if c.step(c.first, true) == f.last {
			c.flip(f.last, f.cut)
		} else {
			c.flip(f.cut, f.last)
		}
		c.push(f.last)
		c.push(f.join)
		c.push(f.cut)
	}
}

// kick swaps two short neighbouring stretches, improves the result, and keeps it if it is under slack longer.
func (c *cycle) kick(slack float64) {
	n := int32(len(c.order))
	longest := min(50, (n-2)/2)
	i := c.rng.Int32N(n)
	j := i + 1 + c.rng.Int32N(longest)
	k := j + 1 + c.rng.Int32N(longest)
	at := func(place int32) int32 { return c.order[place%n] }
	before := c.length
	c.length += c.dist(at(i), at(j+1)) + c.dist(at(k), at(i+1)) + c.dist(at(j), at(k+1)) -
		c.dist(at(i), at(i+1)) - c.dist(at(j), at(j+1)) - c.dist(at(k), at(k+1))
	c.flips = c.flips[:0]
	for _, place := range [...]int32{i, j, k} {
		c.push(at(place))
		c.push(at(place + 1))
	}
	for _, part := range [...][2]int32{{i + 1, j}, {j + 1, k}, {i + 1, k}} {
		c.reverse(part[0]%n, part[1]%n)
		c.flips = append(c.flips, [2]int32{part[0] % n, part[1] % n})
	}
	if c.improve(nil); c.length > before+slack {
		c.undoTo(0)
		c.length = before
	}
}

// leastForKicks is the smallest tour with room for a kick.
const leastForKicks = 5
