package plot

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"petrel/planner/geom"
	"petrel/planner/terrain"
)

// contours draws the ground over whatever part of it a map comes to show.
type contours struct{ ground *terrain.Ground }

// Plot implements plot.Plotter.
func (c contours) Plot(canvas draw.Canvas, p *plot.Plot) {
	const side = 120
	place := func(i int) geom.Point {
		return geom.Point{X: p.X.Min + (p.X.Max-p.X.Min)*float64(i%side)/(side-1), Y: p.Y.Min + (p.Y.Max-p.Y.Min)*float64(i/side)/(side-1)}
	}
	heightsM := slices.Repeat([]float64{math.NaN()}, side*side)
	lowM, highM := math.Inf(1), math.Inf(-1)
	for i := range heightsM {
		if aboveHomeM, known := c.ground.HeightM(place(i)); known {
			heightsM[i] = c.ground.HomeM() + aboveHomeM
			lowM = min(lowM, heightsM[i])
			highM = max(highM, heightsM[i])
		}
	}
	levels := roundTicks(lowM, highM)
	const leastReliefM = 2
	if highM-lowM < leastReliefM || len(levels) < 2 {
		return
	}
	var lines vg.Path
	x, y := p.Transforms(&canvas)
	everyM := (levels[1].Value - levels[0].Value) / 2
	for i := range side * (side - 1) {
		if i%side == side-1 {
			continue
		}
		corners := [4]int{i, i + 1, i + side + 1, i + side}
		for levelM := math.Ceil(lowM/everyM) * everyM; levelM < highM; levelM += everyM {
			var cuts []geom.Point
			for k, from := range corners {
				to := corners[(k+1)%len(corners)]
				if heightsM[from] < levelM && heightsM[to] >= levelM || heightsM[to] < levelM && heightsM[from] >= levelM {
					cuts = append(cuts, place(from).Lerp(place(to), (levelM-heightsM[from])/(heightsM[to]-heightsM[from])))
				}
			}
			for ; len(cuts) >= 2; cuts = cuts[2:] {
				lines.Move(vg.Point{X: x(cuts[0].X), Y: y(cuts[0].Y)})
				lines.Line(vg.Point{X: x(cuts[1].X), Y: y(cuts[1].Y)})
			}
		}
	}
	canvas.SetLineStyle(draw.LineStyle{Color: color.NRGBA{190, 160, 125, 255}, Width: 0.5})
	canvas.Stroke(lines)
	text := p.X.Tick.Label
	text.XAlign, text.YAlign = draw.XRight, draw.YBottom
	canvas.FillText(text, vg.Point{X: canvas.Max.X, Y: canvas.Min.Y + margin/2}, fmt.Sprintf("contours every %g m", everyM))
}
