package tour

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"petrel/planner/geom"
)

const (
	maxDepth = 12
	epsilon  = 1e-7
)

// breadth is how many alternatives each level of a move tries.
var breadth = [maxDepth]int{5, 3, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1}

// cycle is a closed tour of fixed points, improved by Lin-Kernighan moves built from 2-opt flips.
type cycle struct {
	points []geom.Point
	leg    func(a, b int32) float64 // nil for plain distance
	near   [][]int32
	rng    *rand.Rand

	order, place []int32
	length       float64
	// flips are those since the last commit, as ranges of places.
	flips  [][2]int32
	queue  []int32
	queued []bool
	added  [maxDepth][2]int32
}

func newCycle(points []geom.Point, near [][]int32, leg func(a, b int32) float64, rng *rand.Rand) *cycle {
	n := len(points)
	c := &cycle{points: points, leg: leg, rng: rng, near: make([][]int32, n), order: make([]int32, n), place: make([]int32, n), queued: make([]bool, n)}
	for i := range points {
		c.near[i], c.order[i] = spread(points, i, near[i]), int32(i)
		if leg != nil {
			slices.SortStableFunc(c.near[i], func(a, b int32) int { return cmp.Compare(leg(int32(i), a), leg(int32(i), b)) })
		}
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

func (c *cycle) dist(a, b int32) float64 {
	if c.leg != nil {
		return c.leg(a, b)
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

// reverse turns round the places from i to j, which may wrap.
func (c *cycle) reverse(i, j int32) {
	order, place, n := c.order, c.place, int32(len(c.order))
	for swaps := ((j-i+n)%n + 1) / 2; swaps > 0; swaps-- {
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
	if 2*((j-i+n)%n) > n {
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

// improve makes moves from the marked points until none gains, or stop says so.
func (c *cycle) improve(stop func() bool) {
	for count := 1; len(c.queue) > 0 && (stop == nil || count%256 != 0 || !stop()); count++ {
		v := c.queue[len(c.queue)-1]
		c.queue, c.queued[v] = c.queue[:len(c.queue)-1], false
		for _, w := range [2]int32{c.step(v, true), c.step(v, false)} {
			if c.deepen(v, w, c.dist(v, w), 0) {
				c.push(v)
				break
			}
		}
	}
}

// deepen has the edge from first to last broken, with gain in hand, and looks for a way to close the tour that keeps some.
func (c *cycle) deepen(first, last int32, gain float64, depth int) bool {
	type choice struct {
		join, cut int32
		gain      float64
	}
	var choices [5]choice
	count, forward := 0, c.step(first, true) == last
	for _, join := range c.near[last] {
		left := gain - c.dist(last, join)
		if left <= epsilon {
			break
		}
		cut := c.step(join, !forward)
		if join == first || cut == last || slices.Contains(c.added[:depth], [2]int32{min(join, cut), max(join, cut)}) {
			continue
		}
		candidate, i := choice{join, cut, left + c.dist(join, cut)}, min(count, breadth[depth]-1)
		if count == breadth[depth] && candidate.gain <= choices[i].gain {
			continue
		}
		for count = i + 1; i > 0 && choices[i-1].gain < candidate.gain; i-- {
			choices[i] = choices[i-1]
		}
		choices[i] = candidate
	}
	for _, ch := range choices[:count] {
		closed := ch.gain - c.dist(ch.cut, first)
		// A flip is the dear part, so one that cannot lead anywhere is not made.
		if closed <= epsilon && (depth+1 == maxDepth || ch.gain <= c.dist(ch.cut, c.near[ch.cut][0])) {
			continue
		}
		mark := len(c.flips)
		if c.step(first, true) == last {
			c.flip(last, ch.cut)
		} else {
			c.flip(ch.cut, last)
		}
		c.added[depth] = [2]int32{min(last, ch.join), max(last, ch.join)}
		if closed > epsilon {
			c.length -= closed
		}
		if closed > epsilon || c.deepen(first, ch.cut, ch.gain, depth+1) {
			c.push(last)
			c.push(ch.join)
			c.push(ch.cut)
			return true
		}
		c.undoTo(mark)
	}
	return false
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
