package tour

import (
	"cmp"
	"math"
	"slices"

	"petrel/planner/geom"
)

const (
	// With so few stops every leg is tried; with more, only those near the site.
	fewStops       = 24
	nearForInsert  = 10
	mostRecentLegs = 24
	// overBound is the extra price of each metre that lengthens the worst route.
	overBound = 8
	// blink is the chance of overlooking a place, which keeps recreation from repeating itself.
	blink = 0.01
	// Stops that have become needless are dropped only in the first rounds, so that the rounds end.
	droppingRounds = 3
)

func (s *state) listLeg(from int32) {
	if from != none && s.seenIn[from] != s.listing && s.nodes[from].route != none {
		s.seenIn[from], s.legs = s.listing, append(s.legs, from)
	}
}

// listLegs gathers the legs on which a site might go.
func (s *state) listLegs(v int32) {
	s.listing, s.legs = s.listing+1, s.legs[:0]
	for _, u := range s.near[v][:min(nearForInsert, len(s.near[v]))] {
		if u < s.sites {
			if s.listLeg(s.stopOf(u)); s.nodes[u].route != none {
				s.listLeg(s.nodes[u].prev)
			}
		}
	}
	for i, recent := len(s.journal)-1, len(s.legs)+mostRecentLegs; i >= max(0, len(s.journal)-4*mostRecentLegs) && len(s.legs) < recent; i-- {
		s.listLeg(s.journal[i].index)
	}
	for home := s.sites; int(home) < len(s.nodes); home++ {
		s.listLeg(home)
		s.listLeg(s.nodes[home].prev)
		for u := s.nodes[home].next; s.stops <= fewStops && u != home; u = s.nodes[u].next {
			s.listLeg(u)
		}
	}
}

// turnsWith is the cost of the turns at a, p and b if p goes between those two stops.
func (s *state) turnsWith(v, a, b int32, p geom.Point) (cost float64) {
	from, to := s.nodes[a].at, s.nodes[b].at
	if p == from && a < s.sites || p == to && b < s.sites {
		return s.Switch + s.turnsWithout(a, b)
	}
	if s.turnsAt(a) {
		cost += s.Corner(s.beyond(a, false), from, p)
	}
	if s.turnsAt(v) {
		cost += s.Corner(from, p, to)
	}
	if s.turnsAt(b) {
		cost += s.Corner(p, to, s.beyond(b, true))
	}
	return cost
}

// turnsWithout is the cost of the turns at a and b if they follow each other.
func (s *state) turnsWithout(a, b int32) (cost float64) {
	from, to := s.nodes[a].at, s.nodes[b].at
	if from == to && s.turnsAt(a) {
		return s.Switch + s.Corner(s.beyond(a, false), from, s.beyond(b, true))
	}
	if s.turnsAt(a) {
		cost += s.Corner(s.beyond(a, false), from, to)
	}
	if s.turnsAt(b) {
		cost += s.Corner(from, to, s.beyond(b, true))
	}
	return cost
}

// bestPlace is where site v is served most cheaply between stops a and b, if that adds less than limit.
func (s *state) bestPlace(v, a, b int32, limit float64) (at geom.Point, added float64) {
	site, from, to := &s.Sites[v], s.nodes[a].at, s.nodes[b].at
	places := site.Points
	var touch [1]geom.Point
	if places == nil {
		touch[0], _ = site.Touch(from, to)
		places = touch[:]
	}
	s.spend(len(places))
	direct, turns := s.Leg(from, to), math.NaN()
	added = limit
	for _, p := range places {
		// One more corner hardly ever lessens the turning, so distance alone rules most places out.
		cost := s.Leg(from, p) + s.Leg(p, to) - direct
		if s.Turn != nil && (cost < added || a >= s.sites || b >= s.sites) {
			if math.IsNaN(turns) {
				turns = s.turnsWithout(a, b)
			}
			cost += s.turnsWith(v, a, b, p) - turns
		}
		if cost < added {
			at, added = p, cost
		}
	}
	return at, added
}

// serve puts a pooled site on a leg that crosses it, or else makes it a stop where it adds least. It reports whether it is a stop.
func (s *state) serve(v int32) bool {
	site := &s.Sites[v]
	s.listLegs(v)
	for i := 0; site.rides() && i < len(s.legs); i++ {
		if s.gap(v, s.legs[i]) <= 0 {
			s.ride(v, s.legs[i])
			return false
		}
	}
	after, at, least := int32(none), geom.Point{}, math.Inf(1)
	for _, a := range s.legs {
		if after != none && (s.late || s.rng.Float64() < blink) {
			continue
		}
		n := &s.nodes[a]
		fixed, room := site.Service-s.around(a, n.next), math.Inf(1)
		if s.Vehicles > 1 {
			room = max(0, s.bound-s.costs[n.route])
		}
		// limit is the most that this leg may add and still win.
		limit := min(least, room+(least-room)/(1+overBound)) - fixed
		if math.IsInf(room, 1) {
			limit = least - fixed
		}
		if site.RadiusM > 0 {
			to := s.nodes[n.next].at
			off, straight := max(0, site.Centre.SegmentDist(n.at, to)-site.RadiusM), n.at.Dist(to)
			if math.Sqrt(4*off*off+straight*straight)-straight > 1.2*limit+epsilon {
				continue
			}
		}
		p, added := s.bestPlace(v, a, n.next, limit)
		// Detours are dear to find, so only a leg that would win without them is asked for them.
		if added < limit {
			added += s.around(a, v) + s.around(v, n.next)
		}
		if added < limit {
			after, at, least = a, p, added+fixed+overBound*max(0, added+fixed-room)
		}
	}
	s.insert(v, after, at)
	return true
}

// relax moves a stop to its best place between its neighbours, or makes it a rider. It reports whether that gained much.
func (s *state) relax(v int32, mayDrop bool) bool {
	if v >= s.sites || s.nodes[v].route == none || s.late {
		return false
	}
	site, n := &s.Sites[v], &s.nodes[v]
	if site.RadiusM == 0 || len(site.Points) == 1 {
		return false
	}
	a, b := n.prev, n.next
	from, to := s.nodes[a].at, s.nodes[b].at
	if mayDrop && site.rides() && site.Gap(from, to) <= 0 && s.around(a, b) == 0 {
		s.remove(v)
		s.ride(v, a)
		return true
	}
	direct := s.Leg(from, to)
	now := s.Leg(from, n.at) + s.Leg(n.at, to) - direct
	if s.Turn != nil {
		now += s.turnsWith(v, a, b, n.at) - s.turnsWithout(a, b)
	}
	at, added := s.bestPlace(v, a, b, now-epsilon)
	if added >= now-epsilon {
		return false
	}
	s.place(v, at)
	const worthwhile = 1e-3
	return now-added > worthwhile*site.RadiusM
}

// settle relaxes the ends of every changed leg, and of the legs that this changes, until little is gained.
func (s *state) settle(mayDrop bool, sweeps int) {
	for gained := true; gained && sweeps > 0; sweeps-- {
		gained = false
		for _, from := range s.dirty {
			if s.nodes[from].route != none {
				next := s.nodes[from].next
				gained = s.relax(from, mayDrop) || gained
				if !s.isDirty[next] {
					gained = s.relax(next, mayDrop) || gained
				}
			}
		}
	}
}

// recreate serves every pooled site, and every rider that loses its leg on the way. It gives up, and
// reports false, once the solution is surely dearer than limit.
func (s *state) recreate(limit float64) bool {
	for round := 0; ; round++ {
		if s.checkRiders(); len(s.pool) == 0 {
			return true
		}
		s.pool, s.waiting = s.waiting[:0], s.pool
		if round > 0 || s.rng.IntN(3) == 0 {
			slices.SortFunc(s.waiting, func(a, b pooled) int { return cmp.Compare(b.key, a.key) })
		} else {
			s.rng.Shuffle(len(s.waiting), func(i, j int) { s.waiting[i], s.waiting[j] = s.waiting[j], s.waiting[i] })
		}
		for _, w := range s.waiting {
			if s.serve(w.site) && s.Sites[w.site].rides() {
				n := s.nodes[w.site]
				s.relax(n.prev, false)
				s.relax(n.next, false)
			}
		}
		if s.settle(round < droppingRounds, 3); s.objective() > limit {
			for _, from := range s.dirty {
				s.isDirty[from] = false
			}
			s.dirty = s.dirty[:0]
			return false
		}
	}
}

// objective is what annealing lowers. The mean's share leads it across the plateaus of the worst route alone.
func (s *state) objective() float64 { return s.weightedCost(0.15) }
