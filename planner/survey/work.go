package survey

import (
	"math"
	"slices"

	"petrel/internal/schema"
	"petrel/planner/geom"
	"petrel/planner/internal/core"
	"petrel/planner/internal/routing"
)

// surveyWork is the path over a survey, of which each flight takes a stretch.
type surveyWork struct {
	*routing.Problem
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

func newSurveyWork(sky surveySky, path []Stop) *surveyWork {
	w := &surveyWork{Problem: sky.Problem, solo: &surveyVehicle{surveySky: sky}}
	points := []geom.Point{path[0].At}
	w.sweeps = []bool{false}
	add := func(at geom.Point, sweep bool) {
		if at != points[len(points)-1] {
			points = append(points, at)
			w.sweeps = append(w.sweeps, sweep)
		}
	}
	for i, stop := range path[1:] {
		if from := path[i].At; stop.Sweep && passesAny(w.Problem, from, stop.At) {
			add(arrival(w.Problem, from, stop.At), false)
			add(arrival(w.Problem, stop.At, from), true)
		}
		add(stop.At, false)
	}
	w.Path = geom.NewPath(points)
	return w
}

// arrival is where a leg's swath first meets an area, or its start if that is near.
func arrival(p *routing.Problem, from, to geom.Point) geom.Point {
	// A waypoint is spared where it would only keep a few more photographs from being taken.
	nearSwaths := 2.0
	if photoM(p.Job) > 0 {
		nearSwaths = 0.5
	}
	outside, inside := from, to
	for outside.Dist(inside) > p.SwathM()/10 {
		if middle := outside.Lerp(inside, 0.5); passesAny(p, from, middle) {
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

func passesAny(p *routing.Problem, from, to geom.Point) bool {
	return slices.ContainsFunc(p.Sites, func(area core.Site) bool { return passes(p, area, from, to) })
}

// passes reports whether a leg's swath meets an area.
func passes(p *routing.Problem, area core.Site, from, to geom.Point) bool {
	reachM := p.SwathM() / 2
	if area.Centre.SegmentDist(from, to) >= area.RadiusM+reachM {
		return false
	}
	return area.Ring == nil || area.Contains(from) || area.EdgeDist(from, to) < reachM
}

// route flies the sweeps of a stretch of the path.
func (w *surveyWork) route(v *surveyVehicle, fromM, toM float64) core.Route {
	points := []core.Point{v.PointAt(v.pad, 0)}
	points[0].HoldS = routing.StaggerS * float64(v.layer)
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
		for _, at := range v.besidePads(from, to) {
			points = v.flyTo(points, at, true)
		}
		points = v.flyTo(points, v.shunPads(to, from), true)
	}
	points = w.slowForSweeps(v.flyTo(points, v.pad, false))
	for i := range points {
		points[i].AltM += schema.LayerGapM * float64(v.layer)
	}
	for _, area := range w.Sites {
		for i := len(points) - 1; i > 0; i-- {
			if points[i].Sweep && passes(w.Problem, area, points[i-1].Point, points[i].Point) {
				points[i].Serves = append(points[i].Serves, area.ID)
				break
			}
		}
	}
	return core.Route{Points: points}
}

// slowForSweeps has the camera's speed in force before each sweep. ArduCopter reads a lower speed only once a leg has begun,
// and first finishes the ramp to the speed before.
func (w *surveyWork) slowForSweeps(points []core.Point) []core.Point {
	limitMps := cameraLimitMps(w.Job)
	slowed := []core.Point{points[0]}
	for i := 1; i < len(points); i++ {
		from, to := points[i-1], points[i]
		if i+1 < len(points) && points[i+1].Sweep && to.SpeedMps > limitMps {
			// On a long leg only the end is slow: as much as the vehicle needs to brake from full speed.
			lastM := w.Model.Motion.RampM(to.SpeedMps, 0)
			if legM := from.Dist(to.Point); legM > 2*lastM {
				fast := to
				fast.Point = to.Lerp(from.Point, lastM/legM)
				slowed = append(slowed, fast)
			}
			to.SpeedMps = limitMps
		}
		slowed = append(slowed, to)
	}
	return slowed
}

// shunPads moves the end of a sweep out of the air above other vehicles' pads, along the sweep if there is room on it.
func (v *surveyVehicle) shunPads(end, other geom.Point) geom.Point {
	if v.Space.Free(end) {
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

// besidePads are the points at which a sweep leaves its line for a pad and joins it again.
// The shortest way round would tilt the whole sweep.
func (v *surveyVehicle) besidePads(from, to geom.Point) (points []geom.Point) {
	if v.Space.Clear(from, to) {
		return nil
	}
	const stepM, leadM = 2, 6
	lead := to.Sub(from).Unit().Scale(leadM)
	open := func(atM float64) bool {
		at := from.Lerp(to, atM/from.Dist(to))
		return v.Space.Clear(at.Sub(lead), at.Add(lead))
	}
	for atM := float64(stepM); atM < from.Dist(to)-stepM; atM += stepM {
		if open(atM) && !(open(atM-stepM) && open(atM+stepM)) {
			points = append(points, from.Lerp(to, atM/from.Dist(to)))
		}
	}
	return points
}

// flyTo extends a route, round whatever is in the way.
func (v *surveyVehicle) flyTo(points []core.Point, to geom.Point, sweep bool) []core.Point {
	from := points[len(points)-1].Point
	bends, ok := v.Bends(from, to)
	if !ok {
		v.Fault = routing.ErrNoWay
	}
	for _, next := range append(bends, to) {
		if next == from {
			continue
		}
		point := v.PointAt(next, v.CruiseMps(next.Sub(from)))
		if sweep {
			point.Sweep = true
			point.PhotoM = photoM(v.Job)
			point.SpeedMps = min(point.SpeedMps, cameraLimitMps(v.Job))
		}
		points = append(points, point)
		from = next
	}
	return points
}
