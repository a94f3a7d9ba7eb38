package surveil

import (
	"math"
	"slices"

	"petrel/planner/internal/core"
	"petrel/planner/internal/routing"
)

// stretch is the points of a route that serve one site, first to last.
type stretch struct{ first, last int }

func stretchesOf(r core.Route) map[string]stretch {
	stretches := map[string]stretch{}
	for i, point := range r.Points {
		for _, id := range point.Serves {
			s, known := stretches[id]
			if !known {
				s.first = i
			}
			s.last = i
			stretches[id] = s
		}
	}
	return stretches
}

// holdOutDwells lengthens the holds of real routes until every watch lasts its dwell.
func holdOutDwells(p *routing.Problem, routes []core.Route) {
	// A new halt changes the legs on both sides of it, and so may shorten the next watch.
	for again := true; again; {
		again = false
		for k, flown := range asFlown(p, routes) {
			stretches := stretchesOf(routes[k])
			for i, shortS := range watchesShortS(p, flown) {
				if shortS > 0 {
					s := stretches[p.Sites[i].ID]
					again = holdLonger(routes[k].Points[s.first:s.last+1], shortS, p.Sites[i].DwellS) || again
				}
			}
		}
	}
}

// holdLonger adds to a watch's hold, unless that alone outlasts the dwell. A new hold starts at a second, as halting takes time too.
func holdLonger(watch []core.Point, shortS, dwellS float64) (held bool) {
	i := slices.IndexFunc(watch, func(point core.Point) bool { return point.HoldS > 0 })
	switch {
	case i < 0:
		watch[len(watch)-1].HoldS = 1
	case watch[i].HoldS > dwellS:
		return false
	default:
		watch[i].HoldS += math.Ceil(min(shortS, dwellS))
	}
	return true
}

// asFlown is a copy of the routes as Solve will leave them: a fleet's legs are laid anew, and a long mission is straightened.
// Solve reports it if that fails.
func asFlown(p *routing.Problem, routes []core.Route) []core.Route {
	flown := slices.Clone(routes)
	for i := range flown {
		flown[i].Points = slices.Clone(flown[i].Points)
	}
	if len(flown) > 1 && p.KeepApart(flown) != nil {
		return routes
	}
	for _, r := range flown {
		_ = p.FitStorage(r)
	}
	return flown
}

// watchesShortS is, for each site, the time that its watch on a route lacks; 0 for one that the route does not serve.
func watchesShortS(p *routing.Problem, r core.Route) []float64 {
	// waypoint[i] is the waypoint of the mission that flies to point i, or past it.
	waypoint := make([]int, len(r.Points))
	for i, needed := range r.Needed()[:len(r.Points)-1] {
		waypoint[i+1] = waypoint[i]
		if needed {
			waypoint[i+1]++
		}
	}
	track := NewTrack(core.Uploaded(r).Waypoints(), p.Model, p.Wind)
	stretches := stretchesOf(r)
	shortS := make([]float64, len(p.Sites))
	for i, site := range p.Sites {
		if s, serves := stretches[site.ID]; serves && site.DwellS > 0 {
			region := Region{Zone: site.Zone, DwellS: site.DwellS}
			shortS[i] = track.ShortS(&region, r.Points[s.first].Point, waypoint[s.first], waypoint[s.last])
		}
	}
	return shortS
}
