package survey

import (
	"cmp"
	"math"
	"slices"

	"petrel/planner/geom"
)

// Strip is all that lies within RadiusM of a segment.
type Strip struct {
	From, To geom.Point
	RadiusM  float64
}

// Ground is what is to be covered. Its rings run anticlockwise.
type Ground struct {
	// Areas may overlap. Each hole lies in one of them, and takes nothing from another.
	Areas, Holes [][]geom.Point
	// Nothing is wanted in Zones or Strips, or outside Fence unless that is nil.
	Zones  [][]geom.Point
	Strips []Strip
	Fence  []geom.Point
}

// span is a stretch of a row.
type span struct{ from, to float64 }

// frame has its x axis along a unit vector.
type frame geom.Point

func (f frame) in(p geom.Point) geom.Point {
	return geom.Point{X: geom.Point(f).Dot(p), Y: geom.Point(f).Cross(p)}
}

func (f frame) out(p geom.Point) geom.Point {
	return geom.Point(f).Scale(p.X).Add(geom.Point(f).Left().Scale(p.Y))
}

// rows are evenly spaced lines along a frame's x axis, the first half a step above lowM.
type rows struct {
	frame
	lowM, stepM float64
	count       int
}

func (r rows) y(row int) float64 { return r.lowM + (float64(row)+0.5)*r.stepM }

// between gives the rows from one y up to another, the last excluded.
func (r rows) between(lowM, highM float64) (first, end int) {
	index := func(y float64) int { return int(max(0, min(float64(r.count), math.Ceil((y-r.lowM)/r.stepM-0.5)))) }
	return index(lowM), index(highM)
}

// across is the range of y that the areas take in a frame.
func (g *Ground) across(f frame) (lowM, highM float64) {
	lowM, highM = math.Inf(1), math.Inf(-1)
	for _, ring := range g.Areas {
		for _, p := range ring {
			y := f.in(p).Y
			lowM, highM = min(lowM, y), max(highM, y)
		}
	}
	return lowM, highM
}

// edge is where a row enters or leaves a shape. Ground is wanted where the weights so far sum to more than 0.
type edge struct {
	x      float64
	weight int32
	row    int32
}

// veto outweighs any number of areas that a job may lay on one place.
const veto = 1 << 17

// scan gives the wanted spans of each row, in order.
func (g *Ground) scan(r rows) [][]span {
	edges := make([]edge, 0, 2*r.count)
	edges = r.crossRings(edges, 1, g.Areas...)
	edges = r.crossRings(edges, -1, g.Holes...)
	edges = r.crossRings(edges, -veto, g.Zones...)
	edges = r.crossRings(edges, veto, g.Fence)
	for _, s := range g.Strips {
		shape := r.capsule(s)
		for row := shape.first; row < shape.end; row++ {
			if cut := shape.at(r.y(row)); cut.from < cut.to {
				edges = append(edges, edge{cut.from, -veto, int32(row)}, edge{cut.to, veto, int32(row)})
			}
		}
	}
	slices.SortFunc(edges, func(a, b edge) int {
		if a.row != b.row {
			return int(a.row - b.row)
		}
		return cmp.Compare(a.x, b.x)
	})
	var sum int64
	if g.Fence != nil {
		sum = -veto
	}
	wanted := make([][]span, r.count)
	for i, e := range edges {
		const leastM = 1e-6
		if sum > 0 && e.x-edges[i-1].x > leastM {
			wanted[e.row] = append(wanted[e.row], span{edges[i-1].x, e.x})
		}
		sum += int64(e.weight)
	}
	return wanted
}

func (r rows) crossRings(edges []edge, weight int32, rings ...[]geom.Point) []edge {
	for _, ring := range rings {
		for a, b := range (geom.Zone{Ring: ring}).Edges() {
			a, b = r.in(a), r.in(b)
			signed := weight
			if a.Y < b.Y {
				signed = -weight
			}
			first, end := r.between(min(a.Y, b.Y), max(a.Y, b.Y))
			for row := first; row < end; row++ {
				edges = append(edges, edge{a.X + (r.y(row)-a.Y)*(b.X-a.X)/(b.Y-a.Y), signed, int32(row)})
			}
		}
	}
	return edges
}

// capsule is a strip in the frame of some rows, From lowest, with the rows that it meets.
type capsule struct {
	Strip
	first, end int
	// slope is x over y along it, and side leads from its middle to its right edge.
	slope float64
	side  geom.Point
}

func (r rows) capsule(s Strip) capsule {
	c := capsule{Strip: Strip{r.in(s.From), r.in(s.To), s.RadiusM}}
	if c.From.Y > c.To.Y {
		c.From, c.To = c.To, c.From
	}
	c.first, c.end = r.between(c.From.Y-s.RadiusM, c.To.Y+s.RadiusM)
	along := c.To.Sub(c.From)
	c.side = along.Unit().Left().Scale(-s.RadiusM)
	if along.Y > 0 {
		c.slope = along.X / along.Y
	}
	return c
}

// at is where a row that meets the capsule lies in it.
func (c *capsule) at(y float64) span { return span{c.rim(y, -1), c.rim(y, 1)} }

// rim is the x of the capsule's left (-1) or right (1) edge.
func (c *capsule) rim(y, hand float64) float64 {
	end := c.From
	switch axisY := y - hand*c.side.Y; {
	case axisY > c.To.Y:
		end = c.To
	case axisY > c.From.Y:
		return c.From.X + (axisY-c.From.Y)*c.slope + hand*c.side.X
	}
	return end.X + hand*math.Sqrt(max(0, c.RadiusM*c.RadiusM-(y-end.Y)*(y-end.Y)))
}

// leftOf is the ground to the left of a line.
func (g *Ground) leftOf(through, along geom.Point) *Ground {
	part := *g
	part.Areas = nil
	for _, ring := range g.Areas {
		var kept []geom.Point
		for a, b := range (geom.Zone{Ring: ring}).Edges() {
			leftA, leftB := along.Cross(a.Sub(through)), along.Cross(b.Sub(through))
			if leftA > 0 {
				kept = append(kept, a)
			}
			if (leftA > 0) != (leftB > 0) {
				kept = append(kept, a.Lerp(b, leftA/(leftA-leftB)))
			}
		}
		if len(kept) > 2 {
			part.Areas = append(part.Areas, kept)
		}
	}
	return &part
}

// measuringRows cross the ground at an angle that no field is likely to have.
func (g *Ground) measuringRows(swathM float64) rows {
	const oddRad = 0.9553
	const rowsASwath = 6
	const fewestRows = 100
	const mostRows = 50_000
	f := frame(geom.Polar(1, oddRad))
	lowM, highM := g.across(f)
	if lowM >= highM {
		return rows{frame: f, stepM: 1}
	}
	count := int(max(fewestRows, min(mostRows, rowsASwath*(highM-lowM)/swathM)))
	return rows{f, lowM, (highM - lowM) / float64(count), count}
}

// AreaM2 measures the ground, finely enough for a swath.
func (g *Ground) AreaM2(swathM float64) (areaM2 float64) {
	r := g.measuringRows(swathM)
	for _, row := range g.scan(r) {
		areaM2 += lengthM(row) * r.stepM
	}
	return areaM2
}

// Samples gives a point of the ground in each square of half a swath that has more than a trace of it.
func (g *Ground) Samples(swathM float64) (points []geom.Point) {
	const mostPoints = 20_000
	r := g.measuringRows(swathM)
	sideM := max(swathM/2, math.Sqrt(g.AreaM2(swathM)/mostPoints))
	taken := map[[2]int]bool{}
	for row, spans := range g.scan(r) {
		for _, s := range spans {
			parts := math.Ceil((s.to - s.from) / sideM)
			for i := 0.5; i < parts && s.to-s.from > swathM/20; i++ {
				at := geom.Point{X: s.from + (s.to-s.from)*i/parts, Y: r.y(row)}
				square := [2]int{int(math.Floor(at.X / sideM)), int(math.Floor(at.Y / sideM))}
				if !taken[square] {
					taken[square] = true
					points = append(points, r.out(at))
				}
			}
		}
	}
	return points
}

// Less is the ground without some more strips.
func (g *Ground) Less(strips []Strip) *Ground {
	less := *g
	less.Strips = slices.Concat(g.Strips, strips)
	return &less
}

func lengthM(spans []span) (metres float64) {
	for _, s := range spans {
		metres += s.to - s.from
	}
	return metres
}
