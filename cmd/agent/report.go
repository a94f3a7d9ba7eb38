package main

import (
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"petrel/energy"
	"petrel/telemetry"
)

type report struct {
	MeasuredJ  float64 `json:"measured_j"`
	PredictedJ float64 `json:"predicted_j"`
	DurationS  float64 `json:"duration_s"`
	DistanceM  float64 `json:"distance_m"`
	// GapS is time without a current reading, across which the energy was interpolated.
	GapS float64 `json:"gap_s"`
	telemetry.Damage
	Model string `json:"model"`
	Plot  string `json:"plot,omitempty"`
}

func reportCommand(a *app) *cobra.Command {
	var plot string
	var wind energy.Wind
	command := &cobra.Command{
		Use:   "report LOG",
		Short: "Show what a flight cost, and what the model expected from its motion",
		Example: `  agent report 00000042.bin
  agent report flight.tlog --model hexa.json --plot flight.png`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			model, err := a.chooseModel()
			if err != nil {
				return err
			}
			review := telemetry.NewReview(model, wind, nil)
			log, err := a.readLog(command, args[0], review.Add)
			if err != nil {
				return err
			}
			review.Finish()
			m := review.Measured
			if !m.Metered {
				a.log.Warn().Msgf("%s: holds no battery current, so nothing was measured", args[0])
			}
			r := report{m.EnergyJ, review.Expected.EnergyJ, m.DurationS, m.DistanceM, m.GapS, log.Damage, model.Name, plot}
			if plot != "" {
				if err := telemetry.PlotFlight(plot, review.Trace.Points, nil, nil); err != nil {
					return err
				}
			} else if !a.json {
				r.Plot = a.plotInStore(args[0], review)
			}
			return a.show(r, func() { a.printReport(r) })
		},
	}
	command.Flags().StringVarP(&plot, "plot", "o", "", "draw route, speed and power in `FILE`, .png or .svg (default: in the state folder)")
	(*windFlag)(&wind).add(command.Flags())
	return command
}

// plotInStore gives the plot's path, or "" if it could not be made; the figures matter more.
func (a *app) plotInStore(log string, review *telemetry.Review) string {
	dir, err := a.store.Folder("reports")
	path := filepath.Join(dir, strings.TrimSuffix(filepath.Base(log), filepath.Ext(log))+".png")
	if err == nil {
		err = telemetry.PlotFlight(path, review.Trace.Points, nil, nil)
	}
	if err != nil {
		a.log.Warn().Msg(err.Error())
		return ""
	}
	return path
}

func (a *app) printReport(r report) {
	a.row("flight", "%.0f m in %s", r.DistanceM, durationText(r.DurationS))
	a.row("measured", "%s", energyText(r.MeasuredJ))
	if r.MeasuredJ > 0 {
		a.row("predicted", "%s, off by %+.1f%%", energyText(r.PredictedJ), 100*(r.PredictedJ/r.MeasuredJ-1))
	} else {
		a.row("predicted", "%s", energyText(r.PredictedJ))
	}
	if r.GapS > 0 {
		a.row("gaps", "%.0f s without a reading, interpolated", r.GapS)
	}
	if r.Plot != "" {
		a.row("plot", "%s", r.Plot)
	}
}
