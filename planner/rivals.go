package planner

import (
	"context"

	"petrel/planner/tour"
)

const (
	// mostSitesForRivals is the largest job on which every rival is tried. The search's lead grows with the sites.
	mostSitesForRivals = 30
	// ownShare of a time limit goes to the job's own solver when it has rivals.
	ownShare = 0.65
)

// rival is another way to plan a job.
type rival struct {
	solver   string
	vehicles int
}

// rivals are what the default solver must not lose to on a real job, the likeliest winners first. Each search knows
// the predictor only roughly, and none sees what a fleet's pads and layers cost.
func (p *problem) rivals() (rivals []rival) {
	if p.Ideal || p.Solver != DefaultSolver || p.Kind.rules().flights != nil {
		return nil
	}
	most := max(1, min(p.Vehicles, len(p.Sites)))
	if len(p.Sites) > mostSitesForRivals {
		if most > 1 {
			return []rival{{DefaultSolver, 1}}
		}
		return nil
	}
	for _, solver := range Solvers(p.Kind) {
		if solver == "online" {
			continue // It plans without knowing its nodes, and may be cheap by leaving one short.
		}
		for vehicles := most; vehicles >= 1; vehicles-- {
			if solver != DefaultSolver || vehicles < most {
				rivals = append(rivals, rival{solver, vehicles})
			}
		}
	}
	return rivals
}

// bestRoutes are the cheapest of the solver's own routes and those of the rivals that there is time for.
func (p *problem) bestRoutes(ctx context.Context) ([]Route, error) {
	rivals := p.rivals()
	if len(rivals) == 0 {
		return p.routes(ctx)
	}
	best, err := p.within(p.effort().Part(ownShare)).routes(ctx)
	if err != nil {
		return nil, err
	}
	return p.bestOf(ctx, best, rivals), nil
}

func (p *problem) bestOf(ctx context.Context, best []Route, rivals []rival) []Route {
	for i := 0; i < len(rivals) && !p.effort().Over(ctx); i++ {
		p.report(best)
		job := *p.Job
		job.Vehicles = rivals[i].vehicles
		other := p.within(p.effort().Part(1 / float64(len(rivals)-i)))
		other.Job = &job
		other.Solver = rivals[i].solver
		other.Improved = nil
		// A rival that refuses the job is no rival.
		routes, err := other.routes(ctx)
		if err == nil && len(served(routes)) == len(served(best)) {
			best = p.better(best, routes)
		}
		// A baseline that leaves all but one vehicle idle would give the same route with fewer.
		for len(routes) == 1 && other.Solver != DefaultSolver && i+1 < len(rivals) && rivals[i+1].solver == other.Solver {
			i++
		}
	}
	return best
}

// within is a copy of the problem that ends with an effort.
func (p *problem) within(effort tour.Effort) *problem {
	part := *p
	part.deadline = effort.Deadline
	return &part
}

// served are the sites that routes name.
func served(routes []Route) map[string]bool {
	ids := map[string]bool{}
	for _, r := range routes {
		for _, point := range r.Points {
			for _, id := range point.Serves {
				ids[id] = true
			}
		}
	}
	return ids
}
