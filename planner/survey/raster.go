package survey

import (
	"math"

	"petrel/planner/geom"
)

// raster counts how many sweeps cover each sample of the ground, so that a change of one leg is quick to judge.
type raster struct {
	rows
	radiusM, cellM float64
	runs           [][]run
	counts         []uint16
	// open is how many samples no sweep covers.
	open int
	// steps are those of the last change.
	steps []step
	// rowsMet counts the work done.
	rowsMet int
}

// step adds to the counts of a row's samples. Counts wrap round, so the largest step takes one away.
type step struct {
	row, first, end int
	by              uint16
}

// run is the samples of a row from first up to end. Sample i is counted at counts[offset+i].
type run struct{ first, end, offset int }

func newRaster(g *Ground, swathM, areaM2 float64, along frame) *raster {
	const rowsASwath = 8
	const cellsASwath = 12
	const mostCells = 2e6
	const mostRows = 1e5
	lowM, highM := g.across(along)
	scaleM := max(min(swathM, math.Sqrt(areaM2)/12), math.Sqrt(areaM2*rowsASwath*cellsASwath/mostCells), rowsASwath*(highM-lowM)/mostRows)
	r := &raster{rows: rows{frame: along, lowM: lowM, stepM: scaleM / rowsASwath}, radiusM: swathM / 2, cellM: scaleM / cellsASwath}
	r.count = int((highM-lowM)/r.stepM) + 1
	r.runs = make([][]run, r.count)
	for row, spans := range g.scan(r.rows) {
		for _, s := range spans {
			if first, end := r.sample(row, s.from), r.sample(row, s.to); first < end {
				r.runs[row] = append(r.runs[row], run{first, end, r.open - first})
				r.open += end - first
			}
		}
	}
	r.counts = make([]uint16, r.open)
	return r
}

// stagger shifts each row's samples by the golden ratio, so that no sweep lines up with them.
func stagger(row int) float64 { return float64(uint32(row)*0x9E3779B9) / (1 << 32) }

// sample is a row's first sample at or beyond x.
func (r *raster) sample(row int, x float64) int { return int(math.Ceil(x/r.cellM - stagger(row))) }

func (r *raster) openM2() float64 { return float64(r.open) * r.cellM * r.stepM }

// cover makes a path's sweeps the only ones.
func (r *raster) cover(path []Stop) {
	clear(r.counts)
	r.open = len(r.counts)
	r.change(nil, path)
}

// change replaces the sweeps of one path by those of another. It is quickest if their legs are alike, in order.
func (r *raster) change(from, to []Stop) {
	r.steps = r.steps[:0]
	for i := 1; i < max(len(from), len(to)); i++ {
		before, after := r.leg(from, i), r.leg(to, i)
		if before.Strip != after.Strip {
			r.changeLeg(&before, &after)
		}
	}
}

// undo takes the last change back.
func (r *raster) undo() {
	for _, s := range r.steps {
		s.by = -s.by
		r.apply(s)
	}
}

// leg meets no rows unless the path has such a sweep.
func (r *raster) leg(path []Stop, i int) capsule {
	if i >= len(path) || !path[i].Sweep {
		return capsule{first: r.count}
	}
	return r.capsule(Strip{path[i-1].At, path[i].At, r.radiusM})
}

func (r *raster) changeLeg(before, after *capsule) {
	const less = math.MaxUint16
	low, high := min(before.first, after.first), max(before.end, after.end)
	// A leg that only grows or shrinks changes nothing but round one end.
	if before.RadiusM == after.RadiusM && before.side.Dist(after.side) < 1e-11 {
		if before.From == after.From {
			low, _ = r.between(min(before.To.Y, after.To.Y)-r.radiusM, 0)
		} else if before.To == after.To {
			_, high = r.between(0, max(before.From.Y, after.From.Y)+r.radiusM)
		}
	}
	for row := low; row < high; row++ {
		r.rowsMet++
		oldFirst, oldEnd := r.samples(before, row)
		first, end := r.samples(after, row)
		if first != oldFirst || end != oldEnd {
			r.add(row, first, min(end, oldFirst), 1)
			r.add(row, max(first, oldEnd), end, 1)
			r.add(row, oldFirst, min(oldEnd, first), less)
			r.add(row, max(oldFirst, end), oldEnd, less)
		}
	}
}

func (r *raster) samples(c *capsule, row int) (first, end int) {
	if row < c.first || row >= c.end {
		return 0, 0
	}
	cut := c.at(r.y(row))
	first = r.sample(row, cut.from)
	return first, max(first, r.sample(row, cut.to))
}

func (r *raster) add(row, first, end int, by uint16) {
	if first < end {
		r.steps = append(r.steps, step{row, first, end, by})
		r.apply(r.steps[len(r.steps)-1])
	}
}

func (r *raster) apply(s step) {
	for _, run := range r.runs[s.row] {
		for i := max(s.first, run.first); i < min(s.end, run.end); i++ {
			count := &r.counts[run.offset+i]
			if *count == 0 {
				r.open--
			}
			*count += s.by
			if *count == 0 {
				r.open++
			}
		}
	}
}

// gaps are the samples that no sweep covers.
func (r *raster) gaps() (points []geom.Point) {
	for row, runs := range r.runs {
		for _, run := range runs {
			for i := run.first; i < run.end; i++ {
				if r.counts[run.offset+i] == 0 {
					points = append(points, r.out(geom.Point{X: (float64(i) + stagger(row)) * r.cellM, Y: r.y(row)}))
				}
			}
		}
	}
	return points
}

// acrossSweeps is a direction that few of a path's sweeps are near. Rows along a sweep would miss a gap beside it.
func acrossSweeps(path []Stop) frame {
	const tries = 17
	var best geom.Point
	least := math.Inf(1)
	for k := range tries {
		along := geom.Polar(1, 0.1+math.Pi*float64(k)/tries)
		nearness := 0.0
		for i := 1; i < len(path); i++ {
			leg := path[i].At.Sub(path[i-1].At)
			// The second term prefers few rows to a leg, which are quicker.
			sine := math.Abs(along.Cross(leg.Unit()))
			nearness += leg.Len() * (1/(sine+0.05) + 2*sine)
		}
		if nearness < least {
			best, least = along, nearness
		}
	}
	return frame(best)
}
