package main

import (
	"context"
	"fmt"
	"text/tabwriter"
	"time"

	"petrel/energy"
	"petrel/internal/units"
	"petrel/planner"
)

// comparison is one solver's result; for a fleet, that of its worst route.
type comparison struct {
	Solver string `json:"solver"`
	energy.Cost
	TurnsDeg float64 `json:"turns_deg"`
	SolveS   float64 `json:"solve_s"`
	// Refusal says why the solver does not fit the job.
	Refusal string `json:"refusal,omitempty"`
}

func (a *app) compare(ctx context.Context, job *planner.Job, opts planner.Options) error {
	var rows []comparison
	for _, opts.Solver = range planner.Solvers(job.Kind) {
		if ctx.Err() != nil {
			break
		}
		start, row := time.Now(), comparison{Solver: opts.Solver}
		plan, err := a.search(ctx, planner.Solve, job, opts)
		switch row.SolveS = time.Since(start).Seconds(); {
		case ctx.Err() != nil && len(rows) == 0:
			return ctx.Err()
		case ctx.Err() != nil:
			a.log.Warn().Msg("the comparison was interrupted; these are the solvers that had finished")
			continue
		case err != nil && len(rows) == 0:
			return err
		case err != nil:
			row.Refusal = err.Error()
		default:
			row.Cost = plan.Worst()
			for _, r := range plan.Routes {
				if r.Cost == row.Cost {
					row.TurnsDeg = energy.TurnsDeg(r.Waypoints())
				}
			}
		}
		rows = append(rows, row)
	}
	type table struct {
		Solvers []comparison `json:"solvers"`
	}
	return a.show(table{rows}, func() {
		table := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', tabwriter.AlignRight)
		fmt.Fprintln(table, "solver\tenergy\tover the first\ttime\tdistance\tturns\tsolved in\t")
		var refusals string
		for _, r := range rows {
			if r.Refusal != "" {
				refusals += fmt.Sprintf("%s does not fit: %s\n", r.Solver, r.Refusal)
				continue
			}
			fmt.Fprintf(table, "%s\t%s\t%+.2f%%\t%s\t%s\t%.0f°\t%.2f s\t\n",
				r.Solver, units.Energy(r.EnergyJ), excessPct(r.EnergyJ, rows[0].EnergyJ),
				units.Duration(r.DurationS), units.Distance(r.DistanceM), r.TurnsDeg, r.SolveS)
		}
		_ = table.Flush() // A closed stdout has no reader to tell.
		fmt.Fprint(a.stdout, refusals)
	})
}

// excessPct tells apart solvers whose energies read the same in watt-hours.
func excessPct(joules, firstJ float64) float64 {
	if firstJ == 0 {
		return 0
	}
	return 100 * (joules/firstJ - 1)
}
