package main

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"petrel/energy"
	"petrel/internal/format/logs"
	"petrel/internal/units"
	"petrel/telemetry"
)

// logSummary is what report prints.
type logSummary struct {
	MeasuredJ  float64 `json:"measured_j"`
	PredictedJ float64 `json:"predicted_j"`
	// PredictedLowJ and PredictedHighJ are the 90% interval.
	PredictedLowJ  float64 `json:"predicted_low_j"`
	PredictedHighJ float64 `json:"predicted_high_j"`
	// Conditions are those of the last moment in the air.
	energy.Conditions
	DurationS float64 `json:"duration_s"`
	DistanceM float64 `json:"distance_m"`
	// GapS is time without a current reading, across which the energy was interpolated.
	GapS float64 `json:"gap_s"`
	logs.Damage
	// Flights are the stretches in the air. The totals also hold the time on the ground.
	Flights  []telemetry.Flight `json:"flights"`
	Warnings []string           `json:"warnings,omitempty"`
	Model    string             `json:"model"`
	Plot     string             `json:"plot,omitempty"`
}

func reportCommand(a *app) *cobra.Command {
	var plotPath, page string
	var wind energy.Wind
	var system uint8
	command := &cobra.Command{
		Use:   "report LOG|FOLDER",
		Short: "Show what a flight cost, and what the model expected from its motion",
		Example: `  agent report 00000042.bin
  agent report flight.tlog --model hexa.json --plot flight.png
  agent report ~/.local/state/petrel/flights/00007-20261219T101500Z --html report.html`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			if command.Flags().Changed("html") {
				return a.writeReport(command.Context(), args[0], page)
			}
			input, err := findLogs(args, system)
			if err != nil {
				return err
			}
			err = cmp.Or(refuseOverwrite(plotPath, a.config.Model), input.checkOutput(plotPath, "a plot", ".png", ".svg"))
			if err != nil {
				return err
			}
			model, err := a.chooseModel()
			if err != nil {
				return err
			}
			review := telemetry.NewReview(model, wind, nil)
			r, err := a.reviewLogs(command.Context(), input, review)
			if err != nil {
				return err
			}
			err = a.checkMeasured(args[0], &r, review.Measured.Metered)
			if err != nil {
				return err
			}
			r.Model, r.Plot = model.Name, plotPath
			draw := func(path string) error { return telemetry.PlotFlight(path, review.Trace.Points, nil, nil) }
			if plotPath != "" {
				if err := draw(plotPath); err != nil {
					return err
				}
			} else if !a.json {
				r.Plot = a.plotInStore(args[0], "", input, draw)
			}
			return a.show(r, func() { a.printReport(r) })
		},
	}
	command.Flags().StringVarP(&plotPath, "plot", "o", "",
		"draw route, height, speed and power in `FILE`, .png or .svg (default: in the state folder)")
	command.Flags().StringVar(&page, "html", "", "only write the report of a flight's folder, to read and send on, in `FILE`")
	(*windFlag)(&wind).add(command.Flags())
	addSystemFlag(command.Flags(), &system)
	for _, other := range []string{"plot", "wind", "system"} {
		command.MarkFlagsMutuallyExclusive("html", other)
	}
	return command
}

func (a *app) reviewLogs(ctx context.Context, input logInput, review *telemetry.Review) (r logSummary, err error) {
	for _, path := range input.paths {
		log, warnings, err := a.readLog(ctx, input, path, review.Add)
		if err != nil {
			return r, err
		}
		r.Warnings = append(r.Warnings, warnings...)
		r.SkippedBytes += log.SkippedBytes
		r.SkippedRows += log.SkippedRows
	}
	review.Finish()
	m := review.Measured
	r.MeasuredJ, r.DurationS, r.DistanceM, r.GapS = m.EnergyJ, m.DurationS, m.DistanceM, m.GapS
	expected := review.Expected
	r.PredictedJ, r.PredictedLowJ, r.PredictedHighJ = expected.EnergyJ, expected.LowJ, expected.HighJ
	flown := cmp.Or(expected.Flown, expected.Model)
	r.Conditions = flown.Today()
	r.Warnings = append(r.Warnings, a.warnOfCaveats(flown)...)
	r.Flights = review.Flights()
	return r, nil
}

// checkMeasured refuses an energy too small to have flown on, and warns where one side of the comparison is missing.
func (a *app) checkMeasured(name string, r *logSummary, metered bool) error {
	const leastFlyingW, mostIdleW = 1, 100
	airborneS := 0.0
	for _, flight := range r.Flights {
		airborneS += flight.DurationS
	}
	var warning string
	switch {
	case !metered || r.MeasuredJ == 0:
		warning = "holds no battery current, so nothing was measured"
	case r.MeasuredJ < leastFlyingW*airborneS:
		return fmt.Errorf("%s: %s cannot have kept an aircraft up for %s; likely the current sensor is missing, or its scale or unit is wrong",
			name, units.Energy(r.MeasuredJ), units.Duration(airborneS))
	case airborneS == 0 && r.MeasuredJ > mostIdleW*r.DurationS:
		warning = "shows no take-off, so the prediction is for an aircraft on the ground"
	default:
		return nil
	}
	warning = name + ": " + warning
	a.log.Warn().Msg(warning)
	r.Warnings = append(r.Warnings, warning)
	return nil
}

// plotInStore gives the plot's path, or "" if it could not be made; the figures matter more.
func (a *app) plotInStore(log, suffix string, input logInput, draw func(path string) error) string {
	dir, err := a.store.Folder("reports")
	path := filepath.Join(dir, strings.TrimSuffix(filepath.Base(log), filepath.Ext(log))+suffix+".png")
	err = cmp.Or(err, refuseOverwrite(path, input.paths...))
	if err == nil {
		err = draw(path)
	}
	if err != nil {
		a.log.Warn().Msg(err.Error())
		return ""
	}
	return path
}

func (a *app) printReport(r logSummary) {
	label := "flight"
	if len(r.Flights) > 1 {
		label = "whole log"
		for i, f := range r.Flights {
			a.row(fmt.Sprint("flight ", i+1), "from %s: %s in %s, measured %s, predicted %s",
				units.Duration(f.StartS), units.Distance(f.DistanceM), units.Duration(f.DurationS),
				units.Energy(f.MeasuredJ), units.Energy(f.PredictedJ))
		}
	}
	a.row(label, "%s in %s", units.Distance(r.DistanceM), units.Duration(r.DurationS))
	a.row("measured", "%s", units.Energy(r.MeasuredJ))
	if r.MeasuredJ > 0 {
		a.row("predicted", "%s, off by %+.1f%%", units.Energy(r.PredictedJ), 100*(r.PredictedJ/r.MeasuredJ-1))
	} else {
		a.row("predicted", "%s", units.Energy(r.PredictedJ))
	}
	verdict := ""
	if r.MeasuredJ > 0 && (r.MeasuredJ < r.PredictedLowJ || r.MeasuredJ > r.PredictedHighJ) {
		verdict = "; the flight fell outside"
	}
	a.row("likely", "%s%s", intervalText(r.PredictedLowJ, r.PredictedHighJ), verdict)
	a.printConditions(r.Conditions)
	if r.GapS > 0 {
		a.row("gaps", "%s without a reading, interpolated", units.Duration(r.GapS))
	}
	if r.Plot != "" {
		a.row("plot", "%s", r.Plot)
	}
}
