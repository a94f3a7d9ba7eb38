package telemetry

import (
	"fmt"
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"petrel/energy"
	"petrel/internal/units"
	"petrel/planner"
)

// NodeVisit is how a flight went for one ground node.
type NodeVisit struct {
	ID string `json:"id"`
	// FromS and ToS bound the time in its range, on the vehicle's clock; both are 0 if it never was.
	FromS          float64 `json:"from_s"`
	ToS            float64 `json:"to_s"`
	ReceivedBytes  int64   `json:"received_bytes"`
	RemainingBytes int64   `json:"remaining_bytes"`
	// Outcome is "served", or why not.
	Outcome string `json:"outcome"`
}

// Served is the Outcome of a node that has nothing left to send.
const Served = "served"

// PlotPlan draws a plan as a map, and under it the height and speed along each route.
func PlotPlan(path string, plan *planner.Plan) error {
	return save(path, append([]*panel{mapPanel(planTitle(plan), plan)}, profilePanels(plan)...)...)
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

// PlotFlight draws a flight's route, height, speed and power, and the time spent with each node. plan may be nil.
func PlotFlight(path string, trace []TracePoint, plan *planner.Plan, nodes []NodeVisit) error {
	if len(trace) == 0 {
		return fmt.Errorf("%s: the flight is too short to plot", path)
	}
	startS := trace[0].TimeS
	series := func(value func(TracePoint) float64) (out plotter.XYs) {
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
		route.route("flown", blue, flown)
		route.dots("start", color.Black, 5.5, draw.PyramidGlyph{}, flown[:1])
	} else {
		route.line("flown", color.Black, 0.8, flown, 3, 2)
	}

	height, speed, power := newStrip("", "height (m)"), newStrip("", "speed (m/s)"), newStrip("", "power (W)")
	height.line("", blue, 1.2, series(func(p TracePoint) float64 { return p.AltM }))
	speed.line("commanded", orange, 1.2, series(func(p TracePoint) float64 { return p.ScheduledMps }))
	speed.line("flown over the ground", blue, 1.2, series(func(p TracePoint) float64 { return p.SpeedMps }))
	power.line("measured", blue, 1, series(func(p TracePoint) float64 { return p.PowerW }))
	power.line("predicted for that motion", orange, 1.2, series(func(p TracePoint) float64 { return p.PredictedW }))
	for _, p := range []*panel{height, speed, power} {
		p.fromZero()
		p.X.Min, p.X.Max = 0, max(1, trace[len(trace)-1].TimeS-startS)
		p.X.Tick.Marker = plot.TickerFunc(timeTicks)
	}
	speed.visits(nodes, startS)
	return save(path, route, height, speed, power)
}

// visits shades the time in each node's range, and names the nodes above the lines that are there.
func (p *panel) visits(nodes []NodeVisit, startS float64) {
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
		label, colour := "in range, served", green
		if n.Outcome != Served {
			label, colour = "in range, not served", red
		}
		from, to := n.FromS-startS, n.ToS-startS
		p.area(label, colour, plotter.XYs{{X: from}, {X: to}, {X: to, Y: top}, {X: from, Y: top}})
		if len(nodes) <= maxLabels {
			p.label(n.ID+" "+units.Bytes(n.ReceivedBytes), plotter.XY{X: (from + to) / 2, Y: nameY})
		}
	}
}

// PlotFit draws a fitted power curve over the steady seconds of flight behind it.
func PlotFit(path string, fit *energy.Fit) error {
	m := fit.Model
	p := newPanel(fmt.Sprintf("Level power; %.1f%% error on held-out flight", m.Evidence.ErrorPct), "airspeed (m/s)", "power (W)", 4*vg.Inch)
	var samples, curve plotter.XYs
	for _, s := range fit.Samples {
		samples = append(samples, plotter.XY{X: s.SpeedMps, Y: s.PowerW})
	}
	const steps = 100
	for i := range steps + 1 {
		v := m.Motion.TopSpeedMps * float64(i) / steps
		curve = append(curve, plotter.XY{X: v, Y: m.LevelW(v)})
	}
	p.dots("steady seconds", color.NRGBA{blue.R, blue.G, blue.B, 90}, 1.5, draw.CircleGlyph{}, samples)
	p.line("fit", orange, 2, curve)
	endurance, best := m.BestEnduranceMps(), m.BestRangeMps()
	p.dots(fmt.Sprintf("best endurance %.1f m/s", endurance), green, 4, draw.BoxGlyph{}, plotter.XYs{{X: endurance, Y: m.LevelW(endurance)}})
	p.dots(fmt.Sprintf("best range %.1f m/s", best), red, 5, draw.PyramidGlyph{}, plotter.XYs{{X: best, Y: m.LevelW(best)}})
	return save(path, p)
}
