package gather

import (
	"math"
	"math/rand/v2"
	"slices"

	"petrel/planner/geom"
)

// fleet is a solution under the true costs.
type fleet struct {
	*Problem
	routes [][]Visit
	costs  []float64
}

func (p *Problem) newFleet(routes [][]Visit) *fleet {
	own := *p
	own.bends = map[[2]int][]geom.Point{}
	f := &fleet{&own, make([][]Visit, p.Vehicles), make([]float64, p.Vehicles)}
	for k, route := range routes {
		f.routes[k] = slices.Clone(route)
		f.costs[k] = f.cost(f.routes[k])
	}
	return f
}

// place moves one visit to a better point by compass search, from steps of stepM down to leastM.
func (p *Problem) place(route []Visit, i int, stepM, leastM float64) {
	if i < 0 || i >= len(route) {
		return
	}
	area := &p.Sensors[route[i].Sensor].Area
	least := p.span(route, i-1, i+1, roughSteps)
	try := func(q geom.Point) bool {
		if !area.Contains(q) {
			q = area.Nearest(q)
		}
		was := route[i].At
		route[i].At = q
		if area.Points == nil || p.Space.Free(q) {
			if cost := p.span(route, i-1, i+1, roughSteps); cost < least-1e-6 {
				least = cost
				return true
			}
		}
		route[i].At = was
		return false
	}
	touch, _ := area.Touch(at(route, i-1), at(route, i+1))
	try(touch)
	for stepM > leastM {
		// The valley of the cost runs round the sensor, so the compass is turned to it.
		inward := geom.Polar(stepM, area.Centre.Sub(route[i].At).Angle())
		if q := route[i].At; !try(q.Add(inward)) && !try(q.Sub(inward)) && !try(q.Add(inward.Left())) && !try(q.Sub(inward.Left())) {
			stepM /= 3
		}
	}
}

func (f *fleet) placeAll(sweeps int, stop func() bool) {
	for k, route := range f.routes {
		for i := 0; i < sweeps*len(route) && !stop(); i++ {
			clear(f.bends)
			f.place(route, i%len(route), f.ReachM/4, f.ReachM/4000)
		}
		if !stop() {
			f.costs[k] = f.cost(route)
		}
	}
}

// refine places every visit, and then moves, swaps and shares visits to lower the worst route.
func (f *fleet) refine(rng *rand.Rand, progress func(moves int) float64, stop func() bool) {
	f.placeAll(3, stop)
	const lastPlacing = 0.92
	for moves := 0; progress(moves) < lastPlacing; moves++ {
		from := slices.Index(f.costs, slices.Max(f.costs))
		if rng.IntN(3) == 0 {
			from = rng.IntN(len(f.routes))
		}
		if len(f.routes[from]) > 0 {
			f.move(rng, from, rng.IntN(len(f.routes[from])), rng.IntN(len(f.routes)))
		}
	}
	f.placeAll(4, stop)
}

// remove gives a copy of a route without one visit.
func (p *Problem) remove(route []Visit, i int) []Visit {
	route = slices.Delete(slices.Clone(route), i, i+1)
	p.place(route, i-1, p.ReachM/4, p.ReachM/20)
	p.place(route, i, p.ReachM/4, p.ReachM/20)
	return route
}

// add gives a copy of a route with a visit put in where it is least out of the way, or joined to one to the same sensor; and its place.
func (p *Problem) add(route []Visit, v Visit) ([]Visit, int) {
	route = slices.Clone(route)
	where := slices.IndexFunc(route, func(other Visit) bool { return other.Sensor == v.Sensor })
	if where >= 0 {
		route[where].Bytes += v.Bytes
	} else {
		least := math.Inf(1)
		for i := 0; i <= len(route); i++ {
			if detour := at(route, i-1).Dist(v.At) + v.At.Dist(at(route, i)) - at(route, i-1).Dist(at(route, i)); detour < least {
				where, least = i, detour
			}
		}
		route = slices.Insert(route, where, v)
	}
	for _, i := range []int{where, where - 1, where + 1} {
		p.place(route, i, p.ReachM/2, p.ReachM/20)
	}
	return route, where
}

// move tries one change to the visit at place i of route from, toward route to, and keeps it if it helps.
func (f *fleet) move(rng *rand.Rand, from, i, to int) {
	v := f.routes[from][i]
	var giver, taker []Visit
	switch dice := rng.IntN(3); {
	case from == to:
		giver, _ = f.add(f.remove(f.routes[from], i), v)
		taker = giver
	case dice == 0 && f.Ideal && v.cost > 0 && f.costs[from] > f.costs[to]:
		giver, taker = f.share(from, i, to)
	case dice == 1 && len(f.routes[to]) > 0:
		j := rng.IntN(len(f.routes[to]))
		giver, _ = f.add(f.remove(f.routes[from], i), f.routes[to][j])
		taker, _ = f.add(f.remove(f.routes[to], j), v)
	default:
		giver = f.remove(f.routes[from], i)
		taker, _ = f.add(f.routes[to], v)
	}
	// A high power stands for the worst route, yet still rewards relieving the others.
	const power = 16
	worst := slices.Max(f.costs)
	strain := func(a, b float64) float64 { return math.Pow(a/worst, power) + math.Pow(b/worst, power) }
	if a, b := f.cost(giver), f.cost(taker); max(a, b) <= worst && strain(a, b) < strain(f.costs[from], f.costs[to]) {
		f.routes[from], f.routes[to], f.costs[from], f.costs[to] = giver, taker, a, b
	}
}

// share hands over as much of a visit's data as makes the two routes equal.
func (f *fleet) share(from, i, to int) (giver, taker []Visit) {
	giver = slices.Clone(f.routes[from])
	whole, part := giver[i].Bytes, giver[i]
	part.Bytes = whole / 2
	taker, j := f.add(f.routes[to], part)
	had, low, high := taker[j].Bytes-part.Bytes, 0.0, whole
	for range 12 {
		bytes := (low + high) / 2
		if giver[i].Bytes, taker[j].Bytes = whole-bytes, had+bytes; f.cost(giver) > f.cost(taker) {
			low = bytes
		} else {
			high = bytes
		}
	}
	f.place(giver, i, f.ReachM/8, f.ReachM/100)
	f.place(taker, j, f.ReachM/8, f.ReachM/100)
	return giver, taker
}
