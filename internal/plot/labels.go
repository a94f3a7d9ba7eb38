package plot

import (
	"slices"

	"petrel/planner/geom"
)

// labelRoom finds room for names on a picture of a size, whose corner is at zero.
type labelRoom struct {
	Size  geom.Point
	taken []box
	lines [][]geom.Point
}

type box struct{ centre, size geom.Point }

func (b box) corners() (low, high geom.Point) {
	return b.centre.Sub(b.size.Scale(0.5)), b.centre.Add(b.size.Scale(0.5))
}

func (b box) overlaps(other box) bool {
	apart, room := b.centre.Sub(other.centre), b.size.Add(other.size).Scale(0.5)
	return max(apart.X, -apart.X) < room.X && max(apart.Y, -apart.Y) < room.Y
}

// Reserve keeps names off a box.
func (l *labelRoom) Reserve(centre, size geom.Point) { l.taken = append(l.taken, box{centre, size}) }

// Avoid keeps names off a line, where they have another place.
func (l *labelRoom) Avoid(line []geom.Point) { l.lines = append(l.lines, line) }

// Place gives the way from a point to the centre of its name, which stands a gap away. It is false if no side has room.
func (l *labelRoom) Place(at, size geom.Point, gap float64) (offset geom.Point, found bool) {
	x, y := size.X/2+gap, size.Y/2+gap
	sides := []geom.Point{{Y: y}, {Y: -y}, {X: x}, {X: -x}, {X: x - gap/2, Y: y},
		{X: gap/2 - x, Y: y}, {X: x - gap/2, Y: -y}, {X: gap/2 - x, Y: -y}}
	sides = slices.DeleteFunc(sides, func(side geom.Point) bool { return !l.free(box{at.Add(side), size}) })
	if len(sides) == 0 {
		return offset, false
	}
	offset = sides[max(0, slices.IndexFunc(sides, func(side geom.Point) bool { return !l.crossed(box{at.Add(side), size}) }))]
	l.Reserve(at.Add(offset), size)
	return offset, true
}

func (l *labelRoom) free(b box) bool {
	low, high := b.corners()
	return low.X >= 0 && low.Y >= 0 && high.X <= l.Size.X && high.Y <= l.Size.Y && !slices.ContainsFunc(l.taken, b.overlaps)
}

// crossed goes by the box's diagonals, one of which any line through it must cut.
func (l *labelRoom) crossed(b box) bool {
	low, high := b.corners()
	for _, line := range l.lines {
		for i := 1; i < len(line); i++ {
			_, rising := geom.Crossing(line[i-1], line[i], low, high)
			_, falling := geom.Crossing(line[i-1], line[i], geom.Point{X: low.X, Y: high.Y}, geom.Point{X: high.X, Y: low.Y})
			if rising || falling {
				return true
			}
		}
	}
	return false
}
