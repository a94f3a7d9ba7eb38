package survey

import (
	"cmp"
	"math"
	"slices"

	"petrel/planner/geom"
)

const (
	// bandRows is how many rows stand for the ground under one sweep.
	bandRows = 8
	// gapWorth is how many times as far as usual it is worth flying for ground that would else be left.
	gapWorth = 12
)

// sweep is a straight pass, to be flown either way.
type sweep [2]geom.Point

// layout is a set of sweeps, with a rough cost of flying them and of the ground that they leave.
type layout struct {
	sweeps []sweep
	costM  float64
}

// lay covers a cell with parallel sweeps. They are at most a swath apart, and closer where that saves flying.
func (s *search) lay(cell *Ground, along frame) layout {
	lowM, highM := cell.across(along)
	if highM-lowM < 0.01 {
		return layout{}
	}
	const mostRows = 200_000
	count := math.Ceil(bandRows*(highM-lowM)/s.SwathM - 0.05)
	if count > mostRows {
		return layout{costM: math.Inf(1)}
	}
	r := rows{frame: along, lowM: lowM, count: max(bandRows, int(count))}
	r.stepM = (highM - lowM) / float64(r.count)
	wanted := cell.scan(r)
	s.work += 6*r.count + bandRows*len(cell.Strips)
	// least[k] is the cost of the first k rows. Unless the last is left, a band ends there and the rows from before[k] rely on it.
	least := make([]float64, r.count+1)
	before := make([]int, r.count+1)
	banded := make([]bool, r.count+1)
	for k := 1; k <= r.count; k++ {
		least[k] = least[k-1] + s.gapM(lengthM(wanted[k-1])*r.stepM)
		before[k] = k - 1
		if k < bandRows {
			continue
		}
		_, costM := s.band(wanted[k-bandRows:k], r.stepM)
		for j := k - bandRows; j < k; j++ {
			if least[j]+costM < least[k]-1e-9 {
				least[k], before[k], banded[k] = least[j]+costM, j, true
			}
		}
	}
	l := layout{costM: least[r.count]}
	for k := r.count; k > 0; k = before[k] {
		if banded[k] {
			y := lowM + (float64(k)-bandRows/2)*r.stepM
			passes, _ := s.band(wanted[k-bandRows:k], r.stepM)
			for _, pass := range passes {
				l.sweeps = append(l.sweeps, sweep{r.out(geom.Point{X: pass.from, Y: y}), r.out(geom.Point{X: pass.to, Y: y})})
			}
		}
	}
	return l
}

// gapM is the cost of leaving ground uncovered.
func (s *search) gapM(areaM2 float64) float64 {
	if s.EveryScrap {
		const scrapWorth = 1e9
		return scrapWorth * areaM2 / s.SwathM
	}
	return gapWorth * areaM2 / s.SwathM
}

// piece is ground in a band, and the pass along the band's middle that covers it.
type piece struct {
	ground, pass span
	areaM2       float64
}

// band gives the passes that cover some rows. They last until the next call.
func (s *search) band(wanted [][]span, stepM float64) (passes []span, costM float64) {
	pieces := s.pieces[:0]
	for i, row := range wanted {
		asideM := (float64(i) + 0.5 - bandRows/2) * stepM
		reachM := math.Sqrt(max(0, s.SwathM*s.SwathM/4-asideM*asideM))
		for _, w := range row {
			pieces = append(pieces, piece{w, span{w.from + reachM, w.to - reachM}, (w.to - w.from) * stepM})
		}
	}
	slices.SortFunc(pieces, func(a, b piece) int { return cmp.Compare(a.ground.from, b.ground.from) })
	passes = s.passes[:0]
	for i := 0; i < len(pieces); {
		all := pieces[i]
		for i++; i < len(pieces) && pieces[i].ground.from <= all.ground.to+s.SwathM/2; i++ {
			all.ground.to = max(all.ground.to, pieces[i].ground.to)
			all.pass = span{min(all.pass.from, pieces[i].pass.from), max(all.pass.to, pieces[i].pass.to)}
			all.areaM2 += pieces[i].areaM2
		}
		if shortM := s.SwathM/4 - (all.pass.to - all.pass.from); shortM > 0 {
			all.pass = span{all.pass.from - shortM/2, all.pass.to + shortM/2}
		}
		flownM := all.pass.to - all.pass.from + s.turnM
		if flownM < s.gapM(all.areaM2) {
			passes = append(passes, all.pass)
		}
		costM += min(flownM, s.gapM(all.areaM2))
	}
	s.pieces, s.passes = pieces, passes
	return passes, costM
}

// flyable cuts sweeps to the parts that the sky allows.
func (s *search) flyable(sweeps []sweep) (parts []sweep) {
	finestM := max(0.25, s.SwathM/32)
	var cut func(from, to geom.Point)
	for _, whole := range sweeps {
		var open []sweep
		cut = func(from, to geom.Point) {
			switch last := len(open) - 1; {
			case !s.Sky.Works(from, to):
				if middle := from.Lerp(to, 0.5); from.Dist(to) > finestM {
					cut(from, middle)
					cut(middle, to)
				}
			case last >= 0 && open[last][1] == from:
				open[last][1] = to
			default:
				open = append(open, sweep{from, to})
			}
		}
		cut(whole[0], whole[1])
		for _, part := range open {
			if s.Sky.Reaches(part[0]) {
				parts = append(parts, part)
			}
		}
	}
	return parts
}
