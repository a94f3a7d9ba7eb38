package tour

const (
	longestString = 10
	// longestRewire bounds the stops that one 2-opt move or swap of tails may relink.
	longestRewire = 150
)

// ruin pools a few strings of stops that pass near one site, after Christiaens and Vanden Berghe's string removals.
func (s *state) ruin(seed int32) {
	centre := s.Sites[seed].Centre
	longest := min(longestString, max(3, s.stops/3))
	for strings, u, rank := 1+s.rng.IntN(3), seed, 0; strings > 0; rank++ {
		if v := s.stopOf(u); v != none && (s.savedIn[v] != s.move || rank == 0) {
			count := 1 + s.rng.IntN(1+s.rng.IntN(longest))
			if v >= s.sites {
				v = s.nodes[v].next
			}
			for back := s.rng.IntN(count); back > 0 && s.nodes[v].prev < s.sites; back-- {
				v = s.nodes[v].prev
			}
			for ; count > 0 && v < s.sites; count-- {
				next := s.nodes[v].next
				s.pool = append(s.pool, pooled{v, s.nodes[v].at.Dist(centre)})
				s.remove(v)
				v = next
			}
			strings--
		}
		if rank == len(s.near[seed]) {
			return
		}
		u = s.near[seed][rank]
	}
}

// rewire joins the stops of two near sites by a leg: a 2-opt move within a route, or a swap of tails
// between two. It reports false, and changes nothing, if that adds more than slack before any point has moved.
func (s *state) rewire(seed int32, slack float64) bool {
	near := s.near[seed]
	if len(near) == 0 {
		return false
	}
	a, c := s.stopOf(seed), s.stopOf(near[s.rng.IntN(1+s.rng.IntN(len(near)))])
	if s.stops <= fewStops {
		c = s.stopOf(s.rng.Int32N(s.sites))
	}
	if s.rng.IntN(2) == 0 {
		a, c = s.nodes[a].prev, s.nodes[c].prev
	}
	na, nc := s.nodes[a], s.nodes[c]
	if a == c || na.next == c || nc.next == a {
		return false
	}
	b, d := s.nodes[na.next].at, s.nodes[nc.next].at
	slack += s.Leg(na.at, b) + s.Leg(nc.at, d) + s.Sites[seed].RadiusM
	if na.route != nc.route {
		return s.Leg(na.at, d)+s.Leg(nc.at, b) < slack && s.swapTails(a, c)
	}
	return s.Leg(na.at, nc.at)+s.Leg(b, d) < slack && (s.reverseAfter(a, c) || s.reverseAfter(c, a))
}

// reverseAfter turns round the stops after a up to last, unless home or too many lie between.
func (s *state) reverseAfter(a, last int32) bool {
	s.legs = s.legs[:0]
	for v := a; v != last; {
		if v = s.nodes[v].next; v >= s.sites || len(s.legs) == longestRewire {
			return false
		}
		s.legs = append(s.legs, v)
	}
	path, after := s.legs, s.nodes[last].next
	// Each inner leg keeps its riders, but now leaves its other end.
	riders := s.nodes[last].rider
	for _, v := range path {
		n := s.edit(v)
		n.prev, n.next, n.rider, riders = n.next, n.prev, riders, n.rider
		for r := n.rider; r != none; r = s.nodes[r].sibling {
			s.edit(r).owner = v
		}
	}
	s.link(a, last)
	s.link(path[0], after)
	for _, v := range path {
		s.reprice(v)
	}
	s.legChanged(a)
	s.legChanged(path[0])
	return true
}

func (s *state) link(from, to int32) { s.edit(from).next, s.edit(to).prev = to, from }

// swapTails gives each of two routes the other's stops after a and c.
func (s *state) swapTails(a, c int32) bool {
	heads := [2]int32{a, c}
	var firsts, lasts, homes [2]int32
	for i, head := range heads {
		firsts[i], homes[i] = s.nodes[head].next, s.sites+s.nodes[head].route
		lasts[i] = s.nodes[homes[i]].prev
		for v, count := head, 0; v != lasts[i]; v = s.nodes[v].next {
			if count++; count > longestRewire {
				return false
			}
		}
	}
	for i, head := range heads {
		route, other := homes[i]-s.sites, 1-i
		if firsts[other] == homes[other] {
			s.link(head, homes[i])
			continue
		}
		s.link(head, firsts[other])
		s.link(lasts[other], homes[i])
		for v := firsts[other]; v != homes[i]; v = s.nodes[v].next {
			n := s.edit(v)
			s.costs[n.route] -= n.cost
			s.costs[route] += n.cost
			n.route = route
		}
	}
	for i, head := range heads {
		s.legChanged(head)
		s.legChanged(s.nodes[homes[i]].prev)
	}
	return true
}
