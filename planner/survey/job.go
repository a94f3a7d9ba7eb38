package survey

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"petrel/energy"
	"petrel/internal/schema"
	"petrel/planner/geom"
	"petrel/planner/internal/core"
	"petrel/planner/internal/routing"
)

func init() {
	routing.Register(core.Survey, routing.Rules{
		Traits: core.Traits{
			File: core.FileSchema{
				Rules:     schema.Rules{Objective: string(core.Energy), AltitudeOptional: true, SitesNeedArea: true, TakesHoles: true},
				NewFields: newSurveyFields, CheckSite: checkSurveySite,
			},
			WorkLimitMps: cameraLimitMps,
			Remaining:    unswept,
			Sweeping: func(j *core.Job) core.Sweeping {
				return core.Sweeping{SwathM: swathOf(j), PhotoM: photoM(j), LimitMps: cameraLimitMps(j), StayInside: surveying(j).StayInside}
			},
			Coverage: coverageOf,
			Gaps:     gapsLeft,
		},
		Solve:    solveJob,
		MaxSites: maxAreas,
		Sorties:  surveyFlights,
	})
}

const (
	// maxAreas is the most that a survey may have.
	maxAreas = 200
	// spareShare of a survey's ground may be left, where it is dearest to reach.
	spareShare = 0.003
	// sweptSlackM keeps the hairlines between flown sweeps, which come of rounding, from being swept again.
	sweptSlackM = 0.1
)

func solveJob(ctx context.Context, p *routing.Problem) ([]core.Route, error) {
	work, err := findSweeps(ctx, p)
	if err != nil {
		return nil, err
	}
	if p.Vehicles > 1 {
		return work.fleet()
	}
	route := work.route(work.solo, 0, work.LengthM())
	return []core.Route{route}, work.solo.Fault
}

// findSweeps finds one path over the whole survey.
func findSweeps(ctx context.Context, p *routing.Problem) (*surveyWork, error) {
	swathM := p.SwathM()
	if swathM <= 0 || len(p.Sites) == 0 {
		return nil, errors.New("a survey needs an area, and swath_m or a camera")
	}
	sky, err := newSky(p, nil)
	if err != nil {
		return nil, err
	}
	ground := coverable(p.Job, p.Sites, p.ZoneMarginM())
	prices := p.Prices()
	task := Problem{
		Ground: ground.Less(strips(surveying(p.Job).swept, swathM/2+sweptSlackM)), SwathM: swathM, EveryLegCovers: photoM(p.Job) == 0,
		SpareM2: spareShare * ground.AreaM2(swathM), Sky: sky, Prices: &prices.Problem, CostM: pathPricer(p, prices.Metre),
	}
	path, err := Solve(ctx, &task, p.Effort())
	if errors.Is(err, ErrNoWay) {
		path = []Stop{{}}
	} else if err != nil {
		return nil, err
	}
	for _, area := range p.Sites {
		path = finishArea(ctx, p, task, area, path)
	}
	work := newSurveyWork(sky, path)
	named := routing.Served([]core.Route{work.route(work.solo, 0, work.LengthM())})
	for _, area := range p.Sites {
		if len(named) == 0 || !named[area.ID] && !isSwept(p.Job, area, surveying(p.Job).swept) {
			return nil, unsweepable(p, area)
		}
	}
	return work, nil
}

// finishArea adds to a path what it lacks of an area. The search may find a small or far one not worth the flying.
func finishArea(ctx context.Context, p *routing.Problem, task Problem, area core.Site, path []Stop) []Stop {
	swept := slices.Clone(surveying(p.Job).swept)
	for i, stop := range path[1:] {
		if stop.Sweep {
			swept = append(swept, [2]geom.Point{path[i].At, stop.At})
		}
	}
	if isSwept(p.Job, area, swept) {
		return path
	}
	const hairlineSwaths = 0.6
	task.Ground = coverable(p.Job, []core.Site{area}, p.ZoneMarginM()).Less(strips(swept, hairlineSwaths*task.SwathM))
	task.EveryScrap = true
	task.EveryLegCovers = false
	extra, err := Solve(ctx, &task, p.Effort())
	if err != nil {
		return path // What cannot be reached shows in the plan's coverage.
	}
	extra = extra[1 : len(extra)-1]
	nearest := 0
	for i, stop := range path {
		if stop.At.Dist(extra[0].At) < path[nearest].At.Dist(extra[0].At) {
			nearest = i
		}
	}
	// Routes find their own way from one sweep to the next.
	return slices.Concat(path[:nearest+1], extra, []Stop{{At: path[nearest].At}}, path[nearest+1:])
}

func unsweepable(p *routing.Problem, area core.Site) error {
	if surveying(p.Job).StayInside {
		return fmt.Errorf("site %q cannot be swept from inside: its edge, holes, no-fly zones or the fence, "+
			"with their margin of %.2g m, fill it or cut it up; remove stay_inside, or split the area", area.ID, p.ZoneMarginM())
	}
	return p.Unreachable(area)
}

// pathPricer gives the predictor's cost of a path, in metres of straight flight.
func pathPricer(p *routing.Problem, metre float64) func([]Stop) float64 {
	cruiseMps := p.CruiseTable(72)
	limitMps := cameraLimitMps(p.Job)
	var route []energy.Waypoint
	return func(path []Stop) float64 {
		route = route[:0]
		for i, stop := range path {
			mps := cruiseMps(stop.At.Sub(path[max(0, i-1)].At))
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
