package plot

import (
	"bytes"
	"fmt"
	"image/color"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"petrel/internal/atomicfile"
)

// save stacks panels into one PNG or SVG, by the path's extension.
func save(path string, panels ...*Panel) error {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".svg":
		return atomicfile.Write(path, svg(figureWidth, panels))
	case ".png":
		canvas := vgimg.NewWith(vgimg.UseWH(figureWidth, heightOf(panels, figureWidth)), vgimg.UseDPI(figureDPI))
		return atomicfile.Write(path, render(vgimg.PngCanvas{Canvas: canvas}, panels))
	}
	return fmt.Errorf("%s: a plot must end in .png or .svg", path)
}

// Element stacks panels into an <svg> for a page. Every text in it is escaped.
func Element(panels ...*Panel) []byte {
	_, element, _ := bytes.Cut(svg(reportWidth, panels), []byte("<svg"))
	return append([]byte("<svg"), element...)
}

func svg(width vg.Length, panels []*Panel) []byte {
	data := render(vgsvg.New(width, heightOf(panels, width)), panels)
	// The font is not in the file, and a browser without it would fall back on one of other widths.
	const family = "font-family:Liberation Sans"
	return bytes.ReplaceAll(data, []byte(family+";"), []byte(family+",Arial,sans-serif;"))
}

func heightOf(panels []*Panel, width vg.Length) vg.Length {
	height := margin
	for _, p := range panels {
		plotHeight, legendHeight := p.heights(width)
		height += plotHeight + legendHeight
	}
	return height
}

func render(canvas vg.CanvasWriterTo, panels []*Panel) []byte {
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Path())
	stack(draw.Crop(page, margin, -2*margin, margin, 0), page.Size().X, panels)
	var out bytes.Buffer
	_, _ = canvas.WriteTo(&out) // A buffer takes every write.
	return out.Bytes()
}

// stack draws panels from the top down. Those that are no maps start at the same edge, so that they can be read against each other.
func stack(page draw.Canvas, width vg.Length, panels []*Panel) {
	var widestAxis vg.Length
	for _, p := range panels {
		if !p.square {
			widestAxis = max(widestAxis, p.axisWidth(page))
		}
	}
	for _, p := range panels {
		plotHeight, legendHeight := p.heights(width)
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
