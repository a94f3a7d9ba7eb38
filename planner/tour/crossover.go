package tour

import (
	"math"
	"slices"
)

// links gives each point's two neighbours on a tour, in no order.
type links [][2]int32

// swap replaces one of a point's neighbours.
func (l links) swap(v, old, with int32) {
	if l[v][0] == old {
		l[v][0] = with
	} else {
		l[v][1] = with
	}
}

// walk writes the tour's points into order.
func (l links) walk(order []int32) {
	before, v := l[0][0], int32(0)
	for i := range order {
		order[i] = v
		before, v = v, l[v][0]+l[v][1]-before
	}
}

// change gives a point new neighbours.
type change struct {
	point int32
	links [2]int32
}

// crossover is edge assembly, after Nagata and Kobayashi. The edges that two parents do not share fall into rings
// that alternate between them. A child is the mother with one ring's edges from the father, and any loops joined up again.
type crossover struct {
	// cycle gives the costs and neighbours, and holds the mother's order.
	*cycle
	mother, child links
	touched       []int32

	// unshared holds each parent's edges that are in no ring yet.
	unshared [2]links
	// A ring lists its points; the edge after an even place is the mother's.
	rings      [][]int32
	ringPoints []int32
	trail      []int32
	// trailAt is a point's even and odd place on the trail, or none.
	trailAt [][2]int32

	// cuts are the places after which the mother is cut. Stretch i ends at cut i, and is part of a loop.
	cuts, loopOf, sizes []int32
	inLoop              []bool
	members             []int32
}

func newCrossover(c *cycle) *crossover {
	n := len(c.order)
	x := &crossover{cycle: c, child: make(links, n), unshared: [2]links{make(links, n), make(links, n)}, inLoop: make([]bool, n)}
	x.trailAt = slices.Repeat([][2]int32{{none, none}}, n)
	return x
}

// pair finds the rings of two parents.
func (x *crossover) pair(mother, father links) {
	x.mother = mother
	copy(x.child, mother)
	x.orderMother()
	x.members = x.members[:0]
	for v, m := range mother {
		f := father[v]
		if m == f || m[0] == f[1] && m[1] == f[0] {
			continue
		}
		x.unshared[0][v], x.unshared[1][v] = except(m, f), except(f, m)
		x.members = append(x.members, int32(v))
	}
	x.rings, x.ringPoints = x.rings[:0], x.ringPoints[:0]
	for _, v := range x.members {
		x.trace(v)
	}
}

func (x *crossover) orderMother() {
	x.mother.walk(x.order)
	for i, v := range x.order {
		x.place[v] = int32(i)
	}
}

// absorb changes the mother by every ring that shortens her and leaves one loop, and gives the gain.
func (x *crossover) absorb(mother, father links, stop func() bool) (gain float64) {
	x.pair(mother, father)
	for _, ring := range x.rings {
		gained, loops := x.exchange(ring)
		if gained <= epsilon || loops > 1 {
			continue
		}
		gain += gained
		for _, v := range ring {
			mother[v] = x.child[v]
		}
		if stop() {
			break
		}
		x.orderMother()
	}
	return gain
}

func except(these, those [2]int32) [2]int32 {
	for i, v := range these {
		if v == those[0] || v == those[1] {
			these[i] = none
		}
	}
	return these
}

// trace follows each parent's edges in turn from a point until it has none left, cutting off a ring whenever one closes.
func (x *crossover) trace(start int32) {
	x.trail = append(x.trail[:0], start)
	x.trailAt[start][0] = 0
	for len(x.trail) > 1 || x.unshared[0][start] != [2]int32{none, none} {
		last := len(x.trail) - 1
		v, edges := x.trail[last], x.unshared[last%2]
		next := max(edges[v][0], edges[v][1])
		if min(edges[v][0], edges[v][1]) != none {
			next = edges[v][x.rng.Uint32()%2]
		}
		edges.swap(v, next, none)
		edges.swap(next, v, none)
		first := int(x.trailAt[next][(last+1)%2])
		if first == none {
			x.trailAt[next][(last+1)%2] = int32(last + 1)
			x.trail = append(x.trail, next)
			continue
		}
		from := len(x.ringPoints)
		x.ringPoints = append(x.ringPoints, x.trail[first+first%2:]...)
		if first%2 == 1 {
			x.ringPoints = append(x.ringPoints, next)
		}
		x.rings = append(x.rings, x.ringPoints[from:])
		for i := first + 1; i <= last; i++ {
			x.trailAt[x.trail[i]][i%2] = none
		}
		x.trail = x.trail[:first+1]
	}
	x.trailAt[start][0] = none
}

// breed makes the child of a ring, and gives how much shorter it is than its mother; -Inf if its loops could not be joined.
func (x *crossover) breed(ring []int32) float64 {
	gain, loops := x.exchange(ring)
	for ; loops > 1 && !math.IsInf(gain, -1); loops-- {
		gain -= x.joinSmallestLoop()
	}
	return gain
}

// exchange makes the child a copy of the mother with the father's edges of a ring, which may leave it in several loops.
func (x *crossover) exchange(ring []int32) (gain float64, loops int) {
	for _, v := range x.touched {
		x.child[v] = x.mother[v]
	}
	x.touched, x.cuts = append(x.touched[:0], ring...), x.cuts[:0]
	for i := 0; i < len(ring); i += 2 {
		a, b, c := ring[i], ring[i+1], ring[(i+2)%len(ring)]
		gain += x.dist(a, b) - x.dist(b, c)
		x.child.swap(a, b, ring[(i+len(ring)-1)%len(ring)])
		x.child.swap(b, a, c)
		if x.step(a, true) != b {
			a = b
		}
		x.cuts = append(x.cuts, x.place[a])
	}
	slices.Sort(x.cuts)
	n := int32(len(x.order))
	x.loopOf, x.sizes = x.loopOf[:0], x.sizes[:0]
	for i, cut := range x.cuts {
		x.loopOf = append(x.loopOf, int32(i))
		x.sizes = append(x.sizes, (cut-x.cuts[(i+len(x.cuts)-1)%len(x.cuts)]+n)%n)
	}
	loops = len(x.cuts)
	for i := 1; i < len(ring); i += 2 {
		if x.unite(ring[i], ring[(i+1)%len(ring)]) {
			loops--
		}
	}
	return gain, loops
}

func (x *crossover) loop(stretch int) int32 {
	at := int32(stretch % len(x.cuts))
	for x.loopOf[at] != at {
		x.loopOf[at] = x.loopOf[x.loopOf[at]]
		at = x.loopOf[at]
	}
	return at
}

// unite makes one loop of two points' loops, and reports whether they were two.
func (x *crossover) unite(a, b int32) bool {
	i, _ := slices.BinarySearch(x.cuts, x.place[a])
	j, _ := slices.BinarySearch(x.cuts, x.place[b])
	kept, lost := x.loop(i), x.loop(j)
	if kept != lost {
		x.loopOf[lost] = kept
		x.sizes[kept] += x.sizes[lost]
		x.sizes[lost] = math.MaxInt32
	}
	return kept != lost
}

// joinSmallestLoop exchanges an edge of it with a near one of another loop, and gives what that adds; +Inf if none is near.
func (x *crossover) joinSmallestLoop() (added float64) {
	smallest := int32(slices.Index(x.sizes, slices.Min(x.sizes)))
	x.members = x.members[:0]
	for i, cut := range x.cuts {
		switch {
		case x.loop(i) != smallest:
		case i == 0:
			x.members = append(append(x.members, x.order[x.cuts[len(x.cuts)-1]+1:]...), x.order[:cut+1]...)
		default:
			x.members = append(x.members, x.order[x.cuts[i-1]+1:cut+1]...)
		}
	}
	for _, v := range x.members {
		x.inLoop[v] = true
	}
	added = math.Inf(1)
	var best [4]int32
	for _, a := range x.members {
		for _, to := range x.near[a] {
			if x.inLoop[to.point] {
				continue
			}
			for _, b := range x.child[a] {
				half := to.cost - x.dist(a, b)
				for _, d := range x.child[to.point] {
					open := half - x.dist(to.point, d)
					if cost := open + x.distIfUnder(b, d, added-open); cost < added {
						added, best = cost, [4]int32{a, b, to.point, d}
					}
				}
			}
		}
	}
	for _, v := range x.members {
		x.inLoop[v] = false
	}
	if !math.IsInf(added, 1) {
		a, b, c, d := best[0], best[1], best[2], best[3]
		x.child.swap(a, b, c)
		x.child.swap(b, a, d)
		x.child.swap(c, d, a)
		x.child.swap(d, c, b)
		x.touched = append(x.touched, best[:]...)
		x.unite(a, c)
	}
	return added
}

// changes appends how the child differs from its mother.
func (x *crossover) changes(to []change) []change {
	slices.Sort(x.touched)
	x.touched = slices.Compact(x.touched)
	for _, v := range x.touched {
		to = append(to, change{v, x.child[v]})
	}
	return to
}
