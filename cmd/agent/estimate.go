package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"petrel/energy"
	"petrel/internal/units"
	"petrel/mission"
	"petrel/planner/geom"
)

type estimate struct {
	energy.Cost
	EnergyLowJ    float64 `json:"energy_low_j"`
	EnergyHighJ   float64 `json:"energy_high_j"`
	DurationLowS  float64 `json:"duration_low_s"`
	DurationHighS float64 `json:"duration_high_s"`
	Model         string  `json:"model"`
	energy.Conditions
	// Warnings say what the model had to assume or extrapolate.
	Warnings []string `json:"warnings,omitempty"`
	// Routes is set for a fleet, whose figures above are those of its worst route, and for sorties, whose figures are their sum.
	Routes []energy.Cost `json:"routes,omitempty"`
}

// homeOf is nil unless a job or a plan says where it is flown.
func homeOf(file mission.File) *geom.LatLon {
	switch {
	case file.Job != nil:
		if job, err := file.Job.Job(nil); err == nil {
			return job.Home
		}
	case file.Plan != nil && file.Plan.Job != nil:
		return file.Plan.Job.Home
	}
	return nil
}

func estimateCommand(a *app) *cobra.Command {
	var wind energy.Wind
	var ground terrainFlags
	command := &cobra.Command{
		Use:   "estimate FILE",
		Short: "Predict the time and energy of a job, list of sites, plan or mission",
		Example: `  agent estimate plan.json
  agent estimate survey.plan --wind 4@60`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			file, err := a.load(args[0])
			if err != nil {
				return err
			}
			model, err := a.chooseModel()
			if err != nil {
				return err
			}
			wind = a.windFor(command, wind, homeOf(file), model)
			if wind.SpeedMps() >= model.Motion.TopSpeedMps {
				return fmt.Errorf("a wind of %v is more than the aircraft's top speed of %.1f m/s", wind, model.Motion.TopSpeedMps)
			}
			plan, warnings, err := a.planOver(ground, command, args[0], file, model, wind)
			if err != nil {
				return err
			}
			cost := plan.Worst()
			if plan.InSorties() {
				cost = plan.Total()
			}
			if plan.Job != nil {
				model = plan.Job.Aircraft(model)
			}
			low, high := model.IntervalAt(cost, plan.MeanAirspeedMps(wind))
			e := estimate{
				Cost: cost, EnergyLowJ: low.EnergyJ, EnergyHighJ: high.EnergyJ, DurationLowS: low.DurationS, DurationHighS: high.DurationS,
				Model: model.Name, Conditions: model.Today(), Warnings: append(warnings, a.warnOfCaveats(model)...),
			}
			for _, r := range plan.Routes {
				if len(plan.Routes) > 1 {
					e.Routes = append(e.Routes, r.Cost)
				}
			}
			return a.show(e, func() {
				for i, cost := range e.Routes {
					label := fmt.Sprintf("vehicle %d", plan.Routes[i].Vehicle)
					if plan.InSorties() {
						label = fmt.Sprintf("flight %d", i+1)
					}
					a.row(label, "%s", costText(cost))
				}
				a.row("distance", "%s", units.Distance(e.DistanceM))
				a.row("time", "%s, likely %s to %s", units.Duration(e.DurationS), units.Duration(e.DurationLowS), units.Duration(e.DurationHighS))
				a.row("energy", "%s, likely %s", units.Energy(e.EnergyJ), intervalText(e.EnergyLowJ, e.EnergyHighJ))
				a.row("wind", "%v", wind)
				a.printConditions(e.Conditions)
			})
		},
	}
	(*windFlag)(&wind).add(command.Flags())
	ground.add(command.Flags())
	a.list.add(command.Flags())
	return command
}
