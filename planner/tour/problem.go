// Package tour is Petrel's search engine. It finds routes from home that touch every site,
// choosing the order and the touch points together, and shares them among vehicles so that the worst is least.
//
// Lin-Kernighan moves, and edge assembly where there is time, order fixed points. Ruin and recreate under annealing then works on order and
// touch points at once. A site that a leg already crosses rides on that leg and is no stop at all,
// which keeps tours through overlapping sites short in stops as well as in length.
package tour

import (
	"math"

	"petrel/planner/geom"
)

// Site is something to touch.
type Site struct {
	geom.Zone
	// Points, if any, are the only places that serve it. The zone must hold them.
	Points []geom.Point
	// Stop means that the vehicle halts there, so crossing does not serve it and a turn there is free.
	Stop bool
	// Service is its cost wherever it is served.
	Service float64
}

// Problem is a search. All costs are in metres of calm, straight flight.
type Problem struct {
	Sites    []Site
	Vehicles int
	// Skew makes a metre on heading θ cost 1 + X·cos 2θ + Y·sin 2θ, as in wind. What a headwind
	// adds and a tailwind saves cancels on a closed route, so this is the part that shapes it.
	Skew geom.Point
	// Turn prices a change of heading, in radians. It may be nil.
	Turn func(radians float64) float64
	// Octagon rounds headings to multiples of 45° before turns are priced.
	Octagon bool
	// Switch is the cost of each further site served at one place.
	Switch float64
	// Detour, which may be nil, is what obstacles add between two sites, the same both ways. Home is site len(Sites).
	Detour func(i, j int) float64
}

// Stop is a site and where it is served.
type Stop struct {
	Site int
	At   geom.Point
	// Passing is true if the route would go through At anyway.
	Passing bool
}

// Leg is the cost of flying straight.
func (p *Problem) Leg(a, b geom.Point) float64 {
	d := b.Sub(a)
	metres := d.Len()
	if p.Skew == (geom.Point{}) || metres == 0 {
		return metres
	}
	return metres + (p.Skew.X*(d.X*d.X-d.Y*d.Y)+p.Skew.Y*2*d.X*d.Y)/metres
}

// Corner is the cost of the turn at b.
func (p *Problem) Corner(a, b, c geom.Point) float64 {
	if p.Turn == nil || a == b || b == c {
		return 0
	}
	in, out := b.Sub(a), c.Sub(b)
	if p.Octagon {
		const eighth = math.Pi / 4
		return p.Turn(eighth * math.Abs(math.Remainder(math.Round(in.Angle()/eighth)-math.Round(out.Angle()/eighth), 8)))
	}
	return p.Turn(math.Atan2(math.Abs(in.Cross(out)), in.Dot(out)))
}

// Cost prices a route from home and back.
func (p *Problem) Cost(route []Stop) (cost float64) {
	var before, at geom.Point
	site, halts := len(p.Sites), true
	for i := 0; i <= len(route); i++ {
		to := Stop{Site: len(p.Sites)}
		if i < len(route) {
			to = route[i]
			cost += p.Sites[to.Site].Service
		}
		if to.Passing {
			continue
		}
		if p.Detour != nil {
			cost += p.Detour(site, to.Site)
		}
		if site = to.Site; to.At == at {
			if i > 0 && i < len(route) {
				cost += p.Switch
			}
			continue
		}
		if cost += p.Leg(at, to.At); !halts {
			cost += p.Corner(before, at, to.At)
		}
		before, at, halts = at, to.At, i < len(route) && p.Sites[to.Site].Stop
	}
	return cost
}

// rides reports whether crossing the site serves it.
func (s *Site) rides() bool { return !s.Stop && s.Points == nil && s.RadiusM > 0 }

// anchor is a place that serves the site.
func (s *Site) anchor() geom.Point {
	at, least := s.Centre, math.Inf(1)
	if s.Ring != nil {
		at = s.Ring[0]
	}
	for _, p := range s.Points {
		if d := p.Dist(s.Centre); d < least {
			at, least = p, d
		}
	}
	return at
}

// plain reports whether this is a travelling salesman problem and no more.
func (p *Problem) plain() bool {
	for i := range p.Sites {
		if s := &p.Sites[i]; len(s.Points) > 1 || s.Points == nil && s.RadiusM > 0 {
			return false
		}
	}
	return p.Vehicles == 1 && p.Turn == nil
}
