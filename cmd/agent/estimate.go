package main

import (
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"petrel/energy"
	"petrel/planner"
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

// meanAirspeedMps is what a plan's legs ask for, by distance. A plan that goes nowhere is a hover.
func meanAirspeedMps(plan *planner.Plan, wind energy.Wind) float64 {
	var sum, metres float64
	for _, route := range plan.Routes {
		for i := 1; i < len(route.Points); i++ {
			from, to := route.Points[i-1], route.Points[i]
			legM := from.Dist(to.Point)
			if legM == 0 {
				continue
			}
			perM := to.SpeedMps / legM
			sum += legM * math.Hypot((to.X-from.X)*perM-wind.EastMps, (to.Y-from.Y)*perM-wind.NorthMps)
			metres += legM
		}
	}
	return sum / max(1, metres)
}

func estimateCommand(a *app) *cobra.Command {
	var wind energy.Wind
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
			if wind.SpeedMps() >= model.Motion.TopSpeedMps {
				return fmt.Errorf("a wind of %v is more than the aircraft's top speed of %.1f m/s", wind, model.Motion.TopSpeedMps)
			}
			plan, err := a.planOf(command, args[0], file, model, wind)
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
			low, high := model.IntervalAt(cost, meanAirspeedMps(plan, wind))
			e := estimate{
				Cost: cost, EnergyLowJ: low.EnergyJ, EnergyHighJ: high.EnergyJ, DurationLowS: low.DurationS, DurationHighS: high.DurationS,
				Model: model.Name, Conditions: model.Today(), Warnings: a.warnOfCaveats(model),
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
				a.row("distance", "%.0f m", e.DistanceM)
				a.row("time", "%s, likely %.0f to %.0f s", durationText(e.DurationS), e.DurationLowS, e.DurationHighS)
				a.row("energy", "%s, likely %.1f to %.1f Wh", energyText(e.EnergyJ), e.EnergyLowJ/3600, e.EnergyHighJ/3600)
				a.row("wind", "%v", wind)
				a.printConditions(e.Conditions)
			})
		},
	}
	(*windFlag)(&wind).add(command.Flags())
	a.list.add(command.Flags())
	return command
}
