package geom

import (
	"math"
	"sync"
)

// Spot is a point that remembers what was learned about it, for asking many distances from it. It belongs to one airspace.
type Spot struct {
	Point
	looked sync.Once
	sees   []link

	mu sync.Mutex
	// joined are points known to have a way here.
	joined []Point
}

// Spot prepares a free point. It costs nothing until it is used.
func (s *Airspace) Spot(p Point) *Spot { return &Spot{Point: p} }

// Distance is the length of the shortest way, or +Inf if there is none.
func (s *Airspace) Distance(a, b *Spot) float64 {
	if s.Clear(a.Point, b.Point) {
		return a.Dist(b.Point)
	}
	if s.table != nil {
		return s.table().distance(a, b)
	}
	_, metres := s.detour(a.Point, b.Point)
	return metres
}

// Joined reports whether there is any way from a spot to p. It asks only for the way from the nearest point that was found joined before.
func (s *Airspace) Joined(from *Spot, p Point) bool {
	if !s.Free(p) {
		return false
	}
	from.mu.Lock()
	defer from.mu.Unlock()
	nearest, least := from.Point, from.Sub(p).Dot(from.Sub(p))
	for _, q := range from.joined {
		if d := q.Sub(p); d.Dot(d) < least {
			nearest, least = q, d.Dot(d)
		}
	}
	bends, metres := s.Way(nearest, p)
	if len(bends) > 0 {
		from.joined = append(from.joined, p)
	}
	return !math.IsInf(metres, 1)
}
