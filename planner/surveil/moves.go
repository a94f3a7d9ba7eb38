package surveil

import (
	"math"
	"slices"

	"petrel/planner/geom"
)

// move changes a region's watch, or the bends beside it, at random. It gives nil if the change drawn does not apply.
func (s *polisher) move(window []Mark, region int) []Mark {
	watches := watchesOf(window)
	w := watches[slices.IndexFunc(watches, func(w watch) bool { return w.region == region })]
	from, to := w.first, w.last
	for from > 1 && window[from-1].Region == NoRegion {
		from--
	}
	for to < len(window)-2 && window[to+1].Region == NoRegion {
		to++
	}
	anyMark := from + s.rng.IntN(to-from+1)
	switch draw := s.rng.IntN(20); {
	case draw < 6:
		s.nudge(&window[anyMark])
	case draw < 10:
		s.slideAlong(window[w.first : w.last+1])
	case draw < 12:
		return s.drop(window, anyMark, w)
	case draw < 15:
		return s.extend(window, w)
	case draw < 16:
		s.moveHold(window[w.first : w.last+1])
	default:
		return s.relay(window, w)
	}
	return window
}

// stepM is a random distance, as likely to be centimetres as metres.
func (s *polisher) stepM() float64 { return 12 * math.Pow(0.02, s.rng.Float64()) * s.rng.NormFloat64() }

// beside is the place so far outside a zone that is nearest to p, which must be outside too.
func beside(z geom.Zone, p geom.Point, outM float64) geom.Point {
	edge := z.Nearest(p)
	return edge.Add(p.Sub(edge).Unit().Scale(outM))
}

// round is the place some metres anticlockwise from p along a zone's boundary, and as far outside it.
func round(z geom.Zone, p geom.Point, metres float64) geom.Point {
	if z.Ring == nil {
		out := p.Sub(z.Centre)
		return z.Centre.Add(geom.Polar(out.Len(), out.Angle()+metres/out.Len()))
	}
	outM := z.Clearance(p)
	steps := math.Ceil(math.Abs(metres) / outM)
	for range int(steps) {
		p = beside(z, p.Add(p.Sub(z.Nearest(p)).Unit().Left().Scale(metres/steps)), outM)
	}
	return p
}

func (s *polisher) nudge(m *Mark) {
	if m.Region == NoRegion {
		m.Point = m.Add(geom.Polar(s.stepM(), 2*math.Pi*s.rng.Float64()))
		return
	}
	z := s.Regions[m.Region].Zone
	outM := z.Clearance(m.Point) + s.BulgeM*s.stepM()/8
	m.Point = round(z, beside(z, m.Point, min(max(outM, s.OffsetM), s.OffsetM+s.BulgeM)), s.stepM())
}

func (s *polisher) slideAlong(marks []Mark) {
	metres := 2 * s.stepM()
	for i := range marks {
		marks[i].Point = round(s.Regions[marks[i].Region].Zone, marks[i].Point, metres)
	}
}

// drop leaves out a mark. A hold there passes to the next one.
func (s *polisher) drop(window []Mark, i int, w watch) []Mark {
	if w.first == w.last && i == w.first {
		return nil
	}
	if window[i].Holds {
		heir := i + 1
		if i == w.last {
			heir = i - 1
		}
		window[heir].Holds = true
	}
	return slices.Delete(window, i, i+1)
}

// legM is a random length for a leg along a boundary, often the longest that fits.
func (s *polisher) legM(z geom.Zone) float64 {
	longestM := z.RadiusM
	if z.Ring == nil {
		outerM := z.RadiusM + s.OffsetM + s.BulgeM
		longestM = 2 * outerM * math.Acos((z.RadiusM+s.OffsetM)/outerM)
	}
	return longestM * min(1, 0.2+1.4*s.rng.Float64())
}

func (s *polisher) sign() float64 { return float64(2*s.rng.IntN(2) - 1) }

// extend adds a leg at one end of a watch. Half the time the watch then goes without its hold.
func (s *polisher) extend(window []Mark, w watch) []Mark {
	end, place := w.first, w.first
	if s.rng.IntN(2) == 0 {
		end, place = w.last, w.last+1
	}
	if s.rng.IntN(2) == 0 {
		for i := w.first; i <= w.last; i++ {
			window[i].Holds = false
		}
	}
	z := s.Regions[w.region].Zone
	at := round(z, beside(z, window[end].Point, s.OffsetM+s.BulgeM), s.sign()*s.legM(z))
	return slices.Insert(window, place, Mark{Point: at, Region: w.region})
}

// moveHold puts the hold at any of a watch's marks, or at none.
func (s *polisher) moveHold(marks []Mark) {
	chosen := s.rng.IntN(len(marks) + 1)
	for i := range marks {
		marks[i].Holds = i == chosen
	}
}

// relay lays a watch anew about one of its marks, with equal legs and about as many.
func (s *polisher) relay(window []Mark, w watch) []Mark {
	z := s.Regions[w.region].Zone
	marks := make([]Mark, max(1, w.last-w.first+s.rng.IntN(5)-1))
	legM := s.legM(z)
	if w.first == w.last {
		legM *= s.sign()
	} else if a := window[w.first].Point; a.Sub(z.Nearest(a)).Cross(window[w.first+1].Sub(a)) < 0 {
		legM = -legM
	}
	middle := beside(z, window[(w.first+w.last+s.rng.IntN(2))/2].Point, s.OffsetM+s.BulgeM)
	at := round(z, middle, s.stepM()-legM*float64(len(marks)-1)/2)
	for i := range marks {
		marks[i] = Mark{Point: at, Region: w.region}
		at = round(z, at, legM)
	}
	s.moveHold(marks)
	return slices.Replace(window, w.first, w.last+1, marks...)
}
