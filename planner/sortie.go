package planner

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"sort"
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

// Sortie plans as much of a job as one flight can do within budgetJ and the autopilot's storage: the longest
// run of its whole tour that fits. If no site fits at all, it gives the cheapest plan tried, which is over the budget.
func Sortie(ctx context.Context, job *Job, opts Options, budgetJ float64) (*Plan, error) {
	roomy := *job
	roomy.Vehicle.MaxItems = math.MaxInt32
	whole, err := Solve(ctx, &roomy, opts)
	if err != nil {
		return nil, err
	}
	whole.Job = job
	var order []string
	for _, p := range whole.Routes[0].Points {
		for _, id := range p.Serves {
			if len(order) == 0 || id != order[len(order)-1] {
				order = append(order, id)
			}
		}
	}
	p, err := newProblem(job, opts)
	if err != nil {
		return nil, err
	}
	if fits := p.fitStorage(whole.Routes[0]); fits == nil && whole.Worst().EnergyJ <= budgetJ || len(order) == 0 {
		return whole, fits
	}
	opts.TimeLimit /= 10
	opts.Improved = nil
	var best, cheapest *Plan
	tooLong := func(ids []string) bool {
		chosen := map[string]bool{}
		for _, id := range ids {
			chosen[id] = true
		}
		plan, solveErr := Solve(ctx, job.Part(func(id string) bool { return chosen[id] }), opts)
		if _, full := errors.AsType[*StorageError](solveErr); solveErr != nil && !full {
			err = solveErr
		}
		switch {
		case solveErr != nil:
		case plan.Worst().EnergyJ <= budgetJ:
			best = plan
			return false
		case cheapest == nil || plan.Worst().EnergyJ < cheapest.Worst().EnergyJ:
			cheapest = plan
		}
		return true
	}
	// A site that is too far even alone must not hold up those after it.
	for len(order) > 0 && err == nil && tooLong(order[:1]) {
		order = order[1:]
	}
	if best == nil {
		return cheapest, cmp.Or(err, noPlan(cheapest))
	}
	sort.Search(len(order)-1, func(more int) bool { return tooLong(order[:more+2]) })
	return best, err
}

func noPlan(plan *Plan) error {
	if plan == nil {
		return errors.New("not even one site fits the autopilot's mission storage")
	}
	return nil
}
