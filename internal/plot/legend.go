package plot

import (
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	legendRow   vg.Length = 15
	legendMark  vg.Length = 17
	legendSpace vg.Length = 4
)

// legend stands in rows under its panel, where it hides nothing.
type legend []legendEntry

type legendEntry struct {
	label string
	marks []plot.Thumbnailer
}

// add passes over an empty label, and one that is there already.
func (l *legend) add(label string, marks ...plot.Thumbnailer) {
	if label != "" && !slices.ContainsFunc(*l, func(e legendEntry) bool { return e.label == label }) {
		*l = append(*l, legendEntry{label, marks})
	}
}

// layOut gives the top left corner of each entry, right of and below the legend's own, and the whole height.
func (l legend) layOut(width vg.Length) (corners []vg.Point, height vg.Length) {
	var next vg.Point
	for _, entry := range l {
		length := legendMark + legendSpace + textStyle(textSize).Width(entry.label)
		if next.X > 0 && next.X+length > width {
			next = vg.Point{Y: next.Y + legendRow}
		}
		corners = append(corners, next)
		next.X += length + 2.5*legendSpace
		height = next.Y + legendRow + legendSpace
	}
	return corners, height
}

func (l legend) draw(c draw.Canvas) {
	style := textStyle(textSize)
	style.XAlign = draw.XLeft
	corners, _ := l.layOut(c.Size().X)
	for i, entry := range l {
		middle := vg.Point{X: c.Min.X + corners[i].X, Y: c.Max.Y - legendSpace - corners[i].Y - legendRow/2}
		box := vg.Rectangle{Min: middle.Add(vg.Point{Y: -legendSpace}), Max: middle.Add(vg.Point{X: legendMark, Y: legendSpace})}
		for _, mark := range entry.marks {
			mark.Thumbnail(&draw.Canvas{Canvas: c.Canvas, Rectangle: box})
		}
		c.FillText(style, middle.Add(vg.Point{X: legendMark + legendSpace}), entry.label)
	}
}
