package report

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"petrel/internal/plot"
	"petrel/planner"
	"petrel/planner/geom"
)

const (
	// manySites is how many a map can circle and name.
	manySites = 60
	// mostPoints bounds each kind of line or dot, so that a report stays small enough to send.
	mostPoints = 2000
)

// colours are those of the sites, by their standing.
var colours = [...]color.NRGBA{
	missed: plot.Red, begun: plot.Purple, served: plot.Green, unjudged: plot.Grey, elsewhere: {190, 190, 190, 255},
}

func (p *page) flightMap(f *flightRecords) {
	var route []geom.Point
	for _, point := range f.route().Points {
		route = append(route, point.Point)
	}
	flown := plot.Thin(f.track.places(), mostPoints)
	if len(route) == 0 && len(flown) == 0 {
		return
	}
	defer p.section("map", "Map")()
	noFly, fences := f.zones()
	box := f.extent(slices.Concat(route, slices.Concat(flown...)), slices.Concat(noFly, fences))
	m := plot.NewMap("", f.job())
	f.drawAreas(m, box)
	for _, outline := range outlinesNear(box, noFly) {
		m.CutOut("no-fly zone", plot.Red, outline)
	}
	for _, outline := range outlinesNear(box, fences) {
		m.Fence(outline)
	}
	for _, line := range plot.Thin([][]geom.Point{route}, mostPoints) {
		m.Route("planned route", plot.Orange, plot.XYs(line))
	}
	for _, line := range flown {
		m.Line("flown track", plot.Blue, 1, plot.XYs(line))
	}
	m.Dots("photograph", plot.Purple, 1.5, plot.Round, plot.XYs(plot.Spread(f.photos, mostPoints)))
	f.drawSites(m)
	m.Start(f.originName(), f.pad())
	if end, away := f.end(); away {
		label := "the end of the log"
		if f.landed() {
			label = "landed here"
		}
		m.Dots(label, plot.Red, 5, plot.Square, plot.XYs([]geom.Point{f.track.frame.Point(end)}))
	}
	m.Crop(box[0], box[1])
	p.figure("Map of the flight", m)
	p.mapNotes(f)
}

func (p *page) mapNotes(f *flightRecords) {
	if f.planned == nil && (f.result == nil || f.result.Ending != unplannedEnding) {
		p.aside("The flight's records do not hold its plan, so the route, sites and zones are not shown.")
	}
	if max(len(f.sites), len(f.photos)) > mostPoints {
		p.aside("With so many sites or photos, the map may mark only some of them.")
	}
	origin := f.track.frame.LatLon(f.pad())
	p.aside(fmt.Sprintf("Position of %s: %.6f, %.6f.", f.originName(), origin.Lat, origin.Lon))
}

// zones are the job's, a ground station's and the autopilot's own.
func (f *flightRecords) zones() (noFly, fences []geom.Zone) {
	a := f.planned
	if a == nil {
		return nil, nil
	}
	for _, fence := range slices.Concat(a.Fences, a.Inputs.Zones) {
		zone, list := fence.Zone(*f.track.frame), &noFly
		if fence.Inclusion {
			list = &fences
		}
		// The autopilot may still hold the job's zones from an earlier sortie.
		if !slices.ContainsFunc(*list, func(z geom.Zone) bool { return z.Centre.Dist(zone.Centre)+math.Abs(z.RadiusM-zone.RadiusM) < 0.1 }) {
			*list = append(*list, zone)
		}
	}
	if radiusM := a.Inputs.Limits.Fence.RadiusM; radiusM > 0 {
		fences = append(fences, geom.Zone{Centre: f.pad(), RadiusM: radiusM})
	}
	return noFly, fences
}

// extent is what the map must show: the flight, its sites, and the zones that would not make it small.
func (f *flightRecords) extent(points []geom.Point, zones []geom.Zone) (box [2]geom.Point) {
	points = append(points, f.pad())
	if end, away := f.end(); away {
		points = append(points, f.track.frame.Point(end))
	}
	for _, s := range f.sites {
		if s.reach != nil && s.standing != elsewhere {
			low, high := geom.Bounds(s.reach.Outline())
			points = append(points, low, high)
		}
	}
	low, high := geom.Bounds(points)
	const mostGrowth = 2.2
	mostM := mostGrowth * low.Dist(high)
	for _, zone := range zones {
		if wideLow, wideHigh := geom.Bounds(append(zone.Outline(), low, high)); wideLow.Dist(wideHigh) < mostM {
			low, high = wideLow, wideHigh
		}
	}
	return [2]geom.Point{low, high}
}

// outlinesNear leaves out the zones that cannot show on a map of a box.
func outlinesNear(box [2]geom.Point, zones []geom.Zone) (lines [][]geom.Point) {
	middle := box[0].Lerp(box[1], 0.5)
	for _, zone := range zones {
		// The map is wider than the box in one direction.
		if zone.Clearance(middle) < 1.5*box[0].Dist(box[1]) {
			lines = append(lines, zone.Outline())
		}
	}
	return plot.Thin(lines, mostPoints)
}

// drawAreas shows where each site is served from. A survey has nothing else to show its areas by.
func (f *flightRecords) drawAreas(m *plot.Panel, box [2]geom.Point) {
	isSurvey := f.job().Kind == planner.Survey
	if len(f.sites) > manySites && !isSurvey {
		return
	}
	var zones [elsewhere + 1][]geom.Zone
	for _, s := range f.sites {
		if s.reach != nil && s.reach.RadiusM > 0 {
			zones[s.standing] = append(zones[s.standing], *s.reach)
		}
	}
	for s, zones := range zones {
		label := ""
		if isSurvey {
			label = "area, " + f.word(standing(s))
		}
		for _, outline := range outlinesNear(box, zones) {
			m.Area(label, colours[s], plot.XYs(outline))
		}
	}
	var holes []geom.Zone
	for _, s := range f.job().Sites {
		holes = append(holes, s.Holes...)
	}
	for _, outline := range outlinesNear(box, holes) {
		m.CutOut("left out of the survey", plot.Grey, outline)
	}
}

// drawSites marks the sites, and names as many as have room, the missed first.
func (f *flightRecords) drawSites(m *plot.Panel) {
	var places [elsewhere + 1][]geom.Point
	for kind := range places {
		for _, s := range f.sites {
			if s.reach == nil || s.standing != standing(kind) {
				continue
			}
			places[kind] = append(places[kind], s.reach.Centre)
			if len(f.sites) <= manySites || s.standing == missed && len(places[missed]) <= manySites/4 {
				m.Label(s.id, s.reach.Deepest())
			}
		}
	}
	if f.job().Kind == planner.Survey {
		return
	}
	for _, s := range []standing{elsewhere, unjudged, served} {
		m.Dots("site, "+f.word(s), colours[s], 3, plot.Round, plot.XYs(plot.Spread(places[s], mostPoints)))
	}
	m.Dots("site, missed", colours[missed], 3.5, plot.Cross, plot.XYs(plot.Spread(places[missed], mostPoints)))
}
