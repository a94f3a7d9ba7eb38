package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"petrel/internal/battery"
	"petrel/internal/flight/preflight"
	"petrel/internal/flight/record"
	"petrel/internal/format/logs"
	"petrel/internal/plot"
	"petrel/internal/units"
)

// gaugeSummary is what gauge prints.
type gaugeSummary struct {
	Samples []battery.Sample `json:"samples"`
	// Discharges are those of the log that were deep enough to show the pack's capacity.
	Discharges []battery.Discharge `json:"discharges"`
	Pack       *record.PackHealth  `json:"pack,omitempty"`
	Warnings   []string            `json:"warnings,omitempty"`
	Plot       string              `json:"plot,omitempty"`
}

// gaugeFlags are gauge's own.
type gaugeFlags struct {
	plot      string
	learn     bool
	batteryWh float64
	system    uint8
}

func gaugeCommand(a *app) *cobra.Command {
	var flags gaugeFlags
	command := &cobra.Command{
		Use:   "gauge LOG|FOLDER",
		Short: "Show what the battery guard makes of a log's voltage and current, or teach it a pack",
		Example: `  agent gauge 00000042.bin --battery-wh 89
  agent gauge 00000042.bin --config /etc/petrel/petrel.yaml --pack red --learn`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			if err := checkBatteryWh(command.Flags(), flags.batteryWh); err != nil {
				return err
			}
			return a.gauge(command.Context(), args[0], flags)
		},
	}
	command.Flags().StringVarP(&flags.plot, "plot", "o", "",
		"draw the energy left, voltage and power in `FILE`, .png or .svg (default: in the state folder)")
	command.Flags().BoolVar(&flags.learn, "learn", false,
		"remember what the log shows of the pack named by --pack, and of this aircraft's packs")
	command.Flags().Float64Var(&flags.batteryWh, "battery-wh", 0,
		"the pack's rated capacity, in `WH` (default: the config's battery.capacity_wh)")
	addSystemFlag(command.Flags(), &flags.system)
	return command
}

func (a *app) gauge(ctx context.Context, name string, flags gaugeFlags) error {
	input, err := findLogs([]string{name}, flags.system)
	if err != nil {
		return err
	}
	if err := input.checkOutput(flags.plot, "a plot", ".png", ".svg"); err != nil {
		return err
	}
	log, err := a.readBattery(ctx, name, input)
	if err != nil {
		return err
	}
	replay, err := a.replayFor(log, flags)
	if err != nil {
		return err
	}
	for _, fix := range log.fixes {
		replay.Add(fix.Sample, fix.VoltageV)
	}
	replay.Finish()
	if !replay.Loaded {
		return fmt.Errorf("%s: its current never shows a flight on a pack of %g Wh; check the current sensor, and the rated capacity",
			name, replay.Label.CapacityWh)
	}
	r := gaugeSummary{
		Samples: replay.Samples, Discharges: append([]battery.Discharge{}, replay.Discharges...),
		Warnings: slices.Concat(log.warnings, replay.Doubts),
	}
	for _, warning := range r.Warnings {
		a.log.Warn().Msg(warning)
	}
	if flags.learn {
		if err := a.teach(name, replay); err != nil {
			return err
		}
	}
	if a.config.Battery.Pack != "" {
		r.Pack = record.HealthOf(replay.History.Pack, replay.Label.CapacityWh*units.JoulesPerWattHour)
	}
	draw := func(path string) error { return plot.Gauge(path, r.Samples) }
	if r.Plot = flags.plot; r.Plot != "" {
		err = draw(r.Plot)
	} else if !a.json {
		r.Plot = a.plotInStore(name, "-gauge", input, draw)
	}
	if err != nil {
		return err
	}
	return a.show(r, func() { a.printGauge(r) })
}

// batteryLog is what a log holds of its battery.
type batteryLog struct {
	fixes     []logs.Fix
	simulated bool
	warnings  []string
}

// readBattery reads the whole log first, since only its end may tell that it is a simulator's, whose packs are kept apart.
func (a *app) readBattery(ctx context.Context, name string, input logInput) (log batteryLog, err error) {
	// That is over five hours at 50 Hz.
	const mostSamples = 1_000_000
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	for _, path := range input.paths {
		read, err := logs.Scan(ctx, path, logs.ScanOptions{System: input.system, BatteryOnly: true, Fix: func(fix logs.Fix) {
			if len(log.fixes) == mostSamples {
				stop(fmt.Errorf("%s: has over %d readings; give the log of one day's flying at a time", name, mostSamples))
				return
			}
			log.fixes = append(log.fixes, fix)
		}})
		if errors.Is(err, logs.ErrNoFlightData) && input.ofFolder[path] {
			continue
		}
		if err := cmp.Or(context.Cause(ctx), err); err != nil {
			return log, err
		}
		log.simulated = log.simulated || read.Simulated
		log.warnings = append(log.warnings, read.Warnings(path)...)
	}
	switch {
	case !slices.ContainsFunc(log.fixes, func(f logs.Fix) bool { return f.VoltageV > 0 }):
		return log, fmt.Errorf("%s: holds no battery voltage, which the gauge needs; set BATT_MONITOR before the next flight", name)
	case !slices.ContainsFunc(log.fixes, func(f logs.Fix) bool { return f.PowerW > 0 }):
		return log, fmt.Errorf("%s: holds no battery current, which the gauge needs; set BATT_MONITOR to one that measures it", name)
	}
	return log, nil
}

func (a *app) replayFor(log batteryLog, flags gaugeFlags) (*battery.Replay, error) {
	history, err := record.LoadHistory(a.store, a.config.Aircraft, a.config.Battery.Pack, log.simulated)
	if err != nil {
		return nil, err
	}
	label := preflight.LabelFor(a.config.Battery, nil)
	label.CapacityWh = cmp.Or(flags.batteryWh, label.CapacityWh, history.Pack.LabelJ()/units.JoulesPerWattHour)
	if label.CapacityWh == 0 {
		return nil, wrongCallf("gauge needs the pack's rated capacity: give --battery-wh, or the config's battery.capacity_wh")
	}
	model, _, err := a.store.ChooseModel(a.config.Model, a.config.Aircraft)
	if err != nil {
		return nil, err
	}
	return &battery.Replay{Label: label, History: history, Learn: flags.learn, Model: a.forToday(model)}, nil
}

func (a *app) teach(name string, replay *battery.Replay) error {
	pack := replay.History.Pack
	switch {
	case len(replay.Discharges) == 0:
		return fmt.Errorf("%s: shows too little of the pack to learn from; "+
			"that takes a log from rest through about a third of its charge, with a sound voltage and current", name)
	case pack.Name != "" && pack.Cells != replay.Discharges[0].Cells:
		return fmt.Errorf("%s: is of %d cells, and pack %s has %d; check --pack and battery.cells",
			name, replay.Discharges[0].Cells, pack.Name, pack.Cells)
	}
	return record.SaveHistory(a.store, a.config.Aircraft, replay.History)
}

func (a *app) printGauge(r gaugeSummary) {
	first, last := r.Samples[0], r.Samples[len(r.Samples)-1]
	a.row("at the start", "%s of %s", units.Energy(first.LeftJ), units.Energy(first.CapacityJ))
	a.row("at the end", "%s of %s (likely %s)", units.Energy(last.LeftJ), units.Energy(last.CapacityJ), intervalText(last.LowJ, last.HighJ))
	if i := slices.IndexFunc(r.Samples, func(s battery.Sample) bool { return s.LeftJ <= s.ReserveJ }); i >= 0 {
		a.row("reserve", "reached after %s", units.Duration(r.Samples[i].TimeS-first.TimeS))
	} else {
		a.row("reserve", "not reached")
	}
	for _, d := range r.Discharges {
		a.row("the log shows", "a pack of %s ± %.0f%%, and %.0f milliohms; the voltage reads %+.1f%%",
			units.Energy(d.CapacityJ), 100*d.Spread, 1000*d.Ohms, 100*(d.VoltageGain-1))
	}
	if r.Pack != nil {
		a.printPack(r.Pack, false)
	}
	if r.Plot != "" {
		a.row("plot", "%s", r.Plot)
	}
}
