package surveil

import (
	"context"
	"slices"

	"petrel/planner/internal/core"
	"petrel/planner/internal/routing"
	"petrel/planner/tour"
)

// polishWatches reshapes real routes under the predictor, both ways round, and keeps whatever it prices lowest.
func polishWatches(ctx context.Context, p *routing.Problem, s *Problem, routes []core.Route, effort tour.Effort) []core.Route {
	craft := Aircraft{Model: p.Model, Wind: p.Wind, CruiseMps: p.CruiseTable(360), Objective: p.Objective.Of}
	polished := slices.Clone(routes)
	for k, route := range routes {
		marks, ok := marksOf(p, route)
		if !ok || effort.Over(ctx) {
			continue
		}
		part := effort.Part(1 / float64(len(routes)-k))
		found := make([][]Mark, max(2, part.Workers()))
		part.Each(func(worker int) {
			for i := worker; i < len(found); i += part.Workers() {
				start := slices.Clone(marks)
				if i%2 == 1 {
					slices.Reverse(start)
				}
				// A lone worker has both directions to do.
				turnsLeft := (len(found) - i + part.Workers() - 1) / part.Workers()
				found[i] = s.Polish(ctx, start, craft, part.Rand(i), part.Part(1/float64(turnsLeft)))
			}
		})
		best := []core.Route{route}
		for _, marks := range found {
			other := []core.Route{routeOfMarks(p, marks)}
			holdOutDwells(p, other)
			best = p.Better(best, other)
		}
		polished[k] = best[0]
	}
	if len(polished) > 1 {
		holdOutDwells(p, polished) // They were held out one by one, and a fleet is flown from its pads.
	}
	return p.Better(routes, polished)
}

// marksOf gives a route's waypoints for polishing. It is false if one of them is home as well, or watches two sites.
func marksOf(p *routing.Problem, r core.Route) (marks []Mark, ok bool) {
	last := len(r.Points) - 1
	for i, point := range r.Points {
		mark := Mark{Point: point.Point, Region: NoRegion, Holds: point.HoldS > 0}
		if len(point.Serves) > 1 || len(point.Serves) == 1 && (i == 0 || i == last) {
			return nil, false
		}
		if len(point.Serves) == 1 {
			mark.Region = slices.IndexFunc(p.Sites, func(site core.Site) bool { return site.ID == point.Serves[0] })
		}
		marks = append(marks, mark)
	}
	return marks, true
}

// routeOfMarks holds for a second where the marks hold; holdOutDwells adds the rest.
func routeOfMarks(p *routing.Problem, marks []Mark) core.Route {
	points := p.Start()
	for i, mark := range marks[1:] {
		point := p.PointAt(mark.Point, p.CruiseMps(mark.Sub(marks[i].Point)))
		if mark.Region != NoRegion {
			site := p.Sites[mark.Region]
			point.Serves = []string{site.ID}
			point.LookAt = &site.Centre
		}
		if mark.Holds {
			point.HoldS = 1
		}
		points = append(points, point)
	}
	return core.Route{Points: points}
}
