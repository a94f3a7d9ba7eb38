package main

import (
	"cmp"
	"context"
	"sync"
	"sync/atomic"
	"time"

	"petrel/energy"
	"petrel/internal/units"
	"petrel/planner"
)

// solveFunc is planner.Solve, or something that plans as it does.
type solveFunc func(context.Context, *planner.Job, planner.Options) (*planner.Plan, error)

// search plans a job, and shows how that goes by the clock, since a large job may have no plan to report for a while.
func (a *app) search(ctx context.Context, solve solveFunc, job *planner.Job, opts planner.Options) (*planner.Plan, error) {
	var best atomic.Pointer[energy.Cost]
	opts.Improved = func(cost energy.Cost) { best.Store(&cost) }
	start, solver := time.Now(), cmp.Or(opts.Solver, planner.DefaultSolver)
	show := func() {
		state := "no plan yet"
		if cost := best.Load(); cost != nil {
			state = costText(*cost) + " (Ctrl-C keeps it)"
		}
		a.console.progress("%s has searched %s: %s", solver, units.Duration(time.Since(start).Seconds()), state)
	}
	done := make(chan struct{})
	var showing sync.WaitGroup
	defer showing.Wait()
	defer close(done)
	showing.Go(func() {
		ticks := time.Tick(200 * time.Millisecond)
		for {
			select {
			case <-done:
				return
			case <-ticks:
				show()
			}
		}
	})
	return solve(ctx, job, opts)
}
