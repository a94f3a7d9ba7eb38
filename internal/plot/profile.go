package plot

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"petrel/internal/trace"
	"petrel/internal/units"
	"petrel/planner"
	"petrel/planner/geom"
)

// maxProfiles is how many routes have their heights and speeds drawn.
const maxProfiles = 6

const alongTheRoute = "along the route (m)"

// profilePanels draw the routes' heights and speeds. Over terrain each route has its own panel of heights, for its own ground.
func profilePanels(plan *planner.Plan) (panels []*Panel) {
	routes := plan.Routes[:min(maxProfiles, len(plan.Routes))]
	height, speed := NewStrip("", "height (m)"), NewStrip(alongTheRoute, "speed (m/s)")
	longestM := 1.0
	for i, route := range routes {
		p := profileOf(route, plan.Ideal())
		longestM = max(longestM, p.lengthM)
		speed.Line("", routeColour(i), 1.3, p.speeds)
		speed.holds(p.holds, routeColour(i), len(routes) == 1)
		height.Line("", routeColour(i), 1.3, p.heights)
		if plan.Job != nil && plan.Job.Terrain != nil {
			over := terrainPanel(plan.Job.Terrain, route, routeColour(i))
			if len(plan.Routes) > 1 {
				over.Title.Text = routeLabel(plan, i) + ": " + over.Title.Text
			}
			panels = append(panels, over)
		}
	}
	if len(panels) == 0 {
		panels = append(panels, height.FromZero())
	}
	if len(routes) < len(plan.Routes) {
		speed.X.Label.Text += fmt.Sprintf(", for the first %d of %d", len(routes), len(plan.Routes))
	}
	panels = append(panels, speed.FromZero())
	// The take-off and the landing are upright lines, which the frame would hide.
	const clearShare = 0.015
	for _, p := range panels {
		p.X.Min, p.X.Max = -clearShare*longestM, (1+clearShare)*longestM
	}
	return panels
}

// profile is a route by the distance along it.
type profile struct {
	heights, speeds plotter.XYs
	holds           []hold
	lengthM         float64
}

type hold struct{ alongM, seconds float64 }

// profileOf gives the speeds that the legs ask for, without the ramps between them. An ideal route has no take-off or landing.
func profileOf(route planner.Route, ideal bool) (p profile) {
	for i, to := range route.Points {
		legM := to.Dist(route.Points[max(0, i-1)].Point)
		if legM > 0 {
			p.speeds = append(p.speeds, plotter.XY{X: p.lengthM, Y: to.SpeedMps}, plotter.XY{X: p.lengthM + legM, Y: to.SpeedMps})
		}
		p.lengthM += legM
		p.heights = append(p.heights, plotter.XY{X: p.lengthM, Y: to.AltM})
		if to.HoldS > 0 {
			p.speeds = append(p.speeds, plotter.XY{X: p.lengthM})
			p.holds = append(p.holds, hold{p.lengthM, to.HoldS})
		}
	}
	if !ideal {
		start, end := plotter.XYs{{}}, plotter.XYs{{X: p.lengthM}}
		p.heights = slices.Concat(start, p.heights, end)
		p.speeds = slices.Concat(start, p.speeds, end)
	}
	return p
}

func (p *Panel) holds(holds []hold, colour color.NRGBA, timed bool) {
	const mostTimed = 12
	var places plotter.XYs
	for _, h := range holds {
		places = append(places, plotter.XY{X: h.alongM})
		if timed && len(holds) <= mostTimed {
			p.Label(units.Duration(h.seconds), geom.Point{X: h.alongM})
		}
	}
	p.Dots("", colour, 3.5, holdGlyph{}, places)
}

func terrainPanel(t *planner.Terrain, route planner.Route, colour color.NRGBA) *Panel {
	const samples, leastStepM = 2000, 5
	stepM := max(leastStepM, route.DistanceM/samples)
	homeM := t.Ground.HomeM()
	var ground, flown, sites plotter.XYs
	alongM := 0.0
	lowestM, highestM := math.Inf(1), math.Inf(-1)
	for _, s := range trace.Stations(route, stepM, t) {
		alongM = s.AlongM
		if !math.IsNaN(s.GroundM) {
			ground = append(ground, plotter.XY{X: alongM, Y: homeM + s.GroundM})
			lowestM = min(lowestM, s.AltM-s.GroundM)
			highestM = max(highestM, s.AltM-s.GroundM)
		}
		if s.Point != nil {
			flown = append(flown, plotter.XY{X: alongM, Y: homeM + s.AltM})
		}
		if s.Point != nil && len(s.Point.Serves) > 0 {
			sites = append(sites, flown[len(flown)-1])
		}
	}
	p := NewStrip("", "above sea level (m)")
	p.height = 2.2 * vg.Inch
	p.Title.Text = fmt.Sprintf("%.0f to %.0f m above the ground", lowestM, highestM)
	p.Title.TextStyle.Font.Size = textSize
	raised := func(byM float64) (line plotter.XYs) {
		for _, at := range ground {
			line = append(line, plotter.XY{X: at.X, Y: at.Y + byM})
		}
		return line
	}
	if !math.IsInf(t.CeilingM, 1) {
		p.Line("ceiling", Grey, 0.7, raised(t.CeilingM), 4, 3)
	}
	p.Line("route", colour, 1.4, flown)
	p.Line("clearance", Red, 0.7, raised(t.ClearanceM), 4, 3)
	p.Dots("site", Green, 2.5, Round, sites)
	p.Line("", Grey, 1, ground)
	const footM = 10
	baseM := p.Y.Min - footM
	p.Area("ground", Grey, append(raised(0), plotter.XY{X: alongM, Y: baseM}, plotter.XY{Y: baseM}))
	return p
}
