package report

import (
	"fmt"
	"slices"

	"petrel/energy"
	"petrel/internal/plot"
	"petrel/internal/units"
	"petrel/planner"
	"petrel/planner/geom"
)

func (p *page) warnings(f *flightRecords) {
	const most = 40
	defer p.section("warnings", "Warnings")()
	warnings := f.faults
	if f.result != nil {
		warnings = slices.Concat(f.result.Warnings, f.faults)
	}
	if f.result == nil {
		p.aside("Those given in flight were lost with the result.")
	} else if len(warnings) == 0 {
		p.paragraph("None were recorded.")
	}
	for _, warning := range warnings[:min(most, len(warnings))] {
		p.write(`<p class="warning">%s</p>`, f.public(warning))
	}
	if len(warnings) > most {
		p.aside(fmt.Sprintf("And %d more.", len(warnings)-most))
	}
}

func (p *page) survey(f *flightRecords) {
	if f.result == nil || f.result.Survey == nil {
		return
	}
	defer p.section("survey", "Survey")()
	done := f.result.Survey
	p.fact("Covered", "%.1f%%, with any earlier flights", done.CoveredPct)
	p.fact("Photographs", "%d confirmed by the autopilot on this flight", done.Photos)
	if f.job().Kind != planner.Survey {
		return
	}
	const squareMetresAHectare = 1e4
	planned := f.planned.Plan.Coverage()
	p.fact("Area", "%.2f ha", planned.AreaM2/squareMetresAHectare)
	p.fact("Sweeps", "at most %.1f m apart", planned.SwathM)
	if planned.Photos > 0 {
		p.fact("Planned", "about %s, %.1f m apart, GSD %.2f cm/px", units.Count(planned.Photos, "photo"), planned.PhotoM, planned.GSDCM)
	}
}

func (p *page) calibration(f *flightRecords) {
	if !f.calibrates() {
		return
	}
	defer p.section("learnt", "What was learned")()
	m := f.learnt
	if m == nil || m.Evidence == nil {
		p.paragraph("No model was learned from this flight. Calibrate again, and let the whole pattern be flown.")
		return
	}
	const atTheEdge = 0.99
	bestRange := fmt.Sprintf("%.1f m/s, %.0f W", m.BestRangeMps(), m.LevelW(m.BestRangeMps()))
	if m.BestRangeMps() > atTheEdge*m.Motion.TopSpeedMps {
		bestRange += "; the fastest flown, so the true best may be faster"
	}
	p.fact("Aircraft", "%s", m.Name)
	p.fact("Hover", "%.0f W", m.LevelW(0))
	p.fact("Best endurance", "%.1f m/s, %.0f W", m.BestEnduranceMps(), m.LevelW(m.BestEnduranceMps()))
	p.fact("Best range", "%s", bestRange)
	p.fact("Learnt from", "%s in the air, at up to %.1f m/s", units.Duration(m.Evidence.AirborneS), m.Motion.TopSpeedMps)
	p.fact("Error", "%.1f%% on data that the fit did not use", m.Evidence.ErrorPct)
	p.figure("Power in level flight", plot.NewStrip("airspeed (m/s)", "power (W)").PowerCurve(m).FromZero())
}

func (p *page) conditions(f *flightRecords) {
	defer p.section("conditions", "Wind and load")()
	if f.result != nil && f.result.Wind != nil {
		p.fact("Wind measured", "%s, in the flight's last minutes", windText(*f.result.Wind))
	} else {
		p.fact("Wind measured", "not shown by this flight")
	}
	if f.planned == nil {
		return
	}
	inputs := f.planned.Inputs
	p.fact("Wind expected", "%s", windText(inputs.Wind))
	if kg := f.job().Aircraft(inputs.Model).Today().PayloadKg; kg != nil {
		p.fact("Payload", "%.3g kg", *kg)
	}
	origin := "built in, not learned from this aircraft"
	if evidence := inputs.Model.Evidence; evidence != nil {
		origin = "learned from " + units.Duration(evidence.AirborneS) + " of flight"
	}
	p.fact("Energy model", "%s: %s", f.public(inputs.Model.Name), origin)
}

func windText(w energy.Wind) string {
	const calmMps = 0.3
	if w.SpeedMps() < calmMps {
		return "calm"
	}
	return fmt.Sprintf("%.1f m/s from the %s (%.0f°)", w.SpeedMps(), compassPoint(geom.Point{X: -w.EastMps, Y: -w.NorthMps}), w.FromDeg())
}

func (p *page) pack(f *flightRecords) {
	defer p.section("pack", "Battery pack")()
	switch {
	case f.result != nil && f.result.Pack != nil:
		pack := f.result.Pack
		p.fact("Pack", "%s", pack.Name)
		if pack.Flights == 0 {
			p.fact("Health", "not measured yet; that takes a flight on about a third of its charge or more")
			break
		}
		p.fact("Capacity", "%s, learned from %s", units.Energy(pack.CapacityJ), units.Count(pack.Flights, "flight"))
		p.fact("Resistance", "%.0f milliohms", 1000*pack.Ohms)
		if pack.Warning == "" {
			p.fact("Health", "no sign of fading")
		} else {
			p.write(`<p class="warning">%s</p>`, pack.Warning)
		}
	case f.planned == nil:
		p.paragraph("The flight's records name no pack, so its health is not known.")
	case f.planned.Inputs.Battery.Pack == "":
		p.paragraph("The pack had no name, so its own health is not learned. Name it before a flight, and Petrel follows its capacity.")
	default:
		p.fact("Pack", "%s", f.planned.Inputs.Battery.Pack)
		p.fact("Health", "not measured on this flight; that needs its voltage at rest after the landing")
	}
	if t := &f.track; t.startV > 0 {
		p.fact("Voltage", "%.1f V at the start, %.1f V at the lowest, %.1f V at the end", t.startV, t.lowestV, t.endV)
	}
}
