package main

import (
	"cmp"
	"context"
	"fmt"
	"net"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"petrel/energy"
	"petrel/internal/sim"
	"petrel/mavlink"
)

func checkSpeedup(speedup float64) error {
	if !(speedup >= 0.1 && speedup <= 1000) {
		return wrongCallf("--speedup must be from 0.1 to 1000")
	}
	return nil
}

func checkSim(cfg sim.Config, home []float64) error {
	switch {
	case !slices.Contains(sim.Firmwares(), cfg.Firmware):
		return wrongCallf("--firmware must be one of %s", strings.Join(sim.Firmwares(), ", "))
	case len(home) != 2 || !(home[0] >= -89 && home[0] <= 89 && home[1] >= -180 && home[1] <= 180):
		return wrongCallf("--home must be a latitude and a longitude, such as 47.39,8.54")
	case !(cfg.BatteryWh >= 1 && cfg.BatteryWh <= 1e5 && cfg.Charge > 0 && cfg.Charge <= 1):
		return wrongCallf("--battery-wh must be from 1 to 100000, and --charge above 0 and at most 1")
	case cfg.Cells < 2 || cfg.Cells > 14:
		return wrongCallf("--cells must be from 2 to 14")
	case !slices.Contains(sim.Chemistries(), cfg.Chemistry):
		return wrongCallf("--chemistry must be one of %s", strings.Join(sim.Chemistries(), ", "))
	case cfg.Packs < 1 || cfg.Packs > 9:
		return wrongCallf("--packs must be from 1 to 9")
	case !(cfg.ChillC >= -20 && cfg.ChillC <= 35):
		return wrongCallf("--chill must be from -20 to 35")
	case !(cfg.Health > 0 && cfg.Health <= 1):
		return wrongCallf("--health must be above 0 and at most 1")
	}
	return cmp.Or(checkSpeedup(cfg.Speedup), checkShare("--loss", cfg.Loss))
}

func simCommand(a *app) *cobra.Command {
	var cfg sim.Config
	var listen string
	var wind energy.Wind
	var home []float64
	var params map[string]int64
	command := &cobra.Command{
		Use:   "sim",
		Short: "Run the built-in autopilot on a socket",
		Example: `  agent sim --listen tcp:127.0.0.1:5760 --speedup 10
  agent sim --listen udpout:127.0.0.1:14550 --wind 4@60 --loss 0.2`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			if err := checkSim(cfg, home); err != nil {
				return err
			}
			if a.config.PayloadKg != nil {
				cfg.PayloadKg = *a.config.PayloadKg
			}
			if a.config.ElevationM != nil {
				cfg.ElevationM = *a.config.ElevationM
			}
			cfg.Params = map[string]float64{}
			for name, value := range params {
				cfg.Params[name] = float64(value)
			}
			cfg.HomeLat, cfg.HomeLon, cfg.WindEastMps, cfg.WindNorthMps = home[0], home[1], wind.EastMps, wind.NorthMps
			return a.serveSim(command.Context(), sim.New(cfg), listen)
		},
	}
	flags := command.Flags()
	flags.StringVar(&listen, "listen", "tcp:127.0.0.1:5760",
		"`URL` to serve: tcp:HOST:PORT, udpin:HOST:PORT, udpout:HOST:PORT or a serial path")
	flags.Float64Var(&cfg.Speedup, "speedup", 1, "how many times faster than real time to fly")
	flags.Float64Var(&cfg.Loss, "loss", 0, "`SHARE` of packets to lose each way")
	flags.Float64Var(&cfg.BatteryWh, "battery-wh", 150, "the stated capacity of all packs together")
	flags.IntVar(&cfg.Cells, "cells", 6, "cells in series")
	flags.StringVar(&cfg.Chemistry, "chemistry", "lipo", "`KIND` of cell: "+strings.Join(sim.Chemistries(), ", "))
	flags.IntVar(&cfg.Packs, "packs", 1, "packs in parallel, each with its own monitor")
	flags.Float64Var(&cfg.Health, "health", 1, "`SHARE` of its stated capacity that the battery really has")
	flags.Float64Var(&cfg.ChillC, "chill", 0, "`DEGREES` by which the air and the battery are colder than 25 °C")
	flags.Float64Var(&cfg.Charge, "charge", 1, "`SHARE` of the battery that is full at the start")
	flags.Float64SliceVar(&home, "home", []float64{-35.363261, 149.165230}, "where the vehicle is, as `LAT,LON`")
	flags.StringVar(&cfg.Firmware, "firmware", sim.Firmwares()[0], "ArduCopter `VERSION` to play: "+strings.Join(sim.Firmwares(), ", "))
	flags.StringToInt64Var(&params, "param", nil, "parameters by their 4.5 names and units, as `NAME=VALUE`")
	flags.Uint8Var(&cfg.System, "system", 1, "MAVLink system id")
	flags.Uint64Var(&cfg.Seed, "seed", 1, "seed of the noise and the losses")
	(*windFlag)(&wind).add(flags)
	return command
}

func (a *app) serveSim(ctx context.Context, autopilot *sim.Autopilot, url string) error {
	if address, isTCP := strings.CutPrefix(url, "tcp:"); isTCP {
		listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
		if err != nil {
			return fmt.Errorf("--listen %s: %w", url, err)
		}
		url = "tcp:" + listener.Addr().String()
		go autopilot.Accept(ctx, listener)
	} else {
		link, err := mavlink.Open(ctx, url)
		if err != nil {
			return err
		}
		defer link.Close()
		go autopilot.Serve(link)
	}
	if err := a.show(map[string]string{"listen": url}, func() { a.row("listening", "%s", url) }); err != nil {
		return err
	}
	autopilot.Run(ctx)
	return nil
}
