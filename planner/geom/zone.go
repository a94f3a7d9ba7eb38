package geom

import (
	"iter"
	"math"
	"slices"
)

// Zone is a disc, or a simple polygon if Ring is set. A disc of no radius is a point.
type Zone struct {
	// Centre and RadiusM of a polygon are those of a disc that holds it.
	Centre  Point
	RadiusM float64
	// Ring runs anticlockwise, without repeating its first vertex.
	Ring []Point
}

// Polygon makes a zone of vertices in either order, closed or not.
func Polygon(vertices []Point) Zone {
	ring := slices.Compact(slices.Clone(vertices))
	if len(ring) > 1 && ring[0] == ring[len(ring)-1] {
		ring = ring[:len(ring)-1]
	}
	z := Zone{Ring: ring}
	if z.AreaM2() < 0 {
		slices.Reverse(ring)
	}
	low, high := Bounds(ring)
	z.Centre = low.Lerp(high, 0.5)
	for _, p := range ring {
		z.RadiusM = max(z.RadiusM, p.Dist(z.Centre))
	}
	return z
}

// Bounds is the box round points.
func Bounds(points []Point) (low, high Point) {
	low, high = Point{math.Inf(1), math.Inf(1)}, Point{math.Inf(-1), math.Inf(-1)}
	for _, p := range points {
		low, high = Point{min(low.X, p.X), min(low.Y, p.Y)}, Point{max(high.X, p.X), max(high.Y, p.Y)}
	}
	return low, high
}

// Edges yields a polygon's sides.
func (z Zone) Edges() iter.Seq2[Point, Point] {
	return func(yield func(a, b Point) bool) {
		for i, a := range z.Ring {
			if !yield(a, z.Ring[(i+1)%len(z.Ring)]) {
				return
			}
		}
	}
}

// AreaM2 is a polygon's area.
func (z Zone) AreaM2() float64 {
	twice := 0.0
	for a, b := range z.Edges() {
		twice += a.Sub(z.Ring[0]).Cross(b.Sub(z.Ring[0]))
	}
	return twice / 2
}

// SelfCrossing reports whether two of a polygon's sides cross.
func (z Zone) SelfCrossing() bool {
	n := len(z.Ring)
	for i := range n {
		for j := i + 2; j < n && (j+1)%n != i; j++ {
			const touch = 1e-9
			t, crosses := Crossing(z.Ring[i], z.Ring[i+1], z.Ring[j], z.Ring[(j+1)%n])
			if crosses && t > touch && t < 1-touch {
				return true
			}
		}
	}
	return false
}

// Nearest is the boundary point nearest p.
func (z Zone) Nearest(p Point) Point {
	if z.Ring == nil {
		if p == z.Centre {
			p.X++
		}
		return z.Centre.Add(p.Sub(z.Centre).Unit().Scale(z.RadiusM))
	}
	nearest, least := p, math.Inf(1)
	for a, b := range z.Edges() {
		q := a.Lerp(b, p.Along(a, b))
		if d := q.Sub(p); d.Dot(d) < least {
			nearest, least = q, d.Dot(d)
		}
	}
	return nearest
}

// Contains reports whether p is inside.
func (z Zone) Contains(p Point) bool {
	if d := p.Sub(z.Centre); z.Ring == nil || d.Dot(d) > z.RadiusM*z.RadiusM {
		return d.Dot(d) <= z.RadiusM*z.RadiusM
	}
	inside := false
	for a, b := range z.Edges() {
		if (a.Y > p.Y) != (b.Y > p.Y) && p.X < a.X+(p.Y-a.Y)*(b.X-a.X)/(b.Y-a.Y) {
			inside = !inside
		}
	}
	return inside
}

// Clearance is the distance from p to the boundary, negative inside.
func (z Zone) Clearance(p Point) float64 {
	if z.Ring == nil {
		return p.Dist(z.Centre) - z.RadiusM
	}
	if z.Contains(p) {
		return -p.Dist(z.Nearest(p))
	}
	return p.Dist(z.Nearest(p))
}

// EdgeDist is the least distance between a polygon's boundary and the segment from a to b.
func (z Zone) EdgeDist(a, b Point) float64 {
	least := math.Inf(1)
	for c, d := range z.Edges() {
		if _, crosses := Crossing(a, b, c, d); crosses {
			return 0
		}
		least = min(least, a.SegmentDist(c, d), b.SegmentDist(c, d), c.SegmentDist(a, b))
	}
	return least
}

// Outline is the boundary as a closed line, for drawing.
func (z Zone) Outline() []Point {
	if z.Ring != nil {
		return append(slices.Clone(z.Ring), z.Ring[0])
	}
	const sides = 48
	outline := make([]Point, sides+1)
	for i := range outline {
		outline[i] = z.Centre.Add(Polar(z.RadiusM, 2*math.Pi*float64(i%sides)/sides))
	}
	return outline
}
