package search

import (
	"context"

	"petrel/planner/internal/core"
	"petrel/planner/internal/routing"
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
func rivals(p *routing.Problem) (rivals []rival) {
	if p.Ideal || p.Solver != routing.DefaultSolver || routing.RulesOf(p.Kind).Sorties != nil {
		return nil
	}
	most := max(1, min(p.Vehicles, len(p.Sites)))
	if len(p.Sites) > mostSitesForRivals {
		if most > 1 {
			return []rival{{routing.DefaultSolver, 1}}
		}
		return nil
	}
	for _, solver := range routing.Solvers(p.Kind) {
		if solver == "online" {
			continue // It plans without knowing its nodes, and may be cheap by leaving one short.
		}
		for vehicles := most; vehicles >= 1; vehicles-- {
			if solver != routing.DefaultSolver || vehicles < most {
				rivals = append(rivals, rival{solver, vehicles})
			}
		}
	}
	return rivals
}

// bestRoutes are the cheapest of the solver's own routes and those of the rivals that there is time for.
func bestRoutes(ctx context.Context, p *routing.Problem) ([]core.Route, error) {
	rivals := rivals(p)
	if len(rivals) == 0 {
		return p.Routes(ctx)
	}
	best, err := p.Within(p.Effort().Part(ownShare)).Routes(ctx)
	if err != nil {
		return nil, err
	}
	return bestOf(ctx, p, best, rivals), nil
}

func bestOf(ctx context.Context, p *routing.Problem, best []core.Route, rivals []rival) []core.Route {
	for i := 0; i < len(rivals) && !p.Effort().Over(ctx); i++ {
		p.Report(best)
		job := *p.Job
		job.Vehicles = rivals[i].vehicles
		other := p.Within(p.Effort().Part(1 / float64(len(rivals)-i)))
		other.Job = &job
		other.Solver = rivals[i].solver
		other.Improved = nil
		// A rival that refuses the job is no rival.
		routes, err := other.Routes(ctx)
		if err == nil && len(routing.Served(routes)) == len(routing.Served(best)) {
			best = p.Better(best, routes)
		}
		// A baseline that leaves all but one vehicle idle would give the same route with fewer.
		for len(routes) == 1 && other.Solver != routing.DefaultSolver && i+1 < len(rivals) && rivals[i+1].solver == other.Solver {
			i++
		}
	}
	return best
}
