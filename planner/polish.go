package planner

import (
	"cmp"
	"context"
	"math"
	"slices"

	"petrel/energy"
	"petrel/planner/geom"
	"petrel/planner/polish"
	"petrel/planner/speed"
	"petrel/planner/tour"
)

// routeCost is a route's price by the job's objective.
func (p *problem) routeCost(r Route) float64 {
	return p.Objective.Of((&Plan{Job: p.Job}).Price(r, p.Model, p.Wind))
}

// cheaper is b only if the predictor prices it lower.
func (p *problem) cheaper(a, b Route) Route {
	if p.routeCost(b) < p.routeCost(a) {
		return b
	}
	return a
}

// polishVisits reworks the routes of a real visit under the predictor.
func (p *problem) polishVisits(ctx context.Context, routes []Route) {
	needs := make(map[string]polish.Need, len(p.Sites))
	for _, site := range p.Sites {
		needs[site.ID] = polish.Need{Zone: site.Inset(p.siteMarginM()), HoldS: p.holdS(site.DwellS)}
	}
	for k := range routes {
		// Points on a grid that the user asked for may not slide.
		if p.GridM == 0 {
			effort := p.effort().Part(0.8 / float64(len(routes)-k))
			routes[k] = p.polished(ctx, routes[k], needs, p.clearFor(routes, k), effort)
		}
		if p.Wind.SpeedMps() > 0 && !p.effort().Over(ctx) {
			routes[k] = p.cheaper(routes[k], p.reversed(routes[k]))
		}
		p.chooseSpeeds(ctx, routes[k].Points)
	}
}

// clearFor tells which legs one vehicle of a fleet may fly.
func (p *problem) clearFor(routes []Route, vehicle int) func(a, b geom.Point) bool {
	return func(a, b geom.Point) bool {
		for k, other := range routes {
			if k != vehicle && other.Points[0].SegmentDist(a, b) < padKeepM+p.zoneMarginM() {
				return false
			}
		}
		return p.space.Free(b) && p.space.Clear(a, b)
	}
}

// polished is a level route at cruise speed that meets the needs of the sites that r serves, or r if that is no dearer.
func (p *problem) polished(ctx context.Context, r Route, needs map[string]polish.Need, allowed func(a, b geom.Point) bool, effort tour.Effort) Route {
	if effort.Over(ctx) {
		return r
	}
	pr := p.prices()
	work := &polish.Problem{Price: p.levelPrice(), Clear: allowed, StopM: pr.stop, SecondM: pr.second}
	var ids []string
	var route []polish.Waypoint
	var meets []int
	for i, needed := range r.Needed() {
		point := r.Points[i]
		for _, id := range point.Serves {
			need := needs[id]
			if !need.Holds(point.Point) {
				// Zones or the site's own shape left no room for the margin, so the point stays.
				need.Zone = geom.Zone{Centre: point.Point}
			}
			// A point that the mission leaves out may lie just off its leg.
			needed = needed || need.Clearance(point.Point) > -straightM
			meets = append(meets, len(ids))
			ids = append(ids, id)
			work.Needs = append(work.Needs, need)
		}
		if needed {
			route = append(route, polish.Waypoint{At: point.Point, HoldS: point.HoldS, Meets: meets})
			meets = nil
		}
	}
	if len(route) < 3 {
		return r
	}
	return p.cheaper(r, p.routeThrough(work.Route(ctx, route, effort), work.Needs, ids, r.Points[0].AltM))
}

// levelPrice prices waypoints at cruise speed. It keeps the speed of each whole degree, which is slow to find in wind.
func (p *problem) levelPrice() func([]polish.Waypoint) float64 {
	var speeds [361]float64
	var waypoints []energy.Waypoint
	return func(route []polish.Waypoint) float64 {
		waypoints = waypoints[:0]
		for i, w := range route {
			leg := w.At.Sub(route[max(0, i-1)].At)
			speed := &speeds[int(180+leg.Angle()*180/math.Pi)]
			if *speed == 0 {
				*speed = p.cruiseMps(leg)
			}
			waypoints = append(waypoints, energy.Waypoint{EastM: w.At.X, NorthM: w.At.Y, SpeedMps: *speed, HoldS: w.HoldS})
		}
		return p.Objective.Of(p.Model.Fly(waypoints, p.Wind))
	}
}

// routeThrough names each need's site at its waypoint, or at a point of the leg that passes through it.
func (p *problem) routeThrough(route []polish.Waypoint, needs []polish.Need, ids []string, altM float64) Route {
	var points []Point
	for i, w := range route {
		from := route[max(0, i-1)].At
		end := p.pointAt(w.At, 0)
		end.AltM = altM
		if i > 0 {
			end.SpeedMps = p.cruiseMps(w.At.Sub(from))
		}
		var passed []Point
		for _, n := range w.Meets {
			at, ok := needs[n].Passed(from, w.At)
			if !ok || needs[n].Holds(w.At) {
				end.Serves = append(end.Serves, ids[n])
				continue
			}
			passed = append(passed, Point{Point: at, AltM: altM, SpeedMps: end.SpeedMps, Serves: []string{ids[n]}})
		}
		slices.SortStableFunc(passed, func(a, b Point) int { return cmp.Compare(a.Dist(from), b.Dist(from)) })
		end.HoldS = w.HoldS
		points = append(append(points, passed...), end)
	}
	return Route{Points: points}
}

// reversed is a level route flown the other way at cruise speed. Its ends keep their holds and sites.
func (p *problem) reversed(r Route) Route {
	points := slices.Clone(r.Points)
	if len(points) > 2 {
		slices.Reverse(points[1 : len(points)-1])
	}
	for i := 1; i < len(points); i++ {
		points[i].SpeedMps = p.cruiseMps(points[i].Sub(points[i-1].Point))
	}
	return Route{Points: points}
}

// chooseSpeeds gives each run between halts a lower top speed where that is cheaper: on a short leg, cruise speed does not repay its ramps.
func (p *problem) chooseSpeeds(ctx context.Context, points []Point) {
	// A speed takes a mission item, so it must save this share of its run.
	const worthwhile, step = 0.005, 0.92
	price := func(run []Point) float64 {
		return p.Objective.Of(p.Model.Fly(Route{Points: run}.uploaded().Waypoints(), p.Wind))
	}
	for first, last := 0, 1; last < len(points) && !p.effort().Over(ctx); last++ {
		if points[last].HoldS == 0 && last < len(points)-1 {
			continue
		}
		run := points[first : last+1]
		first = last
		slower := slices.Clone(run)
		least := price(run) * (1 - worthwhile)
		for share := step; share > 0.5; share *= step {
			for i := range slower[1:] {
				slower[i+1].SpeedMps = max(speed.FloorMps, step*slower[i+1].SpeedMps)
			}
			if cost := price(slower); cost < least {
				least = cost
				copy(run, slower)
			}
		}
	}
}
