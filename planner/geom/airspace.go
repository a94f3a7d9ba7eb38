package geom

import (
	"math"
	"slices"
	"sync"
)

// Airspace is where a vehicle may fly: outside every no-fly zone and inside the fence, by a margin.
// It is safe for concurrent use. A zone costs next to nothing until a way meets it.
type Airspace struct {
	noFly   []Zone
	fence   *Zone
	marginM float64
	stepRad float64

	obstacles []obstacle
	boxes     boxTree
	searches  *sync.Pool
	// table is nil if there are too many corners for one.
	table func() *table
	late  func() bool
}

// NewAirspace gives an airspace whose ways turn by at most stepRad at a vertex as they round a disc. The margin
// must be positive. Ways may run anywhere, so the points that span the job are not needed, and the error is always nil.
func NewAirspace(noFly []Zone, fence *Zone, marginM, stepRad float64, _ []Point) (*Airspace, error) {
	s := &Airspace{noFly: noFly, fence: fence, marginM: marginM, stepRad: stepRad}
	for _, z := range noFly {
		s.addObstacle(z, false)
	}
	if fence != nil && fence.Ring != nil {
		s.addObstacle(*fence, true)
	}
	leaves := make([]bound, len(s.obstacles))
	corners := 0
	for i, o := range s.obstacles {
		leaves[i] = boundOf(i, o.Ring...)
		corners += len(o.Ring) + int(2*math.Pi/ringStepRad)
		if o.Ring == nil {
			reach := Point{o.RadiusM, o.RadiusM}
			leaves[i] = boundOf(i, o.Centre.Sub(reach), o.Centre.Add(reach))
			corners += int(2*math.Pi/stepRad - 2*math.Pi/ringStepRad)
		}
	}
	s.boxes = boxTree{}.with(leaves, true)
	s.searches = &sync.Pool{New: func() any { return &search{firstNode: make([]int32, len(s.obstacles))} }}
	if corners <= mostTableCorners {
		s.table = sync.OnceValue(s.newTable)
	}
	return s, nil
}

// Hurried is the same airspace, in which a long search settles for a way that may not be the shortest once late says so.
func (s *Airspace) Hurried(late func() bool) *Airspace {
	hurried := *s
	hurried.late = late
	return &hurried
}

// Without is the airspace less some further zones.
func (s *Airspace) Without(zones []Zone, stepRad float64, points []Point) (*Airspace, error) {
	less, err := NewAirspace(slices.Concat(s.noFly, zones), s.fence, s.marginM, stepRad, points)
	if err != nil {
		return nil, err
	}
	return less.Hurried(s.late), nil
}

// Empty reports whether there is nothing to avoid.
func (s *Airspace) Empty() bool { return len(s.noFly) == 0 && s.fence == nil }

// Free reports whether the vehicle may be at p.
func (s *Airspace) Free(p Point) bool { return s.Allows(Zone{Centre: p}) }

// Allows reports whether the vehicle may be anywhere in a zone.
func (s *Airspace) Allows(z Zone) bool {
	reachM := z.RadiusM + s.marginM
	return s.inRoundFence(z.Centre, reachM) && s.covering(z.Centre, reachM) == noItem
}

// Clear reports whether the straight leg from a to b is allowed.
func (s *Airspace) Clear(a, b Point) bool {
	for i := range s.boxes.along(a, b, s.marginM) {
		if o := &s.obstacles[i]; o.nears(a, b, s.marginM) || !o.isFence && o.holds(a) {
			return false
		}
	}
	return s.inRoundFence(a, s.marginM) && s.inRoundFence(b, s.marginM) && !s.beyondRingFence(a)
}

// inRoundFence is true as well if the fence is no circle. A circle bends no way, so it is no obstacle.
func (s *Airspace) inRoundFence(p Point, marginM float64) bool {
	return s.fence == nil || s.fence.Ring != nil || p.Dist(s.fence.Centre) <= s.fence.RadiusM-marginM
}

func (s *Airspace) beyondRingFence(p Point) bool {
	return len(s.obstacles) > len(s.noFly) && s.obstacles[len(s.noFly)].holds(p)
}

// covering is an obstacle within marginM of p, or noItem.
func (s *Airspace) covering(p Point, marginM float64) int32 {
	for i := range s.boxes.along(p, p, marginM) {
		if o := &s.obstacles[i]; o.nears(p, p, marginM) || !o.isFence && o.holds(p) {
			return i
		}
	}
	if s.beyondRingFence(p) {
		return int32(len(s.noFly))
	}
	return noItem
}

// Bends are the points between a and b of the shortest way; ok is false if there is no way.
func (s *Airspace) Bends(a, b Point) (bends []Point, ok bool) {
	bends, metres := s.Way(a, b)
	return bends, !math.IsInf(metres, 1)
}

// Way is Bends with the way's length, which is +Inf if there is none.
func (s *Airspace) Way(a, b Point) (bends []Point, metres float64) {
	if s.Clear(a, b) {
		return nil, a.Dist(b)
	}
	return s.detour(a, b)
}

// detour is the way between two points that do not see each other.
func (s *Airspace) detour(a, b Point) (bends []Point, metres float64) {
	if !s.Free(a) || !s.Free(b) {
		return nil, math.Inf(1)
	}
	// Searching from the same end both times makes the way back the same way.
	if b.X < a.X || b.X == a.X && b.Y < a.Y {
		bends, metres = s.detour(b, a)
		slices.Reverse(bends)
		return bends, metres
	}
	w := s.searches.Get().(*search)
	bends, metres = w.run(s, a, b)
	s.searches.Put(w)
	return bends, metres
}
