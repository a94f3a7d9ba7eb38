package telemetry

import (
	"bytes"
	"fmt"
	"image/color"
	"math"
	"path/filepath"
	"strings"
	"unicode"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"petrel/internal/atomicfile"
	"petrel/internal/chart"
)

// Okabe and Ito's colours, which stay apart for colour-blind readers.
var (
	blue   = color.NRGBA{0, 114, 178, 255}
	orange = color.NRGBA{230, 159, 0, 255}
	green  = color.NRGBA{0, 158, 115, 255}
	red    = color.NRGBA{213, 94, 0, 255}
	purple = color.NRGBA{204, 121, 167, 255}
	grey   = color.NRGBA{110, 110, 110, 255}
)

func translucent(c color.NRGBA) color.NRGBA {
	c.A = 50
	return c
}

// A figure is narrow for its type, so that it can be read at 600 pixels wide.
const (
	figureWidth           = 6.5 * vg.Inch
	figureDPI             = 150
	textSize    vg.Length = 10
	margin      vg.Length = 6
)

// textStyle is centred on its point.
func textStyle(size vg.Length) text.Style {
	face := font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
	return text.Style{Color: color.Black, Font: face, XAlign: draw.XCenter, YAlign: draw.YCenter, Handler: plot.DefaultTextHandler}
}

// panel is one plot of a figure.
type panel struct {
	*plot.Plot
	height vg.Length
	// square gives both axes the same scale, as a map needs. The height then follows from what is drawn.
	square bool
	legend legend
	names  names
}

func newPanel(title, x, y string, height vg.Length) *panel {
	p := &panel{Plot: plot.New(), height: height}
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

// newStrip is a low panel, for one quantity along a route or a flight.
func newStrip(x, y string) *panel {
	const parts = 4
	p := newPanel("", x, y, 1.3*vg.Inch)
	if x != "" {
		p.height += textSize
	}
	p.Y.Tick.Marker = plot.TickerFunc(func(low, high float64) []plot.Tick { return plotTicks(chart.Ticks(low, high, parts)) })
	return p
}

// axisParts is how finely an axis is divided; gonum's own choice is often only two ticks.
const axisParts = 8

func roundTicks(low, high float64) []plot.Tick { return plotTicks(chart.Ticks(low, high, axisParts)) }

func timeTicks(lowS, highS float64) []plot.Tick {
	return plotTicks(chart.TimeTicks(lowS, highS, axisParts))
}

func plotTicks(ticks []chart.Tick) (out []plot.Tick) {
	for _, tick := range ticks {
		out = append(out, plot.Tick(tick))
	}
	return out
}

// line draws the points, broken wherever a value is NaN.
func (p *panel) line(label string, c color.Color, width vg.Length, points plotter.XYs, dashes ...vg.Length) {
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

func (p *panel) dots(label string, c color.Color, radius vg.Length, shape draw.GlyphDrawer, points plotter.XYs) {
	if len(points) > 0 {
		scatter := &plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: c, Radius: radius, Shape: shape}}
		p.Add(scatter)
		p.legend.add(label, scatter)
	}
}

func (p *panel) area(label string, c color.NRGBA, outline plotter.XYs) {
	polygon := &plotter.Polygon{XYs: []plotter.XYs{outline}, Color: translucent(c), LineStyle: draw.LineStyle{Color: c, Width: 0.6}}
	p.Add(polygon)
	p.legend.add(label, polygon)
}

func (p *panel) label(text string, at plotter.XY) {
	const longest = 28
	// A control character would make an SVG unreadable.
	printable := strings.Map(func(r rune) rune {
		if unicode.IsGraphic(r) {
			return r
		}
		return ' '
	}, text)
	p.names.texts = append(p.names.texts, chart.Shorten(printable, longest))
	p.names.points = append(p.names.points, at)
}

// fromZero makes the vertical axis hold zero, and leaves room above the highest point.
func (p *panel) fromZero() *panel {
	p.Y.Min, p.Y.Max = min(0, p.Y.Min), max(1, p.Y.Max*1.15)
	return p
}

// heights are those of the plot and of the legend under it.
func (p *panel) heights() (plotHeight, legendHeight vg.Length) {
	_, legendHeight = p.legend.layOut(figureWidth - 3*margin)
	if !p.square {
		return p.height, legendHeight
	}
	const leastShape, mostShape = 0.45, 0.8
	shape := (p.Y.Max - p.Y.Min) / (p.X.Max - p.X.Min)
	if !(shape > leastShape) {
		shape = leastShape
	}
	return figureWidth * vg.Length(min(shape, mostShape)), legendHeight
}

// axisWidth is what the vertical axis takes of a canvas.
func (p *panel) axisWidth(c draw.Canvas) vg.Length { return p.DataCanvas(c).Min.X - c.Min.X }

func (p *panel) draw(c draw.Canvas) {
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

// save stacks panels into one PNG or SVG, by the path's extension.
func save(path string, panels ...*panel) error {
	height := margin
	for _, p := range panels {
		plotHeight, legendHeight := p.heights()
		height += plotHeight + legendHeight
	}
	var canvas vg.CanvasWriterTo
	switch strings.ToLower(filepath.Ext(path)) {
	case ".png":
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(figureWidth, height), vgimg.UseDPI(figureDPI))}
	case ".svg":
		canvas = vgsvg.New(figureWidth, height)
	default:
		return fmt.Errorf("%s: a plot must end in .png or .svg", path)
	}
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Path())
	stack(draw.Crop(page, margin, -2*margin, margin, 0), panels)
	var out bytes.Buffer
	if _, err := canvas.WriteTo(&out); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	data := out.Bytes()
	if _, isSVG := canvas.(*vgsvg.Canvas); isSVG {
		// The font is not in the file, and a browser without it would fall back on one of other widths.
		data = bytes.ReplaceAll(data, []byte("font-family:Liberation Sans;"), []byte("font-family:Liberation Sans,Arial,sans-serif;"))
	}
	return atomicfile.Write(path, data)
}

// stack draws panels from the top down. Those that are no maps start at the same edge, so that they can be read against each other.
func stack(page draw.Canvas, panels []*panel) {
	var widestAxis vg.Length
	for _, p := range panels {
		if !p.square {
			widestAxis = max(widestAxis, p.axisWidth(page))
		}
	}
	for _, p := range panels {
		plotHeight, legendHeight := p.heights()
		var indent vg.Length
		if !p.square {
			indent = widestAxis - p.axisWidth(page)
		}
		p.draw(draw.Crop(page, indent, 0, page.Size().Y-plotHeight, -margin))
		page.Max.Y -= plotHeight
		p.legend.draw(page)
		page.Max.Y -= legendHeight
	}
}
