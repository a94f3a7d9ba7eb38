package outline

import (
	"cmp"
	"math"
	"slices"

	"petrel/planner/geom"
)

const (
	// gridM keeps strips wide enough for the order of the segments in them to be certain.
	gridM = 0.001
	// padM keeps a part's two sides apart where it comes to a point.
	padM      = 0.01
	maxStrips = 200_000
)

func snap(x float64) float64 { return math.Round(x/gridM) * gridM }

func (s *segment) at(x float64) geom.Point {
	return geom.Point{X: x, Y: s.west.Lerp(s.east, (x-s.west.X)/(s.east.X-s.west.X)).Y}
}

// part is a polygon that each north-south line meets once, and so is simple.
type part struct {
	south, north         Ring
	southSide, northSide *segment
}

// slice sweeps from west to east over the ground that edge winds round anticlockwise and no hole clockwise.
// Between two corners or crossings that ground is a stack of trapezia, each of which lengthens a part or begins one.
func slice(edge Ring, holes []Ring) ([]Ring, error) {
	segments := segmentsOf(edge, false)
	for _, hole := range holes {
		segments = append(segments, segmentsOf(hole, true)...)
	}
	var cuts []float64
	for i := range segments {
		s := &segments[i]
		s.west.X = snap(s.west.X)
		s.east.X = snap(s.east.X)
		cuts = append(cuts, s.west.X, s.east.X)
	}
	segments = slices.DeleteFunc(segments, func(s segment) bool { return s.west.X == s.east.X })
	complete := meetings(segments, func(_, _ *segment, at geom.Point) bool {
		// The strips beside a crossing are a grid step wide, so rounding it cannot misplace more ground than that.
		x := snap(at.X)
		if math.Abs(x-at.X) > 1e-9 {
			cuts = append(cuts, snap(x+math.Copysign(gridM, at.X-x)))
		}
		cuts = append(cuts, x)
		return len(cuts) < maxStrips
	})
	if !complete {
		return nil, ErrIntricate
	}
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)

	var all, open []*part
	var active []*segment
	steps := 0
	for i := 1; i < len(cuts); i++ {
		west, east := cuts[i-1], cuts[i]
		active = slices.DeleteFunc(active, func(s *segment) bool { return s.east.X <= west })
		for len(segments) > 0 && segments[0].west.X <= west {
			active = append(active, &segments[0])
			segments = segments[1:]
		}
		steps += len(active)
		if steps > maxSteps/4 {
			return nil, ErrIntricate
		}
		var next []*part
		for _, sides := range stack(active, (west+east)/2) {
			south, north := sides[0].at(west), sides[1].at(west)
			for len(open) > 0 && open[0].northSide.at(west).Y <= south.Y {
				open = open[1:]
			}
			p := &part{}
			if len(open) > 0 && min(open[0].northSide.at(west).Y, north.Y) > max(open[0].southSide.at(west).Y, south.Y) {
				p = open[0]
				open = open[1:]
			} else {
				all = append(all, p)
			}
			p.lengthen(sides[0], sides[1], west, east)
			next = append(next, p)
		}
		open = next
	}
	rings := make([]Ring, len(all))
	for i, p := range all {
		slices.Reverse(p.north)
		rings[i] = append(p.south, p.north...)
	}
	return rings, nil
}

// stack gives the south and north sides of each stretch of ground on a north-south line.
func stack(active []*segment, x float64) (stretches [][2]*segment) {
	slices.SortFunc(active, func(a, b *segment) int { return cmp.Compare(a.at(x).Y, b.at(x).Y) })
	var south *segment
	edgeTurns, holeTurns := 0, 0
	for _, s := range active {
		if s.hole {
			holeTurns += s.turn
		} else {
			edgeTurns += s.turn
		}
		inside := edgeTurns > 0 && holeTurns >= 0
		if inside && south == nil {
			south = s
		} else if !inside && south != nil {
			// Clipping leaves sides that lie on one another, with no ground between.
			if s.at(x).Dist(south.at(x)) > gridM*(1+math.Abs((s.east.Y-s.west.Y)/(s.east.X-s.west.X))) {
				stretches = append(stretches, [2]*segment{south, s})
			}
			south = nil
		}
	}
	return stretches
}

func (p *part) lengthen(south, north *segment, west, east float64) {
	ends := func(x float64) (low, high geom.Point) {
		a, b := south.at(x).Y, north.at(x).Y
		return geom.Point{X: x, Y: min(a, b) - padM}, geom.Point{X: x, Y: max(a, b) + padM}
	}
	southWest, northWest := ends(west)
	southEast, northEast := ends(east)
	p.south = extend(p.south, southWest, southEast)
	p.north = extend(p.north, northWest, northEast)
	p.southSide = south
	p.northSide = north
}

// extend adds a side to a chain, without a corner where it runs straight on.
func extend(chain Ring, from, to geom.Point) Ring {
	const sameM = 1e-6
	last := len(chain) - 1
	switch {
	case last < 0 || chain[last].Dist(from) > sameM:
		return append(chain, from, to)
	case from.SegmentDist(chain[last-1], to) < sameM/100:
		return append(chain[:last], to)
	}
	return append(chain, to)
}
