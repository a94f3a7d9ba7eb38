package main

import (
	"context"
	"time"

	"github.com/spf13/cobra"

	"petrel/configs"
	"petrel/energy"
	"petrel/internal/config"
	"petrel/internal/flight"
	"petrel/internal/sim"
	"petrel/mission"
	"petrel/planner"
	"petrel/sensors"
)

func demoCommand(a *app) *cobra.Command {
	var speedup float64
	command := &cobra.Command{
		Use:   "demo",
		Short: "Fly a whole corridor job on the built-in simulator; needs no set-up",
		Long: `Flies configs/corridor.yaml on the built-in simulator: it plans, uploads, slows for each
ground node as its beacon arrives, collects its data, measures current through the real
ADS1115 driver, and fits a model. The model is saved as the aircraft "demo".`,
		Example: `  agent demo
  agent demo --speedup 5 --state-dir ./demo`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			if err := checkSpeedup(speedup); err != nil {
				return err
			}
			ctx, cancel := context.WithCancel(command.Context())
			defer cancel()
			return a.demo(ctx, speedup)
		},
	}
	command.Flags().Float64Var(&speedup, "speedup", 25, "how many times faster than real time to fly")
	return command
}

// demoRig starts the simulator and its current sensor, with a config that touches no real device or model.
func (a *app) demoRig(ctx context.Context, speedup float64) (*sim.Autopilot, flight.Setup, error) {
	chosen := a.config.Model
	a.config = config.Default()
	a.config.Aircraft, a.config.Sensor.Source, a.config.Model = "demo", config.SourceACS712, chosen
	if chosen == "" {
		a.config.Model = energy.DefaultModel
	}
	setup, err := a.setup(ctx, true)
	if err != nil {
		return nil, setup, err
	}
	autopilot := sim.New(sim.Config{Speedup: speedup, WindEastMps: 1, WindNorthMps: 0.5})
	go autopilot.Run(ctx)
	faster := func(d time.Duration) time.Duration { return time.Duration(float64(d) / speedup) }
	setup.Sampler = &sensors.Sampler{}
	go setup.Sampler.Run(ctx, faster(sensors.SampleInterval), func() (*sensors.ACS712, error) {
		adc := sensors.NewADS1115(autopilot.ADC(), uint16(a.config.Sensor.Address), func(d time.Duration) { time.Sleep(faster(d)) })
		return sensors.NewACS712(adc, a.config.Sensor.Wiring), nil
	})
	setup.Model, err = a.chooseModel()
	return autopilot, setup, err
}

func (a *app) demo(ctx context.Context, speedup float64) error {
	const name = "corridor.yaml"
	file, err := mission.Parse(name, configs.Corridor)
	if err != nil {
		return err
	}
	autopilot, setup, err := a.demoRig(ctx, speedup)
	if err != nil {
		return err
	}
	link := autopilot.Connect()
	defer link.Close()
	aircraft, err := flight.Connect(ctx, link)
	if err != nil {
		return err
	}
	defer aircraft.Close()
	setup.Model, setup.Relearn = aircraft.Tuned(setup.Model), true
	return a.fly(ctx, aircraft, setup, flight.Request{Name: name, File: file, Options: planner.Options{Solver: "online"}}, true)
}
