// Package plot draws every chart and map: for the command line as PNG or SVG files, and for the flight report.
package plot

import (
	"image/color"
	"math"
	"strings"
	"unicode"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"petrel/internal/units"
	"petrel/planner/geom"
)

// Okabe and Ito's colours, which stay apart for colour-blind readers.
var (
	Blue   = color.NRGBA{0, 114, 178, 255}
	Orange = color.NRGBA{230, 159, 0, 255}
	Green  = color.NRGBA{0, 158, 115, 255}
	Red    = color.NRGBA{213, 94, 0, 255}
	Purple = color.NRGBA{204, 121, 167, 255}
	Grey   = color.NRGBA{110, 110, 110, 255}
)

func translucent(c color.NRGBA) color.NRGBA {
	c.A = 50
	return c
}

// A figure is narrow for its type, so that it can be read at 600 pixels wide, and in a report on a phone.
const (
	figureWidth           = 6.5 * vg.Inch
	reportWidth           = 4.6 * vg.Inch
	figureDPI             = 150
	textSize    vg.Length = 10
	margin      vg.Length = 6
)

// textStyle is centred on its point.
func textStyle(size vg.Length) text.Style {
	face := font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
	return text.Style{Color: color.Black, Font: face, XAlign: draw.XCenter, YAlign: draw.YCenter, Handler: plot.DefaultTextHandler}
}

// Panel is one plot of a figure.
type Panel struct {
	*plot.Plot
	height vg.Length
	// square gives both axes the same scale, as a map needs. The height then follows from what is drawn.
	square bool
	legend legend
	names  names
}

func newPanel(title, x, y string, height vg.Length) *Panel {
	p := &Panel{Plot: plot.New(), height: height}
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = title, x, y
	p.Title.TextStyle.Font = textStyle(textSize + 2).Font
	p.Title.Padding = margin / 2
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font = textStyle(textSize).Font
		axis.Tick.Label.Font = textStyle(textSize - 1).Font
		axis.Tick.Length = 4
		axis.Padding = 0
	}
	p.X.Tick.Marker = plot.TickerFunc(roundTicks)
	p.Y.Tick.Marker = plot.TickerFunc(roundTicks)
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = color.Gray{235}, color.Gray{235}
	p.Add(grid)
	return p
}

// NewStrip is a low panel, for one quantity along a route or a flight.
func NewStrip(x, y string) *Panel {
	const parts = 4
	p := newPanel("", x, y, 1.3*vg.Inch)
	if x != "" {
		p.height += textSize
	}
	p.Y.Tick.Marker = plot.TickerFunc(func(low, high float64) []plot.Tick { return evenTicks(low, high, parts) })
	return p
}

// axisParts is how finely an axis is divided; gonum's own choice is often only two ticks.
const axisParts = 8

func roundTicks(low, high float64) []plot.Tick { return evenTicks(low, high, axisParts) }

func timeTicks(lowS, highS float64) []plot.Tick { return secondsTicks(lowS, highS, axisParts) }

// Line draws the points, broken wherever a value is NaN.
func (p *Panel) Line(label string, c color.Color, width vg.Length, points plotter.XYs, dashes ...vg.Length) {
	style, start := draw.LineStyle{Color: c, Width: width, Dashes: dashes}, 0
	for i := 0; i <= len(points); i++ {
		if i < len(points) && !math.IsNaN(points[i].X+points[i].Y) {
			continue
		}
		if i > start {
			line := &plotter.Line{XYs: points[start:i], LineStyle: style}
			p.Add(line)
			p.names.lines = append(p.names.lines, line.XYs)
			p.legend.add(label, line)
		}
		start = i + 1
	}
}

// Dots marks the points. Very many become small squares, which hide less and keep an SVG short.
func (p *Panel) Dots(label string, c color.Color, radius vg.Length, shape draw.GlyphDrawer, points plotter.XYs) {
	const mostGlyphs = 150
	if len(points) == 0 {
		return
	}
	scatter := &plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: c, Radius: radius, Shape: shape}}
	if len(points) > mostGlyphs && p.square {
		scatter.Shape = draw.BoxGlyph{}
		scatter.Radius = min(radius, 1.3)
		p.Add(specks{scatter})
	} else {
		p.Add(scatter)
	}
	p.legend.add(label, scatter)
}

// Area fills an outline.
func (p *Panel) Area(label string, c color.NRGBA, outline plotter.XYs) {
	polygon := &plotter.Polygon{XYs: []plotter.XYs{outline}, Color: translucent(c), LineStyle: draw.LineStyle{Color: c, Width: 0.6}}
	p.Add(polygon)
	p.legend.add(label, polygon)
}

// Label names a point, if there is room.
func (p *Panel) Label(text string, at geom.Point) {
	const longest = 28
	// A control character would make an SVG unreadable.
	printable := strings.Map(func(r rune) rune {
		if unicode.IsGraphic(r) {
			return r
		}
		return ' '
	}, text)
	p.names.texts = append(p.names.texts, units.Shorten(printable, longest))
	p.names.points = append(p.names.points, plotter.XY(at))
}

// FromZero makes the vertical axis hold zero, and leaves room above the highest point.
func (p *Panel) FromZero() *Panel {
	p.Y.Min, p.Y.Max = min(0, p.Y.Min), max(1, p.Y.Max*1.15)
	return p
}

// OverTime makes the horizontal axis run from 0 to so many seconds.
func (p *Panel) OverTime(seconds float64) *Panel {
	p.X.Min, p.X.Max = 0, max(1, seconds)
	p.X.Tick.Marker = plot.TickerFunc(timeTicks)
	return p
}

// heights are those of the plot and of the legend under it.
func (p *Panel) heights(width vg.Length) (plotHeight, legendHeight vg.Length) {
	_, legendHeight = p.legend.layOut(width - 3*margin)
	if !p.square {
		return p.height, legendHeight
	}
	const leastShape, mostShape = 0.45, 0.8
	shape := (p.Y.Max - p.Y.Min) / (p.X.Max - p.X.Min)
	if !(shape > leastShape) {
		shape = leastShape
	}
	return width * vg.Length(min(shape, mostShape)), legendHeight
}

// axisWidth is what the vertical axis takes of a canvas.
func (p *Panel) axisWidth(c draw.Canvas) vg.Length { return p.DataCanvas(c).Min.X - c.Min.X }

func (p *Panel) draw(c draw.Canvas) {
	if p.square {
		const spare, leastMPerPt = 1.12, 0.05
		size := p.DataCanvas(c).Size()
		scale := spare * max((p.X.Max-p.X.Min)/float64(size.X), (p.Y.Max-p.Y.Min)/float64(size.Y), leastMPerPt)
		for axis, length := range map[*plot.Axis]vg.Length{&p.X: size.X, &p.Y: size.Y} {
			middle, half := (axis.Min+axis.Max)/2, scale*float64(length)/2
			axis.Min, axis.Max = middle-half, middle+half
		}
	}
	p.Add(p.names)
	p.Draw(c)
}
