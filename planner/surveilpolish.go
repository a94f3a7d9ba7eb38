package planner

import (
	"context"
	"slices"

	"petrel/planner/surveil"
	"petrel/planner/tour"
)

// polishWatches reshapes real routes under the predictor, both ways round, and keeps whatever it prices lowest.
func (p *problem) polishWatches(ctx context.Context, s *surveil.Problem, routes []Route, effort tour.Effort) []Route {
	craft := surveil.Aircraft{Model: p.Model, Wind: p.Wind, CruiseMps: p.cruiseTable(360), Objective: p.Objective.Of}
	polished := slices.Clone(routes)
	for k, route := range routes {
		marks, ok := p.marksOf(route)
		if !ok || effort.Over(ctx) {
			continue
		}
		part := effort.Part(1 / float64(len(routes)-k))
		found := make([][]surveil.Mark, max(2, part.Workers()))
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
		best := []Route{route}
		for _, marks := range found {
			other := []Route{p.routeOfMarks(marks)}
			p.holdOutDwells(other)
			best = p.better(best, other)
		}
		polished[k] = best[0]
	}
	if len(polished) > 1 {
		p.holdOutDwells(polished) // They were held out one by one, and a fleet is flown from its pads.
	}
	return p.better(routes, polished)
}

// marksOf gives a route's waypoints for polishing. It is false if one of them is home as well, or watches two sites.
func (p *problem) marksOf(r Route) (marks []surveil.Mark, ok bool) {
	last := len(r.Points) - 1
	for i, point := range r.Points {
		mark := surveil.Mark{Point: point.Point, Region: surveil.NoRegion, Holds: point.HoldS > 0}
		if len(point.Serves) > 1 || len(point.Serves) == 1 && (i == 0 || i == last) {
			return nil, false
		}
		if len(point.Serves) == 1 {
			mark.Region = slices.IndexFunc(p.Sites, func(site Site) bool { return site.ID == point.Serves[0] })
		}
		marks = append(marks, mark)
	}
	return marks, true
}

// routeOfMarks holds for a second where the marks hold; holdOutDwells adds the rest.
func (p *problem) routeOfMarks(marks []surveil.Mark) Route {
	points := p.start()
	for i, mark := range marks[1:] {
		point := p.pointAt(mark.Point, p.cruiseMps(mark.Sub(marks[i].Point)))
		if mark.Region != surveil.NoRegion {
			site := p.Sites[mark.Region]
			point.Serves = []string{site.ID}
			point.LookAt = &site.Centre
		}
		if mark.Holds {
			point.HoldS = 1
		}
		points = append(points, point)
	}
	return Route{Points: points}
}
