package speed

import (
	"cmp"
	"slices"
	"sort"
)

// slackS is airtime too small to matter; it absorbs rounding.
const slackS = 1e-7

// grant is time that a cell gives to a node.
type grant struct {
	node    int
	seconds float64
}

// reach is one window of a node, as a range of the group's cells.
type reach struct{ node, first, end int }

// flow shares a group's cells among its nodes. Both are numbered by their place in the group.
type flow struct {
	reaches       [][]reach
	wantS, spareS []float64
	grants        [][]grant
}

// share gives as much airtime as the cells' present speeds allow.
func (s *sharing) share(g group) (f *flow, starvedNodes, starvedCells []bool) {
	f = &flow{
		reaches: make([][]reach, len(g.nodes)), wantS: make([]float64, len(g.nodes)),
		spareS: make([]float64, len(g.cells)), grants: make([][]grant, len(g.cells)),
	}
	for k, i := range g.cells {
		f.spareS[k] = s.cells[i].seconds()
	}
	for k, i := range g.nodes {
		f.wantS[k] = s.Nodes[i].NeedS
		for _, w := range s.Nodes[i].Windows {
			first, end := s.within(g, w)
			f.reaches[k] = append(f.reaches[k], reach{k, first, end})
		}
	}
	f.earliestDeadlineFirst()
	for {
		if starvedNodes, starvedCells = f.augment(); starvedNodes != nil {
			return f, starvedNodes, starvedCells
		}
	}
}

// earliestDeadlineFirst is already a maximum flow unless the path passes some node twice.
func (f *flow) earliestDeadlineFirst() {
	opening := slices.Concat(f.reaches...)
	slices.SortFunc(opening, func(a, b reach) int { return cmp.Compare(a.first, b.first) })
	var open []reach // latest deadline first
	for k := range f.spareS {
		for ; len(opening) > 0 && opening[0].first <= k; opening = opening[1:] {
			r := opening[0]
			open = slices.Insert(open, sort.Search(len(open), func(i int) bool { return open[i].end <= r.end }), r)
		}
		for len(open) > 0 && f.spareS[k] > 0 {
			r := open[len(open)-1]
			if r.end <= k || f.wantS[r.node] <= 0 {
				open = open[:len(open)-1]
				continue
			}
			f.give(k, r.node, min(f.spareS[k], f.wantS[r.node]))
		}
	}
}

func (f *flow) give(cell, node int, seconds float64) {
	f.spareS[cell] -= seconds
	f.wantS[node] -= seconds
	if i := slices.IndexFunc(f.grants[cell], func(g grant) bool { return g.node == node }); i >= 0 {
		f.grants[cell][i].seconds += seconds
	} else {
		f.grants[cell] = append(f.grants[cell], grant{node, seconds})
	}
}

// augment searches from the nodes that still want time, through the nodes that hold their cells,
// for a cell with time to spare. It moves time along that chain and returns nil, or, if there is
// no such chain, returns everything that it reached: the starved subgroup.
func (f *flow) augment() (nodes, cells []bool) {
	type step struct {
		from    int
		seconds float64
	}
	nodes, cells = make([]bool, len(f.wantS)), make([]bool, len(f.spareS))
	nodeVia, cellVia := make([]step, len(nodes)), make([]int, len(cells))
	var queue []int
	for n, want := range f.wantS {
		if want > slackS {
			nodes[n], nodeVia[n], queue = true, step{-1, want}, append(queue, n)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		n := queue[0]
		for _, r := range f.reaches[n] {
			for k := r.first; k < r.end; k++ {
				if cells[k] {
					continue
				}
				if cells[k], cellVia[k] = true, n; f.spareS[k] > slackS {
					seconds := min(f.spareS[k], nodeVia[n].seconds)
					for ; k >= 0; k = nodeVia[cellVia[k]].from {
						taker := cellVia[k]
						f.give(k, taker, seconds)
						if from := nodeVia[taker].from; from >= 0 {
							f.give(from, taker, -seconds)
						}
					}
					return nil, nil
				}
				for _, g := range f.grants[k] {
					if !nodes[g.node] && g.seconds > slackS {
						nodes[g.node], nodeVia[g.node], queue = true, step{k, min(g.seconds, nodeVia[n].seconds)}, append(queue, g.node)
					}
				}
			}
		}
	}
	return nodes, cells
}

// split separates the nodes that the present speeds starve, with their cells, from the rest.
func (s *sharing) split(g group) (starved, rest group) {
	_, nodes, cells := s.share(g)
	sortInto := func(all []int, marked []bool) (yes, no []int) {
		for k, i := range all {
			if marked[k] {
				yes = append(yes, i)
			} else {
				no = append(no, i)
			}
		}
		return yes, no
	}
	starved.nodes, rest.nodes = sortInto(g.nodes, nodes)
	starved.cells, rest.cells = sortInto(g.cells, cells)
	return starved, rest
}
