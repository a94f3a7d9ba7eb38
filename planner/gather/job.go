package gather

import (
	"context"
	"fmt"
	"math"
	"slices"

	"petrel/energy"
	"petrel/internal/schema"
	"petrel/internal/units"
	"petrel/planner/geom"
	"petrel/planner/internal/core"
	"petrel/planner/internal/routing"
	"petrel/planner/tour"
	"petrel/planner/visit"
)

func init() {
	routing.Register(core.Gather, routing.Rules{
		Traits: core.Traits{
			File: core.FileSchema{
				Rules:     schema.Rules{Objective: string(core.Time), SitesAreNodes: true, TakesDataBytes: true},
				NewFields: newGatherFields, CheckSite: checkGatherSite,
			},
			PinsSites: true,
			Reach:     radioReach,
		},
		Solve:             solveJob,
		Baselines:         []string{"ftpm"},
		Flatten:           withSlopedRadio,
		AfterDraping:      lengthenHovers,
		FleetIsInterlaced: true,
	})
}

const (
	// linkShare of a real link's rate carries data; the rest is the packets' headers and signatures, and the requests for them.
	linkShare = 0.95
	// longestHoverS is what a mission item can store.
	longestHoverS = 65535
)

// radioReach is where a sensor is heard at the job's altitude.
func radioReach(j *core.Job, s core.Site) geom.Zone {
	return geom.Zone{Centre: s.Centre, RadiusM: math.Sqrt(j.Radio.RangeM*j.Radio.RangeM - j.AltitudeM*j.AltitudeM)}
}

func gatherProblem(p *routing.Problem) (*Problem, error) {
	pr, motion, cruiseMps := p.Prices(), p.Model.Motion, p.CruiseMps(geom.Point{})
	g := &Problem{
		Vehicles: p.Vehicles, RateBps: p.Radio.RateBps, AltM: p.AltitudeM, LowestM: p.Radio.MinAltitudeM, Ideal: p.Ideal,
		CruiseMps: cruiseMps, ClimbMps: motion.ClimbMps, DescentMps: motion.DescentMps, Stop: pr.Stop, Space: p.Space, Engine: pr.Problem,
		// Even when only distance counts, a shorter hover is better.
		Second: max(pr.Second, 1e-3),
	}
	g.Engine.Switch = 0
	price := func(route ...energy.Waypoint) float64 {
		return p.Objective.Of(p.Model.FlyIdeal(route, energy.Wind{})) / pr.Metre
	}
	g.Dip = max(1e-3, price(energy.Waypoint{AltM: 1}, energy.Waypoint{SpeedMps: motion.DescentMps},
		energy.Waypoint{AltM: 1, SpeedMps: motion.ClimbMps}))
	if p.Ideal && p.Objective == core.Energy {
		g.Slow = func(mps float64) float64 { return p.Model.LevelW(mps) / mps / pr.Metre }
	}
	if !p.Ideal {
		g.RateBps = func(distanceM float64) float64 { return linkShare * p.Radio.RateBps(distanceM) }
		const sampleM = 20
		dip := []energy.Waypoint{{AltM: sampleM}, {SpeedMps: 1, Stop: true}, {AltM: sampleM, SpeedMps: 1}}
		g.DipStart = max(0, p.Objective.Of(p.Model.Fly(dip, energy.Wind{}))/pr.Metre-g.Dip*sampleM)
		// With a tailwind the vehicle passes faster.
		g.CruiseMps = min(core.SpeedLimitMps(p.Job), cruiseMps+p.Wind.SpeedMps())
		if layers := min(p.Vehicles, len(p.Sites)); layers > 1 {
			// Any vehicle may be given the highest layer.
			g.AltM += schema.LayerGapM * float64(layers-1)
		}
	}
	if g.AltM >= p.Radio.RangeM {
		return nil, fmt.Errorf("the highest of %d vehicles would fly at %g m, beyond radio.range_m; lower altitude_m or use fewer",
			p.Vehicles, g.AltM)
	}
	g.ReachM = math.Sqrt(p.Radio.RangeM*p.Radio.RangeM - g.AltM*g.AltM)
	var anchors []geom.Point
	for _, site := range p.Sites {
		area, anchor, err := p.TourSite(site, geom.Zone{Centre: site.Centre, RadiusM: g.ReachM}.Inset(p.SiteMarginM()), 0)
		if err != nil {
			return nil, err
		}
		if hoverS := 8 * float64(site.DataBytes) / g.RateBps(g.LowestM); !p.Ideal && !(hoverS < longestHoverS/2) {
			return nil, fmt.Errorf("site %q would need a hover of %s; check its data_bytes and the radio", site.ID, units.Duration(hoverS))
		}
		g.Sensors, anchors = append(g.Sensors, Sensor{Area: area, Bytes: float64(site.DataBytes)}), append(anchors, anchor)
	}
	g.Engine.Detour = visit.Detours(p.Space, anchors)
	return g, nil
}

func solveJob(ctx context.Context, p *routing.Problem) (routes []core.Route, err error) {
	g, err := gatherProblem(p)
	if err != nil {
		return nil, err
	}
	effort, report := p.Effort().Part(0.93), gatherReporter(p)
	switch {
	case p.Solver == "ftpm":
		routes = gatherByPaper(ctx, p, *g, effort, report)
	case p.Ideal:
		g.Found = reportVisits(p, g, report)
		for _, candidate := range g.Best(ctx, effort) {
			routes = p.Better(routes, gatherRoutes(p, g, candidate))
		}
	default:
		routes, err = gatherFlown(ctx, p, g, effort, report)
	}
	return routes, err
}

// gatherByPaper runs FTPM, which knows nothing of other vehicles, so that none of a real fleet may leave its layer.
func gatherByPaper(ctx context.Context, p *routing.Problem, g Problem, effort tour.Effort, report func([]core.Route)) []core.Route {
	if g.AltM > p.AltitudeM {
		g.LowestM = g.AltM
	}
	g.Found = reportVisits(p, &g, report)
	return gatherRoutes(p, &g, g.FTPM(ctx, effort))
}

// gatherReporter tells Improved of routes that are the best so far.
func gatherReporter(p *routing.Problem) func([]core.Route) {
	least := math.Inf(1)
	return func(routes []core.Route) {
		if cost := p.Finish(routes).Worst(); p.Objective.Of(cost) < least {
			least = p.Objective.Of(cost)
			p.Improved(cost)
		}
	}
}

// reportVisits is nil if nobody follows the search.
func reportVisits(p *routing.Problem, g *Problem, report func([]core.Route)) func([][]Visit) {
	if p.Improved == nil {
		return nil
	}
	return func(visits [][]Visit) { report(gatherRoutes(p, g, visits)) }
}

func gatherRoutes(p *routing.Problem, g *Problem, visits [][]Visit) (routes []core.Route) {
	for _, route := range visits {
		routes = append(routes, gatherRoute(p, g, route))
	}
	return routes
}

func gatherRoute(p *routing.Problem, g *Problem, visits []Visit) core.Route {
	points := p.Start()
	var before Visit
	// travel flies to the next visit, slowly where it or the one before asks for that.
	travel := func(next Visit) {
		first := len(points)
		if points = p.CruiseTo(points, next.At); len(points) > first {
			points = slowDown(points, first, before.SlowMps, before.OutM, true)
			points = slowDownEnd(points, first, next.SlowMps, next.InM)
		}
		before = next
	}
	for _, v := range visits {
		travel(v)
		hover := len(points) - 1
		if dipM := g.AltM - v.AltM; dipM > 0 {
			down, up := p.PointAt(v.At, points[hover].SpeedMps), p.PointAt(v.At, points[hover].SpeedMps)
			if down.AltM -= dipM; p.Ideal {
				down.SpeedMps, up.SpeedMps = g.DescentMps, g.ClimbMps
			} else if hover == 0 {
				down.SpeedMps, up.SpeedMps = g.CruiseMps, g.CruiseMps
			}
			points, hover = append(points, down, up), hover+1
		}
		point := &points[hover]
		if point.Serves = append(point.Serves, p.Sites[v.Sensor].ID); v.HoldS > 0 && !p.Ideal {
			v.HoldS = max(v.HoldS, LeastHoverS)
		}
		point.HoldS = p.HoldS(point.HoldS + v.HoldS)
	}
	travel(Visit{})
	return core.Route{Points: points}
}

// slowDown caps the speed on the first metres of the leg that arrives at point i, or on its last, and splits the leg there.
// A speed of 0 changes nothing.
func slowDown(points []core.Point, i int, speedMps, metres float64, atStart bool) []core.Point {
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
func slowDownEnd(points []core.Point, first int, speedMps, metres float64) []core.Point {
	for i := len(points) - 1; i >= first && metres > 0; i-- {
		legM := points[i].Dist(points[i-1].Point)
		points, metres = slowDown(points, i, speedMps, metres, false), metres-legM
	}
	return points
}
