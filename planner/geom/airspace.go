package geom

import (
	"fmt"
	"math"
	"slices"
	"sync/atomic"
)

// maxCorners bounds the graph of ways round zones, whose table of distances grows with its square.
const maxCorners = 5000

// Airspace is where a vehicle may fly: outside every no-fly zone and inside the fence, by a margin.
// It is safe for concurrent use.
type Airspace struct {
	noFly   []Zone
	fence   *Zone
	marginM float64

	corners []corner
	links   [][]link
	trees   []atomic.Pointer[tree]
}

type corner struct {
	Corner
	zone    *Zone
	sinHalf float64
}

type link struct {
	to     int32
	metres float64
}

// NewAirspace prepares ways between the points given, and others near them. Those ways turn by at most stepRad
// at a vertex. The margin must be positive.
func NewAirspace(noFly []Zone, fence *Zone, marginM, stepRad float64, points []Point) (*Airspace, error) {
	s := &Airspace{noFly: noFly, fence: fence, marginM: marginM}
	if s.Empty() {
		return s, nil
	}
	// A file of a whole country's zones is mostly far away. Those still block a leg, but offer no way round.
	low, high := Bounds(points)
	middle, reachM := low.Lerp(high, 0.5), 2*low.Dist(high)+2000
	add := func(z *Zone, offsetM, stepRad float64) {
		if z.Ring != nil {
			stepRad = math.Pi / 3
		}
		for _, c := range z.Around(offsetM*1.001, stepRad) {
			if c.HalfTurn > 0 && c.Dist(middle) < reachM+z.RadiusM && s.Free(c.Point) {
				s.corners = append(s.corners, corner{c, z, math.Sin(c.HalfTurn) + 1e-6})
			}
		}
	}
	for step := stepRad; ; step *= 2 {
		s.corners = s.corners[:0]
		for i := range noFly {
			if noFly[i].Clearance(middle) < reachM {
				add(&noFly[i], marginM, step)
			}
		}
		if fence != nil && fence.Ring != nil {
			add(fence, -marginM, step)
		}
		if len(s.corners) <= maxCorners {
			break
		} else if step > math.Pi/6 {
			return nil, fmt.Errorf("the zones near this job have %d corners to fly round, and the limit is %d", len(s.corners), maxCorners)
		}
	}
	s.links, s.trees = make([][]link, len(s.corners)), make([]atomic.Pointer[tree], len(s.corners))
	for i, a := range s.corners {
		for j, b := range s.corners[:i] {
			if a.grazes(b.Point) && b.grazes(a.Point) && s.Clear(a.Point, b.Point) {
				s.links[i], s.links[j] = append(s.links[i], link{int32(j), a.Dist(b.Point)}), append(s.links[j], link{int32(i), a.Dist(b.Point)})
			}
		}
	}
	return s, nil
}

// grazes reports whether a line from p could bend round this corner; a shortest way uses no other.
func (c *corner) grazes(p Point) bool {
	d := p.Sub(c.Point)
	outward := d.Dot(c.Out)
	return outward*outward <= c.sinHalf*c.sinHalf*d.Dot(d)
}

// Empty reports whether there is nothing to avoid.
func (s *Airspace) Empty() bool { return len(s.noFly) == 0 && s.fence == nil }

// Free reports whether the vehicle may be at p.
func (s *Airspace) Free(p Point) bool { return s.Clear(p, p) }

// Allows reports whether the vehicle may be anywhere in a zone.
func (s *Airspace) Allows(z Zone) bool {
	for i := range s.noFly {
		if s.noFly[i].Clearance(z.Centre) < z.RadiusM+s.marginM {
			return false
		}
	}
	return s.fence == nil || s.fence.Clearance(z.Centre) <= -z.RadiusM-s.marginM
}

// Clear reports whether the straight leg from a to b is allowed.
func (s *Airspace) Clear(a, b Point) bool {
	left, right, bottom, top := min(a.X, b.X), max(a.X, b.X), min(a.Y, b.Y), max(a.Y, b.Y)
	for i := range s.noFly {
		z := &s.noFly[i]
		reachM := z.RadiusM + s.marginM
		if z.Centre.X+reachM < left || z.Centre.X-reachM > right || z.Centre.Y+reachM < bottom || z.Centre.Y-reachM > top {
			continue
		}
		if z.Centre.SegmentDist(a, b) < reachM && z.Gap(a, b) < s.marginM {
			return false
		}
	}
	switch f := s.fence; {
	case f == nil:
		return true
	case f.Ring == nil:
		return max(a.Dist(f.Centre), b.Dist(f.Centre)) <= f.RadiusM-s.marginM
	default:
		return f.Contains(a) && f.EdgeDist(a, b) >= s.marginM
	}
}

// Spot is a point with the corners that it sees, for asking many distances from it.
type Spot struct {
	Point
	sees []link
}

// Spot prepares a free point.
func (s *Airspace) Spot(p Point) *Spot {
	spot := &Spot{Point: p}
	var zone *Zone
	hugging := false
	for i := range s.corners {
		c := &s.corners[i]
		// Between a zone and the line round it, the nearest corners are reached from inside.
		if c.zone != zone {
			zone, hugging = c.zone, math.Abs(c.zone.Clearance(p)) <= math.Abs(c.zone.Clearance(c.Point))*1.2
		}
		if (hugging || c.grazes(p)) && s.Clear(p, c.Point) {
			spot.sees = append(spot.sees, link{int32(i), p.Dist(c.Point)})
		}
	}
	return spot
}

// Distance is the length of the shortest way, or +Inf if there is none.
func (s *Airspace) Distance(a, b *Spot) float64 {
	if s.Clear(a.Point, b.Point) {
		return a.Dist(b.Point)
	}
	metres, _, _ := s.detour(a, b)
	return metres
}

func (s *Airspace) detour(a, b *Spot) (metres float64, first, last int32) {
	metres = math.Inf(1)
	for _, from := range a.sees {
		if from.metres+s.corners[from.to].Dist(b.Point) >= metres {
			continue
		}
		t := s.tree(from.to)
		for _, to := range b.sees {
			if way := from.metres + float64(t.metres[to.to]) + to.metres; way < metres {
				metres, first, last = way, from.to, to.to
			}
		}
	}
	return metres, first, last
}

// Bends are the points between a and b of the shortest way; ok is false if there is no way.
func (s *Airspace) Bends(a, b Point) (bends []Point, ok bool) {
	if s.Clear(a, b) {
		return nil, true
	}
	metres, first, at := s.detour(s.Spot(a), s.Spot(b))
	if math.IsInf(metres, 1) {
		return nil, false
	}
	for t := s.tree(first); at >= 0; at = int32(t.previous[at]) {
		bends = append(bends, s.corners[at].Point)
	}
	slices.Reverse(bends)
	return bends, true
}

// Way is Bends with the way's length, which is +Inf if there is none.
func (s *Airspace) Way(a, b Point) (bends []Point, metres float64) {
	bends, ok := s.Bends(a, b)
	if !ok {
		return nil, math.Inf(1)
	}
	for _, p := range bends {
		a, metres = p, metres+a.Dist(p)
	}
	return bends, metres + a.Dist(b)
}

// Without is the airspace less some further zones.
func (s *Airspace) Without(zones []Zone, stepRad float64, points []Point) (*Airspace, error) {
	return NewAirspace(slices.Concat(s.noFly, zones), s.fence, s.marginM, stepRad, points)
}
