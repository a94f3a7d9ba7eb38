package planner

import (
	"context"
	"errors"
	"fmt"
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
	task := survey.Problem{
		Ground: ground.Less(strips(p.surveying().swept, swathM/2+sweptSlackM)), SwathM: swathM, EveryLegCovers: p.photoM() == 0,
		SpareM2: spareShare * ground.AreaM2(swathM), Sky: sky, Prices: &prices.Problem, CostM: p.pathPricer(prices.metre),
	}
	path, err := survey.Solve(ctx, &task, p.effort())
	if errors.Is(err, survey.ErrNoWay) {
		path = []survey.Stop{{}}
	} else if err != nil {
		return nil, err
	}
	for _, area := range p.Sites {
		path = p.finishArea(ctx, task, area, path)
	}
	work := newSurveyWork(sky, path)
	named := served([]Route{work.route(work.solo, 0, work.LengthM())})
	for _, area := range p.Sites {
		if len(named) == 0 || !named[area.ID] && !p.isSwept(area, p.surveying().swept) {
			return nil, p.unsweepable(area)
		}
	}
	return work, nil
}

// finishArea adds to a path what it lacks of an area. The search may find a small or far one not worth the flying.
func (p *problem) finishArea(ctx context.Context, task survey.Problem, area Site, path []survey.Stop) []survey.Stop {
	swept := slices.Clone(p.surveying().swept)
	for i, stop := range path[1:] {
		if stop.Sweep {
			swept = append(swept, [2]geom.Point{path[i].At, stop.At})
		}
	}
	if p.isSwept(area, swept) {
		return path
	}
	const hairlineSwaths = 0.6
	task.Ground = p.coverable([]Site{area}, p.zoneMarginM()).Less(strips(swept, hairlineSwaths*task.SwathM))
	task.EveryScrap = true
	task.EveryLegCovers = false
	extra, err := survey.Solve(ctx, &task, p.effort())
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
	return slices.Concat(path[:nearest+1], extra, []survey.Stop{{At: path[nearest].At}}, path[nearest+1:])
}

func (p *problem) unsweepable(area Site) error {
	if p.surveying().stayInside {
		return fmt.Errorf("site %q cannot be swept from inside: its edge, holes, no-fly zones or the fence, with their margin of %.2g m, fill it or cut it up; remove stay_inside, or split the area", area.ID, p.zoneMarginM())
	}
	return p.unreachable(area)
}

// pathPricer gives the predictor's cost of a path, in metres of straight flight.
func (p *problem) pathPricer(metre float64) func([]survey.Stop) float64 {
	cruiseMps := p.cruiseTable(72)
	limitMps := p.cameraLimitMps()
	var route []energy.Waypoint
	return func(path []survey.Stop) float64 {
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
