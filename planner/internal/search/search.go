// Package search runs a kind's solver against its rivals, shares a long job among flights, and lays out a calibration.
package search

import (
	"context"

	"petrel/planner/internal/core"
	"petrel/planner/internal/routing"

	// Each kind of job registers itself.
	_ "petrel/planner/gather"
	_ "petrel/planner/internal/corridor"
	_ "petrel/planner/surveil"
	_ "petrel/planner/survey"
	_ "petrel/planner/visit"
)

// Solve plans a job. If ctx ends first, it returns the best plan found so far.
func Solve(ctx context.Context, job *core.Job, opts routing.Options) (*core.Plan, error) {
	p, err := routing.NewProblem(job, opts)
	if err != nil {
		return nil, err
	}
	p.HurryAfter(ctx)
	routes, err := bestRoutes(ctx, p)
	if err != nil {
		return nil, err
	}
	plan := p.Finish(routes)
	if len(routes) > 1 && !job.Ideal {
		plan.LeastSeparationM = routing.LeastSeparationM(routes)
	}
	return plan, nil
}
