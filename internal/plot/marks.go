package plot

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"petrel/planner/geom"
)

// onCanvas is where points fall, measured from the canvas's corner.
func onCanvas(c draw.Canvas, p *plot.Plot, points plotter.XYs) (places []geom.Point) {
	x, y := p.Transforms(&c)
	for _, at := range points {
		places = append(places, geom.Point{X: float64(x(at.X) - c.Min.X), Y: float64(y(at.Y) - c.Min.Y)})
	}
	return places
}

func offset(from vg.Point, by geom.Point) vg.Point {
	return from.Add(vg.Point{X: vg.Length(by.X), Y: vg.Length(by.Y)})
}

// arrows show which way a route is flown.
type arrows struct {
	route  plotter.XYs
	colour color.Color
}

// Plot implements plot.Plotter.
func (a arrows) Plot(c draw.Canvas, p *plot.Plot) {
	const everyPt = 85
	for _, mark := range arrowsAlong(onCanvas(c, p, a.route), everyPt) {
		a.head(&c, offset(c.Min, mark.At), mark.Toward)
	}
}

// Thumbnail implements plot.Thumbnailer.
func (a arrows) Thumbnail(c *draw.Canvas) { a.head(c, c.Center(), geom.Point{X: 1}) }

func (a arrows) head(c *draw.Canvas, at vg.Point, toward geom.Point) {
	var outline []vg.Point
	for _, corner := range []geom.Point{{X: 5.5}, {X: -4.5, Y: 4.2}, {X: -2}, {X: -4.5, Y: -4.2}} {
		outline = append(outline, offset(at, toward.Scale(corner.X).Add(toward.Left().Scale(corner.Y))))
	}
	c.FillPolygon(a.colour, outline)
}

// names are a panel's labels. Each stands beside its point, and one that finds no room is left out.
type names struct {
	points plotter.XYs
	texts  []string
	// lines are the panel's, which names keep off if they can.
	lines []plotter.XYs
}

// Plot implements plot.Plotter.
func (n names) Plot(c draw.Canvas, p *plot.Plot) {
	const markPt = 7
	style := textStyle(textSize - 1)
	room := labelRoom{Size: geom.Point{X: float64(c.Size().X), Y: float64(c.Size().Y)}}
	places := onCanvas(c, p, n.points)
	for _, at := range places {
		room.Reserve(at, geom.Point{X: markPt, Y: markPt})
	}
	for _, line := range n.lines {
		room.Avoid(onCanvas(c, p, line))
	}
	for i, text := range n.texts {
		size := geom.Point{X: float64(style.Width(text)) + 2, Y: float64(style.Font.Size) + 1}
		way, found := room.Place(places[i], size, markPt*0.7)
		if !found {
			continue
		}
		centre := offset(c.Min, places[i].Add(way))
		backing := vg.Rectangle{Min: offset(centre, size.Scale(-0.5)), Max: offset(centre, size.Scale(0.5))}
		c.SetColor(color.NRGBA{255, 255, 255, 190})
		c.Fill(backing.Path())
		c.FillText(style, centre, text)
	}
}

// The shapes of dots.
var (
	Round    = draw.CircleGlyph{}
	Cross    = crossGlyph{}
	Triangle = draw.PyramidGlyph{}
	Square   = draw.BoxGlyph{}
)

// crossGlyph is bold enough to be told from a dot without its colour.
type crossGlyph struct{}

// DrawGlyph implements draw.GlyphDrawer.
func (crossGlyph) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	r, line := style.Radius, draw.LineStyle{Color: style.Color, Width: 2}
	c.StrokeLine2(line, at.X-r, at.Y-r, at.X+r, at.Y+r)
	c.StrokeLine2(line, at.X-r, at.Y+r, at.X+r, at.Y-r)
}

// specks draws all its points with one path.
type specks struct{ *plotter.Scatter }

// Plot implements plot.Plotter.
func (s specks) Plot(c draw.Canvas, p *plot.Plot) {
	var path vg.Path
	for _, place := range onCanvas(c, p, s.XYs) {
		if at := offset(c.Min, place); c.Contains(at) {
			path.Move(at.Add(vg.Point{X: -s.Radius}))
			path.Line(at.Add(vg.Point{X: s.Radius}))
		}
	}
	c.SetLineStyle(draw.LineStyle{Color: s.Color, Width: 2 * s.Radius})
	c.Stroke(path)
}
