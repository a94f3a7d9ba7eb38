package survey

import (
	"context"
	"fmt"
	"slices"

	"petrel/planner/geom"
	"petrel/planner/internal/core"
	"petrel/planner/internal/routing"
)

// furthest is how far along the path a flight from fromM gets while it fits, or fromM if it cannot start.
func (w *surveyWork) furthest(v *surveyVehicle, fromM float64, fits func(core.Route) bool) float64 {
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

func sweeps(r core.Route) bool {
	return slices.ContainsFunc(r.Points, func(p core.Point) bool { return p.Sweep })
}

func (w *surveyWork) price(r core.Route) float64 {
	return w.Objective.Of((&core.Plan{Job: w.Job}).Price(r, w.Model, w.Wind))
}

// fleet shares the path so that the worst route is least. Vehicles that would not help stay on the ground.
func (w *surveyWork) fleet() ([]core.Route, error) {
	whole := w.route(w.solo, 0, w.LengthM())
	vehicles, err := w.vehicles(whole)
	if err != nil {
		return nil, err
	}
	best := []core.Route{whole}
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
		if v.Fault != nil {
			return nil, v.Fault
		}
	}
	return best, nil
}

// shareWithin is nil if the vehicles cannot do the work with no route dearer than a limit.
func (w *surveyWork) shareWithin(vehicles []*surveyVehicle, limit float64) (routes []core.Route) {
	fromM := 0.0
	for _, v := range vehicles {
		toM := w.furthest(v, fromM, func(r core.Route) bool { return w.price(r) <= limit })
		route := w.route(v, fromM, toM)
		if !sweeps(route) {
			return nil
		}
		routes = append(routes, route)
		if !sweeps(w.route(v, toM, w.LengthM())) {
			return routes
		}
		fromM = toM
	}
	return nil
}

// vehicles stand clear of the sweeps if there is room, and else the sweeps bend round their pads.
// A fleet that stays inside an area which holds home takes off inside it.
func (w *surveyWork) vehicles(whole core.Route) (vehicles []*surveyVehicle, err error) {
	if w.Ideal {
		return slices.Repeat([]*surveyVehicle{w.solo}, w.Vehicles), nil
	}
	field := *w.Problem
	if inside := w.solo.shared(geom.Point{}, geom.Point{}); inside != nil {
		field.Space = inside
		field.HomeSpot = inside.Spot(geom.Point{})
	}
	pads, err := field.Pads(slices.Repeat([]core.Route{whole}, w.Vehicles))
	if err != nil {
		pads, err = field.Pads(make([]core.Route, w.Vehicles))
	}
	if err != nil {
		return nil, err
	}
	for k, pad := range pads {
		sky, err := newSky(w.Problem, routing.PadZones(pads, k))
		if err != nil {
			return nil, err
		}
		vehicles = append(vehicles, &surveyVehicle{sky, pad, k})
	}
	return vehicles, nil
}

// surveyFlights cuts the path into flights that each fit a battery and the storage. It goes along the path from
// either end, and keeps the cheaper.
func surveyFlights(ctx context.Context, p *routing.Problem, budgetJ float64) ([]*routing.Sortie, error) {
	work, err := findSweeps(ctx, p)
	if err != nil {
		return nil, err
	}
	flights, err := work.flights(budgetJ)
	if err != nil || len(flights) == 1 {
		return flights, err
	}
	others, err := work.reversed().flights(budgetJ)
	if err == nil && others[len(others)-1].EnergyJ <= budgetJ && routing.TotalJ(others).EnergyJ < routing.TotalJ(flights).EnergyJ {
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
func (w *surveyWork) flights(budgetJ float64) (flights []*routing.Sortie, err error) {
	flightOf := func(r core.Route) *routing.Sortie {
		crowding := w.FitStorage(r)
		f := &routing.Sortie{Route: w.Finish([]core.Route{r}).Routes[0], Crowded: crowding != nil}
		named := routing.Served([]core.Route{r})
		for i, area := range w.Sites {
			if named[area.ID] {
				f.Sites = append(f.Sites, i)
			}
		}
		return f
	}
	fits := func(r core.Route) bool {
		f := flightOf(r)
		return !sweeps(r) || !f.Crowded && f.EnergyJ <= budgetJ
	}
	const mostFlights = 200
	var tooFar []*routing.Sortie
	for fromM := 0.0; fromM < w.LengthM(); {
		if len(flights) == mostFlights {
			return nil, fmt.Errorf("the survey needs over %d sorties; split it into jobs, each with a home of its own", mostFlights)
		}
		toM := min(w.LengthM(), fromM+w.SwathM())
		if first := w.route(w.solo, fromM, toM); !fits(first) {
			tooFar = []*routing.Sortie{flightOf(first)}
		} else {
			toM = max(toM, w.furthest(w.solo, fromM, fits))
			if route := w.route(w.solo, fromM, toM); sweeps(route) {
				flights = append(flights, flightOf(route))
			}
		}
		fromM = toM
	}
	return append(flights, tooFar...), w.solo.Fault
}
