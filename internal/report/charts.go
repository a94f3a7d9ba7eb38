package report

import (
	"image/color"
	"math"

	"petrel/internal/plot"
	"petrel/planner/geom"
)

// figure adds panels, drawn as the command line draws them.
func (p *page) figure(name string, panels ...*plot.Panel) {
	p.write(`<figure role="img" aria-label="%s">%s</figure>`, name, markup(plot.Element(panels...)))
}

func (p *page) charts(f *flightRecords) {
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
	var panels []*plot.Panel
	strip := func(quantity, unit string, value func(moment) float64) *plot.Panel {
		panel := plot.NewStrip("", quantity+" ("+unit+")")
		if t.draw(panel, "", plot.Blue, value) {
			panels = append(panels, panel)
		} else {
			p.aside("The " + quantity + " was not measured.")
		}
		return panel
	}
	height := strip("height", "m", func(m moment) float64 { return m.altM })
	if terrain := f.job().Terrain; terrain != nil {
		t.draw(height, "the ground", plot.Grey, func(m moment) float64 {
			if groundM, known := terrain.Ground.HeightM(m.at); known {
				return groundM
			}
			return math.NaN()
		})
	}
	strip("speed", "m/s", func(m moment) float64 { return m.speedMps })
	strip("power", "W", func(m moment) float64 { return m.powerW })
	for _, panel := range panels {
		panel.FromZero().OverTime(t.durationS())
	}
	p.figure("Height above home, ground speed and power", panels...)
	if t.joinedAloft {
		p.aside("Times count from the start of the log.")
	} else {
		p.aside("Times count from the arming.")
	}
}

// draw adds a quantity over time to a panel. It is false if the log has none of it.
func (t *track) draw(panel *plot.Panel, label string, colour color.NRGBA, value func(moment) float64) bool {
	const mostPoints = 1000
	lines := plot.Thin(t.lines(func(m moment) geom.Point { return geom.Point{X: m.timeS, Y: value(m)} }), mostPoints)
	for _, line := range lines {
		panel.Line(label, colour, 1.2, plot.XYs(line))
	}
	return len(lines) > 0
}
