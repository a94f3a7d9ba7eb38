package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"petrel/energy"
	"petrel/internal/atomicfile"
	"petrel/mission"
	"petrel/planner"
	"petrel/telemetry"
)

func exportCommand(a *app) *cobra.Command {
	var out string
	var vehicle int
	command := &cobra.Command{
		Use:   "export FILE -o OUT",
		Short: "Convert a plan, .plan or .waypoints file to the format of OUT's extension",
		Example: `  agent export plan.json -o mission.waypoints
  agent export survey.plan -o survey.png`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			format := strings.ToLower(filepath.Ext(out))
			if !slices.Contains([]string{".plan", ".waypoints", ".svg", ".png"}, format) {
				return wrongCallf("-o must end in .plan, .waypoints, .svg or .png")
			}
			file, err := mission.Load(args[0])
			if err != nil {
				return err
			}
			isMission := format == ".plan" || format == ".waypoints"
			plan := file.Plan
			if plan == nil && (file.Mission == nil || !isMission) {
				model, err := a.chooseModel()
				if err != nil {
					return err
				}
				if plan, err = a.planOf(command, args[0], file, model, energy.Wind{}); err != nil {
					return err
				}
			}
			if isMission {
				err = a.exportMission(args[0], out, file.Mission, plan, vehicle)
			} else {
				err = telemetry.PlotPlan(out, plan)
			}
			if err != nil {
				return err
			}
			return a.show(map[string]string{"output": out}, func() { a.row("written", "%s", out) })
		},
	}
	command.Flags().StringVarP(&out, "output", "o", "", "`FILE` to write")
	command.Flags().IntVar(&vehicle, "vehicle", 0, "which route of a fleet's plan becomes the mission")
	return command
}

func (a *app) exportMission(in, out string, m *mission.Mission, plan *planner.Plan, vehicle int) (err error) {
	if m == nil {
		if m, err = missionOf(plan, vehicle); err != nil {
			return fmt.Errorf("%s: %w", in, err)
		}
	}
	data := m.Waypoints()
	if strings.EqualFold(filepath.Ext(out), ".plan") {
		data, err = m.QGCPlan()
	}
	if err != nil {
		return err
	}
	return atomicfile.Write(out, data)
}

func missionOf(plan *planner.Plan, vehicle int) (*mission.Mission, error) {
	home, known := plan.Home()
	if plan.Ideal() {
		return nil, planner.ErrIdeal
	} else if !known {
		return nil, errors.New("the plan has no home, so its points have no latitude and longitude; add `home` to the job")
	}
	only, err := plan.Only(vehicle)
	if err != nil {
		return nil, err
	}
	m := mission.FromRoute(only.Routes[0], home, only.Routes[0].Points[0].Point, mission.Ending{})
	if plan.Job != nil {
		m.Fences = mission.Fences(plan.Job, home)
	}
	return m, nil
}
