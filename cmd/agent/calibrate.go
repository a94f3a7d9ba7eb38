package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"petrel/internal/flight"
	"petrel/mission"
	"petrel/planner"
	"petrel/telemetry"
)

type calibration struct {
	link, out                  string
	arm                        bool
	lengthM, altitudeM, topMps float64
}

func calibrateCommand(a *app) *cobra.Command {
	var c calibration
	command := &cobra.Command{
		Use:   "calibrate --link URL",
		Short: "Fly the calibration pattern, and fit this aircraft's model",
		Long: `Lays out a hover, out-and-back runs at six speeds, turns and a climb, all within half of
--max-length of where the vehicle stands and inside the autopilot's fence. It shows the
pattern and its cost, uploads it, and fits when the vehicle disarms. A flight that is cut
short still gives a model if it flew enough speeds.`,
		Example: `  agent calibrate --link /dev/ttyACM0 --max-length 200
  agent calibrate --link tcp:127.0.0.1:5760 --arm -o hexa.json`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			switch {
			case !(c.lengthM >= planner.LeastCalibrationM):
				return wrongCallf("--max-length must be at least %d m", planner.LeastCalibrationM)
			case !(c.altitudeM >= 5 && c.altitudeM <= 500):
				return wrongCallf("--altitude must be from 5 to 500 m")
			case !(c.topMps >= 4 && c.topMps <= 40):
				return wrongCallf("--max-speed must be from 4 to 40 m/s")
			}
			// A wrong path must not show only after the flight.
			if info, err := os.Stat(filepath.Dir(c.out)); err != nil || !info.IsDir() {
				return fmt.Errorf("%s: its folder does not exist", c.out)
			}
			return a.calibrate(command.Context(), c)
		},
	}
	flags := command.Flags()
	flags.StringVar(&c.link, "link", "", linkHelp)
	flags.BoolVar(&c.arm, "arm", false, "arm and take off once the pre-arm checks pass")
	flags.StringVarP(&c.out, "output", "o", "", "also write the model to `FILE`")
	flags.Float64Var(&c.lengthM, "max-length", 300, "longest run, in `METRES`")
	flags.Float64Var(&c.altitudeM, "altitude", 25, "height above home, in `METRES`")
	flags.Float64Var(&c.topMps, "max-speed", 15, "fastest run, in `M/S`")
	return command
}

func (a *app) calibrate(ctx context.Context, c calibration) error {
	url, err := a.linkURL(c.link)
	if err != nil {
		return err
	}
	aircraft, setup, closeLink, err := a.prepareFlight(ctx, url, false)
	if err != nil {
		return err
	}
	defer closeLink()
	setup.Relearn = true
	plan, err := a.layOut(ctx, aircraft, setup, c)
	if err != nil {
		return err
	}
	result, err := flight.Fly(ctx, aircraft, setup, flight.Request{Name: "calibration", File: mission.File{Plan: plan}}, c.arm)
	if result == nil {
		return err
	}
	a.pruneLogs()
	if result.Fit == nil {
		return fmt.Errorf("%w; the log is %s", result.FitError, result.Log)
	}
	out, plot := result.Model, ""
	if c.out != "" {
		out = c.out
	}
	if result.Log != "" {
		plot = filepath.Join(filepath.Dir(result.Log), "curve.png")
	}
	if err := a.deliverFit(result.Fit, out, plot); err != nil || result.Completed {
		return err
	}
	return errors.New("the model is from part of the pattern only: " + result.Ending)
}

// layOut fits the pattern into the room that there is, and shows it.
func (a *app) layOut(ctx context.Context, aircraft *flight.Aircraft, setup flight.Setup, c calibration) (*planner.Plan, error) {
	snapshot, err := flight.Inspect(ctx, aircraft, setup)
	if err != nil {
		return nil, err
	}
	radiusM, ceilingM, known, err := snapshot.Room()
	if err != nil {
		return nil, err
	}
	if !known {
		a.log.Warn().Msg("this firmware cannot hand over a polygon fence; check the pattern against yours")
	}
	const lowestM = 5
	lengthM, altitudeM := min(c.lengthM, 2*radiusM), min(c.altitudeM, ceilingM-planner.CalibrationClimbM)
	if altitudeM < lowestM {
		return nil, fmt.Errorf("the fence allows %.0f m of height, and calibration needs %d m", ceilingM, lowestM+planner.CalibrationClimbM)
	} else if lengthM < c.lengthM || altitudeM < c.altitudeM {
		a.log.Info().Msg("the pattern is made smaller to stay inside the autopilot's fence")
	}
	plan, err := planner.Calibration(snapshot.Model, snapshot.At, lengthM, altitudeM, c.topMps)
	if err != nil {
		return nil, err
	}
	points := plan.Routes[0].Points
	farthest := slices.MaxFunc(points, func(p, q planner.Point) int { return int(p.Len() - q.Len()) })
	fastest := slices.MaxFunc(points, func(p, q planner.Point) int { return int(10 * (p.SpeedMps - q.SpeedMps)) })
	a.log.Info().Msgf("pattern: within %.0f m of here, %.0f to %.0f m up, at up to %.1f m/s",
		farthest.Len(), altitudeM, altitudeM+planner.CalibrationClimbM, fastest.SpeedMps)
	dir, err := a.store.Folder("reports")
	if err != nil {
		return nil, err
	}
	path := filepath.Join(dir, "calibration-pattern.png")
	a.log.Info().Msg("map of the pattern: " + path)
	return plan, telemetry.PlotPlan(path, plan)
}
