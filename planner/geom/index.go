package geom

import (
	"cmp"
	"iter"
	"math"
	"slices"
)

// bound is a box round one item, or round all the bounds that follow it up to skip.
type bound struct {
	centre, half Point
	item, skip   int32
}

// boxTree is a hierarchy of boxes in depth-first order, so that a query needs no stack.
type boxTree []bound

const noItem = -1

func boundOf(item int, points ...Point) bound {
	low, high := Bounds(points)
	// The slack keeps rounding from losing an item that lies on the box's edge.
	const slackM = 1e-6
	return bound{centre: low.Lerp(high, 0.5), half: high.Sub(low).Scale(0.5).Add(Point{slackM, slackM}), item: int32(item)}
}

// with appends a tree of leaves. Those along a ring are near their neighbours already; scattered ones are sorted.
func (t boxTree) with(leaves []bound, scattered bool) boxTree {
	if len(leaves) == 0 {
		return t
	}
	root := len(t)
	t = append(t, leaves[0])
	if len(leaves) > 1 {
		if scattered {
			sortAlongLongerSide(leaves)
		}
		t = t.with(leaves[:len(leaves)/2], scattered).with(leaves[len(leaves)/2:], scattered)
		a := t[root+1]
		b := t[a.skip]
		t[root] = boundOf(noItem, a.centre.Sub(a.half), a.centre.Add(a.half), b.centre.Sub(b.half), b.centre.Add(b.half))
	}
	t[root].skip = int32(len(t))
	return t
}

func sortAlongLongerSide(leaves []bound) {
	low, high := leaves[0].centre, leaves[0].centre
	for _, leaf := range leaves {
		low, high = Bounds([]Point{low, high, leaf.centre})
	}
	axis := Point{X: 1}
	if high.Y-low.Y > high.X-low.X {
		axis = Point{Y: 1}
	}
	slices.SortFunc(leaves, func(a, b bound) int { return cmp.Compare(a.centre.Dot(axis), b.centre.Dot(axis)) })
}

// along yields every item whose box comes within marginM of the segment from a to b, and perhaps a few more.
func (t boxTree) along(a, b Point, marginM float64) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		middle, half := a.Lerp(b, 0.5), b.Sub(a).Scale(0.5)
		wide, tall := math.Abs(half.X), math.Abs(half.Y)
		for i := 0; i < len(t); {
			n := &t[i]
			d := n.centre.Sub(middle)
			x, y := n.half.X+marginM, n.half.Y+marginM
			if math.Abs(d.X) > x+wide || math.Abs(d.Y) > y+tall || math.Abs(d.Cross(half)) > x*tall+y*wide {
				i = int(n.skip)
				continue
			}
			if n.item != noItem && !yield(n.item) {
				return
			}
			i++
		}
	}
}

// grazing yields every item whose box holds a point from which a line could bend round c.
func (t boxTree) grazing(c *corner) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for i := 0; i < len(t); {
			n := &t[i]
			d := n.centre.Sub(c.at)
			outward := math.Abs(d.Dot(c.out)) - math.Abs(c.out.X)*n.half.X - math.Abs(c.out.Y)*n.half.Y
			farthest := Point{math.Abs(d.X), math.Abs(d.Y)}.Add(n.half)
			if outward > 0 && outward*outward > c.sinHalf*c.sinHalf*farthest.Dot(farthest) {
				i = int(n.skip)
				continue
			}
			if n.item != noItem && !yield(n.item) {
				return
			}
			i++
		}
	}
}
