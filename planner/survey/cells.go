package survey

import (
	"cmp"
	"math"
	"slices"

	"petrel/planner/geom"
)

// cell is part of the ground, swept in one direction.
type cell struct {
	*Ground
	layout
}

// design is a way to cut the ground into cells, and the flight over them.
type design struct {
	cells []cell
	path  []Stop
	// costM includes the ground that is left.
	costM float64
}

// side is an edge of a ring, with the ring's inside on its left.
type side struct{ from, to geom.Point }

func (s side) along() geom.Point { return s.to.Sub(s.from).Unit() }

// sidesOf gives the rings' longest sides first, taking a run of edges that is nearly straight as one.
func sidesOf(rings [][]geom.Point, toleranceM float64) (sides []side) {
	var split func(line []geom.Point)
	split = func(line []geom.Point) {
		from, to := line[0], line[len(line)-1]
		furthest, mostM := 0, toleranceM
		for i, p := range line {
			if offM := p.SegmentDist(from, to); offM > mostM {
				furthest, mostM = i, offM
			}
		}
		if furthest > 0 {
			split(line[:furthest+1])
			split(line[furthest:])
		} else if from != to {
			sides = append(sides, side{from, to})
		}
	}
	for _, ring := range rings {
		// The point furthest from any other is a true corner.
		corner := slices.Index(ring, slices.MaxFunc(ring, func(a, b geom.Point) int { return cmp.Compare(a.Dist(ring[0]), b.Dist(ring[0])) }))
		split(slices.Concat(ring[corner:], ring[:corner+1]))
	}
	slices.SortStableFunc(sides, func(a, b side) int { return cmp.Compare(b.from.Dist(b.to), a.from.Dist(a.to)) })
	return sides
}

func (s *search) sides(rings ...[][]geom.Point) []side {
	return sidesOf(slices.Concat(rings...), s.SwathM/10)
}

// directions are those of a cell's longest sides, at most so many and at least one.
func (s *search) directions(g *Ground, most int) (all []frame) {
	const sameRad = 0.002
	for _, side := range s.sides(g.Areas) {
		same := func(f frame) bool { return math.Abs(geom.Point(f).Cross(side.along())) < sameRad }
		if len(all) < most && !slices.ContainsFunc(all, same) {
			all = append(all, frame(side.along()))
		}
	}
	if all == nil {
		return []frame{{X: 1}}
	}
	return all
}

// cellOf sweeps ground in its best direction, or now and then in another, as that may suit the ways to its neighbours.
func (s *search) cellOf(g *Ground, randomChance float64) cell {
	const most = 4
	directions := s.directions(g, most)
	if s.random.Float64() < randomChance {
		return cell{g, s.lay(g, directions[s.random.IntN(len(directions))])}
	}
	best := s.lay(g, directions[0])
	for _, along := range directions[1:] {
		if l := s.lay(g, along); l.costM < best.costM {
			best = l
		}
	}
	return cell{g, best}
}

// firstCells are the whole ground in each likely direction, the likeliest first, and each area in its own.
func (s *search) firstCells() (all [][]cell) {
	const ownDirections, evenDirections, kept = 10, 12, 6
	directions := s.directions(s.Ground, ownDirections)
	for i := range evenDirections {
		directions = append(directions, frame(geom.Polar(1, math.Pi*float64(i)/evenDirections)))
	}
	for _, along := range directions {
		if all == nil || !s.late() {
			all = append(all, []cell{{s.Ground, s.lay(s.Ground, along)}})
		}
	}
	slices.SortStableFunc(all, func(a, b []cell) int { return cmp.Compare(a[0].costM, b[0].costM) })
	all = all[:min(kept, len(all))]
	if len(s.Ground.Areas) == 1 {
		return all
	}
	var each []cell
	for i := range s.Ground.Areas {
		g := *s.Ground
		g.Areas = g.Areas[i : i+1]
		g.Zones = slices.Concat(g.Zones, s.Ground.Areas[:i])
		each = append(each, s.cellOf(&g, 0))
	}
	return append(all, each)
}

// vary changes the direction of one cell, or cuts it in two.
func (s *search) vary(cells []cell) []cell {
	i := s.random.IntN(len(cells))
	g := cells[i].Ground
	others := slices.Delete(slices.Clone(cells), i, i+1)
	sides := s.sides(g.Areas)
	if len(sides) == 0 {
		return cells
	}
	pick := func(sides []side) side { return sides[int(float64(len(sides))*s.random.Float64()*s.random.Float64())] }
	side := pick(sides)
	through, along := side.from, side.along()
	switch choice := s.random.Float64(); {
	case choice < 0.15:
		return append(others, cell{g, s.lay(g, frame(along))})
	case choice < 0.5:
		// A headland along one side gives the way out or home some work.
		swaths := 1 + s.random.IntN(4)/3
		through = through.Add(along.Left().Scale(float64(swaths) * s.SwathM))
	case choice < 0.7:
		// The side's own line parts a concave cell.
	default:
		corners := s.sides(g.Areas, g.Holes, g.Zones)
		through = corners[s.random.IntN(len(corners))].from
	}
	left, right := g.leftOf(through, along), g.leftOf(through, along.Scale(-1))
	if left.Areas == nil || right.Areas == nil {
		return cells
	}
	const randomChance = 0.2
	return append(others, s.cellOf(left, randomChance), s.cellOf(right, randomChance))
}

func roughM(cells []cell) (costM float64) {
	for _, c := range cells {
		costM += c.costM
	}
	return costM
}

func (s *search) sweepsOf(cells []cell) (sweeps []sweep) {
	for _, c := range cells {
		sweeps = append(sweeps, c.sweeps...)
	}
	if len(sweeps) > mostSweeps {
		return sweeps
	}
	return s.partAtHome(s.flyable(sweeps))
}

// partAtHome cuts the sweep that passes nearest home in two, so that the flight may start or end with one half.
func (s *search) partAtHome(sweeps []sweep) []sweep {
	var home geom.Point
	if len(sweeps) == 0 {
		return nil
	}
	nearest := slices.MinFunc(sweeps, func(a, b sweep) int {
		return cmp.Compare(home.SegmentDist(a[0], a[1]), home.SegmentDist(b[0], b[1]))
	})
	cut := nearest[0].Lerp(nearest[1], home.Along(nearest[0], nearest[1]))
	if min(cut.Dist(nearest[0]), cut.Dist(nearest[1])) < 2*s.SwathM {
		return sweeps
	}
	sweeps[slices.Index(sweeps, nearest)][1] = cut
	return append(sweeps, sweep{cut, nearest[1]})
}

// fly orders the sweeps of some cells, with so much work, and prices the flight.
func (s *search) fly(cells []cell, work int) (design, error) {
	sweeps := s.sweepsOf(cells)
	if len(sweeps) > mostSweeps || math.IsInf(roughM(cells), 1) {
		return design{}, errTooLarge
	}
	o := s.newOrdering(sweeps)
	path := o.path(o.best(work))
	if len(path) < 2 {
		return design{}, ErrNoWay
	}
	s.raster.cover(path)
	s.work += len(s.raster.counts)/100 + legWork*len(path)
	return design{cells, path, s.CostM(path) + startWorth*s.raster.openM2()/s.SwathM}, nil
}

// designs are the best few that a search of so much work finds, the best first.
func (s *search) designs(progress func(work int) float64) (best []design, err error) {
	const kept = 6
	start := s.work
	tried := map[float64]bool{}
	try := func(cells []cell) {
		if tried[roughM(cells)] {
			return
		}
		tried[roughM(cells)] = true
		var d design
		d, err = s.fly(cells, 0)
		if err == nil {
			best = append(best, d)
			slices.SortStableFunc(best, func(a, b design) int { return cmp.Compare(a.costM, b.costM) })
			best = best[:min(kept, len(best))]
		}
	}
	for _, cells := range s.firstCells() {
		if best == nil || progress(s.work-start) < 1 {
			try(cells)
		}
	}
	if best == nil {
		return nil, err
	}
	for progress(s.work-start) < 1 {
		s.work += 200
		parent := best[s.random.IntN(len(best))]
		// Ordering takes the time, so a layout that is far dearer than its parent is not flown.
		if cells := s.vary(parent.cells); roughM(cells) < roughM(parent.cells)+max(2*s.turnM, best[0].costM/30) {
			try(cells)
		}
	}
	return best, nil
}
