package gather

import (
	"context"
	"math"

	"petrel/planner/geom"
	"petrel/planner/tour"
)

// FTPM is the paper's algorithm: FTPSA's single tour, cut into equal times. Its tour comes from the engine, and passes through the base.
func (p *Problem) FTPM(ctx context.Context, effort tour.Effort) [][]Visit {
	p.tabulate()
	problem := tour.Problem{Vehicles: 1, Detour: p.Engine.Detour}
	for _, s := range p.Sensors {
		problem.Sites = append(problem.Sites, s.Area)
	}
	searching := effort.Part(0.8)
	if p.Found != nil {
		searching.Improved = func(tours [][]tour.Stop) { p.Found(p.cut(p.hovers(tours[0], func() bool { return true }))) }
	}
	placing := effort.Part(0.9)
	return p.cut(p.hovers(tour.Search(ctx, &problem, searching)[0], func() bool { return placing.Over(ctx) }))
}

// hovers finds one for each stop of a tour. The paper's grid grows with the job; this one is coarser for a large job, and in a hurry.
func (p *Problem) hovers(stops []tour.Stop, hurry func() bool) (single []Visit) {
	const mostSteps, allSteps, leastSteps = 600, 120_000, 12
	steps := min(6*len(stops), mostSteps, max(leastSteps, allSteps/len(stops)))
	var from geom.Point
	for _, stop := range stops {
		if hurry() {
			steps = min(steps, leastSteps)
		}
		area := &p.Sensors[stop.Site].Area
		border := stop.At
		if enter, _, crosses := geom.Chord(from, stop.At, area.Centre, area.RadiusM); crosses && area.Points == nil {
			border = from.Lerp(stop.At, min(1, max(0, enter)))
		}
		single, from = append(single, p.ppsa(stop.Site, border, steps)), stop.At
	}
	return single
}

// ppsa is Algorithm 1: the best hover on a grid over the radius from the border point to the sensor, going in and back the same way.
func (p *Problem) ppsa(sensor int, border geom.Point, steps int) Visit {
	area := &p.Sensors[sensor].Area
	best := Visit{Sensor: sensor, Bytes: p.Sensors[sensor].Bytes, cost: math.Inf(1)}
	stepS := p.ReachM / float64(steps) / p.CruiseMps
	inward, dropM, upAndDown := 0.0, stepS*p.ClimbMps, 1/p.ClimbMps+1/p.DescentMps
	for t := 0; t <= steps; t++ {
		q := border.Lerp(area.Centre, float64(t)/float64(steps))
		if area.Points != nil && !p.Space.Clear(border, q) {
			break
		}
		groundM2, levelS := q.Sub(area.Centre).Dot(q.Sub(area.Centre)), 2*border.Dist(q)/p.CruiseMps
		for altM, got := p.AltM, inward; got < best.Bytes && levelS+(p.AltM-altM)*upAndDown < best.cost; {
			holdS := (best.Bytes - got) / p.rate(groundM2, altM)
			if seconds := levelS + (p.AltM-altM)*upAndDown + holdS; seconds < best.cost {
				best.At, best.AltM, best.HoldS, best.cost = q, altM, holdS, seconds
			}
			if altM == p.LowestM {
				break
			}
			lower := max(p.LowestM, altM-dropM)
			got, altM = got+(altM-lower)*upAndDown*p.rate(groundM2, altM), lower
		}
		inward += 2 * border.Dist(area.Centre) / float64(steps) / p.CruiseMps * p.rate(groundM2, p.AltM)
	}
	return best
}

// cut is Algorithm 3: the tour, with hovers and descents counted as path, in equal parts. A cut within a hover shares that hover.
func (p *Problem) cut(single []Visit) (routes [][]Visit) {
	dipS := func(v Visit) float64 { return (p.AltM - v.AltM) * (1/p.ClimbMps + 1/p.DescentMps) }
	legS := func(i int) float64 {
		metres, _, _ := p.way(single, i)
		return metres / p.CruiseMps
	}
	totalS := legS(len(single))
	for i, v := range single {
		totalS += legS(i) + dipS(v) + v.HoldS
	}
	parts, partS, clockS := make([][]Visit, p.Vehicles), totalS/float64(p.Vehicles), 0.0
	for i, v := range single {
		clockS += legS(i) + dipS(v)/2
		for leftS := v.HoldS; leftS > 0; {
			k, share := min(int(clockS/partS+1e-9), p.Vehicles-1), v
			if share.HoldS = leftS; p.Ideal && k < p.Vehicles-1 {
				share.HoldS = min(leftS, float64(k+1)*partS-clockS)
			}
			share.Bytes *= share.HoldS / v.HoldS
			parts[k], clockS, leftS = append(parts[k], share), clockS+share.HoldS, leftS-share.HoldS
		}
		clockS += dipS(v) / 2
	}
	for _, part := range parts {
		if len(part) > 0 {
			routes = append(routes, part)
		}
	}
	if !p.Ideal {
		// The paper's hovers assume its ideal radio.
		for _, route := range routes {
			p.span(route, 0, len(route), fineSteps)
		}
	}
	return routes
}
