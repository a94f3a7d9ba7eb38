package geom

import (
	"math"
	"sync/atomic"
)

// mostTableCorners bounds a table, whose size grows with the square of its corners.
const mostTableCorners = 1500

// table holds the distances between the corners of a small airspace. Between spots that are asked about
// again and again, it answers several times sooner than a search.
type table struct {
	space   *Airspace
	corners []corner
	links   [][]link
	rows    []atomic.Pointer[[]float32]
}

type link struct {
	to     int32
	metres float64
}

func (s *Airspace) newTable() *table {
	t := &table{space: s}
	for i := range s.obstacles {
		for _, c := range s.obstacles[i].rim().corners {
			if c.coveredBy == noItem {
				t.corners = append(t.corners, c)
			}
		}
	}
	t.links = make([][]link, len(t.corners))
	t.rows = make([]atomic.Pointer[[]float32], len(t.corners))
	for i := range t.corners {
		for j := range i {
			if a, b := &t.corners[i], &t.corners[j]; a.grazes(b.at) && b.grazes(a.at) && s.Clear(a.at, b.at) {
				t.links[i] = append(t.links[i], link{int32(j), a.at.Dist(b.at)})
				t.links[j] = append(t.links[j], link{int32(i), a.at.Dist(b.at)})
			}
		}
	}
	return t
}

// seenFrom lists the corners at which a way from a spot may first bend.
func (t *table) seenFrom(spot *Spot) []link {
	spot.looked.Do(func() {
		owner, hugging := int32(noItem), false
		for i := range t.corners {
			c := &t.corners[i]
			if c.owner != owner {
				owner, hugging = c.owner, t.space.obstacles[c.owner].hugs(spot.Point)
			}
			if (hugging || c.grazes(spot.Point)) && t.space.Clear(spot.Point, c.at) {
				spot.sees = append(spot.sees, link{int32(i), spot.Dist(c.at)})
			}
		}
	})
	return spot.sees
}

func (t *table) distance(a, b *Spot) float64 {
	metres, lasts := math.Inf(1), t.seenFrom(b)
	for _, first := range t.seenFrom(a) {
		if first.metres+t.corners[first.to].at.Dist(b.Point) >= metres {
			continue
		}
		row := t.row(first.to)
		for _, last := range lasts {
			if way := first.metres + float64(row[last.to]) + last.metres; way < metres {
				metres = way
			}
		}
	}
	return metres
}

// row runs Dijkstra's algorithm on first use. Two goroutines may both do so; they get the same result.
func (t *table) row(root int32) []float32 {
	if row := t.rows[root].Load(); row != nil {
		return *row
	}
	metres := make([]float64, len(t.corners))
	for i := range metres {
		metres[i] = math.Inf(1)
	}
	metres[root] = 0
	for open := (frontier{{to: root}}); len(open) > 0; {
		at := open.pop()
		if at.metres > metres[at.to] {
			continue
		}
		for _, l := range t.links[at.to] {
			if way := at.metres + l.metres; way < metres[l.to] {
				metres[l.to] = way
				open.push(offer{metres: way, to: l.to})
			}
		}
	}
	row := make([]float32, len(metres))
	for i, m := range metres {
		row[i] = float32(m)
	}
	t.rows[root].Store(&row)
	return row
}
