package geom

import "math"

// Gap is how far the segment from a to b stays from the zone; 0 or less if it reaches it.
func (z *Zone) Gap(a, b Point) float64 {
	gap := z.Centre.SegmentDist(a, b) - z.RadiusM
	switch {
	case z.Ring == nil:
		return gap
	case gap <= 0 && z.Contains(a):
		return 0
	}
	return z.EdgeDist(a, b)
}

// Touch is the point of the zone that makes the way from a to b shortest, and whether the straight way already reaches it.
func (z *Zone) Touch(a, b Point) (p Point, straight bool) {
	if z.Ring != nil {
		return z.touchPolygon(a, b)
	}
	near := a.Lerp(b, z.Centre.Along(a, b))
	out := near.Sub(z.Centre)
	apart := out.Len()
	if apart <= z.RadiusM {
		return near, true
	} else if z.RadiusM == 0 {
		return z.Centre, false
	}
	// Newton's method on the angle, from the point nearest the segment.
	out = out.Scale(1 / apart)
	for range 3 {
		p = z.Centre.Add(out.Scale(z.RadiusM))
		fromA, fromB, along := p.Sub(a), p.Sub(b), out.Left()
		overA, overB := 1/(fromA.Len()+1e-12), 1/(fromB.Len()+1e-12)
		slopeA, slopeB := along.Dot(fromA)*overA, along.Dot(fromB)*overB
		curvature := z.RadiusM*((1-slopeA*slopeA)*overA+(1-slopeB*slopeB)*overB) - out.Dot(fromA)*overA - out.Dot(fromB)*overB
		step := -(slopeA + slopeB) / curvature
		if !(curvature > 0 && math.Abs(step) > 1e-5) {
			return p, false
		}
		out = out.Add(along.Scale(max(-0.5, min(0.5, step)))).Unit()
	}
	return z.Centre.Add(out.Scale(z.RadiusM)), false
}

func (z *Zone) touchPolygon(a, b Point) (best Point, straight bool) {
	// The middle of the first stretch inside keeps clear of the boundary's rounding.
	first, second := math.Inf(1), 1.0
	if z.Contains(a) {
		first = 0
	}
	least := math.Inf(1)
	for c, d := range z.Edges() {
		if t, crosses := Crossing(a, b, c, d); crosses {
			first, second = min(first, t), min(second, max(first, t))
		}
		// On the edge's line, the best point divides the feet of a and b as their heights do.
		edge := d.Sub(c)
		heightA, heightB := math.Abs(edge.Cross(a.Sub(c))), math.Abs(edge.Cross(b.Sub(c)))
		p := c.Lerp(d, a.Lerp(b, heightA/(heightA+heightB+1e-300)).Along(c, d))
		if way := a.Dist(p) + p.Dist(b); way < least {
			best, least = p, way
		}
	}
	if first > 1 {
		return best, false
	}
	if middle := a.Lerp(b, (first+second)/2); z.Contains(middle) {
		return middle, true
	}
	return a.Lerp(b, first), true
}

// Inset is the part of the zone at least marginM inside its boundary, or a simple part
// of that. A zone too thin for the margin gives its deepest point.
func (z Zone) Inset(marginM float64) Zone {
	if z.Ring == nil || marginM == 0 {
		z.RadiusM = max(0, z.RadiusM-marginM)
		return z
	}
	var corners []Point
	for i, p := range z.Ring {
		in, out := z.Sides(i)
		corners = append(corners, p.Add(mitre(in.Left(), out.Left()).Scale(marginM)))
	}
	inner := Polygon(corners)
	valid := len(inner.Ring) >= 3 && !inner.SelfCrossing()
	for a, b := range inner.Edges() {
		valid = valid && z.Contains(a) && z.EdgeDist(a, b) > marginM*0.99
	}
	if valid {
		return inner
	}
	return Zone{Centre: z.Deepest()}
}

// Sides are the unit directions of the polygon's sides into and out of a vertex.
func (z Zone) Sides(vertex int) (in, out Point) {
	n, p := len(z.Ring), z.Ring[vertex]
	return p.Sub(z.Ring[(vertex+n-1)%n]).Unit(), z.Ring[(vertex+1)%n].Sub(p).Unit()
}

// mitre is the offset at which two sides, each moved by its unit normal, meet.
func mitre(a, b Point) Point { return a.Add(b).Scale(1 / max(0.02, 1+a.Dot(b))) }

// Deepest is a point well inside the zone.
func (z Zone) Deepest() Point {
	if z.Ring == nil {
		return z.Centre
	}
	deepest, least := z.Ring[0], 0.0
	for _, p := range z.Lattice(z.RadiusM / 16) {
		if c := z.Clearance(p); c < least {
			deepest, least = p, c
		}
	}
	return deepest
}

// Lattice lists the centres of the grid's cells that lie in the zone.
func (z Zone) Lattice(gridM float64) (points []Point) {
	cell := func(v float64) float64 { return math.Floor(v / gridM) }
	for i := cell(z.Centre.X - z.RadiusM); i <= cell(z.Centre.X+z.RadiusM); i++ {
		for j := cell(z.Centre.Y - z.RadiusM); j <= cell(z.Centre.Y+z.RadiusM); j++ {
			if p := (Point{(i + 0.5) * gridM, (j + 0.5) * gridM}); z.Contains(p) {
				points = append(points, p)
			}
		}
	}
	return points
}

// Corner is a vertex of a line that runs round a zone.
type Corner struct {
	Point
	// Out is the unit outward direction, and HalfTurn half the line's turn there; it is 0 in a hollow.
	Out      Point
	HalfTurn float64
}

// Around is a closed line anticlockwise round the zone that keeps offsetM outside it, turning by at most
// stepRad at a vertex. A negative offset runs inside a polygon.
func (z Zone) Around(offsetM, stepRad float64) (corners []Corner) {
	fan := func(centre Point, radiusM, from, sweep float64) {
		count := math.Ceil(math.Abs(sweep) / stepRad)
		half := sweep / count / 2
		for i := range int(count) {
			out := Polar(1, from+half*float64(2*i+1))
			corners = append(corners, Corner{centre.Add(out.Scale(radiusM / math.Cos(half))), out, math.Abs(half)})
		}
	}
	if z.Ring == nil {
		fan(z.Centre, z.RadiusM+offsetM, 0, 2*math.Pi)
	}
	for i, p := range z.Ring {
		in, out := z.Sides(i)
		side := -math.Copysign(1, offsetM)
		before, after := in.Left().Scale(side), out.Left().Scale(side)
		if turn := math.Atan2(in.Cross(out), in.Dot(out)); turn*offsetM > 0 {
			fan(p, math.Abs(offsetM), before.Angle(), turn)
		} else {
			corners = append(corners, Corner{Point: p.Add(mitre(before, after).Scale(math.Abs(offsetM)))})
		}
	}
	return corners
}
