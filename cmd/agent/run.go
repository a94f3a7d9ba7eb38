package main

import (
	"context"
	"os"
	"sync/atomic"
	"time"

	systemd "github.com/coreos/go-systemd/v22/daemon"
	"github.com/spf13/cobra"

	"petrel/energy"
	"petrel/internal/config"
	"petrel/internal/daemon"
	"petrel/internal/flight"
	"petrel/internal/flight/control"
	"petrel/internal/web"
	"petrel/mavlink"
)

func runCommand(a *app) *cobra.Command {
	var link string
	var simulateNodes bool
	command := &cobra.Command{
		Use:   "run --config FILE",
		Short: "Be the daemon: keep the next job uploaded, and supervise every flight",
		Long: `Waits for the autopilot and the sensor, takes jobs from the config or the watched folder,
and uploads the next while the vehicle is disarmed. It never arms: the pilot starts each
flight. It records and learns from every flight, also those that it did not plan, and
serves the page, by default on http://127.0.0.1:8420.`,
		Example: `  agent run --config /etc/petrel/petrel.yaml
  agent run --link tcp:127.0.0.1:5760 --simulate-nodes`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			ctx := command.Context()
			url, err := a.linkURL(link)
			if err != nil {
				return err
			}
			setup, err := a.setup(ctx, simulateNodes)
			if err != nil {
				return err
			}
			setup.Watch = thriftyInFlight()
			return a.runDaemon(ctx, &daemon.Daemon{Setup: setup, Open: func(ctx context.Context) (mavlink.Conn, error) {
				link, err := mavlink.Open(ctx, url)
				if err != nil {
					return nil, err
				}
				return link, nil
			}})
		},
	}
	command.Flags().StringVar(&link, "link", "", linkHelp)
	command.Flags().BoolVar(&simulateNodes, "simulate-nodes", false, "play each job's sites as ground nodes on loopback")
	return command
}

func (a *app) runDaemon(ctx context.Context, d *daemon.Daemon) error {
	unlock, err := a.store.Lock()
	if err != nil {
		return err
	}
	defer unlock()
	if err := os.MkdirAll(d.JobsDir(), 0o775); err != nil {
		a.log.Warn().Msgf("the watched folder cannot be made: %v", err)
	}
	d.Choose = func(aircraft *flight.Aircraft) (*energy.Model, error) {
		model, err := a.chooseModel()
		if err != nil || aircraft == nil {
			return model, err
		}
		return a.modelFor(aircraft, model), nil
	}
	d.Landed = func(r *flight.Result) {
		a.saveReport(ctx, r)
		a.pruneLogs()
	}
	if err := a.servePage(ctx, d); err != nil {
		return err
	}
	d.Alive = feedWatchdog(ctx)
	a.log.Info().Msg("watching " + d.JobsDir() + " for jobs")
	notify(systemd.SdNotifyReady)
	defer notify(systemd.SdNotifyStopping)
	d.Run(ctx)
	return nil
}

// servePage serves until ctx ends. A port that is taken does not stop the daemon: flights matter more than the page.
func (a *app) servePage(ctx context.Context, d *daemon.Daemon) error {
	settings := a.config.Web
	if settings.Listen == config.WebOff {
		return nil
	}
	token, err := config.ReadSecret(settings.TokenFile)
	if err != nil {
		return err
	}
	server := web.New(d, d.Store, token, a.config)
	landed, watch := d.Landed, d.Watch
	d.Landed = func(r *flight.Result) {
		// The page lists the flights again when it is told, so the pruning comes first.
		landed(r)
		server.Landed(r)
	}
	d.Watch = func(s control.Status) {
		server.Watch(s)
		if watch != nil {
			watch(s)
		}
	}
	go server.Run(ctx, settings.Listen, a.log)
	return nil
}

// notify does nothing outside systemd, and a failure leaves nobody to tell.
func notify(state string) { _, _ = systemd.SdNotify(false, state) }

// feedWatchdog keeps systemd's watchdog fed for as long as alive keeps being called.
func feedWatchdog(ctx context.Context) (alive func()) {
	// Connecting, and the fit after a flight, may each take this long on a Pi.
	const longestPause = 45 * time.Second
	var last atomic.Pointer[time.Time]
	alive = func() { last.Store(new(time.Now())) }
	alive()
	if interval, err := systemd.SdWatchdogEnabled(false); err == nil && interval > 0 {
		go func() {
			for tick := time.Tick(interval / 3); ctx.Err() == nil; <-tick {
				if time.Since(*last.Load()) < longestPause {
					notify(systemd.SdNotifyWatchdog)
				}
			}
		}()
	}
	return alive
}
