package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"petrel/internal/flight"
	"petrel/internal/flight/preflight"
	"petrel/internal/plot"
	"petrel/mission"
	"petrel/planner"
)

type calibration struct {
	link, out string
	arm       bool
	preflight.Pattern
}

func calibrateCommand(a *app) *cobra.Command {
	var c calibration
	command := &cobra.Command{
		Use:   "calibrate --link URL",
		Short: "Fly the calibration pattern, and fit this aircraft's model",
		Long: `Lays out a hover, out-and-back runs at six speeds, turns and a climb, all within half of
--max-length of where the vehicle is and inside the autopilot's fence. It shows the
pattern and its cost, uploads it, and fits when the vehicle disarms. A flight that is cut
short still gives a model if it flew enough speeds.`,
		Example: `  agent calibrate --link /dev/ttyACM0 --max-length 200
  agent calibrate --link tcp:127.0.0.1:5760 --arm -o hexa.json`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			if err := c.Check("--max-length", "--altitude", "--max-speed"); err != nil {
				return wrongCall{err}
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
	flags.Float64Var(&c.LengthM, "max-length", preflight.UsualPattern.LengthM, "longest run, in `METRES`")
	flags.Float64Var(&c.AltitudeM, "altitude", preflight.UsualPattern.AltitudeM, "height above home, in `METRES`")
	flags.Float64Var(&c.TopMps, "max-speed", preflight.UsualPattern.TopMps, "fastest run, in `M/S`")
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
	plan, err := a.layOut(ctx, aircraft, setup, c)
	if err != nil {
		return err
	}
	result, err := flight.Fly(ctx, aircraft, setup, flight.Request{Name: "calibration", File: mission.File{Plan: plan}}, c.arm)
	if result == nil {
		return err
	}
	if page := a.saveReport(ctx, result); page != "" {
		a.log.Info().Msg("report: " + page)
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

// layOut shows the pattern before it is uploaded.
func (a *app) layOut(ctx context.Context, aircraft *flight.Aircraft, setup flight.Setup, c calibration) (*planner.Plan, error) {
	snapshot, err := flight.Inspect(ctx, aircraft, setup)
	if err != nil {
		return nil, err
	}
	plan, notes, err := snapshot.Calibration(c.Pattern)
	if err != nil {
		return nil, err
	}
	a.log.Info().Msg(notes[0])
	for _, note := range notes[1:] {
		a.log.Warn().Msg(note)
	}
	dir, err := a.store.Folder("reports")
	if err != nil {
		return nil, err
	}
	path := filepath.Join(dir, "calibration-pattern.png")
	a.log.Info().Msg("map of the pattern: " + path)
	return plan, plot.Plan(path, plan)
}
