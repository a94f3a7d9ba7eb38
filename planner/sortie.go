package planner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"petrel/internal/units"
)

// Part is the job with only the sites that keep says. A region that is left out still may not be entered, and a corridor is cut to the stretch that is needed.
func (j *Job) Part(keep func(id string) bool) *Job {
	rules := j.Kind.rules()
	part := *j
	part.Sites = nil
	part.NoFly = slices.Clone(j.NoFly)
	for _, site := range j.Sites {
		if keep(site.ID) {
			part.Sites = append(part.Sites, site)
		} else if rules.sitesAreNoFly {
			part.NoFly = append(part.NoFly, site.Zone)
		}
	}
	if rules.trim != nil && len(part.Sites) > 0 && len(part.Sites) < len(j.Sites) {
		rules.trim(&part)
	}
	return &part
}

// Remaining is the job that is left once some sites are served, or for a survey some pieces of sweep, named by SweptID.
// It has no Sites if all is done.
func (j *Job) Remaining(served []string) *Job {
	if remaining := j.Kind.rules().remaining; remaining != nil {
		return remaining(j, served)
	}
	done := map[string]bool{}
	for _, id := range served {
		done[id] = true
	}
	return j.Part(func(id string) bool { return !done[id] })
}

// Sorties plans every flight of a job for one vehicle, each within budgetJ and the autopilot's storage, for the least
// energy in all. The plan has a route for each flight, all of vehicle 1, the dearest first.
func Sorties(ctx context.Context, job *Job, opts Options, budgetJ float64) (*Plan, error) {
	p, flights, err := planFlights(ctx, job, opts, budgetJ)
	if err != nil {
		return nil, err
	}
	plan := &Plan{Job: job, Solver: p.Solver, Model: p.Model.Name}
	for _, f := range flights {
		what := "the job's path"
		if len(f.sites) > 0 {
			what = fmt.Sprintf("site %q", job.Sites[f.sites[0]].ID)
		}
		switch {
		case f.crowded:
			return nil, fmt.Errorf("a flight to %s alone does not fit the autopilot's mission storage", what)
		case f.EnergyJ > budgetJ:
			return nil, fmt.Errorf("a flight to %s alone needs %s, and a full battery allows %s after its margin and reserve", what, units.Energy(f.EnergyJ), units.Energy(budgetJ))
		}
		plan.Routes = append(plan.Routes, f.Route)
	}
	return plan, nil
}

// Sortie is the next flight of a job: the first of its Sorties, as if every battery held budgetJ. A site that is too far
// even alone does not hold up the others. If no site fits at all, it gives the cheapest flight, which is over the budget.
func Sortie(ctx context.Context, job *Job, opts Options, budgetJ float64) (*Plan, error) {
	p, flights, err := planFlights(ctx, job, opts, budgetJ)
	if err != nil {
		return nil, err
	}
	flights = slices.DeleteFunc(flights, func(f *flight) bool { return f.crowded })
	if len(flights) == 0 {
		return nil, errors.New("not even one site fits the autopilot's mission storage")
	}
	next := slices.IndexFunc(flights, func(f *flight) bool { return f.EnergyJ <= budgetJ })
	if next < 0 {
		next = len(flights) - 1
	}
	routes := []Route{flights[next].Route}
	if len(flights[next].sites) < len(job.Sites) {
		ids := served(routes)
		job = job.Part(func(id string) bool { return ids[id] })
	}
	return &Plan{Job: job, Solver: p.Solver, Model: p.Model.Name, Routes: routes}, nil
}

// planFlights gives the dearest flight first. Those that do not fit are among them.
func planFlights(ctx context.Context, job *Job, opts Options, budgetJ float64) (*problem, []*flight, error) {
	if job.Ideal || job.Vehicles > 1 {
		return nil, nil, errors.New("sorties are for one vehicle and a real job; remove `vehicles` and `ideal`")
	}
	p, err := newProblem(job, opts)
	if err != nil {
		return nil, nil, err
	}
	p.hurryAfter(ctx)
	if own := job.Kind.rules().flights; own != nil {
		flights, err := own(p, ctx, budgetJ)
		slices.SortStableFunc(flights, dearestFirst)
		return p, flights, err
	}
	const wholeShare = 0.3
	roomy := *job
	roomy.Vehicle.MaxItems = math.MaxInt32
	whole := p.within(p.effort().Part(wholeShare))
	whole.Job = &roomy
	whole.Improved = nil
	routes, err := whole.routes(ctx)
	if err != nil {
		return nil, nil, err
	}
	crowding := p.fitStorage(routes[0])
	route := p.finish(routes).Routes[0]
	s := newSharing(p, route, budgetJ)
	only := &flight{Route: route, sites: s.order(route), crowded: crowding != nil}
	if s.fits(only) || len(only.sites) == 0 {
		if crowding == nil {
			// By the job's objective a rival may be better and yet take more energy.
			if rival := p.finish(p.bestOf(ctx, routes, p.rivals())).Routes[0]; rival.EnergyJ <= budgetJ {
				only.Route = rival
			}
		}
		return p, []*flight{only}, crowding
	}
	flights, err := s.search(ctx, only.sites)
	slices.SortStableFunc(flights, dearestFirst)
	return p, flights, err
}

func dearestFirst(a, b *flight) int { return cmp.Compare(b.EnergyJ, a.EnergyJ) }
