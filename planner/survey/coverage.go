package survey

import (
	"math"
	"slices"

	"petrel/internal/schema"
	"petrel/planner/geom"
	"petrel/planner/internal/core"
	"petrel/planner/internal/routing"
)

func coverageOf(p *core.Plan) *core.Coverage {
	j := p.Job
	c := &core.Coverage{SwathM: j.SwathM(), PhotoM: photoM(j), AreaM2: ground(j, j.Sites).AreaM2(j.SwathM())}
	var sweeps [][2]geom.Point
	for _, r := range p.Routes {
		c.Photos += photos(r)
		for i, point := range r.Points {
			if i > 0 && point.Sweep {
				sweeps = append(sweeps, [2]geom.Point{r.Points[i-1].Point, point.Point})
			}
		}
	}
	c.CoveredPct, _ = uncovered(j, sweeps)
	if lens := surveying(j).Camera; lens != nil {
		layers := len(p.Routes) - 1
		if p.InSorties() || j.Ideal {
			layers = 0
		}
		c.GSDCM = 100 * lens.pixelM(j.AltitudeM+schema.LayerGapM*float64(layers))
	}
	return c
}

// photos counts a photograph at the start of each run of sweeps, and one every PhotoM after it.
func photos(r core.Route) (count int) {
	shots := 0.0
	for i := 1; i < len(r.Points); i++ {
		point := r.Points[i]
		if point.PhotoM == 0 {
			continue
		}
		shots += point.Dist(r.Points[i-1].Point) / point.PhotoM
		if i+1 == len(r.Points) || r.Points[i+1].PhotoM == 0 {
			count += 1 + int(shots)
			shots = 0
		}
	}
	return count
}

func gapsLeft(j *core.Job, photographed [][2]geom.Point) (coveredPct float64, gaps []geom.Point) {
	coveredPct, left := uncovered(j, photographed)
	return coveredPct, left.Samples(j.SwathM())
}

func uncovered(j *core.Job, stretches [][2]geom.Point) (coveredPct float64, left *Ground) {
	swathM := j.SwathM()
	covered := strips(slices.Concat(surveying(j).swept, stretches), swathM/2)
	for i, s := range covered {
		if s.From == s.To {
			covered[i].RadiusM = math.Hypot(swathM, photoM(j)) / 2
		}
	}
	whole := ground(j, j.Sites)
	left = whole.Less(covered)
	areaM2 := whole.AreaM2(swathM)
	if areaM2 == 0 {
		return 0, left
	}
	return 100 * (1 - left.AreaM2(swathM)/areaM2), left
}

func strips(pieces [][2]geom.Point, radiusM float64) (all []Strip) {
	for _, piece := range pieces {
		all = append(all, Strip{From: piece[0], To: piece[1], RadiusM: radiusM})
	}
	return all
}

func ringOf(z geom.Zone) []geom.Point {
	outline := z.Outline()
	return outline[:len(outline)-1]
}

// ground is some areas, less their holes and the no-fly zones.
func ground(j *core.Job, areas []core.Site) *Ground {
	g := &Ground{}
	for _, area := range areas {
		g.Areas = append(g.Areas, ringOf(area.Zone))
		for _, hole := range area.Holes {
			g.Holes = append(g.Holes, ringOf(hole))
		}
	}
	for _, zone := range j.NoFly {
		if slices.ContainsFunc(areas, func(area core.Site) bool { return area.Centre.Dist(zone.Centre) < area.RadiusM+zone.RadiusM }) {
			g.Zones = append(g.Zones, ringOf(zone))
		}
	}
	return g
}

// coverable is the ground less what lies beyond the fence, or too deep in the margin of an edge for a swath to reach.
func coverable(j *core.Job, areas []core.Site, marginM float64) *Ground {
	g := ground(j, areas)
	edges := slices.Clone(g.Zones)
	if j.Fence != nil {
		g.Fence = ringOf(*j.Fence)
		edges = append(edges, g.Fence)
	}
	if surveying(j).StayInside {
		edges = slices.Concat(edges, g.Areas, g.Holes)
	}
	// Ways round corners stand a little further off than the margin.
	const cornerShare = 1.15
	lostM := cornerShare*marginM - j.SwathM()/2
	if lostM <= 0 {
		return g
	}
	for _, ring := range edges {
		for a, b := range (geom.Zone{Ring: ring}).Edges() {
			g.Strips = append(g.Strips, Strip{From: a, To: b, RadiusM: lostM})
		}
	}
	return g
}

// unswept is a survey's Remaining. An area's own name counts for nothing, as a route may sweep only part of it.
func unswept(j *core.Job, served []string) *core.Job {
	if j.Home == nil {
		return j.Part(func(string) bool { return true })
	}
	settings := surveying(j)
	settings.swept = slices.Clone(settings.swept)
	frame := geom.NewFrame(*j.Home)
	for _, id := range served {
		from, to, ok := core.ParseSweptID(id)
		piece := [2]geom.Point{frame.Point(from), frame.Point(to)}
		if ok && !slices.Contains(settings.swept, piece) {
			settings.swept = append(settings.swept, piece)
		}
	}
	left := *j
	left.Settings = settings
	left.Sites = slices.DeleteFunc(slices.Clone(j.Sites), func(area core.Site) bool { return isSwept(j, area, settings.swept) })
	return &left
}

// isSwept reports whether sweeps leave no more of an area than the scraps that a plan does.
func isSwept(j *core.Job, area core.Site, swept [][2]geom.Point) bool {
	swathM := j.SwathM()
	if len(swept) == 0 {
		return false
	}
	// Progress is judged without a model, so by the margin of the autopilot's default corners.
	const usualMarginM = 2 + routing.ZoneSlackM
	ground := coverable(j, []core.Site{area}, usualMarginM)
	areaM2 := ground.AreaM2(swathM)
	leftM2 := ground.Less(strips(swept, swathM/2)).AreaM2(swathM)
	// Scraps lie beside sweeps. A sweep that is missing leaves ground far from any.
	const scrapShare, farSwaths = 0.02, 0.8
	farM2 := ground.Less(strips(swept, farSwaths*swathM)).AreaM2(swathM)
	patchM2 := swathM * swathM / 2
	return leftM2 <= max(scrapShare*areaM2, min(patchM2, areaM2/4)) && farM2 <= patchM2
}
