package planner

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"petrel/energy"
	"petrel/planner/geom"
	"petrel/planner/survey"
)

const (
	// maxAreas is the most that a survey may have.
	maxAreas = 200
	// spareShare of a survey's ground may be left, where it is dearest to reach.
	spareShare = 0.003
	// sweptSlackM keeps the hairlines between flown sweeps, which come of rounding, from being swept again.
	sweptSlackM = 0.1
)

func (p *problem) survey(ctx context.Context) ([]Route, error) {
	work, err := p.surveyWork(ctx)
	if err != nil {
		return nil, err
	}
	if p.Vehicles > 1 {
		return work.fleet()
	}
	route := work.route(work.solo, 0, work.LengthM())
	return []Route{route}, work.solo.fault
}

// surveyWork finds one path over the whole survey.
func (p *problem) surveyWork(ctx context.Context) (*surveyWork, error) {
	swathM := p.SwathM()
	if swathM <= 0 || len(p.Sites) == 0 {
		return nil, errors.New("a survey needs an area, and swath_m or a camera")
	}
	sky, err := p.surveySky(nil)
	if err != nil {
		return nil, err
	}
	ground := p.coverable(p.Sites, p.zoneMarginM())
	prices := p.prices()
	path, err := survey.Solve(ctx, &survey.Problem{
		Ground: ground.Less(strips(p.surveying().swept, swathM/2+sweptSlackM)), SwathM: swathM, EveryLegCovers: p.photoM() == 0,
		SpareM2: spareShare * ground.AreaM2(swathM), Sky: sky, Prices: &prices.Problem, CostM: p.pathPricer(prices.metre),
	}, p.effort())
	if errors.Is(err, survey.ErrNoWay) {
		return nil, p.unsweepable(p.Sites[0])
	}
	if err != nil {
		return nil, err
	}
	work := newSurveyWork(sky, path)
	named := served([]Route{work.route(work.solo, 0, work.LengthM())})
	for _, area := range p.Sites {
		if !named[area.ID] {
			return nil, p.unsweepable(area)
		}
	}
	return work, nil
}

func (p *problem) unsweepable(area Site) error {
	if p.surveying().stayInside {
		return fmt.Errorf("site %q cannot be swept from inside: its edge, holes, no-fly zones or the fence, with their margin of %.2g m, fill it or cut it up; remove stay_inside, or split the area", area.ID, p.zoneMarginM())
	}
	return p.unreachable(area)
}

// pathPricer gives the predictor's cost of a path, in metres of straight flight.
func (p *problem) pathPricer(metre float64) func([]survey.Stop) float64 {
	const headings = 72
	var cruiseMps [headings + 1]float64
	for i := range cruiseMps {
		cruiseMps[i] = p.cruiseMps(geom.Polar(1, 2*math.Pi*float64(i)/headings-math.Pi))
	}
	limitMps := p.cameraLimitMps()
	var route []energy.Waypoint
	return func(path []survey.Stop) float64 {
		route = route[:0]
		for i, stop := range path {
			heading := stop.At.Sub(path[max(0, i-1)].At).Angle()
			mps := cruiseMps[int(math.Round((heading+math.Pi)/(2*math.Pi)*headings))]
			if stop.Sweep {
				mps = min(mps, limitMps)
			}
			route = append(route, energy.Waypoint{EastM: stop.At.X, NorthM: stop.At.Y, SpeedMps: mps})
		}
		if p.Ideal {
			return p.Objective.Of(p.Model.FlyIdeal(route, p.Wind)) / metre
		}
		return p.Objective.Of(p.Model.Fly(route, p.Wind)) / metre
	}
}

// surveyWork is the path over a survey, of which each flight takes a stretch.
type surveyWork struct {
	*problem
	geom.Path
	// sweeps tells, for each point, whether the leg that arrives there is a sweep.
	sweeps []bool
	solo   *surveyVehicle
}

// surveyVehicle flies from its own pad, and in a fleet in its own layer.
type surveyVehicle struct {
	surveySky
	pad   geom.Point
	layer int
}

func newSurveyWork(sky surveySky, path []survey.Stop) *surveyWork {
	w := &surveyWork{problem: sky.problem, solo: &surveyVehicle{surveySky: sky}}
	points := []geom.Point{path[0].At}
	w.sweeps = []bool{false}
	add := func(at geom.Point, sweep bool) {
		if at != points[len(points)-1] {
			points = append(points, at)
			w.sweeps = append(w.sweeps, sweep)
		}
	}
	for i, stop := range path[1:] {
		if from := path[i].At; stop.Sweep && w.passesAny(from, stop.At) {
			add(w.arrival(from, stop.At), false)
			add(w.arrival(stop.At, from), true)
		}
		add(stop.At, false)
	}
	w.Path = geom.NewPath(points)
	return w
}

// arrival is where a leg's swath first meets an area, or its start if that is near.
func (p *problem) arrival(from, to geom.Point) geom.Point {
	const nearSwaths = 2
	outside, inside := from, to
	for outside.Dist(inside) > p.SwathM()/10 {
		if middle := outside.Lerp(inside, 0.5); p.passesAny(from, middle) {
			inside = middle
		} else {
			outside = middle
		}
	}
	if outside.Dist(from) < nearSwaths*p.SwathM() {
		return from
	}
	return outside
}

func (p *problem) passesAny(from, to geom.Point) bool {
	return slices.ContainsFunc(p.Sites, func(area Site) bool { return p.passes(area, from, to) })
}

// passes reports whether a leg's swath meets an area.
func (p *problem) passes(area Site, from, to geom.Point) bool {
	reachM := p.SwathM() / 2
	if area.Centre.SegmentDist(from, to) >= area.RadiusM+reachM {
		return false
	}
	return area.Ring == nil || area.Contains(from) || area.EdgeDist(from, to) < reachM
}

// route flies the sweeps of a stretch of the path.
func (w *surveyWork) route(v *surveyVehicle, fromM, toM float64) Route {
	points := []Point{v.pointAt(v.pad, 0)}
	points[0].HoldS = staggerS * float64(v.layer)
	endM := 0.0
	for i := 1; i < len(w.Points); i++ {
		from, to := w.Points[i-1], w.Points[i]
		startM, legM := endM, from.Dist(to)
		endM += legM
		const leastM = 0.01
		if !w.sweeps[i] || min(endM, toM)-max(startM, fromM) < min(leastM, legM/2) {
			continue
		}
		if startM < fromM-leastM {
			from = w.At(fromM)
		}
		if endM > toM+leastM {
			to = w.At(toM)
		}
		points = v.flyTo(points, v.shunPads(from, to), false)
		points = v.flyTo(points, v.shunPads(to, from), true)
	}
	points = v.flyTo(points, v.pad, false)
	for i := range points {
		points[i].AltM += layerGapM * float64(v.layer)
	}
	for _, area := range w.Sites {
		for i := len(points) - 1; i > 0; i-- {
			if points[i].Sweep && w.passes(area, points[i-1].Point, points[i].Point) {
				points[i].Serves = append(points[i].Serves, area.ID)
				break
			}
		}
	}
	return Route{Points: points}
}

// shunPads moves the end of a sweep out of the air above other vehicles' pads, along the sweep if there is room on it.
func (v *surveyVehicle) shunPads(end, other geom.Point) geom.Point {
	if v.space.Free(end) {
		return end
	}
	const stepM, mostM, headings = 0.5, 40, 8
	for awayM := stepM; awayM < mostM; awayM += stepM {
		for i := range headings {
			at := end.Add(geom.Polar(awayM, other.Sub(end).Angle()+2*math.Pi*float64(i)/headings))
			if v.Works(at, at) {
				return at
			}
		}
	}
	return end
}

// flyTo extends a route, round whatever is in the way.
func (v *surveyVehicle) flyTo(points []Point, to geom.Point, sweep bool) []Point {
	from := points[len(points)-1].Point
	bends, ok := v.Bends(from, to)
	if !ok {
		v.fault = errNoWay
	}
	for _, next := range append(bends, to) {
		if next == from {
			continue
		}
		point := v.pointAt(next, v.cruiseMps(next.Sub(from)))
		if sweep {
			point.Sweep = true
			point.PhotoM = v.photoM()
			point.SpeedMps = min(point.SpeedMps, v.cameraLimitMps())
		}
		points = append(points, point)
		from = next
	}
	return points
}
