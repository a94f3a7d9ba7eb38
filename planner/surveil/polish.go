package surveil

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"petrel/energy"
	"petrel/planner/geom"
	"petrel/planner/tour"
)

// NoRegion marks a waypoint that only bends the way.
const NoRegion = -1

// Mark is a waypoint of a real route. Those that watch one region follow one another.
type Mark struct {
	geom.Point
	Region int
	// Holds is true at the one place, if any, where a watch waits out its dwell.
	Holds bool
}

// Aircraft is how a real route is flown and priced.
type Aircraft struct {
	Model *energy.Model
	Wind  energy.Wind
	// CruiseMps is the speed asked for in a direction, and Objective what is to be least. Several goroutines call them.
	CruiseMps func(direction geom.Point) float64
	Objective func(energy.Cost) float64
}

// polisher anneals the waypoints of a route, one watch at a time, under the predictor.
type polisher struct {
	*Problem
	Aircraft
	rng *rand.Rand
	// second is the objective's cost of hovering for one.
	second float64
	// done is the share of the search that is over.
	done      float64
	waypoints []energy.Waypoint
}

// Polish keeps the order of a route from home to home, and chooses by the predictor how much of each boundary
// to fly, by which legs, and where to hold. How long to hold is left to the caller.
func (p *Problem) Polish(ctx context.Context, route []Mark, craft Aircraft, rng *rand.Rand, effort tour.Effort) []Mark {
	s := &polisher{Problem: p, Aircraft: craft, rng: rng, second: craft.Objective(craft.Model.Hover(1, craft.Wind))}
	route = slices.Clone(route)
	count := len(watchesOf(route))
	// Work is counted in waypoints priced, as a watch may have one or hundreds.
	const fixedPerWatch = 16_000
	const mostFixed = 200_000
	const mostPerWatch = 200_000
	const movesAtATime = 12
	progress := effort.Progress(ctx, min(fixedPerWatch*count, mostFixed), mostPerWatch*count)
	for work, turn := 0, 0; count > 0; turn++ {
		if s.done = progress(work); s.done >= 1 {
			break
		}
		from, to := windowOf(route, turn%count)
		window := s.improve(route[from:to], watchesOf(route)[turn%count].region, movesAtATime)
		work += movesAtATime * len(window)
		route = slices.Replace(route, from, to, window...)
	}
	return route
}

// watch is the marks of one region, first to last.
type watch struct{ region, first, last int }

func watchesOf(route []Mark) (watches []watch) {
	for i, m := range route {
		switch {
		case m.Region == NoRegion:
		case i > 0 && route[i-1].Region == m.Region:
			watches[len(watches)-1].last = i
		default:
			watches = append(watches, watch{m.Region, i, i})
		}
	}
	return watches
}

// windowOf bounds the marks whose cost depends on a watch: its neighbours' too, as it sets the way that they are met and left.
func windowOf(route []Mark, index int) (from, to int) {
	watches := watchesOf(route)
	return watches[max(0, index-1)].first - 1, watches[min(len(watches)-1, index+1)].last + 2
}

// improve tries some moves on a region's watch and the bends beside it.
func (s *polisher) improve(window []Mark, region, moves int) []Mark {
	const hotS, coldS = 0.5, 0.01
	temperature := s.second * hotS * math.Pow(coldS/hotS, s.done)
	now := slices.Clone(window)
	cost := s.cost(now)
	for range moves {
		next := s.move(slices.Clone(now), region)
		if next == nil || !s.allowed(next, now) {
			continue
		}
		if c := s.cost(next); c <= cost+temperature*s.rng.ExpFloat64() {
			now = next
			cost = c
		}
	}
	return now
}

// cost prices a window with the holds that its watches need. The marks at its ends only give the legs there a direction.
func (s *polisher) cost(window []Mark) float64 {
	// The autopilot holds for whole seconds. Rounding from the start would hide every small gain.
	const roundFrom, clearS = 0.7, 0.05
	s.waypoints = s.waypoints[:0]
	for i, m := range window {
		w := energy.Waypoint{EastM: m.X, NorthM: m.Y, SpeedMps: s.CruiseMps(m.Sub(window[max(0, i-1)].Point))}
		if m.Holds {
			w.HoldS = 1
		}
		s.waypoints = append(s.waypoints, w)
	}
	track := NewTrack(s.waypoints, s.Model, s.Wind)
	cost := s.Objective(track.progress[len(window)-1])
	for _, w := range watchesOf(window) {
		r := &s.Regions[w.region]
		if w.first == 0 || w.last == len(window)-1 || r.DwellS == 0 {
			continue
		}
		shortS := max(0, clearS+track.ShortS(r, window[w.first].Point, w.first, w.last))
		switch {
		case !slices.ContainsFunc(window[w.first:w.last+1], func(m Mark) bool { return m.Holds }):
			shortS *= 1.5 + 20*s.done*s.done
		case s.done > roundFrom:
			shortS = 0.9*math.Ceil(shortS) + 0.1*shortS
		}
		cost += shortS * s.second
	}
	return cost
}

// allowed reports whether the legs that a move changed keep out of every zone, and those of a watch along its boundary.
func (s *polisher) allowed(next, old []Mark) bool {
	// Shorter legs than this only stand in for a hold, and are predicted badly.
	const shortestM = 4
	if needless(next) > needless(old) {
		return false
	}
	for len(next) > 1 && len(old) > 1 && next[1] == old[1] {
		next, old = next[1:], old[1:]
	}
	for len(next) > 1 && len(old) > 1 && next[len(next)-2] == old[len(old)-2] {
		next, old = next[:len(next)-1], old[:len(old)-1]
	}
	for i, b := range next[1:] {
		a := next[i]
		if a.Dist(b.Point) < shortestM || !s.Space.Clear(a.Point, b.Point) {
			return false
		}
		if a.Region == b.Region && a.Region != NoRegion && !s.follows(s.Regions[a.Region].Zone, a.Point, b.Point) {
			return false
		}
	}
	return true
}

// needless counts the marks on a straight line. A mission leaves those out, so they would not slow the vehicle as priced.
func needless(marks []Mark) (count int) {
	const straightM = 0.02
	for i := 1; i < len(marks)-1; i++ {
		if m := marks[i]; !m.Holds && m.Region == marks[i+1].Region && m.SegmentDist(marks[i-1].Point, marks[i+1].Point) < straightM {
			count++
		}
	}
	return count
}

// follows reports whether a leg between two places on a boundary stays on it, which it need not across a bay.
func (s *polisher) follows(z geom.Zone, a, b geom.Point) bool {
	farthestM := s.OffsetM + s.BulgeM + 1e-6
	const leastStepM = 0.5
	for atM := 0.0; z.Ring != nil && atM < a.Dist(b); {
		roomM := farthestM - z.Clearance(a.Lerp(b, atM/a.Dist(b)))
		if roomM < 0 {
			return false
		}
		atM += max(leastStepM, roomM)
	}
	return true
}
