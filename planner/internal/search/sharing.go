package search

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"petrel/energy"
	"petrel/planner/geom"
	"petrel/planner/internal/core"
	"petrel/planner/internal/routing"
	"petrel/planner/split"
	"petrel/planner/visit"
)

// sharing shares a job's sites among flights. It searches on a sketch of the job, in which a site is one place and a
// cost; plans each flight in full; and corrects the sketch from those plans for the next round. So it needs no rule of any kind.
type sharing struct {
	*routing.Problem
	budgetJ   float64
	sketch    split.Problem
	joulesAM  float64
	siteIndex map[string]int
	// planned remembers each flight, by its sites.
	planned map[string]*routing.Sortie
}

func (s *sharing) fits(f *routing.Sortie) bool { return !f.Crowded && f.EnergyJ <= s.budgetJ }

func newSharing(p *routing.Problem, whole core.Route, budgetJ float64) *sharing {
	s := &sharing{Problem: p, budgetJ: budgetJ, siteIndex: map[string]int{}, planned: map[string]*routing.Sortie{}}
	for i, site := range p.Sites {
		s.siteIndex[site.ID] = i
	}
	const headings = 8
	for i := range headings {
		d := geom.Polar(1, 2*math.Pi*float64(i)/headings)
		s.joulesAM += p.Model.FlyIdeal([]energy.Waypoint{{}, {EastM: d.X, NorthM: d.Y, SpeedMps: p.CruiseMps(d)}}, p.Wind).EnergyJ / headings
	}
	s.sketch = split.Problem{
		Stops: make([]split.Stop, len(p.Sites)), LimitM: budgetJ / s.joulesAM, MostStops: len(p.Sites),
		FlightM: p.Model.Flight(core.Route{Points: p.Start()}.Waypoints(), p.Wind).EnergyJ / s.joulesAM,
	}
	if fixed, count := p.ItemCount(core.Route{}), p.ItemCount(whole); count > p.Vehicle.MissionItems() {
		s.sketch.MostStops = max(1, len(p.Sites)*(p.Vehicle.MissionItems()-fixed)/(count-fixed))
	}
	s.learn(whole)
	// On a larger job, finding every way round the zones takes too long, and each site's work stands in for them.
	const mostForDetours = 150
	if n := len(p.Sites); !p.Space.Empty() && n <= mostForDetours {
		s.sketch.Detour = s.detours()
		s.learn(whole)
	}
	return s
}

// detours measures each way between the sites' places once, when it is first asked for.
func (s *sharing) detours() func(i, j int) float64 {
	var places []geom.Point
	for _, stop := range s.sketch.Stops {
		places = append(places, stop.At)
	}
	measure, size := visit.Detours(s.Space, places), len(places)+1
	known := slices.Repeat([]float64{-1}, size*size)
	return func(i, j int) float64 {
		metres := &known[min(i, j)*size+max(i, j)]
		if *metres < 0 {
			// A place on the very edge of the airspace may have no way of its own.
			*metres = min(measure(i, j), s.sketch.LimitM)
		}
		return *metres
	}
}

// order lists a route's sites as it finishes with each.
func (s *sharing) order(r core.Route) (sites []int) {
	seen := map[string]bool{}
	for _, point := range slices.Backward(r.Points) {
		for _, id := range point.Serves {
			if !seen[id] {
				seen[id] = true
				sites = append(sites, s.siteIndex[id])
			}
		}
	}
	slices.Reverse(sites)
	return sites
}

// learn sets the place and work of a route's sites, so that the sketch prices that route as the predictor does.
func (s *sharing) learn(r core.Route) {
	stops, order := s.sketch.Stops, s.order(r)
	if len(order) == 0 {
		return
	}
	// A site's share of the work follows its holds and its slow legs, and ramps and corners are shared alike.
	cruiseMps := s.CruiseMps(geom.Point{})
	for _, i := range order {
		stops[i].WorkM = 0
	}
	for k, point := range r.Points {
		from := r.Points[max(0, k-1)]
		seconds := point.HoldS + 2*max(0, from.AltM-point.AltM)/s.Model.Motion.DescentMps
		if point.SpeedMps > 0 && len(from.Serves) > 0 && slices.Contains(point.Serves, from.Serves[0]) {
			seconds += from.Dist(point.Point) / min(point.SpeedMps, cruiseMps)
		}
		for _, id := range point.Serves {
			stop := &stops[s.siteIndex[id]]
			stop.At = point.Point
			stop.WorkM += s.Model.Hover(seconds, s.Wind).EnergyJ / s.joulesAM / float64(len(point.Serves))
		}
	}
	home := len(stops)
	leftM := r.EnergyJ/s.joulesAM - s.sketch.FlightM - s.sketch.Leg(order[len(order)-1], home)
	last := home
	for _, i := range order {
		leftM -= s.sketch.Leg(last, i) + stops[i].WorkM
		last = i
	}
	for _, i := range order {
		stops[i].WorkM += leftM / float64(len(order))
	}
}

// plan solves one flight in a share of the time that is left.
func (s *sharing) plan(ctx context.Context, sites []int, share float64) (*routing.Sortie, error) {
	sorted := slices.Sorted(slices.Values(sites))
	key := fmt.Sprint(sorted)
	if f := s.planned[key]; f != nil {
		return f, nil
	}
	part := s.Within(s.Effort().Part(share))
	part.Improved = nil
	part.Job = s.Part(func(id string) bool {
		_, found := slices.BinarySearch(sorted, s.siteIndex[id])
		return found
	})
	routes, err := part.Routes(ctx)
	f := &routing.Sortie{Sites: sites}
	_, f.Crowded = errors.AsType[*routing.StorageError](err)
	if !f.Crowded {
		if err != nil {
			return nil, err
		}
		f.Route = part.Finish(routes).Routes[0]
		f.Sites = s.order(f.Route)
	}
	s.planned[key] = f
	return f, nil
}

// search gives the flights of least energy that it finds. One that does not fit has a single site.
func (s *sharing) search(ctx context.Context, order []int) (best []*routing.Sortie, err error) {
	const rounds, sketchShare = 4, 0.3
	for round := 0; round < rounds && (best == nil || !s.Effort().Over(ctx)); round++ {
		// The first round takes the most time, as it alone must end.
		now := *s
		now.Problem = s.Within(s.Effort().Part(max(0.4, 1/float64(rounds-round))))
		effort := now.Effort().Part(sketchShare)
		effort.Seed += uint64(round)
		flights, err := now.planAll(ctx, s.sketch.Search(ctx, order, effort))
		if err != nil {
			return nil, err
		}
		order = nil
		worstJ := s.budgetJ
		for _, f := range flights {
			order = append(order, f.Sites...)
			s.learn(f.Route)
			if len(f.Sites) > 1 {
				worstJ = max(worstJ, f.EnergyJ)
			}
			if f.Crowded {
				s.sketch.MostStops = min(s.sketch.MostStops, max(1, len(f.Sites)*9/10))
			}
		}
		// What the sketch missed this time, it may miss again.
		s.sketch.LimitM *= math.Pow(s.budgetJ/worstJ, 0.4)
		if best != nil && routing.TotalJ(flights).EnergyJ >= routing.TotalJ(best).EnergyJ {
			break
		}
		flights, err = now.mend(ctx, flights)
		if err != nil {
			return nil, err
		}
		if best == nil || routing.TotalJ(flights).EnergyJ < routing.TotalJ(best).EnergyJ {
			best = flights
		}
		if s.Improved != nil {
			s.Improved(routing.TotalJ(best))
		}
	}
	return best, nil
}

func (s *sharing) planAll(ctx context.Context, groups [][]int) (flights []*routing.Sortie, err error) {
	for i, sites := range groups {
		// Some time is kept for mending.
		f, err := s.plan(ctx, sites, 0.7/float64(len(groups)-i))
		if err != nil {
			return nil, err
		}
		flights = append(flights, f)
	}
	return flights, nil
}

// mend takes sites off the end of each flight that does not fit, and shares those among further flights.
func (s *sharing) mend(ctx context.Context, flights []*routing.Sortie) (mended []*routing.Sortie, err error) {
	for len(flights) > 0 {
		var spare []int
		for _, f := range flights {
			for drop := 1 + len(f.Sites)/16; !s.fits(f) && len(f.Sites) > 1; drop *= 2 {
				keep := max(len(f.Sites)/2, len(f.Sites)-drop)
				spare = append(spare, f.Sites[keep:]...)
				f, err = s.plan(ctx, f.Sites[:keep], 0.5/float64(len(flights)))
				if err != nil {
					return nil, err
				}
			}
			mended = append(mended, f)
		}
		flights, err = s.planAll(ctx, s.sketch.Search(ctx, spare, s.Effort().Part(0.2)))
		if err != nil {
			return nil, err
		}
	}
	return mended, nil
}
