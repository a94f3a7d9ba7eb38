package polish

import (
	"math"
	"math/rand/v2"
	"slices"

	"petrel/planner/geom"
)

// move gives a changed copy of a route that meets every need, or nil.
func (s *stretch) move(route []Waypoint, rng *rand.Rand) []Waypoint {
	inner := len(route) - 2
	if inner < 1 {
		return nil
	}
	route = slices.Clone(route)
	i := 1 + rng.IntN(inner)
	j := 1 + rng.IntN(inner)
	switch pick := rng.Float64(); {
	case pick < 0.55:
		return s.slide(route, i, rng)
	case pick < 0.72:
		route = slices.Delete(route, i, min(i+1+rng.IntN(3), inner+1))
	case pick < 0.80:
		// Waypoints that are near each other need not be next in order.
		centre, withinM := route[i].At, route[i].At.Dist(route[j].At)*rng.Float64()/2
		kept := slices.DeleteFunc(route[1:inner+1], func(w Waypoint) bool { return w.At.Dist(centre) <= withinM })
		route = append(route[:1+len(kept)], route[inner+1])
	case pick < 0.88:
		slices.Reverse(route[min(i, j) : max(i, j)+1])
	case pick < 0.92:
		moved := route[i]
		route = slices.Insert(slices.Delete(route, i, i+1), j, moved)
	case pick < 0.96 && i < inner:
		// One corner where two legs would meet takes the place of two.
		a, b, c, d := route[i-1].At, route[i].At, route[i+1].At, route[i+2].At
		in, out := b.Sub(a), d.Sub(c)
		if in.Cross(out) == 0 {
			return nil
		}
		route[i].At = a.Lerp(b, min(2, max(0.5, c.Sub(a).Cross(out)/in.Cross(out))))
		route = slices.Delete(route, i+1, i+2)
	default:
		route[i].HoldS = 0
	}
	return s.repair(route, rng)
}

// slide moves a waypoint, at random or toward the line between its neighbours, as far as its own needs let it.
func (s *stretch) slide(route []Waypoint, i int, rng *rand.Rand) []Waypoint {
	before, from, after := route[i-1].At, route[i].At, route[i+1].At
	const finest = 0.004
	stepM := (before.Dist(from) + from.Dist(after)) / 3 * math.Pow(finest, rng.Float64())
	to := from.Add(geom.Polar(stepM, 2*math.Pi*rng.Float64()))
	if rng.IntN(2) == 0 {
		to = to.Add(before.Sub(from).Unit().Add(after.Sub(from).Unit()).Unit().Scale(stepM))
	}
	route[i].At = to
	var lost []*Need
	for _, n := range s.unmet(route) {
		if n.Holds(from) {
			lost = append(lost, n)
		}
	}
	if len(lost) > 0 && rng.IntN(8) > 0 {
		route[i].At, _ = common(lost, to)
	}
	if route[i].At == from {
		return nil
	}
	// Most slides are small steps that are simply dropped if they lose a need.
	if rng.IntN(4) > 0 && len(s.unmet(route)) > 0 {
		return nil
	}
	return s.repair(route, rng)
}

func (s *stretch) unmet(route []Waypoint) (unmet []*Need) {
	for _, n := range s.needs {
		if s.Needs[n].metAt(route) < 0 {
			unmet = append(unmet, &s.Needs[n])
		}
	}
	return unmet
}

// repair meets the needs that a route has lost, in random order. It gives nil if that keeps losing others.
func (s *stretch) repair(route []Waypoint, rng *rand.Rand) []Waypoint {
	const rounds = 4
	for range rounds {
		unmet := s.unmet(route)
		if len(unmet) == 0 {
			return route
		}
		rng.Shuffle(len(unmet), func(i, j int) { unmet[i], unmet[j] = unmet[j], unmet[i] })
		for _, n := range unmet {
			if n.metAt(route) < 0 {
				route = s.meet(route, n, rng)
			}
		}
	}
	return nil
}

// meet serves a need where that looks cheapest: by a new waypoint on some leg, or by drawing one into its zone.
func (s *stretch) meet(route []Waypoint, need *Need, rng *rand.Rand) []Waypoint {
	addedM := func(a, at, b geom.Point) float64 { return a.Dist(at) + at.Dist(b) - a.Dist(b) }
	newM := s.StopM * rng.Float64()
	if need.HoldS > 0 {
		newM = s.StopM + need.HoldS*s.SecondM
	}
	var best Waypoint
	place, leastM := 0, math.Inf(1)
	for i := 1; i < len(route); i++ {
		a, b := route[i-1].At, route[i].At
		at, _ := need.Touch(a, b)
		if metres := newM + addedM(a, at, b); metres < leastM {
			place, leastM = i, metres
			best = Waypoint{At: at, HoldS: need.HoldS}
		}
	}
	replaced := 0
	for i := 1; i < len(route)-1; i++ {
		a, w, b := route[i-1].At, route[i], route[i+1].At
		holdM := max(0, need.HoldS-w.HoldS) * s.SecondM
		if w.HoldS == 0 && need.HoldS > 0 {
			holdM += s.StopM / 2
		}
		costM := func(at geom.Point) float64 { return holdM + addedM(a, at, b) - addedM(a, w.At, b) }
		near := need.pull(w.At)
		if costM(near) >= leastM || near.Dist(w.At) > a.Dist(w.At)+w.At.Dist(b) {
			continue
		}
		at, ok := common(append(s.own(route, i), need), near)
		if ok && costM(at) < leastM {
			place, leastM = i, costM(at)
			best = Waypoint{At: at, HoldS: max(w.HoldS, need.HoldS)}
			replaced = 1
		}
	}
	return slices.Replace(route, place, place+replaced, best)
}

// own are the needs that hold a waypoint, and that no other part of the route meets.
func (s *stretch) own(route []Waypoint, i int) (own []*Need) {
	for _, k := range s.needs {
		n := &s.Needs[k]
		if n.HoldS <= route[i].HoldS && n.Holds(route[i].At) && n.metAt(route[:i]) < 0 && n.metAt(route[i+1:]) < 0 {
			own = append(own, n)
		}
	}
	return own
}
