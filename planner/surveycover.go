package planner

import (
	"fmt"
	"math"
	"slices"

	"petrel/planner/geom"
	"petrel/planner/survey"
)

// Coverage is what a survey's plan achieves.
type Coverage struct {
	// AreaM2 is that of the areas, less their holes and the no-fly zones.
	AreaM2 float64 `json:"area_m2"`
	// CoveredPct counts what earlier flights swept too.
	CoveredPct float64 `json:"covered_pct"`
	SwathM     float64 `json:"swath_m"`
	// The rest are 0 without a camera. GSDCM is that of the highest vehicle.
	GSDCM  float64 `json:"gsd_cm,omitempty"`
	PhotoM float64 `json:"photo_m,omitempty"`
	Photos int     `json:"photos,omitempty"`
}

// Coverage is nil unless the plan is a survey's.
func (p *Plan) Coverage() *Coverage {
	if p.Job == nil || p.Job.SwathM() == 0 {
		return nil
	}
	j := p.Job
	c := &Coverage{SwathM: j.SwathM(), PhotoM: j.photoM(), AreaM2: j.ground(j.Sites).AreaM2(j.SwathM())}
	var sweeps [][2]geom.Point
	for _, r := range p.Routes {
		c.Photos += r.photos()
		for i, point := range r.Points {
			if i > 0 && point.Sweep {
				sweeps = append(sweeps, [2]geom.Point{r.Points[i-1].Point, point.Point})
			}
		}
	}
	c.CoveredPct, _ = j.uncovered(sweeps)
	if lens := j.surveying().camera; lens != nil {
		layers := len(p.Routes) - 1
		if p.InSorties() || j.Ideal {
			layers = 0
		}
		c.GSDCM = 100 * lens.pixelM(j.AltitudeM+layerGapM*float64(layers))
	}
	return c
}

// photos counts a photograph at the start of each run of sweeps, and one every PhotoM after it.
func (r Route) photos() (count int) {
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

// Gaps gives the share of a survey's ground that lies within half a swath of some stretches or of what earlier flights swept,
// and points in the rest, about half a swath apart. A stretch whose ends are the same is one photograph: it covers
// a disc that reaches the corners of its own share of a sweep, a swath wide and as long as photographs are apart.
func (j *Job) Gaps(photographed [][2]geom.Point) (coveredPct float64, gaps []geom.Point) {
	if j.SwathM() == 0 {
		return 0, nil
	}
	coveredPct, left := j.uncovered(photographed)
	return coveredPct, left.Samples(j.SwathM())
}

func (j *Job) uncovered(stretches [][2]geom.Point) (coveredPct float64, left *survey.Ground) {
	swathM := j.SwathM()
	covered := strips(slices.Concat(j.surveying().swept, stretches), swathM/2)
	for i, s := range covered {
		if s.From == s.To {
			covered[i].RadiusM = math.Hypot(swathM, j.photoM()) / 2
		}
	}
	whole := j.ground(j.Sites)
	left = whole.Less(covered)
	areaM2 := whole.AreaM2(swathM)
	if areaM2 == 0 {
		return 0, left
	}
	return 100 * (1 - left.AreaM2(swathM)/areaM2), left
}

func strips(pieces [][2]geom.Point, radiusM float64) (all []survey.Strip) {
	for _, piece := range pieces {
		all = append(all, survey.Strip{From: piece[0], To: piece[1], RadiusM: radiusM})
	}
	return all
}

func ringOf(z geom.Zone) []geom.Point {
	outline := z.Outline()
	return outline[:len(outline)-1]
}

// ground is some areas, less their holes and the no-fly zones.
func (j *Job) ground(areas []Site) *survey.Ground {
	g := &survey.Ground{}
	for _, area := range areas {
		g.Areas = append(g.Areas, ringOf(area.Zone))
		for _, hole := range area.Holes {
			g.Holes = append(g.Holes, ringOf(hole))
		}
	}
	for _, zone := range j.NoFly {
		if slices.ContainsFunc(areas, func(area Site) bool { return area.Centre.Dist(zone.Centre) < area.RadiusM+zone.RadiusM }) {
			g.Zones = append(g.Zones, ringOf(zone))
		}
	}
	return g
}

// coverable is the ground less what lies beyond the fence, or too deep in the margin of an edge for a swath to reach.
func (j *Job) coverable(areas []Site, marginM float64) *survey.Ground {
	g := j.ground(areas)
	edges := slices.Clone(g.Zones)
	if j.Fence != nil {
		g.Fence = ringOf(*j.Fence)
		edges = append(edges, g.Fence)
	}
	if j.surveying().stayInside {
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
			g.Strips = append(g.Strips, survey.Strip{From: a, To: b, RadiusM: lostM})
		}
	}
	return g
}

const sweptFormat = "swept %.7f,%.7f %.7f,%.7f"

// SweptID names a piece of sweep that was flown, for Job.Remaining.
func SweptID(from, to geom.LatLon) string {
	return fmt.Sprintf(sweptFormat, from.Lat, from.Lon, to.Lat, to.Lon)
}

func parseSweptID(id string) (from, to geom.LatLon, ok bool) {
	_, err := fmt.Sscanf(id, "swept %f,%f %f,%f", &from.Lat, &from.Lon, &to.Lat, &to.Lon)
	return from, to, err == nil && max(math.Abs(from.Lat), math.Abs(to.Lat)) <= 90 && max(math.Abs(from.Lon), math.Abs(to.Lon)) <= 360
}

// unswept is a survey's Remaining. An area's own name counts for nothing, as a route may sweep only part of it.
func (j *Job) unswept(served []string) *Job {
	if j.Home == nil {
		return j.Part(func(string) bool { return true })
	}
	settings := j.surveying()
	settings.swept = slices.Clone(settings.swept)
	frame := geom.NewFrame(*j.Home)
	for _, id := range served {
		from, to, ok := parseSweptID(id)
		piece := [2]geom.Point{frame.Point(from), frame.Point(to)}
		if ok && !slices.Contains(settings.swept, piece) {
			settings.swept = append(settings.swept, piece)
		}
	}
	left := *j
	left.Settings = settings
	left.Sites = slices.DeleteFunc(slices.Clone(j.Sites), func(area Site) bool { return j.isSwept(area, settings.swept) })
	return &left
}

// isSwept reports whether sweeps leave no more of an area than the scraps that a plan does.
func (j *Job) isSwept(area Site, swept [][2]geom.Point) bool {
	swathM := j.SwathM()
	if len(swept) == 0 {
		return false
	}
	// Progress is judged without a model, so by the margin of the autopilot's default corners.
	const usualMarginM = 2 + zoneSlackM
	ground := j.coverable([]Site{area}, usualMarginM)
	areaM2 := ground.AreaM2(swathM)
	leftM2 := ground.Less(strips(swept, swathM/2)).AreaM2(swathM)
	// Scraps lie beside sweeps. A sweep that is missing leaves ground far from any.
	const scrapShare, farSwaths = 0.02, 0.8
	farM2 := ground.Less(strips(swept, farSwaths*swathM)).AreaM2(swathM)
	patchM2 := swathM * swathM / 2
	return leftM2 <= max(scrapShare*areaM2, min(patchM2, areaM2/4)) && farM2 <= patchM2
}
