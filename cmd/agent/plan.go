package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"petrel/energy"
	"petrel/internal/atomicfile"
	"petrel/internal/flight/preflight"
	"petrel/internal/flight/record"
	"petrel/internal/units"
	"petrel/mission"
	"petrel/planner"
	"petrel/planner/geom"
)

// solverFlags are those of every command that may plan a job.
type solverFlags struct {
	planner.Options
}

func (s *solverFlags) add(flags *pflag.FlagSet) {
	flags.StringVar(&s.Solver, "solver", "", "solver `NAME`; each kind of job has its own (default best)")
	flags.DurationVar(&s.TimeLimit, "time-limit", 0, "wall time for the search, such as 10s (default: a fixed effort)")
	flags.Uint64Var(&s.Seed, "seed", 1, "seed of the search")
	(*windFlag)(&s.Wind).add(flags)
}

func (s *solverFlags) check(kind planner.Kind) error {
	if s.TimeLimit < 0 {
		return wrongCallf("--time-limit cannot be negative")
	}
	if err := planner.CheckSolver(kind, s.Solver); err != nil {
		return wrongCall{err}
	}
	return nil
}

func planCommand(a *app) *cobra.Command {
	var solver solverFlags
	var out string
	var compare bool
	var sorties sortieFlags
	command := &cobra.Command{
		Use:   "plan JOB",
		Short: "Plan a job or a list of sites; needs no vehicle",
		Example: `  agent plan configs/visit.yaml -o plan.json
  agent plan configs/sites.csv --altitude 40 --home -35.3633,149.1652 -o mission.plan
  agent plan configs/corridor.yaml --solver lbc --wind 4@60 --json
  agent plan configs/visit.yaml --compare --time-limit 2s
  agent plan configs/visit.yaml --sorties --battery-wh 25`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			job, err := a.loadJob(args[0])
			if err != nil {
				return err
			}
			if err := refuseOverwrite(out, a.inputs...); err != nil {
				return err
			}
			if job.Vehicles > 1 && slices.Contains(missionFormats, formatOf(out)) {
				return wrongCallf("a mission holds one vehicle's route; write the plan to a .json file, and use `agent export --vehicle`")
			}
			if err := sorties.check(command.Flags()); err != nil {
				return err
			}
			if err := solver.check(job.Kind); err != nil {
				return err
			}
			if solver.Model, err = a.chooseModel(); err != nil {
				return err
			}
			a.warnOfCaveats(job.Aircraft(solver.Model))
			solver.Wind = a.windFor(command, solver.Wind, job.Home, solver.Model)
			if compare {
				return a.compare(command.Context(), job, solver.Options)
			}
			solve := planner.Solve
			if sorties.wanted {
				solve, err = a.sortieSolver(job, solver.Model, sorties.batteryWh)
			}
			if err != nil {
				return err
			}
			plan, err := a.search(command.Context(), solve, job, solver.Options)
			if err != nil {
				return fmt.Errorf("%s: %w", args[0], err)
			}
			if command.Context().Err() != nil {
				a.log.Warn().Msg("the search was interrupted; this is the best plan so far")
			}
			return a.deliverPlan(args[0], plan, out, sorties.wanted)
		},
	}
	solver.add(command.Flags())
	a.list.add(command.Flags())
	command.Flags().StringVarP(&out, "output", "o", "", "write the plan to `FILE`: .json, or any format of export")
	command.Flags().BoolVar(&compare, "compare", false, "run every solver that fits the job, and print them side by side")
	sorties.add(command.Flags())
	command.MarkFlagsMutuallyExclusive("compare", "sorties")
	command.MarkFlagsMutuallyExclusive("compare", "solver")
	command.MarkFlagsMutuallyExclusive("compare", "output")
	return command
}

// windFor is the wind that was given, or else the one lately measured at a home, which may be nil.
func (a *app) windFor(command *cobra.Command, given energy.Wind, home *geom.LatLon, model *energy.Model) energy.Wind {
	if command.Flags().Changed("wind") || home == nil {
		return given
	}
	wind, note := record.RecentWind(a.store, model.Evidence != nil && model.Evidence.Simulated, *home, model)
	if note != "" {
		a.log.Warn().Msg(note + "; --wind gives another")
	}
	return wind
}

func (a *app) loadJob(path string) (*planner.Job, error) {
	file, err := a.load(path)
	if err != nil {
		return nil, err
	}
	if file.Job == nil {
		return nil, fmt.Errorf("%s: is already planned; use estimate, export or fly", path)
	}
	return file.Job.Job(nil)
}

func (a *app) deliverPlan(in string, plan *planner.Plan, out string, sorties bool) error {
	data, err := mission.EncodePlan(plan)
	if err != nil {
		return err
	}
	switch {
	case out == "":
	case formatOf(out) == ".json":
		err = atomicfile.Write(out, data)
	case plan.InSorties() && slices.Contains(missionFormats, formatOf(out)):
		out, err = a.exportSorties(in, out, plan)
	default:
		err = a.export(in, out, nil, plan, 0)
	}
	if err != nil {
		return err
	}
	if a.console.clear(); a.json {
		_, err := a.stdout.Write(data)
		return err
	}
	a.row("job", "%s, %s, solver %s", plan.Job.Kind, units.Count(len(plan.Job.Sites), "site"), plan.Solver)
	if sorties {
		a.showSorties(plan)
	} else {
		for _, r := range plan.Routes {
			a.row(fmt.Sprintf("vehicle %d", r.Vehicle), "%s, %s", units.Count(waypointCount(r), "waypoint"), costText(r.Cost))
		}
	}
	a.showCoverage(plan.Coverage())
	if plan.LeastSeparationM > 0 {
		a.row("separation", "at least %.1f m between the planned routes, whatever the timing", plan.LeastSeparationM)
		for _, r := range plan.Routes {
			pad := r.Points[0]
			a.row(fmt.Sprintf("pad %d", r.Vehicle), "%.6f, %.6f (%.0f m east, %.0f m north of home); flies at %.0f m",
				pad.Lat, pad.Lon, pad.X, pad.Y, pad.AltM)
		}
	}
	if out != "" {
		a.row("plan", "%s", out)
	} else {
		a.row("plan", "not saved; add -o FILE")
	}
	return nil
}

// showCoverage takes nil for a plan that is no survey.
func (a *app) showCoverage(c *planner.Coverage) {
	if c == nil {
		return
	}
	const squareMetresAHectare, wholePct = 1e4, 99
	a.row("coverage", "%.1f%% of %.2f ha, with lines %.1f m apart", c.CoveredPct, c.AreaM2/squareMetresAHectare, c.SwathM)
	if c.Photos > 0 {
		a.row("camera", "GSD %.2f cm/px; about %s, %.1f m apart", c.GSDCM, units.Count(c.Photos, "photo"), c.PhotoM)
	}
	if c.CoveredPct < wholePct {
		a.log.Warn().Msgf("%.1f%% of the area is not covered; look for ground beyond the fence, or within the margin of a zone, "+
			"a take-off point or an edge", 100-c.CoveredPct)
	}
}

// waypointCount leaves out the points that a mission passes without a waypoint.
func waypointCount(r planner.Route) (count int) {
	for _, needed := range r.Needed() {
		if needed {
			count++
		}
	}
	return count
}

// planOf gives any file as a priced plan.
func (a *app) planOf(
	command *cobra.Command, path string, file mission.File, model *energy.Model, wind energy.Wind,
) (plan *planner.Plan, err error) {
	switch {
	case file.Plan != nil:
		plan = preflight.Reprice(file.Plan, model, wind)
	case file.Job != nil:
		job, jobErr := file.Job.Job(nil)
		if jobErr != nil {
			return nil, jobErr
		}
		plan, err = a.search(command.Context(), planner.Solve, job, planner.Options{Model: model, Wind: wind, Seed: 1})
	default:
		var track *mission.Track
		if track, err = file.Mission.Trace(nil, model.Motion); err == nil {
			for _, note := range track.Notes {
				a.log.Warn().Msg(note)
			}
			plan = track.Plan(model, wind)
		}
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return plan, nil
}
