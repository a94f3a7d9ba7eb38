package main

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/pflag"

	"petrel/energy"
	"petrel/internal/battery"
	"petrel/internal/flight/preflight"
	"petrel/internal/units"
	"petrel/planner"
)

const mostBatteryWh = 1e6

// sortieFlags ask plan for every flight of a job.
type sortieFlags struct {
	wanted    bool
	batteryWh float64
}

func (s *sortieFlags) add(flags *pflag.FlagSet) {
	flags.BoolVar(&s.wanted, "sorties", false, "plan every flight of a job that is too long for one battery")
	flags.Float64Var(&s.batteryWh, "battery-wh", 0, "capacity of each battery for --sorties, in `WH` (default: the job's, else the config's)")
}

func (s *sortieFlags) check(flags *pflag.FlagSet) error {
	if flags.Changed("battery-wh") && !s.wanted {
		return wrongCallf("--battery-wh needs --sorties")
	}
	return checkBatteryWh(flags, s.batteryWh)
}

func checkBatteryWh(flags *pflag.FlagSet, batteryWh float64) error {
	if flags.Changed("battery-wh") && !(batteryWh > 0 && batteryWh <= mostBatteryWh) {
		return wrongCallf("--battery-wh must be above 0, and at most %.0f", mostBatteryWh)
	}
	return nil
}

// sortieSolver plans flights that a full battery would pass the pre-flight check with.
func (a *app) sortieSolver(job *planner.Job, model *energy.Model, batteryWh float64) (solveFunc, error) {
	label := preflight.LabelFor(a.config.Battery, job)
	label.CapacityWh = cmp.Or(batteryWh, label.CapacityWh)
	supply := battery.Assess(label, battery.Rest{Charge: 1}, battery.History{}, model)
	if !supply.Known() {
		return nil, wrongCallf("--sorties needs the battery's capacity: give --battery-wh, the job's vehicle.battery_wh, " +
			"or the config's battery.capacity_wh")
	}
	a.log.Info().Msgf("a battery of %g Wh allows %s a flight, after a reserve of %g%% and a margin of %.0f%%",
		label.CapacityWh, units.Energy(supply.BudgetJ()), label.ReservePct, 100*(supply.Margin-1))
	return func(ctx context.Context, job *planner.Job, opts planner.Options) (*planner.Plan, error) {
		return planner.Sorties(ctx, job, opts, supply.BudgetJ())
	}, nil
}

func (a *app) showSorties(plan *planner.Plan) {
	for i, r := range plan.Routes {
		work := units.Count(len(r.Sites()), "site") + ", "
		// A survey's sorties share its areas.
		if plan.Job.SwathM() > 0 {
			work = ""
		}
		a.row(fmt.Sprintf("flight %d", i+1), "%s%s", work, costText(r.Cost))
	}
	a.row("in all", "%s", costText(plan.Total()))
	a.row("batteries", "%d", len(plan.Routes))
}

// exportSorties writes a mission for each flight, numbered after out, and says which files those are.
func (a *app) exportSorties(in, out string, plan *planner.Plan) (written string, err error) {
	extension := filepath.Ext(out)
	var paths []string
	for i := range plan.Routes {
		path := fmt.Sprintf("%s-%d%s", strings.TrimSuffix(out, extension), i+1, extension)
		if err := refuseOverwrite(path, a.inputs...); err != nil {
			return "", err
		}
		paths = append(paths, path)
	}
	for i, path := range paths {
		flight := *plan
		flight.Routes = plan.Routes[i : i+1]
		if err := a.export(in, path, nil, &flight, 0); err != nil {
			return "", err
		}
	}
	return paths[0] + " to " + paths[len(paths)-1], nil
}
