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
	"petrel/internal/plot"
	"petrel/mission"
	"petrel/planner"
)

func exportCommand(a *app) *cobra.Command {
	var out string
	var vehicle int
	var ground terrainFlags
	command := &cobra.Command{
		Use:   "export FILE -o OUT",
		Short: "Convert a job, list of sites, plan or mission to the format of OUT's extension",
		Example: `  agent export plan.json -o mission.waypoints
  agent export survey.plan -o survey.png`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			file, err := a.load(args[0])
			if err != nil {
				return err
			}
			if err := refuseOverwrite(out, a.inputs...); err != nil {
				return err
			}
			isMission := slices.Contains(missionFormats, formatOf(out))
			plan := file.Plan
			if ground.path != "" || plan == nil && (file.Mission == nil || !isMission) {
				model, err := a.chooseModel()
				if err != nil {
					return err
				}
				plan, _, err = a.planOver(ground, command, args[0], file, model, energy.Wind{})
				if err != nil {
					return err
				}
			}
			if err := a.export(args[0], out, file.Mission, plan, vehicle); err != nil {
				return err
			}
			return a.show(map[string]string{"output": out}, func() { a.row("written", "%s", out) })
		},
	}
	command.Flags().StringVarP(&out, "output", "o", "", "`FILE` to write")
	command.Flags().IntVar(&vehicle, "vehicle", 0, "which route of a fleet's plan becomes the mission")
	ground.add(command.Flags())
	a.list.add(command.Flags())
	return command
}

// export writes the format of out's extension. m, if not nil, is the mission that was read.
func (a *app) export(in, out string, m *mission.Mission, plan *planner.Plan, vehicle int) error {
	if m != nil && slices.Contains(missionFormats, formatOf(out)) {
		for _, note := range m.Notes {
			a.log.Warn().Msg(note)
		}
	} else if m != nil && len(m.Rally) > 0 {
		a.log.Warn().Msgf("%s shows the route and the zones, and leaves out %d rally points", out, len(m.Rally))
	}
	switch formatOf(out) {
	case ".plan", ".waypoints":
		return a.exportMission(in, out, m, plan, vehicle)
	case ".kml":
		return exportMap(in, out, plan, mission.KML)
	case ".geojson":
		return exportMap(in, out, plan, mission.GeoJSON)
	}
	return plot.Plan(out, plan)
}

func (a *app) exportMission(in, out string, m *mission.Mission, plan *planner.Plan, vehicle int) (err error) {
	if m == nil {
		if m, err = mission.FromPlan(plan, vehicle); err != nil {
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
		if err := refuseOverwrite(path, a.inputs...); err != nil {
			return err
		}
		a.log.Warn().Msgf("a .waypoints mission cannot hold %s points, so they go to %s", what, path)
		return atomicfile.Write(path, data)
	}
	if len(m.Fences) > 0 {
		err = beside("fence", m.FenceWaypoints())
	}
	if len(m.Rally) > 0 {
		err = errors.Join(err, beside("rally", m.RallyWaypoints()))
	}
	if err != nil {
		return err
	}
	return atomicfile.Write(out, m.Waypoints())
}

func exportMap(in, out string, plan *planner.Plan, encode func(*planner.Plan) ([]byte, error)) error {
	data, err := encode(plan)
	if err != nil {
		return fmt.Errorf("%s: %w", in, err)
	}
	return atomicfile.Write(out, data)
}
