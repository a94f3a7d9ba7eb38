package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"time"

	"petrel/energy"
	"petrel/internal/config"
	"petrel/internal/flight"
	"petrel/internal/flight/control"
	"petrel/internal/units"
	"petrel/mavlink"
	"petrel/sensors"
	"petrel/sensors/groundnode"
)

const linkHelp = "autopilot link `URL`: /dev/ttyACM0[:BAUD], tcp:HOST:PORT, udpin:HOST:PORT or udpout:HOST:PORT"

// linkPatience is how long a one-off command waits for a lost link.
const linkPatience = 30 * time.Second

func (a *app) linkURL(flag string) (string, error) {
	if url := cmp.Or(flag, a.config.Link); url != "" {
		return url, nil
	}
	return "", wrongCallf("give --link, or `link` in the config")
}

// prepareFlight readies everything for one flight.
// The model and sensors come first, so that their faults show before any wait for the link.
func (a *app) prepareFlight(ctx context.Context, url string, simulateNodes bool) (
	aircraft *flight.Aircraft, setup flight.Setup, closeLink func(), err error,
) {
	model, err := a.chooseModel()
	if err == nil {
		setup, err = a.setup(ctx, simulateNodes)
	}
	if err == nil {
		aircraft, closeLink, err = a.connect(ctx, url)
	}
	if err == nil {
		setup.Model = a.modelFor(aircraft, model)
	}
	return aircraft, setup, closeLink, err
}

func (a *app) connect(ctx context.Context, url string) (aircraft *flight.Aircraft, closeLink func(), err error) {
	link, err := mavlink.Open(ctx, url)
	if err != nil {
		return nil, nil, err
	}
	if aircraft, err = flight.Connect(ctx, link, a.config.SystemID); err != nil {
		link.Close()
		return nil, nil, fmt.Errorf("link %s: %w", url, err)
	}
	a.log.Info().Msgf("connected to ArduCopter %v, system %d", aircraft.Firmware, aircraft.State().System)
	return aircraft, func() {
		aircraft.Close()
		link.Close()
	}, nil
}

// setup starts the sensor and the node radio that the config names; they stop when ctx ends.
func (a *app) setup(ctx context.Context, simulateNodes bool) (setup flight.Setup, err error) {
	setup = flight.Setup{Config: a.config, Store: a.store, Log: a.log, LinkPatience: linkPatience, Watch: a.showProgress}
	if setup.Key, err = config.ReadSecret(a.config.Nodes.KeyFile); err != nil {
		return setup, err
	}
	if simulateNodes {
		setup.Radio, setup.Ground, err = groundnode.Loopback(ctx)
	} else if a.config.Nodes.Link != "" {
		setup.Radio, err = groundnode.OpenRadio(ctx, a.config.Nodes.Link)
	}
	if sensor := a.config.Sensor; sensor.Bus != "" {
		setup.Sampler = &sensors.Sampler{}
		go setup.Sampler.Run(ctx, sensors.SampleInterval, func() (*sensors.ACS712, error) { return openSensor(sensor) })
	}
	return setup, err
}

// openSensor leaves the bus open for the life of the program.
func openSensor(sensor config.Sensor) (*sensors.ACS712, error) {
	bus, err := sensors.OpenBus(sensor.Bus)
	if err != nil {
		return nil, err
	}
	return sensors.NewACS712(sensors.NewADS1115(bus, uint16(sensor.Address), time.Sleep), sensor.Wiring), nil
}

// modelFor checks a chosen model against the aircraft at hand. A saved model from a simulator never prices a real flight.
func (a *app) modelFor(aircraft *flight.Aircraft, model *energy.Model) *energy.Model {
	limits, _ := aircraft.Limits()
	if a.config.Model == "" && model.Evidence != nil && model.Evidence.Simulated && !limits.Simulated {
		a.log.Warn().Msgf("the saved model was learned on a simulator and this vehicle is real; using the built-in model %s", energy.DefaultModel)
		model = a.forToday(energy.Builtin(energy.DefaultModel))
	}
	return model
}

func (a *app) showProgress(s control.Status) {
	if s.Armed {
		a.console.progress("%s", progressLine(s, a.console.columns))
	}
}

// progressLine is terse, to fit a terminal of 80 columns. One that narrow does without the time flown; 0 columns is no terminal.
func progressLine(s control.Status, columns int) string {
	const roomyColumns = 96
	line := s.Mode
	if columns == 0 || columns >= roomyColumns {
		line += " " + units.Duration(s.Used.DurationS)
	}
	power := "  ? W"
	if !math.IsNaN(s.PowerW) {
		power = fmt.Sprintf("%3.0f W", s.PowerW)
	}
	line += fmt.Sprintf(" %3.0f m %4.1f m/s %s %.1f/%s",
		s.AltM, s.SpeedMps, power, s.Used.EnergyJ/units.JoulesPerWattHour, units.Energy(s.Predicted.EnergyJ))
	if s.Total > 0 {
		line += fmt.Sprintf(" %d/%d served", s.Served, s.Total)
	}
	switch leftS := s.Guard.TurnBackInS; {
	case s.Phase == control.Returning, s.Phase == control.LandingOut:
		line += ", " + s.Phase.String()
	case !math.IsNaN(leftS) && !math.IsInf(leftS, 0):
		line += ", turn back in " + units.Duration(leftS)
	}
	return line
}
