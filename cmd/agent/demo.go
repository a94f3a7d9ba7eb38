package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"petrel/configs"
	"petrel/energy"
	"petrel/internal/atomicfile"
	"petrel/internal/config"
	"petrel/internal/daemon"
	"petrel/internal/flight"
	"petrel/internal/flight/control"
	"petrel/internal/sim"
	"petrel/mavlink"
	"petrel/mission"
	"petrel/planner"
	"petrel/sensors"
)

func demoCommand(a *app) *cobra.Command {
	var speedup float64
	var serve bool
	command := &cobra.Command{
		Use:   "demo",
		Short: "Fly a whole corridor job on the built-in simulator; needs no set-up",
		Long: `Flies configs/corridor.yaml on the built-in simulator: it plans, uploads, slows for each
ground node as its beacon arrives, collects its data, measures current through the real
ADS1115 driver, and fits a model. The model is saved as the aircraft "demo".`,
		Example: `  agent demo
  agent demo --serve
  agent demo --speedup 5 --state-dir ./demo`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			if err := checkSpeedup(speedup); err != nil {
				return err
			}
			ctx := command.Context()
			if !serve {
				return a.demo(ctx, speedup)
			} else if !command.Flags().Changed("speedup") {
				speedup = 5
			}
			return a.demoPage(ctx, speedup)
		},
	}
	command.Flags().Float64Var(&speedup, "speedup", 25, "how many times faster than real time to fly; 5 with --serve")
	command.Flags().BoolVar(&serve, "serve", false,
		"run the daemon and its page, on http://127.0.0.1:8421, until stopped; a simulated pilot starts each job")
	return command
}

// soundParams set the simulator up as an aircraft should be: the motors know the pack, a fence of zones and height is in force,
// and a failsafe brings it home without breaking off a landing.
var soundParams = map[string]float64{"MOT_BAT_VOLT_MAX": 25.2, "BATT_LOW_VOLT": 20.4,
	"BATT_FS_LOW_ACT": 2, "FS_OPTIONS": 8, "FENCE_ENABLE": 1, "FENCE_TYPE": 5, "FENCE_ALT_MAX": 150}

// demoRig starts the simulator and its current sensor, with a config that touches no real device or model.
func (a *app) demoRig(ctx context.Context, speedup float64) (*sim.Autopilot, flight.Setup, error) {
	given := a.config
	a.config = config.Default()
	a.config.Web = given.Web
	a.config.Aircraft = "demo"
	a.config.Sensor.Source = config.SourceACS712
	a.config.Model = cmp.Or(given.Model, energy.DefaultModel)
	a.config.Battery.Pack = a.pack
	a.config.MaxLogsMB = given.MaxLogsMB
	setup, err := a.setup(ctx, true)
	if err != nil {
		return nil, setup, err
	}
	autopilot := sim.New(sim.Config{Speedup: speedup, WindEastMps: 1, WindNorthMps: 0.5, Params: soundParams})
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
	aircraft, err := flight.Connect(ctx, link, 0)
	if err != nil {
		return err
	}
	defer aircraft.Close()
	setup.Relearn = true
	// A demo must not cost a real flight its log.
	a.config.MaxLogsMB = 0
	return a.fly(ctx, aircraft, setup, flight.Request{Name: name, File: file, Options: planner.Options{Solver: "online"}}, true)
}

// demoPage keeps to a folder of its own, so that it never takes a real daemon's jobs.
func (a *app) demoPage(ctx context.Context, speedup float64) error {
	a.store.Dir = filepath.Join(a.store.Dir, "demo")
	if a.configPath == "" {
		a.config.Web.Listen = "127.0.0.1:8421" // The installed service has the usual port.
	}
	if err := checkFree(a.config.Web.Listen); err != nil {
		return err
	}
	givenModel := a.config.Model
	autopilot, setup, err := a.demoRig(ctx, speedup)
	if err != nil {
		return err
	}
	// As on an aircraft, each flight is planned by what the ones before have taught.
	a.config.Model = givenModel
	setup.Config.Model = givenModel
	// The checklist names these.
	setup.Config.Link = "the built-in simulator"
	setup.Config.Sensor.Bus = "a simulated bus"
	jobs, err := a.store.Folder("jobs")
	if err != nil {
		return err
	}
	if err := atomicfile.Write(filepath.Join(jobs, "corridor.yaml"), configs.Corridor); err != nil {
		return err
	}
	link := autopilot.Connect()
	defer link.Close()
	setup.Config.Solver, setup.Watch = "online", demoPilot(autopilot)
	return a.runDaemon(ctx, &daemon.Daemon{Setup: setup, Open: func(context.Context) (mavlink.Conn, error) { return link, nil }})
}

// checkFree refuses a demo that would have no page. A real daemon goes on without one, as its flights matter more.
func checkFree(address string) error {
	if address == config.WebOff {
		return errors.New("--serve needs a page, and web.listen is off in the config")
	}
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return fmt.Errorf("the page cannot be served: %w; stop the other demo, or give --config with another web.listen", err)
	}
	return listener.Close()
}

// demoPilot starts a job some seconds after Petrel calls it ready, and changes the battery some seconds after each landing.
func demoPilot(autopilot *sim.Autopilot) func(control.Status) {
	const reactionS, usedUp = 15, 0.9
	waitedS := 0
	return func(s control.Status) {
		ready := s.Phase == control.Ready
		spent := autopilot.Truth().Charge < usedUp
		waitedS++
		switch {
		case s.Armed || !ready && !spent:
			waitedS = 0
		case waitedS%reactionS == 0 && spent:
			autopilot.SwapBattery()
		case waitedS%reactionS == 0:
			autopilot.Launch()
		}
	}
}
