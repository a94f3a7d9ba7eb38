package planner

import (
	"context"
	"fmt"
	"math"
	"slices"

	"petrel/energy"
	"petrel/internal/units"
	"petrel/planner/gather"
	"petrel/planner/geom"
	"petrel/planner/tour"
	"petrel/planner/visit"
)

const (
	// linkShare of a real link's rate carries data; the rest is the packets' headers and signatures, and the requests for them.
	linkShare = 0.95
	// longestHoverS is what a mission item can store.
	longestHoverS = 65535
)

// RateBps is the data rate at a distance from a sensor, whatever the range.
func (r Radio) RateBps(distanceM float64) float64 {
	return r.BandwidthHz / 2 * math.Log1p(math.Pow(10, r.SNRRefDB/10)/math.Pow(distanceM, r.PathLossExponent)) / math.Ln2
}

// radioReach is where a sensor is heard at the job's altitude.
func (j *Job) radioReach(s Site) geom.Zone {
	return geom.Zone{Centre: s.Centre, RadiusM: math.Sqrt(j.Radio.RangeM*j.Radio.RangeM - j.AltitudeM*j.AltitudeM)}
}

func (p *problem) gatherProblem() (*gather.Problem, error) {
	pr, motion, cruiseMps := p.prices(), p.Model.Motion, p.cruiseMps(geom.Point{})
	g := &gather.Problem{
		Vehicles: p.Vehicles, RateBps: p.Radio.RateBps, AltM: p.AltitudeM, LowestM: p.Radio.MinAltitudeM, Ideal: p.Ideal,
		CruiseMps: cruiseMps, ClimbMps: motion.ClimbMps, DescentMps: motion.DescentMps, Stop: pr.stop, Space: p.space, Engine: pr.Problem,
		// Even when only distance counts, a shorter hover is better.
		Second: max(pr.second, 1e-3),
	}
	g.Engine.Switch = 0
	price := func(route ...energy.Waypoint) float64 {
		return p.Objective.Of(p.Model.FlyIdeal(route, energy.Wind{})) / pr.metre
	}
	g.Dip = max(1e-3, price(energy.Waypoint{AltM: 1}, energy.Waypoint{SpeedMps: motion.DescentMps}, energy.Waypoint{AltM: 1, SpeedMps: motion.ClimbMps}))
	if p.Ideal && p.Objective == Energy {
		g.Slow = func(mps float64) float64 { return p.Model.LevelW(mps) / mps / pr.metre }
	}
	if !p.Ideal {
		g.RateBps = func(distanceM float64) float64 { return linkShare * p.Radio.RateBps(distanceM) }
		const sampleM = 20
		dip := []energy.Waypoint{{AltM: sampleM}, {SpeedMps: 1, Stop: true}, {AltM: sampleM, SpeedMps: 1}}
		g.DipStart = max(0, p.Objective.Of(p.Model.Fly(dip, energy.Wind{}))/pr.metre-g.Dip*sampleM)
		// With a tailwind the vehicle passes faster.
		g.CruiseMps = min(p.speedLimitMps(), cruiseMps+p.Wind.SpeedMps())
		if layers := min(p.Vehicles, len(p.Sites)); layers > 1 {
			// Any vehicle may be given the highest layer.
			g.AltM += layerGapM * float64(layers-1)
		}
	}
	if g.AltM >= p.Radio.RangeM {
		return nil, fmt.Errorf("the highest of %d vehicles would fly at %g m, beyond radio.range_m; lower altitude_m or use fewer", p.Vehicles, g.AltM)
	}
	g.ReachM = math.Sqrt(p.Radio.RangeM*p.Radio.RangeM - g.AltM*g.AltM)
	var anchors []geom.Point
	for _, site := range p.Sites {
		area, anchor, err := p.tourSite(site, geom.Zone{Centre: site.Centre, RadiusM: g.ReachM}.Inset(p.siteMarginM()), 0)
		if err != nil {
			return nil, err
		}
		if hoverS := 8 * float64(site.DataBytes) / g.RateBps(g.LowestM); !p.Ideal && !(hoverS < longestHoverS/2) {
			return nil, fmt.Errorf("site %q would need a hover of %s; check its data_bytes and the radio", site.ID, units.Duration(hoverS))
		}
		g.Sensors, anchors = append(g.Sensors, gather.Sensor{Area: area, Bytes: float64(site.DataBytes)}), append(anchors, anchor)
	}
	g.Engine.Detour = visit.Detours(p.space, anchors)
	return g, nil
}

func (p *problem) gather(ctx context.Context) (routes []Route, err error) {
	g, err := p.gatherProblem()
	if err != nil {
		return nil, err
	}
	effort, report := p.effort().Part(0.93), p.gatherReporter()
	switch {
	case p.Solver == "ftpm":
		routes = p.gatherByPaper(ctx, *g, effort, report)
	case p.Ideal:
		g.Found = p.reportVisits(g, report)
		for _, candidate := range g.Best(ctx, effort) {
			routes = p.better(routes, p.gatherRoutes(g, candidate))
		}
	default:
		routes, err = p.gatherFlown(ctx, g, effort, report)
	}
	return routes, err
}

// gatherByPaper runs FTPM, which knows nothing of other vehicles, so that none of a real fleet may leave its layer.
func (p *problem) gatherByPaper(ctx context.Context, g gather.Problem, effort tour.Effort, report func([]Route)) []Route {
	if g.AltM > p.AltitudeM {
		g.LowestM = g.AltM
	}
	g.Found = p.reportVisits(&g, report)
	return p.gatherRoutes(&g, g.FTPM(ctx, effort))
}

// gatherReporter tells Improved of routes that are the best so far.
func (p *problem) gatherReporter() func([]Route) {
	least := math.Inf(1)
	return func(routes []Route) {
		if cost := p.finish(routes).Worst(); p.Objective.Of(cost) < least {
			least = p.Objective.Of(cost)
			p.Improved(cost)
		}
	}
}

// reportVisits is nil if nobody follows the search.
func (p *problem) reportVisits(g *gather.Problem, report func([]Route)) func([][]gather.Visit) {
	if p.Improved == nil {
		return nil
	}
	return func(visits [][]gather.Visit) { report(p.gatherRoutes(g, visits)) }
}

func (p *problem) gatherRoutes(g *gather.Problem, visits [][]gather.Visit) (routes []Route) {
	for _, route := range visits {
		routes = append(routes, p.gatherRoute(g, route))
	}
	return routes
}

func (p *problem) gatherRoute(g *gather.Problem, visits []gather.Visit) Route {
	points := p.start()
	var before gather.Visit
	// travel flies to the next visit, slowly where it or the one before asks for that.
	travel := func(next gather.Visit) {
		first := len(points)
		if points = p.cruiseTo(points, next.At); len(points) > first {
			points = slowDown(points, first, before.SlowMps, before.OutM, true)
			points = slowDownEnd(points, first, next.SlowMps, next.InM)
		}
		before = next
	}
	for _, v := range visits {
		travel(v)
		hover := len(points) - 1
		if dipM := g.AltM - v.AltM; dipM > 0 {
			down, up := p.pointAt(v.At, points[hover].SpeedMps), p.pointAt(v.At, points[hover].SpeedMps)
			if down.AltM -= dipM; p.Ideal {
				down.SpeedMps, up.SpeedMps = g.DescentMps, g.ClimbMps
			} else if hover == 0 {
				down.SpeedMps, up.SpeedMps = g.CruiseMps, g.CruiseMps
			}
			points, hover = append(points, down, up), hover+1
		}
		point := &points[hover]
		if point.Serves = append(point.Serves, p.Sites[v.Sensor].ID); v.HoldS > 0 && !p.Ideal {
			v.HoldS = max(v.HoldS, gather.LeastHoverS)
		}
		point.HoldS = p.holdS(point.HoldS + v.HoldS)
	}
	travel(gather.Visit{})
	return Route{Points: points}
}

// slowDown caps the speed on the first metres of the leg that arrives at point i, or on its last, and splits the leg there. A speed of 0 changes nothing.
func slowDown(points []Point, i int, speedMps, metres float64, atStart bool) []Point {
	if speedMps == 0 || metres == 0 {
		return points
	}
	from, split := points[i-1].Point, points[i]
	share := metres / from.Dist(split.Point)
	if share >= 1-1e-9 {
		points[i].SpeedMps = min(points[i].SpeedMps, speedMps)
		return points
	}
	if split.Serves = []string{}; atStart {
		split.Point, split.SpeedMps = from.Lerp(split.Point, share), min(split.SpeedMps, speedMps)
	} else {
		split.Point, points[i].SpeedMps = from.Lerp(split.Point, 1-share), min(split.SpeedMps, speedMps)
	}
	return slices.Insert(points, i, split)
}

// slowDownEnd caps the speed on the last metres of the points from first on, which may already be split.
func slowDownEnd(points []Point, first int, speedMps, metres float64) []Point {
	for i := len(points) - 1; i >= first && metres > 0; i-- {
		legM := points[i].Dist(points[i-1].Point)
		points, metres = slowDown(points, i, speedMps, metres, false), metres-legM
	}
	return points
}
