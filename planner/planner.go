// Package planner turns a job into a plan. It is pure: it touches no file or socket.
package planner

import (
	"context"

	"petrel/planner/internal/core"
	"petrel/planner/internal/routing"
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
