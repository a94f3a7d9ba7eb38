package speed

import (
	"math"
	"slices"
	"sort"

	"petrel/planner/geom"
)

// Best is the schedule of least energy for any ranges and any convex power curves.
//
// It cuts the path into cells at every range's ends. If a group of nodes could share
// its cells freely, the cheapest way would give every cell the same marginal cost of
// time. A maximum flow then either shares that time out, or finds the subgroup that it
// starves; the subgroup keeps its cells, and both parts are solved again. This is
// Fujishige's decomposition algorithm.
func Best(c Corridor) []Piece {
	if c.Uniform {
		if schedule, err := LookBeforeCrossing(c); err == nil {
			return schedule
		}
	}
	return decompose(c)
}

func decompose(c Corridor) (schedule []Piece) {
	s := newSharing(c)
	for groups := s.chains(); len(groups) > 0; {
		g := groups[len(groups)-1]
		groups = groups[:len(groups)-1]
		s.level(g)
		if starved, rest := s.split(g); len(starved.nodes) > 0 && len(rest.nodes) > 0 {
			groups = append(groups, starved, rest)
		}
	}
	for _, cell := range s.cells {
		schedule = extend(schedule, cell.Span, cell.speedMps)
	}
	return schedule
}

// cell is a stretch of one leg on which the same nodes are in range.
type cell struct {
	geom.Span
	leg      int
	speedMps float64
}

func (c cell) seconds() float64 { return (c.ToM - c.FromM) / c.speedMps }

// group is nodes and the cells, in order, that are theirs to share.
type group struct{ nodes, cells []int }

type sharing struct {
	Corridor
	cells []cell
}

func newSharing(c Corridor) *sharing {
	cuts := []float64{c.FromM}
	for _, leg := range c.Legs {
		cuts = append(cuts, max(leg.ToM, c.FromM))
	}
	for _, n := range c.Nodes {
		for _, w := range n.Windows {
			cuts = append(cuts, w.FromM, w.ToM)
		}
	}
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)
	s, leg := &sharing{Corridor: c}, 0
	for i := range len(cuts) - 1 {
		for c.Legs[leg].ToM <= cuts[i] && leg+1 < len(c.Legs) {
			leg++
		}
		s.cells = append(s.cells, cell{geom.Span{FromM: cuts[i], ToM: cuts[i+1]}, leg, c.Legs[leg].CruiseMps})
	}
	return s
}

// chains are the groups of nodes that gaps keep apart.
func (s *sharing) chains() (groups []group) {
	var order []int
	for i, n := range s.Nodes {
		if n.NeedS > 0 {
			order = append(order, i)
		}
	}
	sort.Slice(order, func(a, b int) bool { return s.Nodes[order[a]].Windows[0].FromM < s.Nodes[order[b]].Windows[0].FromM })
	next, endM := 0, math.Inf(-1)
	for _, i := range order {
		windows := s.Nodes[i].Windows
		if windows[0].FromM >= endM {
			groups = append(groups, group{})
		}
		g := &groups[len(groups)-1]
		g.nodes, endM = append(g.nodes, i), max(endM, windows[len(windows)-1].ToM)
		for ; next < len(s.cells) && s.cells[next].ToM <= endM; next++ {
			if s.cells[next].FromM >= windows[0].FromM {
				g.cells = append(g.cells, next)
			}
		}
	}
	return groups
}

// level sets the group's cells to the cheapest speeds that take as long as its nodes need in all.
// Cells that none of its nodes can use go back to cruise speed.
func (s *sharing) level(g group) {
	needS, covering := 0.0, make([]int, len(g.cells)+1)
	for _, i := range g.nodes {
		needS += s.Nodes[i].NeedS
		for _, w := range s.Nodes[i].Windows {
			first, end := s.within(g, w)
			covering[first]++
			covering[end]--
		}
	}
	var legs []int
	var metres []float64
	var usable []int
	depth := 0
	for k, i := range g.cells {
		cell := &s.cells[i]
		cell.speedMps = s.Legs[cell.leg].CruiseMps
		if depth += covering[k]; depth == 0 {
			continue
		}
		if len(legs) == 0 || !s.Uniform && legs[len(legs)-1] != cell.leg {
			legs, metres = append(legs, cell.leg), append(metres, 0)
		}
		metres[len(metres)-1] += cell.ToM - cell.FromM
		usable = append(usable, i)
	}
	speeds, at := s.speedsTaking(needS, legs, metres), 0
	for _, i := range usable {
		if !s.Uniform && legs[at] != s.cells[i].leg {
			at++
		}
		s.cells[i].speedMps = speeds[at]
	}
}

// within gives the range of g.cells that lies in a window.
func (s *sharing) within(g group, w geom.Span) (first, end int) {
	first = sort.Search(len(g.cells), func(k int) bool { return s.cells[g.cells[k]].FromM >= w.FromM })
	end = sort.Search(len(g.cells), func(k int) bool { return s.cells[g.cells[k]].FromM >= w.ToM })
	return first, end
}

// speedsTaking spreads at least needS over so many metres of each leg, at equal marginal cost.
func (s *sharing) speedsTaking(needS float64, legs []int, metres []float64) []float64 {
	if len(legs) == 1 {
		return []float64{min(s.Legs[legs[0]].CruiseMps, metres[0]/needS)}
	}
	at := func(priceW float64) (speeds []float64, seconds float64) {
		for k, leg := range legs {
			speeds = append(speeds, s.Legs[leg].speedAt(priceW))
			seconds += metres[k] / speeds[k]
		}
		return speeds, seconds
	}
	lowW, highW := math.Inf(-1), 0.0
	fast, fastS := at(lowW)
	if fastS >= needS {
		return fast
	}
	for _, leg := range legs {
		highW = max(highW, 2*s.Legs[leg].PowerW(0))
	}
	slow, slowS := at(highW)
	lowW = -highW
	for range 50 {
		middleW := (lowW + highW) / 2
		if speeds, seconds := at(middleW); seconds < needS {
			lowW, fast, fastS = middleW, speeds, seconds
		} else {
			highW, slow, slowS = middleW, speeds, seconds
		}
	}
	// A straight stretch of a curve makes speed jump with price, so the two sides are blended to meet the need exactly.
	share := (needS - fastS) / (slowS - fastS)
	for k := range fast {
		fast[k] = 1 / ((1-share)/fast[k] + share/slow[k])
	}
	return fast
}

// speedAt is the speed at which one more second on this leg costs priceW joules; that marginal cost is P − v·P′.
func (l Leg) speedAt(priceW float64) float64 {
	marginalW := func(v float64) float64 {
		const h = 1e-4
		return l.PowerW(v) - v*(l.PowerW(v+h)-l.PowerW(v-h))/(2*h)
	}
	low, high := 1e-9, l.CruiseMps
	if marginalW(high) >= priceW {
		return high
	}
	for range 40 {
		if middle := (low + high) / 2; marginalW(middle) > priceW {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}
