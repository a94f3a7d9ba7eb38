package gather

import (
	"math"
	"math/rand/v2"
	"slices"

	"petrel/energy"
	"petrel/planner/geom"
)

const (
	// A change is judged on the stops up to margin beyond those that it may touch, so that its cost does not grow with the route.
	margin = 2
	// spareShare more data is planned for than there is, to cover what that leaves unseen.
	spareShare = 0.02
)

// stretch is a run of stops that is being improved.
type stretch struct {
	*Flight
	stops []Stop
	// head and tail count the stops at either end that stay.
	head, tail int
	// shortCost is charged for each second of airtime that a sensor lacks.
	shortCost float64
	cost      float64
	points    int
}

// Improve anneals the places, heights and hovers of the stops, until progress, which is told the moves made, reaches 1.
func (f *Flight) Improve(rng *rand.Rand, progress func(moves int) float64) {
	f.Stops = slices.Clone(f.Stops)
	secondCost := f.Price(f.Model.Hover(1, f.Wind))
	// Where only distance counts, a second is next to free, and a halt is the way to mend a shortfall.
	cruiseCost := max(secondCost, f.Price(energy.Cost{DistanceM: f.CruiseMps}))
	// So many stops get their start even when there is no time left.
	const fewStops = 50
	for i := 1; i < len(f.Stops)-1 && (i < fewStops || progress(0) < 1); i++ {
		f.onStretch(i, 4*cruiseCost, func(s *stretch) { s.start(i - max(0, i-1-margin)) })
	}
	const movesAStretch = 12
	const hotS = 0.4
	const coldS = 0.01
	const mildest = 1.5
	const harshest = 30
	for moves, done := 0, progress(0); done < 1; moves, done = moves+movesAStretch, progress(moves+movesAStretch) {
		temperature := cruiseCost * hotS * math.Pow(coldS/hotS, done)
		f.onStretch(1+rng.IntN(len(f.Stops)-2), cruiseCost*mildest*math.Pow(harshest/mildest, done), func(s *stretch) {
			for range movesAStretch {
				s.try(s.change(rng), temperature*rng.ExpFloat64())
			}
		})
	}
}

// onStretch lets work change a stop and its two neighbours.
func (f *Flight) onStretch(middle int, shortCost float64, work func(*stretch)) {
	first, last := max(1, middle-1), min(len(f.Stops)-2, middle+1)
	from, to := max(0, first-margin), min(len(f.Stops), last+1+margin)
	s := &stretch{Flight: f, stops: f.Stops[from:to], head: first - from, tail: to - 1 - last, shortCost: shortCost}
	points := f.withClimbs(s.stops)
	s.cost, s.points = s.price(points), len(points)
	work(s)
	f.Stops = slices.Replace(f.Stops, from, to, s.stops...)
}

func (s *stretch) price(points []Stop) float64 {
	o := s.fly(points, s.newRadio(points, spareShare))
	shortS := 0.0
	// The stops at the ends have only half of their pass here.
	for _, seconds := range o.shortS[1 : len(points)-1] {
		shortS += seconds
	}
	return o.cost + s.shortCost*shortS
}

// try keeps other stops if they may be flown, and cost less than slack more.
func (s *stretch) try(stops []Stop, slack float64) {
	if stops == nil || slices.ContainsFunc(stops[s.head:len(stops)-s.tail], func(stop Stop) bool { return !s.fits(stop, stops) }) {
		return
	}
	points := s.withClimbs(stops)
	added := len(points) - s.points
	if added > max(0, s.SparePoints) {
		return
	}
	// A waypoint has to earn its place.
	const pointS = 0.01
	cost := s.price(points)
	if cost+pointS*s.shortCost*float64(added) >= s.cost+slack || !s.allowed(stops[s.head-1:len(stops)-s.tail+1]) {
		return
	}
	s.stops, s.cost, s.points = stops, cost, len(points)
	s.SparePoints -= added
}

func (s *stretch) allowed(stops []Stop) bool {
	points := s.withClimbs(stops)
	for i := range points[1:] {
		if !s.Allows(points[i], points[i+1]) {
			return false
		}
	}
	return true
}

// fits reports whether a stop is in reach of its sensors. One that has none may be low only in reach of another's.
func (s *stretch) fits(stop Stop, others []Stop) bool {
	reaches := func(sensor int) bool {
		area := &s.Sensors[sensor].Area
		return stop.At.Dist(area.Centre) <= area.RadiusM+1e-6
	}
	if len(stop.Sensors) > 0 {
		return !slices.ContainsFunc(stop.Sensors, func(sensor int) bool { return !reaches(sensor) })
	}
	return stop.HoldS == 0 && (stop.AltM == s.cruiseAltM() ||
		slices.ContainsFunc(others, func(other Stop) bool { return slices.ContainsFunc(other.Sensors, reaches) }))
}

// start tries the few changes to a stop that matter most, so that even a search with no time left gives a fair plan.
func (s *stretch) start(i int) {
	if len(s.stops[i].Sensors) == 0 {
		return
	}
	centre := s.Sensors[s.stops[i].Sensors[0]].Area.Centre
	for _, change := range []func(*Stop){
		func(stop *Stop) { stop.AltM = s.LowestM },
		func(stop *Stop) { stop.At = stop.At.Lerp(centre, 0.5) },
		func(stop *Stop) { stop.HoldS = LeastHoverS },
	} {
		stops := slices.Clone(s.stops)
		change(&stops[i])
		s.try(stops, 0)
	}
}

// change gives the stops with one random change, or nil if it drew one that cannot be made.
func (s *stretch) change(rng *rand.Rand) []Stop {
	stops := slices.Clone(s.stops)
	free := stops[s.head : len(stops)-s.tail]
	i := s.head + rng.IntN(len(free))
	stop := &stops[i]
	side := 2*rng.IntN(2) - 1
	neighbour := &stops[i+side]
	neighbourFree := i+side >= s.head && i+side < len(stops)-s.tail
	// Steps of every size are tried, from most of the reach down to a hundredth of it.
	size := 0.7 * math.Pow(0.015, rng.Float64())
	step := geom.Polar(size*s.ReachM, 2*math.Pi*rng.Float64())
	height := func(altM float64) float64 {
		return min(s.cruiseAltM(), max(s.LowestM, altM+2*size*rng.NormFloat64()*(s.cruiseAltM()-s.LowestM)))
	}
	switch dice := rng.IntN(20); {
	case dice < 7:
		stop.At = stop.At.Add(step)
	case dice < 9:
		stop.At = stop.At.Add(step)
		stop.AltM = height(stop.AltM)
	case dice < 11:
		stop.AltM = height(stop.AltM)
	case dice == 11:
		altM := height(stop.AltM)
		for j := range free {
			free[j].AltM = altM
		}
	case dice == 12:
		stop.At = stop.At.Lerp(neighbour.At, min(1, size*s.ReachM/(1+stop.At.Dist(neighbour.At))))
	case dice == 13 && stop.HoldS == 0:
		stop.HoldS = LeastHoverS
	case dice == 13:
		stop.HoldS = 0
	case dice < 16:
		return slices.Insert(stops, i+max(0, side), s.splitOff(rng, stop, neighbour, side))
	case dice == 16 && neighbourFree:
		*stop, *neighbour = *neighbour, *stop
	case len(stop.Sensors) == 0 && len(free) > 1:
		return slices.Delete(stops, i, i+1)
	case neighbourFree:
		join(neighbour, *stop, side, rng.Float64())
		return slices.Delete(stops, i, i+1)
	default:
		return nil
	}
	return stops
}

// splitOff makes a stop on the side of a neighbour: one for the sensor whose turn is nearest to that side, or else a
// short leg in place of a hover.
func (s *stretch) splitOff(rng *rand.Rand, stop, neighbour *Stop, side int) Stop {
	extra := Stop{AltM: stop.AltM}
	if count := len(stop.Sensors); count > 1 && rng.IntN(2) == 0 {
		if side < 0 {
			extra.Sensors, stop.Sensors = stop.Sensors[:1], stop.Sensors[1:]
		} else {
			stop.Sensors, extra.Sensors = stop.Sensors[:count-1], stop.Sensors[count-1:]
		}
		extra.At = stop.At.Lerp(s.Sensors[extra.Sensors[0]].Area.Centre, rng.Float64())
		extra.HoldS = stop.HoldS
		return extra
	}
	const shortestM, longestM = 2, 40
	heading := neighbour.At.Sub(stop.At).Angle() + 0.3*rng.NormFloat64()
	extra.At = stop.At.Add(geom.Polar(shortestM*math.Pow(longestM/shortestM, rng.Float64()), heading))
	stop.HoldS = 0
	return extra
}

// join gives a stop's sensors to its neighbour on one side, which comes a share of the way to meet it.
func join(neighbour *Stop, stop Stop, side int, share float64) {
	neighbour.At = neighbour.At.Lerp(stop.At, share)
	neighbour.AltM = min(neighbour.AltM, stop.AltM)
	neighbour.HoldS = max(neighbour.HoldS, stop.HoldS)
	if side < 0 {
		neighbour.Sensors = slices.Concat(neighbour.Sensors, stop.Sensors)
	} else {
		neighbour.Sensors = slices.Concat(stop.Sensors, neighbour.Sensors)
	}
}
