package telemetry

import (
	"fmt"
	"image/color"
	"math"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"petrel/planner"
	"petrel/planner/geom"
)

// maxLabels is how many names a map can carry and still be read.
const maxLabels = 40

func xys(points []geom.Point) plotter.XYs {
	out := make(plotter.XYs, len(points))
	for i, p := range points {
		out[i] = plotter.XY(p)
	}
	return out
}

// routeColours leave green to the sites and red to the zones.
var routeColours = []color.NRGBA{blue, orange, purple, {70, 70, 70, 255}, {86, 180, 233, 255}, {120, 70, 20, 255}}

func routeColour(i int) color.NRGBA { return routeColours[i%len(routeColours)] }

func routeLabel(plan *planner.Plan, i int) string {
	switch {
	case plan.InSorties():
		return fmt.Sprintf("flight %d", i+1)
	case len(plan.Routes) > 1:
		return fmt.Sprintf("vehicle %d", plan.Routes[i].Vehicle)
	}
	return "planned route"
}

// mapPanel draws a plan's zones and routes. plan may be nil.
func mapPanel(title string, plan *planner.Plan) *panel {
	p := newPanel(title, "east of home (m)", "north of home (m)", 0)
	p.square = true
	if plan == nil {
		return p
	}
	if plan.Job != nil {
		if plan.Job.Terrain != nil {
			p.Add(contours{plan.Job.Terrain.Ground})
		}
		p.sites(plan.Job)
		p.zones(plan.Job)
	}
	// Each route's entry comes before those that they share.
	const mostListed = 12
	for i, route := range plan.Routes {
		label := ""
		if i < mostListed {
			label = routeLabel(plan, i)
		}
		var line []geom.Point
		for _, point := range route.Points {
			line = append(line, point.Point)
		}
		p.route(label, routeColour(i), xys(line))
	}
	if len(plan.Routes) > mostListed {
		p.legend.add(fmt.Sprintf("and %d more", len(plan.Routes)-mostListed))
	}
	for i, route := range plan.Routes {
		p.work(route, routeColour(i))
	}
	p.dots("home", color.Black, 5.5, draw.PyramidGlyph{}, plotter.XYs{{}})
	return p
}

func (p *panel) zones(job *planner.Job) {
	if job.Fence != nil {
		p.line("fence", red, 1.2, xys(job.Fence.Outline()), 6, 3)
	}
	for _, zone := range job.NoFly {
		p.cutOut("no-fly zone", red, zone)
	}
}

// cutOut is an area that keeps its own colour over another.
func (p *panel) cutOut(label string, colour color.NRGBA, zone geom.Zone) {
	outline := xys(zone.Outline())
	p.Add(&plotter.Polygon{XYs: []plotter.XYs{outline}, Color: color.NRGBA{255, 255, 255, 200}})
	p.area(label, colour, outline)
}

func (p *panel) sites(job *planner.Job) {
	siteName, reachName := "site", "within its radius"
	switch job.Kind {
	case planner.Gather, planner.Corridor:
		siteName, reachName = "ground node", "radio range"
	case planner.Surveil:
		siteName, reachName = "", "region to watch"
	case planner.Survey:
		siteName, reachName = "", "area to cover"
	}
	var centres []geom.Point
	for _, site := range job.Sites {
		if zone := job.Reach(site); zone.RadiusM > 0 {
			p.area(reachName, green, xys(zone.Outline()))
		}
		for _, hole := range site.Holes {
			p.cutOut("left out", grey, hole)
		}
		if siteName != "" || site.RadiusM == 0 {
			centres = append(centres, site.Centre)
		}
		if len(job.Sites) <= maxLabels {
			p.label(site.ID, plotter.XY(site.Deepest()))
		}
	}
	radius := vg.Length(2.5)
	if len(job.Sites) > maxLabels {
		radius /= 2
	}
	p.dots(siteName, green, radius, draw.CircleGlyph{}, xys(centres))
}

// route is a line with its direction of travel.
func (p *panel) route(label string, colour color.NRGBA, line plotter.XYs) {
	const width = 1.3
	p.line("", colour, width, line)
	heads := arrows{line, colour}
	p.Add(heads)
	p.legend.add(label, &plotter.Line{LineStyle: draw.LineStyle{Color: colour, Width: width}}, heads)
}

// work marks where a route takes photographs, and where it holds.
func (p *panel) work(route planner.Route, colour color.NRGBA) {
	var holds []geom.Point
	for i, point := range route.Points {
		if point.PhotoM > 0 && i > 0 {
			p.line("camera on", translucent(colour), 6, xys([]geom.Point{route.Points[i-1].Point, point.Point}))
		}
		if point.HoldS > 0 {
			holds = append(holds, point.Point)
		}
	}
	p.dots("hold", colour, 4.5, holdGlyph{}, xys(holds))
}

// holdGlyph is a ring that is bolder than a route's line.
type holdGlyph struct{}

// DrawGlyph implements draw.GlyphDrawer.
func (holdGlyph) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	var ring vg.Path
	ring.Move(at.Add(vg.Point{X: style.Radius}))
	ring.Arc(at, style.Radius, 0, 2*math.Pi)
	ring.Close()
	c.SetLineStyle(draw.LineStyle{Color: style.Color, Width: 1.6})
	c.Stroke(ring)
}
