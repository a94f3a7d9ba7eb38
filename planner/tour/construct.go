package tour

import (
	"math"

	"petrel/planner/geom"
)

// cycleOf is a tour of home, which comes last, and some sites at fixed places.
func (s *state) cycleOf(sites []int32, points []geom.Point, near [][]int32) *cycle {
	var leg func(a, b int32) float64
	if s.Detour != nil || s.Skew != (geom.Point{}) {
		sites = append(sites, s.sites)
		leg = func(a, b int32) float64 { return s.Leg(points[a], points[b]) + s.around(sites[a], sites[b]) }
	}
	return newCycle(points, near, leg, s.rng)
}

// order gives the sites in a short order, by Lin-Kernighan with so many kicks.
func (s *state) order(sites []int32, points []geom.Point, kicks int, stop func() bool) []Stop {
	points = append(points, geom.Point{})
	c := s.cycleOf(sites, points, Neighbours(points, neighbourCount))
	c.start(hilbertOrder(points))
	c.improve(stop)
	for i := 0; i < kicks && len(points) >= leastForKicks && (i%32 != 0 || !stop()); i++ {
		c.kick(0)
	}
	return c.stops(c.order, sites)
}

// stops reads an order of the cycle from home on.
func (c *cycle) stops(order, sites []int32) (route []Stop) {
	n, home := len(order), 0
	for int(order[home]) != n-1 {
		home++
	}
	for i := 1; i < n; i++ {
		v := order[(home+i)%n]
		route = append(route, Stop{Site: int(sites[v]), At: c.points[v]})
	}
	return route
}

// build cuts one tour into equal routes, and serves the sites that it lacks.
func (s *state) build(tour []Stop) {
	s.clear()
	share, done, at := s.Cost(tour)/float64(s.Vehicles), 0.0, geom.Point{}
	for _, stop := range tour {
		step := s.Leg(at, stop.At) + s.Sites[stop.Site].Service
		home := s.sites + int32(min(int((done+step/2)/(share+epsilon)), s.Vehicles-1))
		s.insert(int32(stop.Site), s.nodes[home].prev, stop.At)
		done, at = done+step, stop.At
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
func (s *state) construct(byInsertion bool, kicksPerSite int, stop func() bool) {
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
	if !byInsertion || s.Vehicles == 1 {
		s.build(s.order(sites, points, kicksPerSite*len(sites), stop))
	}
}
