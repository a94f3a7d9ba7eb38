package visit

import (
	"cmp"
	"context"
	"math"
	"slices"

	"petrel/energy"
	"petrel/planner/geom"
	"petrel/planner/internal/core"
	"petrel/planner/internal/routing"
	"petrel/planner/polish"
	"petrel/planner/speed"
	"petrel/planner/tour"
)

// polishVisits reworks the routes of a real visit under the predictor.
func polishVisits(ctx context.Context, p *routing.Problem, routes []core.Route) {
	needs := make(map[string]polish.Need, len(p.Sites))
	for _, site := range p.Sites {
		needs[site.ID] = polish.Need{Zone: site.Inset(p.SiteMarginM()), HoldS: p.HoldS(site.DwellS)}
	}
	for k := range routes {
		// Points on a grid that the user asked for may not slide.
		if p.GridM == 0 {
			effort := p.Effort().Part(0.8 / float64(len(routes)-k))
			routes[k] = polished(ctx, p, routes[k], needs, clearFor(p, routes, k), effort)
		}
		if p.Wind.SpeedMps() > 0 && !p.Effort().Over(ctx) {
			routes[k] = p.Cheaper(routes[k], p.Reversed(routes[k]))
		}
		chooseSpeeds(ctx, p, routes[k].Points)
	}
}

// clearFor tells which legs one vehicle of a fleet may fly.
func clearFor(p *routing.Problem, routes []core.Route, vehicle int) func(a, b geom.Point) bool {
	return func(a, b geom.Point) bool {
		for k, other := range routes {
			if k != vehicle && other.Points[0].SegmentDist(a, b) < routing.PadKeepM+p.ZoneMarginM() {
				return false
			}
		}
		return p.Space.Free(b) && p.Space.Clear(a, b)
	}
}

// polished is a level route at cruise speed that meets the needs of the sites that r serves, or r if that is no dearer.
func polished(
	ctx context.Context, p *routing.Problem, r core.Route, needs map[string]polish.Need,
	allowed func(a, b geom.Point) bool, effort tour.Effort,
) core.Route {
	if effort.Over(ctx) {
		return r
	}
	pr := p.Prices()
	work := &polish.Problem{Price: levelPrice(p), Clear: allowed, StopM: pr.Stop, SecondM: pr.Second}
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
			needed = needed || need.Clearance(point.Point) > -core.StraightM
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
	return p.Cheaper(r, routeThrough(p, work.Route(ctx, route, effort), work.Needs, ids, r.Points[0].AltM))
}

// levelPrice prices waypoints at cruise speed. It keeps the speed of each whole degree, which is slow to find in wind.
func levelPrice(p *routing.Problem) func([]polish.Waypoint) float64 {
	var speeds [361]float64
	var waypoints []energy.Waypoint
	return func(route []polish.Waypoint) float64 {
		waypoints = waypoints[:0]
		for i, w := range route {
			leg := w.At.Sub(route[max(0, i-1)].At)
			speed := &speeds[int(180+leg.Angle()*180/math.Pi)]
			if *speed == 0 {
				*speed = p.CruiseMps(leg)
			}
			waypoints = append(waypoints, energy.Waypoint{EastM: w.At.X, NorthM: w.At.Y, SpeedMps: *speed, HoldS: w.HoldS})
		}
		return p.Objective.Of(p.Model.Fly(waypoints, p.Wind))
	}
}

// routeThrough names each need's site at its waypoint, or at a point of the leg that passes through it.
func routeThrough(p *routing.Problem, route []polish.Waypoint, needs []polish.Need, ids []string, altM float64) core.Route {
	var points []core.Point
	for i, w := range route {
		from := route[max(0, i-1)].At
		end := p.PointAt(w.At, 0)
		end.AltM = altM
		if i > 0 {
			end.SpeedMps = p.CruiseMps(w.At.Sub(from))
		}
		var passed []core.Point
		for _, n := range w.Meets {
			at, ok := needs[n].Passed(from, w.At)
			if !ok || needs[n].Holds(w.At) {
				end.Serves = append(end.Serves, ids[n])
				continue
			}
			passed = append(passed, core.Point{Point: at, AltM: altM, SpeedMps: end.SpeedMps, Serves: []string{ids[n]}})
		}
		slices.SortStableFunc(passed, func(a, b core.Point) int { return cmp.Compare(a.Dist(from), b.Dist(from)) })
		end.HoldS = w.HoldS
		points = append(append(points, passed...), end)
	}
	return core.Route{Points: points}
}

// chooseSpeeds gives each run between halts a lower top speed where that is cheaper: on a short leg, cruise speed does not repay its ramps.
func chooseSpeeds(ctx context.Context, p *routing.Problem, points []core.Point) {
	// A speed takes a mission item, so it must save this share of its run.
	const worthwhile, step = 0.005, 0.92
	price := func(run []core.Point) float64 {
		return p.Objective.Of(p.Model.Fly(core.Uploaded(core.Route{Points: run}).Waypoints(), p.Wind))
	}
	for first, last := 0, 1; last < len(points) && !p.Effort().Over(ctx); last++ {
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
