package telemetry

import (
	"fmt"
	"image/color"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"petrel/energy"
	"petrel/planner"
	"petrel/planner/geom"
)

// maxLabels is how many names a map can carry and still be read.
const maxLabels = 40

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

func xys(points []geom.Point) plotter.XYs {
	out := make(plotter.XYs, len(points))
	for i, p := range points {
		out[i] = plotter.XY(p)
	}
	return out
}

var routeColours = []color.NRGBA{blue, orange, purple, grey, green}

func routeLabel(plan *planner.Plan, i int) string {
	switch {
	case plan.InSorties():
		return fmt.Sprintf("flight %d", i+1)
	case len(plan.Routes) > 1:
		return fmt.Sprintf("vehicle %d", plan.Routes[i].Vehicle)
	}
	return "plan"
}

// mapPanel draws a plan's zones and routes. plan may be nil.
func mapPanel(title string, plan *planner.Plan, height vg.Length) *panel {
	p := newPanel(title, "east of home (m)", "north of home (m)", height)
	if p.square = true; plan == nil {
		return p
	}
	if job := plan.Job; job != nil {
		if job.Terrain != nil {
			p.Add(contours{job.Terrain.Ground})
		}
		if job.Fence != nil {
			p.line("fence", red, 1, xys(job.Fence.Outline()), 6, 3)
		}
		for _, z := range job.NoFly {
			p.area(red, xys(z.Outline()))
		}
		var centres []geom.Point
		for _, site := range job.Sites {
			if zone := job.Reach(site); zone.RadiusM > 0 {
				p.area(green, xys(zone.Outline()))
			}
			for _, hole := range site.Holes {
				p.area(grey, xys(hole.Outline()))
			}
			centres = append(centres, site.Centre)
			if len(job.Sites) <= maxLabels {
				p.label(site.ID, plotter.XY(site.Centre))
			}
		}
		p.dots("", green, 1.5, draw.CircleGlyph{}, xys(centres))
	}
	for i, route := range plan.Routes {
		var line, holds []geom.Point
		for k, point := range route.Points {
			if point.PhotoM > 0 && k > 0 {
				p.line("", routeColours[i%len(routeColours)], 2.6, xys([]geom.Point{route.Points[k-1].Point, point.Point}))
			}
			line = append(line, point.Point)
			if point.HoldS > 0 {
				holds = append(holds, point.Point)
			}
		}
		p.line(routeLabel(plan, i), routeColours[i%len(routeColours)], 1.2, xys(line))
		p.dots("", routeColours[i%len(routeColours)], 2.5, draw.RingGlyph{}, xys(holds))
	}
	p.dots("home", color.Black, 4, draw.PyramidGlyph{}, plotter.XYs{{}})
	return p
}

// PlotPlan draws a plan as a map, and with terrain its heights over the ground.
func PlotPlan(path string, plan *planner.Plan) error {
	worst := plan.Worst()
	title := fmt.Sprintf("%.0f m, %.0f s, %.1f kJ", worst.DistanceM, worst.DurationS, worst.EnergyJ/1000)
	if len(plan.Routes) > 1 {
		title = "worst route: " + title
	}
	return save(path, append([]*panel{mapPanel(title, plan, 7.5*vg.Inch)}, profilePanels(plan)...)...)
}

// PlotFlight draws a flight's route, speed and power, and the time spent with each node. plan may be nil.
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
	route := mapPanel("Route", plan, 4*vg.Inch)
	var flown []geom.Point
	for _, p := range trace {
		flown = append(flown, geom.Point{X: p.EastM, Y: p.NorthM})
	}
	route.line("flown", color.Black, 0.8, xys(flown), 3, 2)

	speed := newPanel("Speed", "time (s)", "ground speed (m/s)", 2.8*vg.Inch)
	speed.line("commanded", orange, 1.2, series(func(p TracePoint) float64 { return p.ScheduledMps }))
	speed.line("flown", blue, 1.2, series(func(p TracePoint) float64 { return p.SpeedMps }))
	speed.fromZero()
	const lanes = 3
	for i, n := range nodes {
		if n.ToS > n.FromS {
			colour, from, to, top := green, n.FromS-startS, n.ToS-startS, speed.Y.Max
			if n.Outcome != Served {
				colour = red
			}
			speed.area(colour, plotter.XYs{{X: from}, {X: to}, {X: to, Y: top}, {X: from, Y: top}})
			if len(nodes) <= maxLabels {
				speed.label(fmt.Sprintf("%s %.0f kB", n.ID, float64(n.ReceivedBytes)/1000), plotter.XY{X: (from + to) / 2, Y: top * (0.92 - 0.07*float64(i%lanes))})
			}
		}
	}
	power := newPanel("Power", "time (s)", "power (W)", 2.6*vg.Inch)
	power.line("measured", blue, 1, series(func(p TracePoint) float64 { return p.PowerW }))
	power.line("predicted", orange, 1.2, series(func(p TracePoint) float64 { return p.PredictedW }))
	return save(path, route, speed, power.fromZero())
}

// PlotFit draws a fitted power curve over the steady seconds of flight behind it.
func PlotFit(path string, fit *energy.Fit) error {
	m := fit.Model
	p := newPanel(fmt.Sprintf("Level power; %.1f%% error on held-out flight", m.Evidence.ErrorPct), "airspeed (m/s)", "power (W)", 5*vg.Inch)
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
	p.Legend.Left = true
	p.Y.Max += (p.Y.Max - p.Y.Min) * 0.25
	return save(path, p)
}
