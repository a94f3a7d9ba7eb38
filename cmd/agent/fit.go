package main

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"petrel/energy"
	"petrel/internal/plot"
	"petrel/internal/store"
	"petrel/internal/units"
)

type fitSummary struct {
	BestRangeMps     float64 `json:"best_range_mps"`
	BestEnduranceMps float64 `json:"best_endurance_mps"`
	HoverW           float64 `json:"hover_w"`
	ErrorPct         float64 `json:"error_pct"`
	MinSpeedMps      float64 `json:"min_speed_mps"`
	MaxSpeedMps      float64 `json:"max_speed_mps"`
	AirborneS        float64 `json:"airborne_s"`
	Simulated        bool    `json:"simulated"`
	// IntervalPct is the half-width of the 90% interval, which rests on HeldOutFlights.
	IntervalPct    float64 `json:"interval_pct"`
	HeldOutFlights int     `json:"held_out_flights"`
	// Conditions are what the figures above stand for.
	energy.Conditions
	Loads []energy.Load `json:"loads,omitempty"`
	// The wind is that of the last flight, and is left out if its headings could not show it.
	WindMps     *float64 `json:"wind_mps,omitempty"`
	WindFromDeg *float64 `json:"wind_from_deg,omitempty"`
	Model       string   `json:"model"`
	Plot        string   `json:"plot,omitempty"`
}

func fitCommand(a *app) *cobra.Command {
	var out, plotPath string
	var system uint8
	command := &cobra.Command{
		Use:   "fit LOG... -o MODEL",
		Short: "Fit an energy model to .tlog, .bin, .log or CSV logs, or flights' folders",
		Example: `  agent fit flights/*.bin -o hexa.json --plot curve.png
  agent fit flight.tlog --aircraft hexa`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			logs, err := findLogs(args, system)
			if err != nil {
				return err
			}
			err = cmp.Or(logs.checkOutput(out, "a model", ".json"), logs.checkOutput(plotPath, "a plot", ".png", ".svg"))
			if err != nil {
				return err
			}
			fit, err := a.fitLogs(command.Context(), logs)
			if err != nil {
				return err
			}
			if out == "" {
				out, err = a.savedModelPath(fit.Model)
			}
			if err != nil {
				return err
			}
			return a.deliverFit(fit, out, plotPath)
		},
	}
	command.Flags().StringVarP(&out, "output", "o", "", "write the model to `FILE` (default: the aircraft's saved model)")
	command.Flags().StringVar(&plotPath, "plot", "", "draw the curve over its samples in `FILE`, .png or .svg")
	addSystemFlag(command.Flags(), &system)
	return command
}

func (a *app) fitLogs(ctx context.Context, logs logInput) (*energy.Fit, error) {
	paths := logs.paths
	var dataset energy.Dataset
	given := a.conditions()
	var simulatedPath, realPath string
	for _, path := range paths {
		blocker := energy.Blocker{Emit: dataset.Add}
		samples := 0
		log, _, err := a.readLog(ctx, logs, path, func(s energy.Sample) {
			samples++
			s.Conditions = s.Or(given)
			blocker.Add(s)
		})
		if err != nil {
			return nil, err
		}
		if samples == 0 {
			continue
		}
		if log.Simulated {
			simulatedPath = path
		} else {
			realPath = path
		}
		if simulatedPath != "" && realPath != "" {
			return nil, fmt.Errorf("%s is a simulator's log and %s is not, and one model cannot be both; fit them apart", simulatedPath, realPath)
		}
		blocker.Flush()
		dataset.SetConditions(energy.Conditions{PayloadKg: a.today.payloadKg.value})
		dataset.EndLog()
	}
	var prior *energy.Model
	if a.config.MassKg > 0 {
		// A built-in model lends no curve, only the mass and ArduCopter's default motion.
		prior = energy.Builtin(energy.DefaultModel).WithMass(a.config.MassKg)
	}
	fit, err := dataset.Fit(prior)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", strings.Join(paths[:min(3, len(paths))], ", "), err)
	}
	for _, pct := range fit.StraysPct {
		a.log.Warn().Msgf("left out a flight that states no payload, and whose power is %+.0f%% from that with %.3g kg; state what it carried",
			pct, *fit.Model.Today().PayloadKg)
	}
	fit.Model.Name = a.config.Aircraft
	fit.Model.Evidence.Simulated = simulatedPath != ""
	return fit, nil
}

// savedModelPath is where a model becomes the aircraft's own. A simulator's never replaces a real one there.
func (a *app) savedModelPath(m *energy.Model) (string, error) {
	path := a.store.ModelPath(a.config.Aircraft)
	saved, _ := a.store.SavedModel(a.config.Aircraft) // A damaged one may be replaced.
	if m.Evidence.Simulated && saved != nil && (saved.Evidence == nil || !saved.Evidence.Simulated) {
		return "", fmt.Errorf("%s is a real aircraft's model, and this fit is of a simulator; give -o, or another --aircraft", path)
	}
	_, err := a.store.Folder("models")
	return path, err
}

func bestRangeText(m *energy.Model) string {
	const atTheEdge = 0.99
	if m.BestRangeMps() > atTheEdge*m.Motion.TopSpeedMps {
		return fmt.Sprintf("%.1f m/s, the fastest flown; the true best may be faster", m.BestRangeMps())
	}
	return fmt.Sprintf("%.1f m/s", m.BestRangeMps())
}

func (a *app) deliverFit(fit *energy.Fit, out, plotPath string) error {
	m := fit.Model
	if err := store.WriteModel(out, m); err != nil {
		return err
	}
	if plotPath != "" {
		if err := plot.Fit(plotPath, fit); err != nil {
			return err
		}
	}
	s := fitSummary{
		BestRangeMps: m.BestRangeMps(), BestEnduranceMps: m.BestEnduranceMps(), HoverW: m.LevelW(0), ErrorPct: m.Evidence.ErrorPct,
		MinSpeedMps: m.Evidence.MinSpeedMps, MaxSpeedMps: m.Motion.TopSpeedMps,
		AirborneS: m.Evidence.AirborneS, Model: filepath.Clean(out), Plot: plotPath,
		Simulated: m.Evidence.Simulated, Conditions: m.Today(),
	}
	_, high := m.Interval(energy.Cost{EnergyJ: 100})
	s.IntervalPct = high.EnergyJ - 100
	if m.Basis != nil {
		s.Loads, s.HeldOutFlights = m.Basis.Loads, len(m.Basis.ResidualsPct)
	}
	if fit.WindKnown {
		s.WindMps, s.WindFromDeg = new(fit.Wind.SpeedMps()), new(fit.Wind.FromDeg())
	}
	return a.show(s, func() {
		a.row("flown", "%s in the air, at airspeeds from %.1f to %.1f m/s", units.Duration(s.AirborneS), s.MinSpeedMps, s.MaxSpeedMps)
		a.printConditions(s.Conditions)
		a.row("hover", "%.0f W", s.HoverW)
		a.row("best endurance", "%.1f m/s, %.0f W", s.BestEnduranceMps, m.LevelW(s.BestEnduranceMps))
		a.row("best range", "%s", bestRangeText(m))
		if fit.WindKnown {
			a.row("wind", "%v", fit.Wind)
		} else {
			a.row("wind", "not shown by this flight; taken as calm")
		}
		a.row("error", "%.1f%% on data that the fit did not use", s.ErrorPct)
		if s.HeldOutFlights > 0 {
			a.row("likely range", "±%.1f%% for nine flights in ten, from %d that the fit did not use", s.IntervalPct, s.HeldOutFlights)
		} else {
			a.row("likely range", "±%.1f%%, a rule of thumb until whole flights have tested the model", s.IntervalPct)
		}
		for _, load := range s.Loads {
			carrying := m.In(energy.Conditions{PayloadKg: &load.PayloadKg})
			a.row(fmt.Sprintf("with %.3g kg", load.PayloadKg), "%s flown, %.0f W in a hover", units.Duration(load.AirborneS), carrying.LevelW(0))
		}
		a.row("model", "%s", s.Model)
		if s.Simulated {
			a.row("", "marked as learned on a simulator")
		}
		if plotPath != "" {
			a.row("plot", "%s", plotPath)
		}
	})
}
