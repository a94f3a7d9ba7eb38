// Package outline turns an area as a map draws it, with holes, crossings and any number of corners,
// into a few simple polygons that cover it. It errs only outwards, but for a millimetre of rounding.
package outline

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"petrel/planner/geom"
)

// Ring is a closed line in metres, in either direction.
type Ring = []geom.Point

// ErrIntricate is for an area that would take too long to cut.
var ErrIntricate = errors.New("has too many corners or crossings")

// Window is the part of the plane that matters, and how closely.
type Window struct {
	// RadiusM is that of a disc about the origin. Parts reach at most Overhang times as far.
	RadiusM float64
	// SlackM is how far an edge may move outwards, at a distance from the origin.
	SlackM func(distanceM float64) float64
}

const (
	windowSides = 16
	// Overhang is a little over 1/cos(π/windowSides).
	Overhang = 1.02
)

// Cover gives simple polygons, which may abut or overlap, for what lies inside edge and outside the holes.
// Whatever a self-crossing edge winds round is inside.
func (w Window) Cover(edge Ring, holes []Ring) ([]Ring, error) {
	edge = geom.Polygon(edge).Ring
	var shrunk []Ring
	for _, hole := range holes {
		hole = geom.Polygon(hole).Ring
		slices.Reverse(hole)
		if hole = w.clip(w.grow(hole)); len(hole) > 2 {
			shrunk = append(shrunk, hole)
		}
	}
	edges := []Ring{edge}
	if !Simple(edge) {
		// Its lobes may run either way round.
		reversed := slices.Clone(edge)
		slices.Reverse(reversed)
		edges = append(edges, reversed)
	}
	var parts []Ring
	for _, ring := range edges {
		ring = w.clip(w.grow(ring))
		if len(ring) < 3 {
			continue
		}
		if len(edges) == 1 && shrunk == nil && Simple(ring) && (geom.Zone{Ring: ring}).AreaM2() > 1e-3 {
			return []Ring{ring}, nil
		}
		more, err := slice(ring, shrunk)
		if err != nil {
			return nil, err
		}
		parts = append(parts, more...)
	}
	return parts, nil
}

// grow drops corners by moving a ring only to its right. Each step adds a triangle, so no point's winding number
// falls: an anticlockwise ring gains ground and a clockwise one loses it, even if it comes to cross itself.
func (w Window) grow(ring Ring) Ring {
	const fewCorners = 16
	if len(ring) <= fewCorners {
		return ring
	}
	corners := make([]corner, len(ring))
	for i, p := range ring {
		corners[i].Point = p
	}
	// The smallest steps come first, as they leave the most slack for others.
	for _, share := range []float64{1.0 / 64, 1.0 / 16, 1.0 / 4, 1.0 / 2, 1} {
		for before := math.MaxInt; len(corners) < before-before/100 && len(corners) > 4; {
			before = len(corners)
			corners = w.growOnce(corners, share)
		}
	}
	grown := make(Ring, len(corners))
	for i, c := range corners {
		grown[i] = c.Point
	}
	return grown
}

type corner struct {
	geom.Point
	// movedM bounds how far the side that arrives here lies from the ring as it was drawn.
	movedM float64
}

// growOnce works in place, and keeps the first and last corners.
func (w Window) growOnce(in []corner, share float64) []corner {
	allowed := func(movedM float64, a, b, c geom.Point) bool {
		var origin geom.Point
		return movedM <= share*w.SlackM(min(origin.SegmentDist(a, b), origin.SegmentDist(b, c), origin.SegmentDist(a, c)))
	}
	out := in[:1]
	i := 1
	for ; i+2 < len(in); i++ {
		a, b, c, d := out[len(out)-1], in[i], in[i+1], in[i+2]
		ab, bc, cd := b.Sub(a.Point), c.Sub(b.Point), d.Sub(c.Point)
		if ab.Cross(bc) <= 0 {
			// Bridge a dent.
			c.movedM = max(b.movedM, c.movedM) + min(b.SegmentDist(a.Point, c.Point), a.Dist(c.Point)/2)
			if allowed(c.movedM, a.Point, b.Point, c.Point) {
				b = c
				i++
			}
		} else if bc.Cross(cd) > 0 && ab.Cross(cd) > 0 {
			// Lengthen the sides before and after a short one until they meet.
			tip := b.Add(ab.Scale(bc.Cross(cd) / ab.Cross(cd)))
			movedM := c.movedM + tip.SegmentDist(b.Point, c.Point)
			if allowed(movedM, b.Point, tip, c.Point) {
				b = corner{tip, max(b.movedM, movedM)}
				in[i+2].movedM = max(d.movedM, movedM)
				i++
			}
		}
		out = append(out, b)
	}
	return append(out, in[i:]...)
}

// clip keeps every winding number inside the window.
func (w Window) clip(ring Ring) Ring {
	for side := range windowSides {
		out := geom.Polar(1, 2*math.Pi*float64(side)/windowSides)
		if !slices.ContainsFunc(ring, func(p geom.Point) bool { return p.Dot(out) > w.RadiusM }) {
			continue
		}
		var kept Ring
		for a, b := range (geom.Zone{Ring: ring}).Edges() {
			beyondA, beyondB := a.Dot(out)-w.RadiusM, b.Dot(out)-w.RadiusM
			if beyondA <= 0 {
				kept = append(kept, a)
			}
			if beyondA*beyondB < 0 {
				kept = append(kept, a.Lerp(b, beyondA/(beyondA-beyondB)))
			}
		}
		ring = kept
	}
	return ring
}

// segment runs from west to east.
type segment struct {
	west, east geom.Point
	// index is its place in its ring.
	index int
	// turn is what passing it northwards adds to the winding number.
	turn int
	hole bool
}

func segmentsOf(ring Ring, hole bool) []segment {
	segments := make([]segment, len(ring))
	for i, a := range ring {
		b := ring[(i+1)%len(ring)]
		segments[i] = segment{a, b, i, 1, hole}
		if a.X > b.X {
			segments[i] = segment{b, a, i, -1, hole}
		}
	}
	return segments
}

// maxSteps bounds the pairs of segments, or of segments and strips, that one ring may cost.
const maxSteps = 20_000_000

// meetings sorts segments, and calls meet for each pair that cross or touch. It is false if meet was, or if it gave up.
func meetings(segments []segment, meet func(a, b *segment, at geom.Point) bool) bool {
	slices.SortFunc(segments, func(a, b segment) int { return cmp.Compare(a.west.X, b.west.X) })
	steps := 0
	for i := range segments {
		a := &segments[i]
		for j := i + 1; j < len(segments) && segments[j].west.X <= a.east.X; j++ {
			b := &segments[j]
			steps++
			t, crosses := geom.Crossing(a.west, a.east, b.west, b.east)
			if steps > maxSteps || crosses && !meet(a, b, a.west.Lerp(a.east, t)) {
				return false
			}
		}
	}
	return true
}

// Simple is true only of a ring that neither crosses nor touches itself. The ring must repeat no corner.
func Simple(ring Ring) bool {
	return meetings(segmentsOf(ring, false), func(a, b *segment, _ geom.Point) bool {
		apart := max(a.index, b.index) - min(a.index, b.index)
		return apart == 1 || apart == len(ring)-1
	})
}
