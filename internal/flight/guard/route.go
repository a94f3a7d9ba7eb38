package guard

import (
	"math"
	"slices"

	"petrel/planner/geom"
)

// route gives at most so many points that lead from a start, itself included, round the zones to a goal, itself left out.
// A start or goal that is not in free air is joined to the nearest place that is.
func (m *Map) route(start, goal geom.Point, most int) ([]geom.Point, bool) {
	from, startFound := m.nearestFree(start)
	to, goalFound := m.nearestFree(goal)
	if !startFound || !goalFound {
		return nil, false
	}
	bends, found := m.Space.Bends(from, to)
	if !found {
		return nil, false
	}
	if to == goal {
		most++
	}
	points := slices.Concat([]geom.Point{from}, bends, []geom.Point{to})
	for len(points) > most && found {
		points, found = mergeBends(points, m.Space.Clear)
	}
	if to == goal {
		points = points[:len(points)-1]
	}
	return points, found
}

// nearestFree searches in growing rings. It gives up where flying on would cost more than a battery has left to give.
func (m *Map) nearestFree(at geom.Point) (geom.Point, bool) {
	const bearings, growth, farthestM = 24, 1.3, 1000
	if m.Space.Free(at) {
		return at, true
	}
	for radiusM := 0.5; radiusM < farthestM; radiusM *= growth {
		for i := range bearings {
			if p := at.Add(geom.Polar(radiusM, 2*math.Pi*float64(i)/bearings)); m.Space.Free(p) {
				return p, true
			}
		}
	}
	return at, false
}

// mergeBends replaces two neighbouring bends by the point at which the legs before and after them would meet: the pair
// for which that adds least.
func mergeBends(points []geom.Point, free func(a, b geom.Point) bool) ([]geom.Point, bool) {
	best, leastM := -1, math.Inf(1)
	var merged geom.Point
	for i := 1; i+2 < len(points); i++ {
		before, first, second, after := points[i-1], points[i], points[i+1], points[i+2]
		in, out := first.Sub(before), after.Sub(second)
		beyond := second.Sub(first).Cross(out) / in.Cross(out)
		if !(beyond >= 0) || math.IsInf(beyond, 0) {
			continue
		}
		apex := first.Add(in.Scale(beyond))
		addedM := first.Dist(apex) + apex.Dist(second) - first.Dist(second)
		if addedM < leastM && free(before, apex) && free(apex, after) {
			best = i
			leastM = addedM
			merged = apex
		}
	}
	if best < 0 {
		return points, false
	}
	return slices.Replace(points, best, best+2, merged), true
}
