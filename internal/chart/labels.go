package chart

import (
	"slices"

	"petrel/planner/geom"
)

// Labels finds room for names on a picture of a size, whose corner is at zero.
type Labels struct {
	Size  geom.Point
	taken []box
}

type box struct{ centre, size geom.Point }

func (b box) overlaps(other box) bool {
	apart, room := b.centre.Sub(other.centre), b.size.Add(other.size).Scale(0.5)
	return max(apart.X, -apart.X) < room.X && max(apart.Y, -apart.Y) < room.Y
}

// Reserve keeps names off a box.
func (l *Labels) Reserve(centre, size geom.Point) { l.taken = append(l.taken, box{centre, size}) }

// Place gives the way from a point to the centre of its name, which stands a gap away. It is false if no side has room.
func (l *Labels) Place(at, size geom.Point, gap float64) (offset geom.Point, found bool) {
	x, y := size.X/2+gap, size.Y/2+gap
	for _, offset := range []geom.Point{{Y: y}, {Y: -y}, {X: x}, {X: -x}, {X: x - gap, Y: y}, {X: gap - x, Y: y}, {X: x - gap, Y: -y}, {X: gap - x, Y: -y}} {
		b := box{at.Add(offset), size}
		low, high := b.centre.Sub(size.Scale(0.5)), b.centre.Add(size.Scale(0.5))
		if low.X >= 0 && low.Y >= 0 && high.X <= l.Size.X && high.Y <= l.Size.Y && !slices.ContainsFunc(l.taken, b.overlaps) {
			l.taken = append(l.taken, b)
			return offset, true
		}
	}
	return geom.Point{}, false
}

// Shorten cuts a text to a number of characters, and marks the cut.
func Shorten(text string, most int) string {
	count := 0
	for i := range text {
		if count == most {
			return text[:i] + "…"
		}
		count++
	}
	return text
}
