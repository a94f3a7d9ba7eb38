package telemetry

import (
	"fmt"
	"image/color"
	"math"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"petrel/planner"
)

// maxProfiles is how many routes get a panel of their heights.
const maxProfiles = 6

// profilePanels draw each route over the ground. A plan without terrain has none.
func profilePanels(plan *planner.Plan) (panels []*panel) {
	if plan.Job == nil || plan.Job.Terrain == nil {
		return nil
	}
	for i, route := range plan.Routes[:min(maxProfiles, len(plan.Routes))] {
		p := profilePanel(plan.Job.Terrain, route, routeColours[i%len(routeColours)])
		if len(plan.Routes) > 1 {
			p.Title.Text = fmt.Sprintf("%s of %d: %s", routeLabel(plan, i), len(plan.Routes), p.Title.Text)
		}
		panels = append(panels, p)
	}
	return panels
}

func profilePanel(t *planner.Terrain, route planner.Route, colour color.NRGBA) *panel {
	const samples, leastStepM = 2000, 5
	stepM := max(leastStepM, route.DistanceM/samples)
	homeM := t.Ground.HomeM()
	var ground, flown, sites plotter.XYs
	alongM := 0.0
	lowestM, highestM := math.Inf(1), math.Inf(-1)
	for i, to := range route.Points {
		from := route.Points[max(0, i-1)]
		legM := from.Dist(to.Point)
		steps := max(1, math.Ceil(legM/stepM))
		for k := 1.0; k <= steps; k++ {
			if groundM, known := t.Ground.HeightM(from.Lerp(to.Point, k/steps)); known {
				ground = append(ground, plotter.XY{X: alongM + legM*k/steps, Y: homeM + groundM})
				aboveM := from.AltM + (to.AltM-from.AltM)*k/steps - groundM
				lowestM = min(lowestM, aboveM)
				highestM = max(highestM, aboveM)
			}
		}
		alongM += legM
		flown = append(flown, plotter.XY{X: alongM, Y: homeM + to.AltM})
		if len(to.Serves) > 0 {
			sites = append(sites, flown[i])
		}
	}
	p := newPanel(fmt.Sprintf("%.0f to %.0f m above the ground", lowestM, highestM), "along the route (m)", "above sea level (m)", 3.2*vg.Inch)
	raised := func(byM float64) (line plotter.XYs) {
		for _, at := range ground {
			line = append(line, plotter.XY{X: at.X, Y: at.Y + byM})
		}
		return line
	}
	if !math.IsInf(t.CeilingM, 1) {
		p.line("ceiling", grey, 0.7, raised(t.CeilingM), 4, 3)
	}
	p.line("route", colour, 1.4, flown)
	p.line("clearance", red, 0.7, raised(t.ClearanceM), 4, 3)
	p.line("ground", grey, 1, ground)
	p.dots("", green, 2.5, draw.CircleGlyph{}, sites)
	const footM, legendShare = 10, 0.14
	baseM := p.Y.Min - footM
	p.area(grey, append(raised(0), plotter.XY{X: alongM, Y: baseM}, plotter.XY{Y: baseM}))
	p.X.Max += alongM * legendShare
	return p
}
