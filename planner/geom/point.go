// Package geom is the planner's flat geometry, in metres east and north of home.
package geom

import "math"

// Point is a position or a vector.
type Point struct {
	X float64 `json:"x_m"`
	Y float64 `json:"y_m"`
}

// Add is p + q.
func (p Point) Add(q Point) Point { return Point{p.X + q.X, p.Y + q.Y} }

// Sub is p − q.
func (p Point) Sub(q Point) Point { return Point{p.X - q.X, p.Y - q.Y} }

// Scale is k·p.
func (p Point) Scale(k float64) Point { return Point{p.X * k, p.Y * k} }

// Dot is the scalar product.
func (p Point) Dot(q Point) float64 { return p.X*q.X + p.Y*q.Y }

// Cross is positive when q points to the left of p.
func (p Point) Cross(q Point) float64 { return p.X*q.Y - p.Y*q.X }

// Len avoids math.Hypot, whose overflow care costs several times as much.
func (p Point) Len() float64 { return math.Sqrt(p.X*p.X + p.Y*p.Y) }

// Dist is the distance to q.
func (p Point) Dist(q Point) float64 { return p.Sub(q).Len() }

// Unit has length 1, or 0 if p has.
func (p Point) Unit() Point {
	if length := p.Len(); length > 0 {
		return p.Scale(1 / length)
	}
	return p
}

// Left is p turned a quarter anticlockwise.
func (p Point) Left() Point { return Point{-p.Y, p.X} }

// Lerp is the point a share t of the way to q.
func (p Point) Lerp(q Point, t float64) Point { return Point{p.X + t*(q.X-p.X), p.Y + t*(q.Y-p.Y)} }

// Angle is anticlockwise from east, in radians.
func (p Point) Angle() float64 { return math.Atan2(p.Y, p.X) }

// Polar is the vector of a length and Angle.
func Polar(length, angle float64) Point {
	sin, cos := math.Sincos(angle)
	return Point{length * cos, length * sin}
}

// Along is the share of the way from a to b of the segment's point nearest p.
func (p Point) Along(a, b Point) float64 {
	d := b.Sub(a)
	along, squared := p.Sub(a).Dot(d), d.Dot(d)
	switch {
	case along <= 0:
		return 0
	case along >= squared:
		return 1
	}
	return along / squared
}

// SegmentDist is the distance to the segment from a to b.
func (p Point) SegmentDist(a, b Point) float64 { return p.Dist(a.Lerp(b, p.Along(a, b))) }

// Crossing is the share of the way from a to b at which the segment meets the one from c to d.
func Crossing(a, b, c, d Point) (t float64, ok bool) {
	u, v := b.Sub(a), d.Sub(c)
	denominator := u.Cross(v)
	if denominator == 0 {
		return 0, false
	}
	t, s := c.Sub(a).Cross(v)/denominator, c.Sub(a).Cross(u)/denominator
	return t, t >= 0 && t <= 1 && s >= 0 && s <= 1
}

// Chord is where the line from a to b is inside a circle, as shares of the way from a to b.
func Chord(a, b, centre Point, radiusM float64) (from, to float64, ok bool) {
	d := b.Sub(a)
	squared := d.Dot(d)
	if squared == 0 {
		return 0, 0, false
	}
	middle, beside := centre.Sub(a).Dot(d)/squared, centre.Sub(a).Cross(d)
	half := (radiusM*radiusM - beside*beside/squared) / squared
	if half < 0 {
		return 0, 0, false
	}
	return middle - math.Sqrt(half), middle + math.Sqrt(half), true
}
