// Package split shares stops among flights from home that each have a limit, so that their sum is least. It anneals
// by removing strings of neighbouring stops and putting each back where it is cheapest, after Christiaens and Vanden Berghe.
package split

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"petrel/planner/geom"
	"petrel/planner/tour"
)

// Stop is a place, and what is spent there.
type Stop struct {
	At    geom.Point
	WorkM float64
}

// Problem is a search. All costs are in metres of flight.
type Problem struct {
	Stops []Stop
	// Detour, which may be nil, is what obstacles add between two stops. Home is stop len(Stops).
	Detour func(i, j int) float64
	// A flight costs FlightM beside its legs and work, and at most LimitM unless it has only one stop. It has at most MostStops.
	FlightM, LimitM float64
	MostStops       int
}

// Leg is the cost of the way between two stops.
func (p *Problem) Leg(i, j int) float64 {
	metres := p.at(i).Dist(p.at(j))
	if p.Detour != nil {
		metres += p.Detour(i, j)
	}
	return metres
}

func (p *Problem) at(i int) geom.Point {
	if i == len(p.Stops) {
		return geom.Point{}
	}
	return p.Stops[i].At
}

type trip struct {
	stops []int
	costM float64
}

func (p *Problem) tripOf(stops []int) trip {
	home := len(p.Stops)
	f := trip{stops, p.FlightM}
	last := home
	for _, stop := range stops {
		f.costM += p.Leg(last, stop) + p.Stops[stop].WorkM
		last = stop
	}
	f.costM += p.Leg(last, home)
	return f
}

func totalM(flights []trip) (metres float64) {
	for _, f := range flights {
		metres += f.costM
	}
	return metres
}

// cut is the cheapest way to fly stops in an order, going home between flights.
func (p *Problem) cut(order []int) (flights []trip) {
	home := len(p.Stops)
	leastM := slices.Repeat([]float64{math.Inf(1)}, len(order)+1)
	from := make([]int, len(order)+1)
	leastM[0] = 0
	for first := range order {
		outM, last := p.FlightM, home
		for end := first; end < min(len(order), first+max(1, p.MostStops)) && (end == first || outM <= p.LimitM); end++ {
			outM += p.Leg(last, order[end]) + p.Stops[order[end]].WorkM
			last = order[end]
			costM := outM + p.Leg(last, home)
			if (end == first || costM <= p.LimitM) && leastM[first]+costM < leastM[end+1] {
				leastM[end+1] = leastM[first] + costM
				from[end+1] = first
			}
		}
	}
	for end := len(order); end > 0; end = from[end] {
		flights = append(flights, p.tripOf(order[from[end]:end]))
	}
	return flights
}

// Search gives the stops of each flight, starting from an order of those that are to be flown.
func (p *Problem) Search(ctx context.Context, order []int, effort tour.Effort) (flights [][]int) {
	if len(order) == 0 {
		return nil
	}
	const neighbours = 32
	const hot = 1.5
	const cold = 0.02
	const patience = 10
	places := make([]geom.Point, len(p.Stops))
	for i, stop := range p.Stops {
		places[i] = stop.At
	}
	near := tour.Neighbours(places, neighbours)
	// A stop that is too far even alone would part its neighbours in the order.
	var current []trip
	within := slices.DeleteFunc(slices.Clone(order), func(stop int) bool {
		alone := p.tripOf([]int{stop})
		if alone.costM > p.LimitM {
			current = append(current, alone)
		}
		return alone.costM > p.LimitM
	})
	current = append(current, p.cut(within)...)
	best, rng := current, effort.Rand(0)
	// A move tries every place for each stop that it removes, so a large job gets fewer.
	moves := min(200*len(order), 1_200_000/len(order))
	progress := effort.Progress(ctx, moves, patience*moves)
	legM := 0.0
	for i := range order[1:] {
		legM += p.Leg(order[i], order[i+1]) / float64(len(order))
	}
	for move := 0; progress(move) < 1; move++ {
		seed := order[rng.IntN(len(order))]
		kept, removed := p.ruin(current, seed, near[seed], rng)
		next := p.recreate(kept, removed, rng)
		if totalM(next) < totalM(current)+legM*hot*math.Pow(cold/hot, progress(move))*rng.ExpFloat64() {
			current = next
		}
		if totalM(current) < totalM(best) {
			best = current
		}
	}
	for _, f := range best {
		flights = append(flights, f.stops)
	}
	return flights
}

// ruin takes a string of stops out of each of a few flights that pass near a stop. It leaves the flights given as they are.
func (p *Problem) ruin(flights []trip, seed int, near []int32, rng *rand.Rand) (kept []trip, removed []int) {
	const mostFlights, longestString = 3, 10
	kept = slices.Clone(flights)
	var ruined []int
	count := 1 + rng.IntN(mostFlights)
	for _, stop := range slices.Concat([]int32{int32(seed)}, near) {
		k := slices.IndexFunc(kept, func(f trip) bool { return slices.Contains(f.stops, int(stop)) })
		if k < 0 || slices.Contains(ruined, k) {
			continue
		}
		stops := kept[k].stops
		length := 1 + rng.IntN(min(longestString, len(stops)))
		first := min(max(0, slices.Index(stops, int(stop))-rng.IntN(length)), len(stops)-length)
		removed = append(removed, stops[first:first+length]...)
		kept[k] = p.tripOf(slices.Concat(stops[:first], stops[first+length:]))
		ruined = append(ruined, k)
		if len(ruined) == count {
			break
		}
	}
	return slices.DeleteFunc(kept, func(f trip) bool { return len(f.stops) == 0 }), removed
}

// recreate puts each stop where it adds least, or in a flight of its own if none has room.
func (p *Problem) recreate(flights []trip, stops []int, rng *rand.Rand) []trip {
	home := len(p.Stops)
	if rng.IntN(2) == 0 {
		rng.Shuffle(len(stops), func(i, j int) { stops[i], stops[j] = stops[j], stops[i] })
	} else {
		slices.SortFunc(stops, func(a, b int) int { return cmp.Compare(p.Leg(home, b), p.Leg(home, a)) })
	}
	for _, stop := range stops {
		chosen, place, leastM := -1, 0, math.Inf(1)
		for k, f := range flights {
			roomM := p.LimitM - f.costM - p.Stops[stop].WorkM
			if roomM < 0 || len(f.stops) >= p.MostStops {
				continue
			}
			before, beforeM := home, p.Leg(home, stop)
			for i := range len(f.stops) + 1 {
				after := home
				if i < len(f.stops) {
					after = f.stops[i]
				}
				afterM := p.Leg(stop, after)
				if addedM := beforeM + afterM - p.Leg(before, after); addedM <= roomM && addedM < leastM {
					chosen, place, leastM = k, i, addedM
				}
				before, beforeM = after, afterM
			}
		}
		if chosen < 0 {
			flights = append(flights, p.tripOf([]int{stop}))
			continue
		}
		f := flights[chosen]
		flights[chosen] = trip{slices.Concat(f.stops[:place], []int{stop}, f.stops[place:]), f.costM + leastM + p.Stops[stop].WorkM}
	}
	return flights
}
