package telemetry

import (
	"bytes"
	"fmt"
	"image/color"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"petrel/internal/atomicfile"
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

const figureWidth = 9 * vg.Inch

// panel is one plot of a figure.
type panel struct {
	*plot.Plot
	height vg.Length
	// square gives both axes the same scale, as a map needs.
	square bool
}

func newPanel(title, x, y string, height vg.Length) *panel {
	p := &panel{Plot: plot.New(), height: height}
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = title, x, y
	p.Legend.Top, p.X.Tick.Marker, p.Y.Tick.Marker = true, plot.TickerFunc(roundTicks), plot.TickerFunc(roundTicks)
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = color.Gray{235}, color.Gray{235}
	p.Add(grid)
	return p
}

// roundTicks labels every multiple of 1, 2 or 5 times a power of ten; gonum's own choice is often only two.
func roundTicks(low, high float64) (ticks []plot.Tick) {
	const about = 8
	if !(high > low) {
		return nil
	}
	step := math.Pow(10, math.Floor(math.Log10((high-low)/about)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step > about {
			step *= factor
		}
	}
	for i := math.Ceil(low / step); i*step <= high && len(ticks) <= 2*about; i++ {
		ticks = append(ticks, plot.Tick{Value: i * step, Label: strconv.FormatFloat(math.Copysign(0, 1)+i*step, 'g', 8, 64)})
	}
	return ticks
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
			if p.Add(line); label != "" {
				p.Legend.Add(label, line)
			}
			label = ""
		}
		start = i + 1
	}
}

func (p *panel) dots(label string, c color.Color, radius vg.Length, shape draw.GlyphDrawer, points plotter.XYs) {
	if len(points) > 0 {
		scatter := &plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: c, Radius: radius, Shape: shape}}
		if p.Add(scatter); label != "" {
			p.Legend.Add(label, scatter)
		}
	}
}

func (p *panel) area(c color.NRGBA, outline plotter.XYs) {
	p.Add(&plotter.Polygon{XYs: []plotter.XYs{outline}, Color: translucent(c), LineStyle: draw.LineStyle{Color: c, Width: 0.5}})
}

func (p *panel) label(text string, at plotter.XY) {
	const longest = 28
	if runes := []rune(text); len(runes) > longest {
		text = string(runes[:longest]) + "…"
	}
	if labels, err := plotter.NewLabels(plotter.XYLabels{XYs: plotter.XYs{at}, Labels: []string{text}}); err == nil {
		labels.TextStyle[0].Font.Size, labels.TextStyle[0].XAlign, labels.Offset.Y = 8, draw.XCenter, 3
		p.Add(labels)
	}
}

// fromZero starts the vertical axis at zero and leaves room for the legend.
func (p *panel) fromZero() *panel {
	p.Y.Min, p.Y.Max = min(0, p.Y.Min), max(1, p.Y.Max*1.3)
	return p
}

func (p *panel) draw(c draw.Canvas) {
	if p.square {
		const legendShare = 0.1
		size := p.DataCanvas(c).Size()
		scale := 1.06 * max((p.X.Max-p.X.Min)/float64(size.X), (p.Y.Max-p.Y.Min)/float64(size.Y), 1e-3)
		for axis, length := range map[*plot.Axis]vg.Length{&p.X: size.X, &p.Y: size.Y} {
			middle, half := (axis.Min+axis.Max)/2, scale*float64(length)/2
			axis.Min, axis.Max = middle-half, middle+half
		}
		// The legend gets the corner's room to itself.
		p.X.Max += (p.X.Max - p.X.Min) * legendShare
		p.Y.Min, p.Y.Max = p.Y.Min-(p.Y.Max-p.Y.Min)*legendShare/2, p.Y.Max+(p.Y.Max-p.Y.Min)*legendShare/2
	}
	p.Draw(c)
}

// save stacks panels into one PNG or SVG, by the path's extension.
func save(path string, panels ...*panel) error {
	const margin = 8
	var height vg.Length
	for _, p := range panels {
		height += p.height
	}
	var canvas vg.CanvasWriterTo
	switch strings.ToLower(filepath.Ext(path)) {
	case ".png":
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(figureWidth, height), vgimg.UseDPI(110))}
	case ".svg":
		canvas = vgsvg.New(figureWidth, height)
	default:
		return fmt.Errorf("%s: a plot must end in .png or .svg", path)
	}
	page, above := draw.New(canvas), vg.Length(0)
	page.SetColor(color.White)
	page.Fill(page.Path())
	for _, p := range panels {
		p.draw(draw.Crop(page, margin, -margin, height-above-p.height+margin, -above-margin))
		above += p.height
	}
	var out bytes.Buffer
	if _, err := canvas.WriteTo(&out); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return atomicfile.Write(path, out.Bytes())
}
