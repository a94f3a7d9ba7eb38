package tour

import (
	"math"

	"petrel/planner/geom"
)

// cycleOf is a tour of home, which comes last, and some sites at fixed places.
func (s *state) cycleOf(sites []int32, points []geom.Point, near [][]int32) *cycle {
	var leg func(a, b int32, limit float64) float64
	if s.Detour != nil || s.Skew != (geom.Point{}) {
		sites = append(sites, s.sites)
		leg = func(a, b int32, limit float64) float64 {
			cost := s.Leg(points[a], points[b])
			if cost < limit {
				cost += s.around(sites[a], sites[b])
			}
			return cost
		}
	}
	return newCycle(points, near, leg, s.rng)
}

// order gives the sites in a short order, by Lin-Kernighan with so many kicks.
func (s *state) order(sites []int32, points []geom.Point, kicks int, stop func() bool) []Stop {
	points = append(points, geom.Point{})
	rough := hilbertOrder(points)
	if s.isLate() {
		return stopsOf(rough, sites, points)
	}
	c := s.cycleOf(sites, points, Neighbours(points, neighbourCount))
	c.start(rough)
	c.improve(stop)
	for i := 0; i < kicks && len(points) >= leastForKicks && !stop(); i++ {
		c.kick(0)
	}
	return stopsOf(c.order, sites, points)
}

// stopsOf reads an order of a cycle's points from home on.
func stopsOf(order, sites []int32, points []geom.Point) (route []Stop) {
	n, home := len(order), 0
	for int(order[home]) != n-1 {
		home++
	}
	for i := 1; i < n; i++ {
		v := order[(home+i)%n]
		route = append(route, Stop{Site: int(sites[v]), At: points[v]})
	}
	return route
}

// build cuts one tour into equal routes, and serves the sites that it lacks.
func (s *state) build(tour []Stop) {
	s.clear()
	// Each insertion closes its route with a long leg home, whose detour is dear to find and soon gone. So they are priced afterwards.
	detours := s.detours
	s.detours = nil
	straight := *s.Problem
	straight.Detour = nil
	share, done, at := straight.Cost(tour)/float64(s.Vehicles), 0.0, geom.Point{}
	for _, stop := range tour {
		step := s.Leg(at, stop.At) + s.Sites[stop.Site].Service
		home := s.sites + int32(min(int((done+step/2)/(share+epsilon)), s.Vehicles-1))
		s.insert(int32(stop.Site), s.nodes[home].prev, stop.At)
		done, at = done+step, stop.At
	}
	s.detours = detours
	for _, from := range s.dirty {
		s.reprice(s.nodes[from].next)
	}
	s.bound = s.worst()
	s.settle(true, 20)
	for v := range s.sites {
		if s.stopOf(v) == none {
			s.pool = append(s.pool, pooled{v, s.Sites[v].Centre.Len() - s.Sites[v].RadiusM})
		}
	}
	s.recreate(math.Inf(1))
}

// construct makes a first solution: from a tour of the sites' centres, or, which suits heavy overlap, by inserting them one by one.
func (s *state) construct(byInsertion bool, kicksPerSite, mostKicks int, stop func() bool) {
	var sites []int32
	var points []geom.Point
	if byInsertion {
		s.build(nil)
	}
	for v := range s.sites {
		if !byInsertion {
			sites, points = append(sites, v), append(points, s.Sites[v].anchor())
		} else if s.nodes[v].route != none {
			sites, points = append(sites, v), append(points, s.nodes[v].at)
		}
	}
	if !byInsertion || s.Vehicles == 1 && !s.late {
		s.build(s.order(sites, points, min(kicksPerSite*len(sites), mostKicks), stop))
	}
}
