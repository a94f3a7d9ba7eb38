package tour

import (
	"cmp"
	"math"
	"slices"

	"petrel/planner/geom"
)

// Neighbours lists, for each point, up to count others, nearest first. The result depends on the points alone.
func Neighbours(points []geom.Point, count int) [][]int32 {
	t := kdTree{points: points, order: make([]int32, len(points)), count: min(count, len(points)-1)}
	for i := range t.order {
		t.order[i] = int32(i)
	}
	t.build(t.order, 0)
	lists, store := make([][]int32, len(points)), make([]int32, 0, len(points)*t.count)
	for i := range points {
		t.from, t.found = int32(i), t.found[:0]
		t.search(t.order, 0)
		for _, f := range t.found {
			store = append(store, f.index)
		}
		lists[i] = store[len(store)-len(t.found):]
	}
	return lists
}

// kdTree is implicit in order: the middle of each range splits it, by x and y in turn.
// gonum's tree picks random pivots, which would make plans differ from run to run.
type kdTree struct {
	points []geom.Point
	order  []int32
	count  int
	from   int32
	found  []neighbour
}

type neighbour struct {
	index   int32
	squared float64
}

func (t *kdTree) coordinate(i int32, depth int) float64 {
	if depth%2 == 0 {
		return t.points[i].X
	}
	return t.points[i].Y
}

func (t *kdTree) build(part []int32, depth int) {
	if len(part) > 1 {
		slices.SortFunc(part, func(a, b int32) int { return cmp.Compare(t.coordinate(a, depth), t.coordinate(b, depth)) })
		t.build(part[:len(part)/2], depth+1)
		t.build(part[len(part)/2+1:], depth+1)
	}
}

func (t *kdTree) worst() float64 {
	if len(t.found) < t.count {
		return math.Inf(1)
	}
	return t.found[t.count-1].squared
}

func (t *kdTree) search(part []int32, depth int) {
	if len(part) == 0 || t.count == 0 {
		return
	}
	middle, near, far := part[len(part)/2], part[:len(part)/2], part[len(part)/2+1:]
	beyond := t.coordinate(t.from, depth) - t.coordinate(middle, depth)
	if beyond > 0 {
		near, far = far, near
	}
	t.search(near, depth+1)
	if d := t.points[middle].Sub(t.points[t.from]); middle != t.from && d.Dot(d) < t.worst() {
		t.found = append(t.found[:min(len(t.found), t.count-1)], neighbour{middle, d.Dot(d)})
		for i := len(t.found) - 1; i > 0 && t.found[i].squared < t.found[i-1].squared; i-- {
			t.found[i], t.found[i-1] = t.found[i-1], t.found[i]
		}
	}
	if beyond*beyond < t.worst() {
		t.search(far, depth+1)
	}
}

// spread appends a point's few nearest neighbours and the two nearest in each quadrant, so that moves can leave a cluster.
func spread(kept []int32, points []geom.Point, i int, near []int32) []int32 {
	const always, perQuadrant = 5, 2
	var counts [4]int
	for rank, j := range near {
		d, quadrant := points[j].Sub(points[i]), 0
		if d.X < 0 {
			quadrant++
		}
		if d.Y < 0 {
			quadrant += 2
		}
		if counts[quadrant]++; rank < always || counts[quadrant] <= perQuadrant {
			kept = append(kept, j)
		}
	}
	return kept
}
