package tour

import (
	"cmp"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"petrel/planner/geom"
)

const none = -1

// node is a site or a vehicle's home. A stop is on a route's circular list; a rider hangs on the stop that its leg leaves.
type node struct {
	at geom.Point
	// cost is that of the leg that arrives here, the turn, and the service.
	cost       float64
	prev, next int32
	route      int32 // none unless it is a stop
	// rider is the first of a stop's riders; a rider has an owner and a sibling.
	rider, owner, sibling int32
}

type saved struct {
	index int32
	node
}

// routes is a solution.
type routes struct {
	nodes []node
	costs []float64
	stops int
}

func (r *routes) copyFrom(other *routes) {
	r.nodes, r.costs, r.stops = append(r.nodes[:0], other.nodes...), append(r.costs[:0], other.costs...), other.stops
}

// worst breaks ties between equally bad worst routes by the total.
func (r *routes) worst() float64 { return r.weightedCost(1e-6) }

func (r *routes) weightedCost(meanWeight float64) float64 {
	sum := 0.0
	for _, c := range r.costs {
		sum += c
	}
	if len(r.costs) == 1 {
		return sum
	}
	return slices.Max(r.costs) + meanWeight*sum/float64(len(r.costs))
}

// state is one worker's solution, with a journal so that a move can be taken back. Its buffers are reused: a move allocates nothing.
type state struct {
	*Problem
	routes
	sites int32
	near  [][]int32
	rng   *rand.Rand

	move        uint32
	savedIn     []uint32
	journal     []saved
	costsBefore []float64
	stopsBefore int

	// dirty are the stops whose outgoing leg has changed since its riders were checked.
	dirty   []int32
	isDirty []bool
	// pool holds the sites that are neither stop nor rider.
	pool, waiting []pooled
	// legs is scratch for candidate legs, and seenIn keeps one from being listed twice.
	legs    []int32
	seenIn  []uint32
	listing uint32
	// detours is a hash table in which a new pair displaces the old.
	detours     []detour
	detourShift int
	// bound is the route cost past which an insertion is charged extra.
	bound float64
	// service is the cost of all sites together, which no move changes.
	service float64

	// over, which may be nil, says when the whole search must end. From then on the state is late: it only finishes
	// serving every site, and finds no more detours, so its costs no longer compare with earlier ones.
	over      func() bool
	late      bool
	unchecked int
}

type pooled struct {
	site int32
	key  float64
}

type detour struct {
	pair uint64
	cost float64
}

func newState(p *Problem, near [][]int32, rng *rand.Rand) *state {
	total := len(p.Sites) + p.Vehicles
	s := &state{
		Problem: p, sites: int32(len(p.Sites)), near: near, rng: rng,
		savedIn: make([]uint32, total), isDirty: make([]bool, total), seenIn: make([]uint32, total),
	}
	for i := range p.Sites {
		s.service += p.Sites[i].Service
	}
	if p.Detour != nil {
		const slotsPerSite, mostBits = 128, 19
		size := min(bits.Len(uint(total*min(total, slotsPerSite))), mostBits)
		s.detours, s.detourShift = make([]detour, 1<<size), 64-size
	}
	return s
}

func (s *state) isLate() bool {
	s.late = s.late || s.over != nil && s.over()
	return s.late
}

// spend counts places tried, and looks at the clock after so many that doing so costs little.
func (s *state) spend(places int) {
	const betweenChecks = 512
	s.unchecked += places
	if s.unchecked >= betweenChecks {
		s.unchecked = 0
		s.isLate()
	}
}

// clear empties every route.
func (s *state) clear() {
	s.nodes, s.costs, s.stops = s.nodes[:0], make([]float64, s.Vehicles), 0
	for v := range s.sites + int32(s.Vehicles) {
		s.nodes = append(s.nodes, node{prev: v, next: v, route: max(none, v-s.sites), rider: none, owner: none, sibling: none})
	}
	s.begin()
}

func (s *state) begin() {
	s.move++
	s.journal, s.costsBefore, s.stopsBefore = s.journal[:0], append(s.costsBefore[:0], s.costs...), s.stops
}

// restore writes the solution as it was before this move into r, which must hold the present one.
func (s *state) restore(r *routes) {
	for _, old := range s.journal {
		r.nodes[old.index] = old.node
	}
	r.costs, r.stops = append(r.costs[:0], s.costsBefore...), s.stopsBefore
}

// edit gives a node for changing.
func (s *state) edit(v int32) *node {
	if s.savedIn[v] != s.move {
		s.savedIn[v], s.journal = s.move, append(s.journal, saved{v, s.nodes[v]})
	}
	return &s.nodes[v]
}

func (s *state) markLeg(from int32) {
	if !s.isDirty[from] {
		s.isDirty[from], s.dirty = true, append(s.dirty, from)
	}
}

// around is what obstacles add between two nodes, through a small cache.
func (s *state) around(a, b int32) float64 {
	if s.detours == nil {
		return 0
	}
	a, b = min(a, b, s.sites), min(max(a, b), s.sites)
	pair := uint64(a)<<32 | uint64(b) + 1
	slot := &s.detours[pair*0x9E3779B97F4A7C15>>s.detourShift]
	if slot.pair != pair {
		if s.isLate() {
			return 0
		}
		*slot = detour{pair, s.Detour(int(a), int(b))}
	}
	return slot.cost
}

// beyond is the first place other than v's own that the route reaches, going on or back.
func (s *state) beyond(v int32, onward bool) geom.Point {
	at := s.nodes[v].at
	for {
		if onward {
			v = s.nodes[v].next
		} else {
			v = s.nodes[v].prev
		}
		if s.nodes[v].at != at || v >= s.sites {
			return s.nodes[v].at
		}
	}
}

// turnsAt reports whether a turn at v costs anything.
func (s *state) turnsAt(v int32) bool { return s.Turn != nil && v < s.sites && !s.Sites[v].Stop }

// reprice brings a stop's cost up to date. Of several stops at one place, the first pays for the turn.
func (s *state) reprice(v int32) {
	n := &s.nodes[v]
	from := s.nodes[n.prev].at
	cost := s.Leg(from, n.at) + s.around(n.prev, v)
	if v < s.sites {
		if cost += s.Sites[v].Service; from == n.at && n.prev < s.sites {
			cost += s.Switch
		} else if s.turnsAt(v) {
			cost += s.Corner(from, n.at, s.beyond(v, true))
		}
	}
	if cost != n.cost {
		s.costs[n.route] += cost - n.cost
		s.edit(v).cost = cost
	}
}

// legChanged reprices what depends on the leg that leaves from.
func (s *state) legChanged(from int32) {
	s.markLeg(from)
	s.reprice(s.nodes[from].next)
	if s.Turn != nil {
		for from < s.sites && s.nodes[s.nodes[from].prev].at == s.nodes[from].at && s.nodes[from].prev < s.sites {
			from = s.nodes[from].prev
		}
		s.reprice(from)
	}
}

func (s *state) insert(v, after int32, at geom.Point) {
	before := s.edit(after)
	n := s.edit(v)
	n.at, n.cost, n.prev, n.next, n.route, n.rider, n.owner = at, 0, after, before.next, before.route, none, none
	s.edit(before.next).prev, before.next = v, v
	s.stops++
	s.legChanged(after)
	s.legChanged(v)
}

// remove takes a stop off its route, and leaves its riders to the leg that closes the gap.
func (s *state) remove(v int32) {
	n := s.edit(v)
	s.edit(n.prev).next, s.edit(n.next).prev = n.next, n.prev
	s.costs[n.route] -= n.cost
	for r := n.rider; r != none; {
		sibling := s.nodes[r].sibling
		s.ride(r, n.prev)
		r = sibling
	}
	n.route, n.rider = none, none
	s.stops--
	s.legChanged(n.prev)
}

func (s *state) ride(v, owner int32) {
	n, o := s.edit(v), s.edit(owner)
	n.owner, n.sibling, o.rider = owner, o.rider, v
}

func (s *state) place(v int32, at geom.Point) {
	s.edit(v).at = at
	s.legChanged(s.nodes[v].prev)
	s.legChanged(v)
}

// gap is how far the leg that leaves a stop stays from a site. A leg that must go round an obstacle serves none.
func (s *state) gap(v, from int32) float64 {
	n := &s.nodes[from]
	gap := s.Sites[v].Gap(n.at, s.nodes[n.next].at)
	if gap <= 0 && s.around(from, n.next) > 0 {
		return epsilon
	}
	return gap
}

// checkRiders moves to the pool every rider whose leg has left it.
func (s *state) checkRiders() {
	for _, from := range s.dirty {
		s.isDirty[from] = false
		for before, r := int32(none), s.nodes[from].rider; r != none; {
			sibling := s.nodes[r].sibling
			if gap := s.gap(r, from); gap <= 0 {
				before = r
			} else {
				if s.edit(r).owner, s.pool = none, append(s.pool, pooled{r, gap}); before == none {
					s.edit(from).rider = sibling
				} else {
					s.edit(before).sibling = sibling
				}
			}
			r = sibling
		}
	}
	s.dirty = s.dirty[:0]
}

// stopOf is the stop that a site is, or rides behind; none if it is in the pool.
func (s *state) stopOf(v int32) int32 {
	if s.nodes[v].route != none {
		return v
	}
	return s.nodes[v].owner
}

// result lists each route's stops, with its riders in their places.
func (s *state) result(r *routes) (all [][]Stop) {
	for home := s.sites; int(home) < len(r.nodes); home++ {
		var route []Stop
		for v := home; ; {
			n := r.nodes[v]
			to, start := r.nodes[n.next].at, len(route)
			for rider := n.rider; rider != none; rider = r.nodes[rider].sibling {
				route = append(route, Stop{int(rider), passing(&s.Sites[rider].Zone, n.at, to, int(rider)), true})
			}
			slices.SortFunc(route[start:], func(a, b Stop) int { return cmp.Compare(a.At.Dist(n.at), b.At.Dist(n.at)) })
			if v = n.next; v == home {
				break
			}
			route = append(route, Stop{Site: int(v), At: to})
		}
		if len(route) > 0 {
			all = append(all, route)
		}
	}
	return all
}

// passing is a point of a leg inside a zone that it crosses. It differs from site to site, so that no two share a waypoint.
func passing(z *geom.Zone, a, b geom.Point, site int) geom.Point {
	if from, to, ok := geom.Chord(a, b, z.Centre, z.RadiusM); ok && z.Ring == nil {
		_, share := math.Modf(float64(site) * math.Phi)
		from, to = max(0, from), min(1, to)
		return a.Lerp(b, from+(to-from)*(0.4+0.2*share))
	}
	at, _ := z.Touch(a, b)
	return at
}
