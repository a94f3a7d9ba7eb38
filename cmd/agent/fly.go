package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"petrel/internal/flight"
	"petrel/internal/units"
	"petrel/mission"
	"petrel/planner"
)

func flyCommand(a *app) *cobra.Command {
	var solver solverFlags
	var link string
	var arm, simulateNodes, sorties bool
	var vehicle int
	var nodeLoss float64
	command := &cobra.Command{
		Use:   "fly FILE --link URL",
		Short: "Upload and verify a job, plan or mission, and supervise the flight until disarm",
		Long: `Plans FILE if it is a job or a list of sites, uploads the mission, reads it back, and follows the flight
until the vehicle disarms. Without --arm it never arms or takes off: the pilot does.
The flight's folder then holds report.html, to read and send on.
Ctrl-C closes the log and leaves the vehicle flying its mission.`,
		Example: `  agent fly plan.json --link /dev/ttyACM0
  agent fly configs/corridor.yaml --link tcp:127.0.0.1:5760 --arm --simulate-nodes --solver online`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			ctx := command.Context()
			url, err := a.linkURL(link)
			if err != nil {
				return err
			}
			if err := checkShare("--node-loss", nodeLoss); err != nil {
				return err
			}
			vehicle = cmp.Or(vehicle, a.config.Vehicle)
			a.list.hasVehicle = true
			file, err := a.loadFlyable(args[0], &solver, vehicle)
			if err != nil {
				return err
			}
			aircraft, setup, closeLink, err := a.prepareFlight(ctx, url, simulateNodes)
			if err != nil {
				return err
			}
			defer closeLink()
			setup.NodeLoss = nodeLoss
			request := flight.Request{Name: args[0], File: file, Options: solver.Options, Vehicle: vehicle, Sorties: sorties}
			request.WindGiven = command.Flags().Changed("wind")
			return a.fly(ctx, aircraft, setup, request, arm)
		},
	}
	flags := command.Flags()
	solver.add(flags)
	a.list.add(flags)
	flags.StringVar(&link, "link", "", linkHelp)
	flags.BoolVar(&arm, "arm", false, "arm and take off once the pre-arm checks pass")
	flags.BoolVar(&simulateNodes, "simulate-nodes", false, "play the job's sites as ground nodes on loopback")
	flags.BoolVar(&sorties, "sorties", false, "fly as much of the job as this battery allows, and go on with the rest next time")
	flags.Float64Var(&nodeLoss, "node-loss", 0, "`SHARE` of the simulated nodes' packets to lose each way")
	flags.IntVar(&vehicle, "vehicle", 0, "which route of a fleet's plan to fly")
	return command
}

func checkShare(flag string, share float64) error {
	if !(share >= 0 && share < 1) {
		return wrongCallf("%s must be at least 0 and less than 1, such as 0.2", flag)
	}
	return nil
}

// loadFlyable finds what faults it can before the vehicle is touched.
func (a *app) loadFlyable(path string, solver *solverFlags, vehicle int) (mission.File, error) {
	file, err := a.load(path)
	switch {
	case err != nil:
	case file.Job != nil && file.Job.Ideal(), file.Plan != nil && file.Plan.Ideal():
		err = fmt.Errorf("%s: %w", path, planner.ErrIdeal)
	case file.Job != nil:
		err = solver.check(file.Job.Kind())
	case solver.Solver != "":
		err = wrongCallf("%s is already planned, so --solver has nothing to do", path)
	case file.Plan != nil:
		if _, err = file.Plan.Only(vehicle); err != nil {
			err = wrongCallf("%s: %w", path, err)
		}
	}
	return file, err
}

func (a *app) fly(ctx context.Context, aircraft *flight.Aircraft, setup flight.Setup, request flight.Request, arm bool) error {
	result, err := flight.Fly(ctx, aircraft, setup, request, arm)
	if result == nil {
		return err
	}
	page := a.saveReport(ctx, result)
	a.pruneLogs()
	if err := a.show(result, func() { a.printResult(result, page) }); err != nil || result.Completed {
		return err
	}
	return errors.New("the flight was not completed: " + result.Ending)
}

func (a *app) printResult(r *flight.Result, reportPath string) {
	outcome := "completed"
	if !r.Completed {
		outcome = "not completed"
	}
	a.row("flight", "%s: %s in %s", outcome, units.Distance(r.DistanceM), units.Duration(r.DurationS))
	if at := r.LandedAt; at != nil {
		a.row("landed at", "%.6f, %.6f", at.Lat, at.Lon)
	}
	switch {
	case len(r.Nodes) > 0:
		a.row("nodes served", "%d of %d", r.SitesServed, r.SitesTotal)
		for _, n := range r.Nodes {
			a.row("", "%-12s %9s in %10s of range  %s", n.ID, units.Bytes(n.ReceivedBytes), units.Duration(n.ToS-n.FromS), n.Outcome)
		}
	case r.NothingCollected:
		a.row("nodes reached", "%d of %d; there is no radio, so Petrel collected nothing", r.SitesServed, r.SitesTotal)
	case r.Survey != nil && len(r.SitesMissed) == 0:
		// A sortie serves an area by sweeping its share, so only the coverage says how far the job has got.
	case r.SitesTotal > 0:
		a.row("sites served", "%d of %d", r.SitesServed, r.SitesTotal)
		if len(r.SitesMissed) > 0 {
			a.row("missed", "%s", strings.Join(r.SitesMissed, ", "))
		}
	}
	if s := r.Survey; s != nil {
		a.row("covered", "%.1f%%, with %s confirmed", s.CoveredPct, units.Count(s.Photos, "photo"))
		a.row("coverage map", "%s", s.Map)
		if s.Positions != "" {
			a.row("photographs", "%s", s.Positions)
		}
	}
	if r.SitesLeft > 0 {
		a.row("sites left", "%d; swap the battery and run the same command again", r.SitesLeft)
	}
	if d := r.Dropped; d != nil && d.Malformed+d.Unauthenticated+d.Replayed+d.Absurd+d.Flood > 0 {
		a.row("packets dropped", "%d malformed, %d unauthenticated, %d replayed, %d absurd, %d flooding",
			d.Malformed, d.Unauthenticated, d.Replayed, d.Absurd, d.Flood)
	}
	a.row("predicted", "%s, likely %s", units.Energy(r.PredictedJ), intervalText(r.PredictedLowJ, r.PredictedHighJ))
	// Only a flight that was measured from start to end is judged.
	if r.InsideInterval != nil && r.MeasuredJ > 0 {
		a.row("measured", "%s; the prediction was off by %+.1f%%", units.Energy(r.MeasuredJ), 100*(r.PredictedJ/r.MeasuredJ-1))
	} else {
		a.row("measured", "%s", units.Energy(r.MeasuredJ))
	}
	if r.InsideInterval != nil && !*r.InsideInterval {
		a.row("", "that is outside the likely range; check the payload and the wind that were given")
	}
	if r.Wind != nil {
		a.row("wind", "%v", *r.Wind)
	}
	if r.Pack != nil {
		a.printPack(r.Pack, false)
	}
	if r.Fit != nil {
		a.row("best range", "%s", bestRangeText(r.Fit.Model))
	}
	if r.SavingPct != nil {
		a.row("saving", "%.0f%% over the best constant speed, by the fitted model", *r.SavingPct)
	}
	for _, file := range [][2]string{{"report", reportPath}, {"log", r.Log}, {"plot", r.Plot}, {"model", r.Model}, {"data", r.Data}} {
		if file[1] != "" {
			a.row(file[0], "%s", file[1])
		}
	}
}
