package plot

import (
	"fmt"
	"image/color"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"petrel/energy"
	"petrel/internal/units"
	"petrel/planner"
	"petrel/planner/geom"
)

// Plan draws a plan as a map, and under it the height and speed along each route.
func Plan(path string, plan *planner.Plan) error {
	return save(path, append([]*Panel{mapPanel(planTitle(plan), plan)}, profilePanels(plan)...)...)
}

func planTitle(plan *planner.Plan) string {
	lead, cost := "", plan.Worst()
	switch {
	case plan.InSorties():
		lead, cost = units.Count(len(plan.Routes), "flight")+", in all ", plan.Total()
	case len(plan.Routes) > 1:
		lead = units.Count(len(plan.Routes), "vehicle") + "; the worst route is "
	}
	return lead + units.Distance(cost.DistanceM) + ", " + units.Duration(cost.DurationS) + ", " + units.Energy(cost.EnergyJ)
}

// Moment is one of a flight. Unknown values are NaN.
type Moment struct{ TimeS, EastM, NorthM, SpeedMps, ScheduledMps, PowerW, PredictedW, AltM float64 }

// Visit is a flight's time in a ground node's range.
type Visit struct {
	ID            string
	FromS, ToS    float64
	ReceivedBytes int64
	Served        bool
}

// Flight draws a flight's route, height, speed and power, and the time spent with each node. plan may be nil.
func Flight(path string, trace []Moment, plan *planner.Plan, nodes []Visit) error {
	if len(trace) == 0 {
		return fmt.Errorf("%s: the flight is too short to plot", path)
	}
	startS := trace[0].TimeS
	series := func(value func(Moment) float64) (out plotter.XYs) {
		for _, p := range trace {
			out = append(out, plotter.XY{X: p.TimeS - startS, Y: value(p)})
		}
		return out
	}
	var flown plotter.XYs
	for _, p := range trace {
		flown = append(flown, plotter.XY{X: p.EastM, Y: p.NorthM})
	}
	route := mapPanel("", plan)
	if plan == nil {
		route.Route("flown", Blue, flown)
		route.Start("start", geom.Point(flown[0]))
	} else {
		route.Line("flown", color.Black, 0.8, flown, 3, 2)
	}

	height, speed, power := NewStrip("", "height (m)"), NewStrip("", "speed (m/s)"), NewStrip("", "power (W)")
	height.Line("", Blue, 1.2, series(func(p Moment) float64 { return p.AltM }))
	speed.Line("commanded", Orange, 1.2, series(func(p Moment) float64 { return p.ScheduledMps }))
	speed.Line("flown over the ground", Blue, 1.2, series(func(p Moment) float64 { return p.SpeedMps }))
	power.Line("measured", Blue, 1, series(func(p Moment) float64 { return p.PowerW }))
	power.Line("predicted for that motion", Orange, 1.2, series(func(p Moment) float64 { return p.PredictedW }))
	for _, p := range []*Panel{height, speed, power} {
		p.FromZero().OverTime(trace[len(trace)-1].TimeS - startS)
	}
	speed.visits(nodes, startS)
	return save(path, route, height, speed, power)
}

// visits shades the time in each node's range, and names the nodes above the lines that are there.
func (p *Panel) visits(nodes []Visit, startS float64) {
	if len(nodes) == 0 {
		return
	}
	const room = 1.6
	p.height *= room
	nameY, top := p.Y.Max*(1+room)/2, p.Y.Max*room
	for _, n := range nodes {
		if n.ToS <= n.FromS {
			continue
		}
		label, colour := "in range, served", Green
		if !n.Served {
			label, colour = "in range, not served", Red
		}
		from, to := n.FromS-startS, n.ToS-startS
		p.Area(label, colour, plotter.XYs{{X: from}, {X: to}, {X: to, Y: top}, {X: from, Y: top}})
		if len(nodes) <= maxLabels {
			p.Label(n.ID+" "+units.Bytes(n.ReceivedBytes), geom.Point{X: (from + to) / 2, Y: nameY})
		}
	}
}

// Fit draws a fitted power curve over the steady seconds of flight behind it.
func Fit(path string, fit *energy.Fit) error {
	title := fmt.Sprintf("Level power; %.1f%% error on data that the fit did not use", fit.Model.Evidence.ErrorPct)
	p := newPanel(title, "airspeed (m/s)", "power (W)", 4*vg.Inch)
	var samples plotter.XYs
	for _, s := range fit.Samples {
		samples = append(samples, plotter.XY{X: s.SpeedMps, Y: s.PowerW})
	}
	p.Dots("steady seconds", color.NRGBA{Blue.R, Blue.G, Blue.B, 90}, 1.5, Round, samples)
	return save(path, p.PowerCurve(fit.Model))
}

// PowerCurve draws a model's power in level flight, and its two best speeds.
func (p *Panel) PowerCurve(m *energy.Model) *Panel {
	const steps = 100
	var curve plotter.XYs
	for _, point := range CurvePoints(m, steps) {
		curve = append(curve, plotter.XY{X: point.SpeedMps, Y: point.PowerW})
	}
	p.Line("fit", Orange, 2, curve)
	endurance, best := m.BestEnduranceMps(), m.BestRangeMps()
	p.Dots(fmt.Sprintf("best endurance %.1f m/s", endurance), Green, 4, Square, plotter.XYs{{X: endurance, Y: m.LevelW(endurance)}})
	p.Dots(fmt.Sprintf("best range %.1f m/s", best), Red, 5, Triangle, plotter.XYs{{X: best, Y: m.LevelW(best)}})
	return p
}

// Coverage maps a survey's photographs, and the gaps that its flight has left.
func Coverage(path string, plan *planner.Plan, photos, gaps []geom.Point, coveredPct float64) error {
	p := mapPanel(fmt.Sprintf("%.1f%% covered, %s confirmed", coveredPct, units.Count(len(photos), "photo")), plan)
	p.Dots("gap", Red, 1.2, Square, XYs(gaps))
	p.Dots("photograph", Purple, 2, Round, XYs(photos))
	return save(path, p)
}

// CurvePoints are a model's power in level flight, from a hover to its top speed.
func CurvePoints(m *energy.Model, steps int) (curve []energy.CurvePoint) {
	for i := range steps + 1 {
		mps := m.Motion.TopSpeedMps * float64(i) / float64(steps)
		curve = append(curve, energy.CurvePoint{SpeedMps: mps, PowerW: m.LevelW(mps)})
	}
	return curve
}
