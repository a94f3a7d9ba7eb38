package plot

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

// XYs are points as the panels take them.
func XYs(points []geom.Point) plotter.XYs {
	out := make(plotter.XYs, len(points))
	for i, p := range points {
		out[i] = plotter.XY(p)
	}
	return out
}

// routeColours leave green to the sites and red to the zones.
var routeColours = []color.NRGBA{Blue, Orange, Purple, {70, 70, 70, 255}, {86, 180, 233, 255}, {120, 70, 20, 255}}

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

// NewMap is an empty map over a job's ground. job may be nil.
func NewMap(title string, job *planner.Job) *Panel {
	p := newPanel(title, "east of home (m)", "north of home (m)", 0)
	p.square = true
	if job != nil && job.Terrain != nil {
		p.Add(contours{job.Terrain.Ground})
	}
	return p
}

// Crop shows a rectangle, rather than all that has been drawn.
func (p *Panel) Crop(low, high geom.Point) {
	p.X.Min, p.X.Max = low.X, high.X
	p.Y.Min, p.Y.Max = low.Y, high.Y
}

// mapPanel draws a plan's zones and routes. plan may be nil.
func mapPanel(title string, plan *planner.Plan) *Panel {
	if plan == nil {
		return NewMap(title, nil)
	}
	p := NewMap(title, plan.Job)
	if job := plan.Job; job != nil {
		p.sites(job)
		if job.Fence != nil {
			p.Fence(job.Fence.Outline())
		}
		for _, zone := range job.NoFly {
			p.CutOut("no-fly zone", Red, zone.Outline())
		}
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
		p.Route(label, routeColour(i), XYs(line))
	}
	if len(plan.Routes) > mostListed {
		p.legend.add(fmt.Sprintf("and %d more", len(plan.Routes)-mostListed))
	}
	for i, route := range plan.Routes {
		p.work(route, routeColour(i))
	}
	p.Start("home", geom.Point{})
	return p
}

// Fence draws an outline to stay inside.
func (p *Panel) Fence(outline []geom.Point) { p.Line("fence", Red, 1.2, XYs(outline), 6, 3) }

// Start marks where a flight begins.
func (p *Panel) Start(label string, at geom.Point) {
	p.Dots(label, color.Black, 5.5, Triangle, plotter.XYs{plotter.XY(at)})
}

// CutOut is an area that keeps its own colour over another.
func (p *Panel) CutOut(label string, colour color.NRGBA, ring []geom.Point) {
	outline := XYs(ring)
	p.Add(&plotter.Polygon{XYs: []plotter.XYs{outline}, Color: color.NRGBA{255, 255, 255, 200}})
	p.Area(label, colour, outline)
}

func (p *Panel) sites(job *planner.Job) {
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
			p.Area(reachName, Green, XYs(zone.Outline()))
		}
		for _, hole := range site.Holes {
			p.CutOut("left out", Grey, hole.Outline())
		}
		if siteName != "" || site.RadiusM == 0 {
			centres = append(centres, site.Centre)
		}
		if len(job.Sites) <= maxLabels {
			p.Label(site.ID, site.Deepest())
		}
	}
	radius := vg.Length(2.5)
	if len(job.Sites) > maxLabels {
		radius /= 2
	}
	p.Dots(siteName, Green, radius, Round, XYs(centres))
}

// Route is a line with its direction of travel.
func (p *Panel) Route(label string, colour color.NRGBA, line plotter.XYs) {
	const width = 1.3
	p.Line("", colour, width, line)
	heads := arrows{line, colour}
	p.Add(heads)
	p.legend.add(label, &plotter.Line{LineStyle: draw.LineStyle{Color: colour, Width: width}}, heads)
}

// work marks where a route takes photographs, and where it holds.
func (p *Panel) work(route planner.Route, colour color.NRGBA) {
	var holds []geom.Point
	for i, point := range route.Points {
		if point.PhotoM > 0 && i > 0 {
			p.Line("camera on", translucent(colour), 6, XYs([]geom.Point{route.Points[i-1].Point, point.Point}))
		}
		if point.HoldS > 0 {
			holds = append(holds, point.Point)
		}
	}
	p.Dots("hold", colour, 4.5, holdGlyph{}, XYs(holds))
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
