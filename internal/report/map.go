package report

import (
	"cmp"
	"encoding/base64"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"petrel/internal/basemap"
	"petrel/internal/chart"
	"petrel/internal/units"
	"petrel/planner"
	"petrel/planner/geom"
)

// Names are laid out for a map this wide, in pixels. On a wider one they only stand further apart.
const phoneMapPx = 350

// manySites is how many a map can mark boldly and name, and mostDots how many of one kind it marks at all.
const (
	manySites = 60
	mostDots  = 3000
)

// The marks that stand on the map and in its legend, about their own centre.
const (
	arrowMark  markup = `<path class="arrow" d="M7 0L-6 6L-3 0L-6-6Z"/>`
	homeMark   markup = `<path class="home" d="M0-9L8-1H6V7H-6V-1H-8Z"/>`
	endMark    markup = `<path class="end" d="M0-9L9 0L0 9L-9 0Z"/>`
	missedMark markup = `<path class="cross" d="M-5-5L5 5M-5 5L5-5"/>`
	lineKey    markup = `<path class="%s" d="M-13 0H13"/>`
	areaKey    markup = `<path class="%s" d="M-11-6H11V6H-11Z"/>`
	dotKey     markup = `<path class="%s" d="M0 0l0 0"/>`
)

// mapView is a map being drawn.
type mapView struct {
	*page
	// northWest is in metres from home, and size in the picture's units.
	northWest, size geom.Point
	unitsPerM       float64
	labels          chart.Labels
	// legend gains an entry with each thing that is drawn.
	legend page
}

func (p *page) flightMap(f *flight) {
	var route []geom.Point
	for _, point := range f.route().Points {
		route = append(route, point.Point)
	}
	flown := f.track.places()
	if len(route) == 0 && len(flown) == 0 {
		return
	}
	defer p.section("map", "Map")()
	noFly, fences := f.zones()
	v := newMapView(p, f.extent(slices.Concat(route, slices.Concat(flown...)), slices.Concat(noFly, fences)))
	p.write(`<svg class="map" style="aspect-ratio:%.0f/%.0f" role="img" aria-label="Map of the flight">`, v.size.X, v.size.Y)
	p.write(`<svg viewBox="0 0 %.0f %.0f">`, v.size.X, v.size.Y)
	v.relief(f)
	v.siteZones(f)
	v.draw("no-fly", "no-fly zone", areaKey, outlines(noFly), 2500)
	v.draw("fence", "fence", lineKey, outlines(fences), 1000)
	if len(route) > 0 {
		v.draw("plan", "planned route", lineKey+arrowMark, [][]geom.Point{route}, 4000)
	}
	v.draw("flown", "flown track", lineKey, flown, 4000)
	v.draw("photo", "photograph", dotKey, dots(f.photos), mostDots)
	v.siteDots(f)
	p.write(`</svg>`)
	if len(route) == 0 {
		v.arrows("flown", slices.MaxFunc(flown, func(a, b []geom.Point) int { return len(a) - len(b) }))
	}
	v.arrows("plan", route)
	v.labels.Avoid(transformed([][]geom.Point{route}, v.pixel)[0])
	v.compassAndScale()
	v.ends(f)
	v.siteNames(f)
	p.write(`</svg><ul class="legend">%s</ul>`, markup(v.legend.String()))
	if f.assignment == nil && (f.result == nil || f.result.Ending != unplannedEnding) {
		p.aside("The flight's records do not hold its plan, so the route, sites and zones are not shown.")
	}
	if max(len(f.sites), len(f.photos)) > mostDots {
		p.aside("With so many sites or photographs, the map may mark only some of them.")
	}
	origin := f.track.frame.LatLon(f.pad())
	p.aside(fmt.Sprintf("Position of %s: %.6f, %.6f.", f.originName(), origin.Lat, origin.Lon))
}

// zones are the job's, a ground station's and the autopilot's own.
func (f *flight) zones() (noFly, fences []geom.Zone) {
	a := f.assignment
	if a == nil {
		return nil, nil
	}
	for _, fence := range slices.Concat(a.Fences, a.Recipe.Zones) {
		zone, list := fence.Zone(*f.track.frame), &noFly
		if fence.Inclusion {
			list = &fences
		}
		// The autopilot may still hold the job's zones from an earlier sortie.
		if !slices.ContainsFunc(*list, func(z geom.Zone) bool { return z.Centre.Dist(zone.Centre)+math.Abs(z.RadiusM-zone.RadiusM) < 0.1 }) {
			*list = append(*list, zone)
		}
	}
	if radiusM := a.Recipe.Limits.Fence.RadiusM; radiusM > 0 {
		fences = append(fences, geom.Zone{Centre: f.pad(), RadiusM: radiusM})
	}
	return noFly, fences
}

// extent is what the map must show: the flight, its sites, and the zones that would not make it small.
func (f *flight) extent(points []geom.Point, zones []geom.Zone) (box [2]geom.Point) {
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

func newMapView(p *page, box [2]geom.Point) *mapView {
	// The margins are shares of the width. They hold names, and at the foot the scale bar.
	const leastM, margin, foot, leastShape, mostShape = 40, 0.07, 0.07, 0.6, 1.1
	span := box[1].Sub(box[0])
	widthM := max(leastM, span.X/(1-2*margin), span.Y/(mostShape-2*margin-foot))
	heightM := max(leastShape*widthM, span.Y+(2*margin+foot)*widthM)
	v := &mapView{page: p, unitsPerM: pictureUnits / widthM}
	v.northWest = box[0].Lerp(box[1], 0.5).Add(geom.Point{X: -widthM / 2, Y: (heightM - foot*widthM) / 2})
	v.size = geom.Point{X: pictureUnits, Y: math.Round(heightM * v.unitsPerM)}
	v.labels.Size = v.size.Scale(float64(phoneMapPx) / pictureUnits)
	return v
}

// place turns metres from home into the picture's units, which count down from the top.
func (v *mapView) place(at geom.Point) geom.Point {
	return geom.Point{X: at.X - v.northWest.X, Y: v.northWest.Y - at.Y}.Scale(v.unitsPerM)
}

func (v *mapView) pixel(at geom.Point) geom.Point {
	return v.place(at).Scale(float64(phoneMapPx) / pictureUnits)
}

// shows reports whether any of a line lies on the map.
func (v *mapView) shows(line []geom.Point) bool {
	frame := geom.Polygon([]geom.Point{{}, {X: v.size.X}, v.size, {Y: v.size.Y}})
	for i, at := range line {
		if frame.Contains(v.place(at)) || i > 0 && frame.EdgeDist(v.place(line[i-1]), v.place(at)) <= 0 {
			return true
		}
	}
	return false
}

// draw adds lines of one class, in about so many points at most. With a name they get an entry in the legend.
func (v *mapView) draw(class markup, name string, key markup, lines [][]geom.Point, mostPoints int) {
	lines = slices.DeleteFunc(slices.Clone(lines), func(line []geom.Point) bool { return !v.shows(line) })
	if len(lines) == 0 {
		return
	}
	v.write(`<path class="%s" d="%s"/>`, class, pathData(transformed(lines, v.place), mostPoints))
	if name != "" {
		v.explain(markup(fmt.Sprintf(string(key), class)), name)
	}
}

func (v *mapView) explain(mark markup, name string) {
	v.legend.write(`<li><svg viewBox="-15 -10 30 20" aria-hidden="true">%s</svg>%s</li>`, mark, name)
}

// at opens an SVG whose origin is a place on the map, and whose unit is the pixel.
func (v *mapView) at(place geom.Point) markup {
	p := v.place(place)
	return markup(fmt.Sprintf(`<svg class="at" x="%.2f%%" y="%.2f%%">`, 100*p.X/v.size.X, 100*p.Y/v.size.Y))
}

func outlines(zones []geom.Zone) (lines [][]geom.Point) {
	for _, zone := range zones {
		lines = append(lines, zone.Outline())
	}
	return lines
}

func dots(points []geom.Point) (lines [][]geom.Point) {
	return slices.Collect(slices.Chunk(points, 1))
}

func (v *mapView) siteZones(f *flight) {
	// So many circles would hide the route. A survey has nothing else to show its areas by.
	if len(f.sites) > manySites && f.job().Kind != planner.Survey {
		return
	}
	var zones [elsewhere + 1][]geom.Zone
	for _, s := range f.sites {
		const leastUnits = 12
		if s.reach != nil && s.reach.RadiusM*v.unitsPerM > leastUnits {
			zones[s.standing] = append(zones[s.standing], *s.reach)
		}
	}
	for s, zones := range zones {
		name := ""
		if f.job().Kind == planner.Survey {
			name = "area, " + f.word(standing(s))
		}
		v.draw("reach "+standing(s).class(), name, areaKey, outlines(zones), 1500)
	}
	var holes []geom.Zone
	for _, s := range f.job().Sites {
		holes = append(holes, s.Holes...)
	}
	v.draw("hole", "left out of the survey", areaKey, outlines(holes), 1000)
}

func (v *mapView) siteDots(f *flight) {
	if f.job().Kind == planner.Survey {
		return
	}
	var centres [elsewhere + 1][]geom.Point
	for _, s := range f.sites {
		if s.reach != nil {
			centres[s.standing] = append(centres[s.standing], s.reach.Centre)
		}
	}
	class := markup("dot ")
	if len(f.sites) > manySites {
		class = "dot small "
	}
	for _, s := range []standing{elsewhere, unjudged, served} {
		v.draw(class+s.class(), "site, "+f.word(s), dotKey, dots(centres[s]), mostDots)
	}
	if len(centres[missed]) > manySites {
		v.draw(class+missed.class(), "site, missed", dotKey, dots(centres[missed]), mostDots)
	}
}

// siteNames names as many sites as have room, the missed first. A few missed ones get a cross, which needs no colour.
func (v *mapView) siteNames(f *flight) {
	const longest, linePx, markPx = 20, 15, 10
	sites := slices.DeleteFunc(slices.Clone(f.sites), func(s site) bool { return s.reach == nil || !v.shows([]geom.Point{s.reach.Centre}) })
	slices.SortStableFunc(sites, func(a, b site) int { return cmp.Compare(a.standing, b.standing) })
	notMissed := slices.IndexFunc(append(sites, site{standing: served}), func(s site) bool { return s.standing != missed })
	if notMissed > 0 && notMissed <= manySites && f.job().Kind != planner.Survey {
		for _, s := range sites[:notMissed] {
			v.write(`%s%s</svg>`, v.at(s.reach.Centre), missedMark)
		}
		v.explain(missedMark, "site, missed")
	}
	if len(sites) > manySites {
		sites = sites[:min(notMissed, manySites/4)]
	}
	for _, s := range sites {
		v.labels.Reserve(v.pixel(s.reach.Centre), geom.Point{X: markPx, Y: markPx})
	}
	for _, s := range sites {
		name, at := chart.Shorten(s.id, longest), s.reach.Centre
		if len(s.reach.Ring) > 0 && f.job().Kind == planner.Survey {
			at = s.reach.Deepest()
		}
		offset, found := v.labels.Place(v.pixel(at), geom.Point{X: widthPx(name), Y: linePx}, markPx*0.6)
		if found {
			v.write(`%s<text x="%.0f" y="%.0f" dy="4">%s</text></svg>`, v.at(at), offset.X, offset.Y, name)
		}
	}
}

// widthPx guesses generously at a name's width, since the reader's font is not known.
func widthPx(name string) (px float64) {
	for _, r := range name {
		switch {
		case r > unicode.MaxLatin1, strings.ContainsRune("MWmw%@", r):
			px += 13
		case strings.ContainsRune("fijlrt -.", r):
			px += 5.5
		default:
			px += 9
		}
	}
	return px
}

func (v *mapView) arrows(class markup, line []geom.Point) {
	const everyUnits = 480
	for _, arrow := range chart.Arrows(line, everyUnits/v.unitsPerM) {
		v.write(`%s<g class="on-%s" transform="rotate(%.0f)">%s</g></svg>`, v.at(arrow.At), class, -arrow.Toward.Angle()*180/math.Pi, arrowMark)
	}
}

func (v *mapView) ends(f *flight) {
	mark := func(at geom.Point, mark markup, name string) {
		v.write(`%s%s</svg>`, v.at(at), mark)
		v.labels.Reserve(v.pixel(at), geom.Point{X: 16, Y: 16})
		v.explain(mark, name)
	}
	mark(f.pad(), homeMark, f.originName())
	end, away := f.end()
	switch {
	case away && f.landed():
		mark(f.track.frame.Point(end), endMark, "landed here")
	case away:
		mark(f.track.frame.Point(end), endMark, "the end of the log")
	}
}

func (v *mapView) compassAndScale() {
	v.write(`<svg class="at" x="100%%" y="100%%"><path class="north" d="M-15-27l7 20l-7-5l-7 5Z"/><text x="-31" y="-9">N</text></svg>`)
	v.labels.Reserve(v.labels.Size.Sub(geom.Point{X: 22, Y: 16}), geom.Point{X: 36, Y: 24})
	const leastShare = 0.12
	barM := chart.RoundStep(leastShare * pictureUnits / v.unitsPerM)
	barPct := 100 * barM * v.unitsPerM / pictureUnits
	v.write(`<svg class="at" x="3%%" y="100%%"><rect class="bar" y="-13" height="4" width="%.2f%%"/><text class="start" y="-18">%s</text></svg>`, barPct, units.Distance(barM))
	v.labels.Reserve(geom.Point{X: 50, Y: v.labels.Size.Y - 18}, geom.Point{X: 100, Y: 26})
}

func (v *mapView) relief(f *flight) {
	terrain := f.job().Terrain
	if terrain == nil {
		return
	}
	png, southWest, northEast, err := basemap.Relief(terrain.Ground, f.assignment.Home)
	if err != nil {
		f.note(fmt.Errorf("the hills cannot be drawn: %w", err))
		return
	}
	low, high := v.place(f.track.frame.Point(southWest)), v.place(f.track.frame.Point(northEast))
	v.write(`<image x="%.0f" y="%.0f" width="%.0f" height="%.0f" preserveAspectRatio="none" href="data:image/png;base64,%s"/>`,
		low.X, high.Y, high.X-low.X, low.Y-high.Y, markup(base64.StdEncoding.EncodeToString(png)))
	v.explain(`<path class="hills" d="M-12 6L-4-6L1 1L5-3L12 6Z"/>`, "hills, lit from the north-west")
}
