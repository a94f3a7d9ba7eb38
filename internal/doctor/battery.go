package doctor

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"petrel/energy"
	"petrel/internal/autopilot"
	"petrel/internal/battery"
	"petrel/internal/flight"
	"petrel/internal/flight/preflight"
	"petrel/internal/flight/record"
	"petrel/internal/units"
)

// resting is the battery over a few seconds.
type resting struct {
	// Battery is the last reading, with the median of the weakest voltages.
	autopilot.Battery
	// drawing is true if any reading had a current above 0.
	drawing bool
	armed   bool
}

// watchBattery needs no position, so it works on a bench indoors.
func (e Examination) watchBattery(ctx context.Context, aircraft *flight.Aircraft) (r resting, err error) {
	// The autopilot reports one monitor at a time.
	readings, between := 10, 250*time.Millisecond
	// A daemon has been listening all along.
	if e.Running != nil {
		readings, between = 1, 0
	}
	limits, _ := aircraft.Limits()
	var volts []float64
	for range readings {
		if err := autopilot.Sleep(ctx, between); err != nil {
			return r, err
		}
		r.Battery = limits.Battery(aircraft.State())
		r.drawing = r.drawing || r.CurrentA > 0
		if r.WeakestV > 0 {
			volts = append(volts, r.WeakestV)
		}
	}
	slices.Sort(volts)
	r.WeakestV = 0
	if len(volts) > 0 {
		r.WeakestV = volts[len(volts)/2]
	}
	r.armed = aircraft.State().Armed
	return r, nil
}

// battery judges the pack as the guard would before a flight.
func (e Examination) battery(r resting, limits autopilot.Limits) (supply battery.Supply, findings []Finding) {
	if r.armed {
		return supply, []Finding{{"battery", Skipped, "the vehicle is armed, so the pack is not at rest", "disarm, and try again"}}
	}
	history, err := record.LoadHistory(e.Store, e.Config.Aircraft, e.Config.Battery.Pack, limits.Simulated)
	if err != nil {
		findings = append(findings, Finding{"battery", Failed, err.Error(), "without that file, the pack is learned again from the start"})
	}
	rest := preflight.RestOf(r.Battery, limits)
	// The model sets only a flight's margin, which is not judged here.
	supply = battery.Assess(preflight.LabelFor(e.Config.Battery, nil), rest, history, energy.Builtin(energy.DefaultModel))
	if r.WeakestV > 0 || supply.Known() {
		findings = append(findings, Finding{"battery", OK, describe(r, supply), ""})
	}
	findings = append(findings, e.monitor(r)...)
	for _, doubt := range supply.Doubts {
		cure := "with the flight pack plugged in, check BATT_VOLT_MULT, and battery.cells, chemistry and capacity_wh against its label"
		if doubt == history.Pack.Fading(supply.Start.LabelJ) {
			cure = fadingCure
		}
		findings = append(findings, Finding{"battery", Warning, doubt, cure})
	}
	return supply, findings
}

func describe(r resting, supply battery.Supply) string {
	b := supply.Start
	var parts []string
	if b.VoltageV > 0 {
		parts = append(parts, fmt.Sprintf("%.1f V", b.VoltageV))
	}
	if b.Cells > 0 {
		cells := fmt.Sprintf("%d cells of %s", b.Cells, b.Chemistry)
		if fitting := b.Curve().CellCounts(b.VoltageV); len(fitting) > 0 {
			cells += " (the voltage fits " + joinNumbers(fitting, " or ") + ")"
		}
		parts = append(parts, cells)
	}
	if r.Packs > 1 {
		parts = append(parts, fmt.Sprintf("%d packs in parallel", r.Packs))
	}
	if supply.CapacityJ > 0 {
		parts = append(parts, fmt.Sprintf("%s, %.0f%% charged", units.Energy(supply.CapacityJ), 100*supply.StartJ/supply.CapacityJ))
	}
	return strings.Join(parts, ", ")
}

func (e Examination) monitor(r resting) []Finding {
	switch {
	case r.Unhealthy:
		return []Finding{{"battery", Warning,
			"the autopilot calls a battery monitor unhealthy, without saying which; " +
				"readings that have stopped are left out", "check each monitor's wiring, and its BATTn_MONITOR"}}
	case r.drawing || e.Config.Sensor.Bus != "":
		return nil
	case math.IsNaN(r.CurrentA):
		return []Finding{{"battery", Warning, "no current is measured, so the guard has only the voltage and the model",
			"set BATT_MONITOR for a power module that measures it, or fit an ACS712"}}
	}
	return []Finding{{
		"battery", Warning, "the current reads nothing, though the avionics draw some",
		"some sensors read 0 until the motors run; if it stays so in a hover, check the sensor's wiring, BATT_CURR_PIN and BATT_AMP_PERVLT",
	}}
}
