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
			if !slices.Contains([]string{".plan", ".waypoints", ".kml", ".geojson", ".svg", ".png"}, format) {
				return wrongCallf("-o must end in .plan, .waypoints, .kml, .geojson, .svg or .png")
			}
			file, err := a.load(args[0])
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
			switch {
			case isMission:
				err = a.exportMission(args[0], out, file.Mission, plan, vehicle)
			case format == ".kml":
				err = exportMap(args[0], out, plan, mission.KML)
			case format == ".geojson":
				err = exportMap(args[0], out, plan, mission.GeoJSON)
			default:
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
	if strings.EqualFold(filepath.Ext(out), ".waypoints") {
		return a.exportWaypoints(out, m)
	}
	data, err := m.QGCPlan()
	if err != nil {
		return err
	}
	return atomicfile.Write(out, data)
}

func (a *app) exportWaypoints(out string, m *mission.Mission) (err error) {
	if len(m.Items) == 1 {
		return atomicfile.Write(out, m.FenceWaypoints())
	}
	beside := func(what string, data []byte) error {
		path := strings.TrimSuffix(out, filepath.Ext(out)) + "-" + what + ".waypoints"
		a.log.Warn().Msgf("a .waypoints mission cannot hold %s points, so they go to %s", what, path)
		return atomicfile.Write(path, data)
	}
	if len(m.Fences) > 0 {
		err = beside("fence", m.FenceWaypoints())
	}
	if len(m.Rally) > 0 {
		err = errors.Join(err, beside("rally", m.RallyWaypoints()))
	}
	return errors.Join(err, atomicfile.Write(out, m.Waypoints()))
}

func exportMap(in, out string, plan *planner.Plan, encode func(*planner.Plan) ([]byte, error)) error {
	data, err := encode(plan)
	if err != nil {
		return fmt.Errorf("%s: %w", in, err)
	}
	return atomicfile.Write(out, data)
}

func missionOf(plan *planner.Plan, vehicle int) (*mission.Mission, error) {
	home, known := plan.Home()
	if plan.Ideal() {
		return nil, planner.ErrIdeal
	} else if !known {
		return nil, mission.ErrNoHome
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
