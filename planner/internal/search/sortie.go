package search

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"petrel/internal/units"
	"petrel/planner/internal/core"
	"petrel/planner/internal/routing"
)

// Sorties plans every flight of a job for one vehicle, each within budgetJ and the autopilot's storage, for the least
// energy in all. The plan has a route for each flight, all of vehicle 1, the dearest first.
func Sorties(ctx context.Context, job *core.Job, opts routing.Options, budgetJ float64) (*core.Plan, error) {
	p, flights, err := planFlights(ctx, job, opts, budgetJ)
	if err != nil {
		return nil, err
	}
	plan := &core.Plan{Job: job, Solver: p.Solver, Model: p.Model.Name}
	for _, f := range flights {
		what := "the job's path"
		if len(f.Sites) > 0 {
			what = fmt.Sprintf("site %q", job.Sites[f.Sites[0]].ID)
		}
		switch {
		case f.Crowded:
			return nil, fmt.Errorf("a flight to %s alone does not fit the autopilot's mission storage", what)
		case f.EnergyJ > budgetJ:
			return nil, fmt.Errorf("a flight to %s alone needs %s, and a full battery allows %s after its margin and reserve",
				what, units.Energy(f.EnergyJ), units.Energy(budgetJ))
		}
		plan.Routes = append(plan.Routes, f.Route)
	}
	return plan, nil
}

// Sortie is the next flight of a job: the first of its Sorties, as if every battery held budgetJ. A site that is too far
// even alone does not hold up the others. If no site fits at all, it gives the cheapest flight, which is over the budget.
func Sortie(ctx context.Context, job *core.Job, opts routing.Options, budgetJ float64) (*core.Plan, error) {
	p, flights, err := planFlights(ctx, job, opts, budgetJ)
	if err != nil {
		return nil, err
	}
	flights = slices.DeleteFunc(flights, func(f *routing.Sortie) bool { return f.Crowded })
	if len(flights) == 0 {
		return nil, errors.New("not even one site fits the autopilot's mission storage")
	}
	next := slices.IndexFunc(flights, func(f *routing.Sortie) bool { return f.EnergyJ <= budgetJ })
	if next < 0 {
		next = len(flights) - 1
	}
	routes := []core.Route{flights[next].Route}
	if len(flights[next].Sites) < len(job.Sites) {
		ids := routing.Served(routes)
		job = job.Part(func(id string) bool { return ids[id] })
	}
	return &core.Plan{Job: job, Solver: p.Solver, Model: p.Model.Name, Routes: routes}, nil
}

// planFlights gives the dearest flight first. Those that do not fit are among them.
func planFlights(ctx context.Context, job *core.Job, opts routing.Options, budgetJ float64) (*routing.Problem, []*routing.Sortie, error) {
	if job.Ideal || job.Vehicles > 1 {
		return nil, nil, errors.New("sorties are for one vehicle and a real job; remove `vehicles` and `ideal`")
	}
	p, err := routing.NewProblem(job, opts)
	if err != nil {
		return nil, nil, err
	}
	p.HurryAfter(ctx)
	if own := routing.RulesOf(job.Kind).Sorties; own != nil {
		flights, err := own(ctx, p, budgetJ)
		slices.SortStableFunc(flights, dearestFirst)
		return p, flights, err
	}
	const wholeShare = 0.3
	roomy := *job
	roomy.Vehicle.MaxItems = math.MaxInt32
	whole := p.Within(p.Effort().Part(wholeShare))
	whole.Job = &roomy
	whole.Improved = nil
	routes, err := whole.Routes(ctx)
	if err != nil {
		return nil, nil, err
	}
	crowding := p.FitStorage(routes[0])
	route := p.Finish(routes).Routes[0]
	s := newSharing(p, route, budgetJ)
	only := &routing.Sortie{Route: route, Sites: s.order(route), Crowded: crowding != nil}
	if s.fits(only) || len(only.Sites) == 0 {
		if crowding == nil {
			// By the job's objective a rival may be better and yet take more energy.
			if rival := p.Finish(bestOf(ctx, p, routes, rivals(p))).Routes[0]; rival.EnergyJ <= budgetJ {
				only.Route = rival
			}
		}
		return p, []*routing.Sortie{only}, crowding
	}
	flights, err := s.search(ctx, only.Sites)
	slices.SortStableFunc(flights, dearestFirst)
	return p, flights, err
}

func dearestFirst(a, b *routing.Sortie) int { return cmp.Compare(b.EnergyJ, a.EnergyJ) }
