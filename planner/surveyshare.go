package planner

import (
	"context"
	"fmt"
	"slices"

	"petrel/planner/geom"
)

// furthest is how far along the path a flight from fromM gets while it fits, or fromM if it cannot start.
func (w *surveyWork) furthest(v *surveyVehicle, fromM float64, fits func(Route) bool) float64 {
	lowM, highM := fromM, w.LengthM()
	if fits(w.route(v, fromM, highM)) {
		return highM
	}
	for highM-lowM > w.SwathM()/4 {
		middleM := (lowM + highM) / 2
		if fits(w.route(v, fromM, middleM)) {
			lowM = middleM
		} else {
			highM = middleM
		}
	}
	return lowM
}

func (r Route) sweeps() bool {
	return slices.ContainsFunc(r.Points, func(p Point) bool { return p.Sweep })
}

func (w *surveyWork) price(r Route) float64 {
	return w.Objective.Of((&Plan{Job: w.Job}).Price(r, w.Model, w.Wind))
}

// fleet shares the path so that the worst route is least. Vehicles that would not help stay on the ground.
func (w *surveyWork) fleet() ([]Route, error) {
	whole := w.route(w.solo, 0, w.LengthM())
	vehicles, err := w.vehicles(whole)
	if err != nil {
		return nil, err
	}
	best := []Route{whole}
	low, high := 0.0, w.price(whole)
	back := w.reversed()
	const halvings = 10
	for range halvings {
		limit := (low + high) / 2
		routes := w.shareWithin(vehicles, limit)
		if routes == nil {
			routes = back.shareWithin(vehicles, limit)
		}
		if routes != nil {
			best, high = routes, limit
		} else {
			low = limit
		}
	}
	for _, v := range append(vehicles, w.solo) {
		if v.fault != nil {
			return nil, v.fault
		}
	}
	return best, nil
}

// shareWithin is nil if the vehicles cannot do the work with no route dearer than a limit.
func (w *surveyWork) shareWithin(vehicles []*surveyVehicle, limit float64) (routes []Route) {
	fromM := 0.0
	for _, v := range vehicles {
		toM := w.furthest(v, fromM, func(r Route) bool { return w.price(r) <= limit })
		route := w.route(v, fromM, toM)
		if !route.sweeps() {
			return nil
		}
		routes = append(routes, route)
		if !w.route(v, toM, w.LengthM()).sweeps() {
			return routes
		}
		fromM = toM
	}
	return nil
}

// vehicles stand clear of the sweeps if there is room, and else the sweeps bend round their pads.
// A fleet that stays inside an area which holds home takes off inside it.
func (w *surveyWork) vehicles(whole Route) (vehicles []*surveyVehicle, err error) {
	if w.Ideal {
		return slices.Repeat([]*surveyVehicle{w.solo}, w.Vehicles), nil
	}
	field := *w.problem
	if inside := w.solo.shared(geom.Point{}, geom.Point{}); inside != nil {
		field.space = inside
		field.home = inside.Spot(geom.Point{})
	}
	pads, err := field.pads(slices.Repeat([]Route{whole}, w.Vehicles))
	if err != nil {
		pads, err = field.pads(make([]Route, w.Vehicles))
	}
	if err != nil {
		return nil, err
	}
	for k, pad := range pads {
		sky, err := w.surveySky(padZones(pads, k))
		if err != nil {
			return nil, err
		}
		vehicles = append(vehicles, &surveyVehicle{sky, pad, k})
	}
	return vehicles, nil
}

// surveyFlights cuts the path into flights that each fit a battery and the storage. It goes along the path from
// either end, and keeps the cheaper.
func (p *problem) surveyFlights(ctx context.Context, budgetJ float64) ([]*flight, error) {
	work, err := p.surveyWork(ctx)
	if err != nil {
		return nil, err
	}
	flights, err := work.flights(budgetJ)
	if err != nil || len(flights) == 1 {
		return flights, err
	}
	others, err := work.reversed().flights(budgetJ)
	if err == nil && others[len(others)-1].EnergyJ <= budgetJ && total(others).EnergyJ < total(flights).EnergyJ {
		return others, nil
	}
	return flights, nil
}

func (w *surveyWork) reversed() *surveyWork {
	back := *w
	points := slices.Clone(w.Points)
	slices.Reverse(points)
	back.Path = geom.NewPath(points)
	back.sweeps = append(slices.Clone(w.sweeps[1:]), false)
	slices.Reverse(back.sweeps)
	return &back
}

// flights ends with one that does not fit, if some ground is too far for any.
func (w *surveyWork) flights(budgetJ float64) (flights []*flight, err error) {
	flightOf := func(r Route) *flight {
		crowding := w.fitStorage(r)
		f := &flight{Route: w.finish([]Route{r}).Routes[0], crowded: crowding != nil}
		named := served([]Route{r})
		for i, area := range w.Sites {
			if named[area.ID] {
				f.sites = append(f.sites, i)
			}
		}
		return f
	}
	fits := func(r Route) bool {
		f := flightOf(r)
		return !r.sweeps() || !f.crowded && f.EnergyJ <= budgetJ
	}
	const mostFlights = 200
	var tooFar []*flight
	for fromM := 0.0; fromM < w.LengthM(); {
		if len(flights) == mostFlights {
			return nil, fmt.Errorf("the survey needs over %d sorties; split it into jobs, each with a home of its own", mostFlights)
		}
		toM := min(w.LengthM(), fromM+w.SwathM())
		if first := w.route(w.solo, fromM, toM); !fits(first) {
			tooFar = []*flight{flightOf(first)}
		} else {
			toM = max(toM, w.furthest(w.solo, fromM, fits))
			if route := w.route(w.solo, fromM, toM); route.sweeps() {
				flights = append(flights, flightOf(route))
			}
		}
		fromM = toM
	}
	return append(flights, tooFar...), w.solo.fault
}
