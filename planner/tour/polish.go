package tour

import (
	"math"

	"petrel/planner/geom"
)

// polish moves the touch points of a finished solution for the last fraction of a per cent.
func (s *state) polish(best *routes) {
	s.copyFrom(best)
	const rounds = 40
	for round := 0; round < rounds && !s.isLate(); round++ {
		s.begin()
		s.bound = s.worst()
		for v := range s.sites {
			if s.nodes[v].route != none {
				s.markLeg(v)
			}
		}
		for range 10 {
			s.settle(round == 0, 1)
		}
		for v := range s.sites {
			s.nudge(v, math.Pow(0.8, float64(round)))
		}
		s.recreate(math.Inf(1))
		if !s.late && s.worst() < best.worst() {
			best.copyFrom(&s.routes)
		}
	}
}

// nudge tries small steps under the true cost, which Touch, knowing only distance, does not see.
func (s *state) nudge(v int32, share float64) {
	site, n := &s.Sites[v], &s.nodes[v]
	if s.Turn == nil && s.Skew == (geom.Point{}) || n.route == none || site.Points != nil || site.RadiusM == 0 || s.late {
		return
	}
	const directions = 6
	s.spend(directions)
	turn := 2 * math.Pi * s.rng.Float64()
	for i := range directions {
		was, before := n.at, s.costs[n.route]
		at := was.Add(geom.Polar(share*site.RadiusM/2, turn+2*math.Pi*float64(i)/directions))
		if !site.Contains(at) {
			at = site.Nearest(at)
		}
		if s.place(v, at); s.costs[n.route] >= before {
			s.place(v, was)
		}
	}
}
