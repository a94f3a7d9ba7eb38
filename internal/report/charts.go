package report

import (
	"math"
	"slices"

	"petrel/energy"
	"petrel/internal/chart"
	"petrel/planner/geom"
)

// series is a line of a chart, in the axes' own units.
type series struct {
	class markup
	lines [][]geom.Point
}

func (p *page) charts(f *flight) {
	defer p.section("charts", "Height, speed and power")()
	t := &f.track
	switch {
	case t.logs == 0:
		p.paragraph("The flight's log is not there (old ones are deleted to make room), so its track, height, speed and power cannot be shown.")
		return
	case t.durationS() == 0:
		p.paragraph("The log holds nothing of the flight itself.")
		return
	}
	over := func(class markup, value func(moment) float64) series {
		return series{class, t.lines(func(m moment) geom.Point { return geom.Point{X: m.timeS, Y: value(m)} })}
	}
	const parts = 6
	ticks := chart.TimeTicks(0, t.durationS(), parts)
	title, heights := "Height above home (m)", []series{over("flown", func(m moment) float64 { return m.altM })}
	if terrain := f.job().Terrain; terrain != nil {
		title += ", with the ground in brown"
		heights = append(heights, over("ground", func(m moment) float64 {
			if groundM, known := terrain.Ground.HeightM(m.at); known {
				return groundM
			}
			return math.NaN()
		}))
	}
	p.chart(title, t.durationS(), ticks, heights...)
	p.chart("Ground speed (m/s)", t.durationS(), ticks, over("flown", func(m moment) float64 { return m.speedMps }))
	p.chart("Power (W)", t.durationS(), ticks, over("flown", func(m moment) float64 { return m.powerW }))
	if t.joinedAloft {
		p.aside("Times count from the start of the log.")
	} else {
		p.aside("Times count from the arming.")
	}
}

func (p *page) powerCurve(m *energy.Model) {
	const steps, parts = 60, 7
	var curve []geom.Point
	for i := range steps + 1 {
		mps := m.Motion.TopSpeedMps * float64(i) / steps
		curve = append(curve, geom.Point{X: mps, Y: m.LevelW(mps)})
	}
	p.chart("Power in level flight (W), by airspeed (m/s)", m.Motion.TopSpeedMps, chart.Ticks(0, m.Motion.TopSpeedMps, parts), series{"flown", [][]geom.Point{curve}})
}

// chart draws series from zero to an end, on a vertical axis that holds zero.
func (p *page) chart(title string, end float64, ticks []chart.Tick, all ...series) {
	const heightUnits, parts, mostPoints, headroom = 300, 4, 1500, 1.08
	p.write(`<figure class="chart"><figcaption>%s</figcaption>`, title)
	defer p.write(`</figure>`)
	if len(all[0].lines) == 0 {
		p.aside("This was not measured.")
		return
	}
	low, high := 0.0, 1.0
	for _, s := range all {
		for _, point := range slices.Concat(s.lines...) {
			low = min(low, point.Y)
			high = max(high, point.Y*headroom)
		}
	}
	down := func(value float64) float64 { return (high - value) / (high - low) }
	p.write(`<svg role="img" aria-label="%s">`, title)
	for _, tick := range chart.Ticks(low, high, parts) {
		p.write(`<line class="grid" x2="100%%" y1="%.1[1]f%%" y2="%.1[1]f%%"/><text class="y" x="-6" y="%.1[1]f%%" dy="4">%[2]s</text>`, 100*down(tick.Value), tick.Label)
	}
	for _, tick := range ticks {
		p.write(`<line class="grid" y2="100%%" x1="%.1[1]f%%" x2="%.1[1]f%%"/><text x="%.1[1]f%%" y="100%%" dy="16">%[2]s</text>`, 100*tick.Value/end, tick.Label)
	}
	p.write(`<svg viewBox="0 0 %d %d" preserveAspectRatio="none">`, pictureUnits, heightUnits)
	for _, s := range all {
		scaled := transformed(s.lines, func(at geom.Point) geom.Point {
			return geom.Point{X: pictureUnits * at.X / end, Y: heightUnits * down(at.Y)}
		})
		p.write(`<path class="%s" d="%s"/>`, s.class, pathData(scaled, mostPoints))
	}
	p.write(`</svg></svg>`)
}

func transformed(lines [][]geom.Point, move func(geom.Point) geom.Point) [][]geom.Point {
	moved := make([][]geom.Point, len(lines))
	for i, line := range lines {
		for _, point := range line {
			moved[i] = append(moved[i], move(point))
		}
	}
	return moved
}
