package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"petrel/energy"
	"petrel/mission"
	"petrel/planner"
)

// terrainFlags put a ground station's mission over real ground.
type terrainFlags struct {
	path       string
	clearanceM float64
}

func (f *terrainFlags) add(flags *pflag.FlagSet) {
	const usualClearanceM = 15
	flags.StringVar(&f.path, "terrain", "", "elevation `FILE`, or folder of them, over which a mission is flown")
	flags.Float64Var(&f.clearanceM, "clearance", usualClearanceM, "with --terrain, warn of flight under so many `METRES` above the ground")
}

// planOver is planOf over the flags' ground, if they name any. It also gives the warnings that it has logged of that flight.
func (a *app) planOver(
	ground terrainFlags, command *cobra.Command, path string, file mission.File, model *energy.Model, wind energy.Wind,
) (*planner.Plan, []string, error) {
	switch {
	case ground.path == "" && command.Flags().Changed("clearance"):
		return nil, nil, errors.New("--clearance needs --terrain")
	case ground.path == "":
		plan, err := a.planOf(command, path, file, model, wind)
		return plan, nil, err
	case file.Mission == nil:
		return nil, nil, fmt.Errorf("%s: --terrain is for a ground station's mission; a job names its ground in terrain_file", path)
	case !(ground.clearanceM >= 0 && ground.clearanceM <= 5000):
		return nil, nil, fmt.Errorf("--clearance is %g, but must be from 0 to 5000", ground.clearanceM)
	}
	track, err := file.Mission.Follow(model.Motion, mission.TraceOptions{TerrainPath: ground.path, ClearanceM: ground.clearanceM})
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", path, err)
	}
	for _, note := range track.Notes {
		a.log.Warn().Msg(note)
	}
	return track.Plan(model, wind), track.Notes, nil
}
