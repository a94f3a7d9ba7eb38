package geom

import (
	"container/heap"
	"math"
)

// tree holds the shortest ways from one corner to all others. It is small, as there may be one for each corner.
type tree struct {
	metres   []float32
	previous []int16
}

type frontier []link

func (f frontier) Len() int           { return len(f) }
func (f frontier) Less(i, j int) bool { return f[i].metres < f[j].metres }
func (f frontier) Swap(i, j int)      { f[i], f[j] = f[j], f[i] }
func (f *frontier) Push(l any)        { *f = append(*f, l.(link)) }

// Pop returns nothing, to spare an allocation: the caller has read the top already.
func (f *frontier) Pop() any {
	*f = (*f)[:len(*f)-1]
	return nil
}

// tree runs Dijkstra's algorithm on first use. Two goroutines may both do so; they get the same result.
func (s *Airspace) tree(root int32) *tree {
	if t := s.trees[root].Load(); t != nil {
		return t
	}
	t, metres := &tree{make([]float32, len(s.corners)), make([]int16, len(s.corners))}, make([]float64, len(s.corners))
	for i := range metres {
		metres[i], t.previous[i] = math.Inf(1), -1
	}
	metres[root] = 0
	for open := (frontier{{root, 0}}); len(open) > 0; {
		at := open[0]
		if heap.Pop(&open); at.metres > metres[at.to] {
			continue
		}
		for _, l := range s.links[at.to] {
			if way := at.metres + l.metres; way < metres[l.to] {
				metres[l.to], t.previous[l.to] = way, int16(at.to)
				open = append(open, link{l.to, way})
				heap.Fix(&open, len(open)-1)
			}
		}
	}
	for i, m := range metres {
		t.metres[i] = float32(m)
	}
	s.trees[root].Store(t)
	return t
}
