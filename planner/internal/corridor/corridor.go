// Package corridor plans a flight along a path past ground nodes. Package speed finds the speeds.
package corridor

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"petrel/internal/schema"
	"petrel/planner/geom"
	"petrel/planner/internal/core"
	"petrel/planner/internal/routing"
	"petrel/planner/speed"
)

func init() {
	routing.Register(core.Corridor, routing.Rules{
		Traits: core.Traits{
			File: core.FileSchema{
				Rules: schema.Rules{
					Objective: string(core.Energy), SitesOptional: true, SitesNeedArea: true,
					SitesAreNodes: true, TakesDataBytes: true, TakesRateBps: true,
				},
				NewFields: newCorridorFields, CheckSite: checkCorridorSite,
			},
			Trim: trimPath,
		},
		Solve:              solveJob,
		Baselines:          []string{"lbc", "online", "constant"},
		SpeedsAreScheduled: true,
		IdealSkipsHome:     true,
	})
}

const (
	// Outside the ideal world each range is taken to end early, and each node to need longer, by these.
	rangeMarginM   = 1
	airtimeMarginS = 0.5
	// betweenHoldsMps is the speed from one hold to the next, where a schedule asks for less than the floor.
	betweenHoldsMps = 2
)

// legs gives each leg of a path its power curve and cruise speed.
func legs(p *routing.Problem, path geom.Path, limitMps float64) []speed.Leg {
	legs := make([]speed.Leg, len(path.Points)-1)
	for i := range legs {
		direction := path.Points[i+1].Sub(path.Points[i])
		legs[i] = speed.Leg{
			ToM: path.AtM[i+1], PowerW: p.Model.Track(direction.X, direction.Y, p.Wind).PowerW,
			CruiseMps: min(limitMps, p.CruiseMps(direction)),
		}
	}
	return legs
}

// cruiseLimitMps keeps an online flight slow enough to stop for a node that it has not heard yet.
func cruiseLimitMps(p *routing.Problem) float64 {
	if p.Solver != "online" || p.Ideal {
		return math.Inf(1)
	}
	return speed.Autopilot{Motion: p.Model.Motion}.SafeCruiseMps(2*p.Model.Motion.TopSpeedMps, p.BeaconLeadM)
}

func schedulingProblem(p *routing.Problem, path geom.Path) (speed.Corridor, error) {
	c := speed.Corridor{Legs: legs(p, path, cruiseLimitMps(p)), Uniform: p.Wind.SpeedMps() == 0 || len(path.Points) == 2}
	for _, site := range p.Sites {
		node := speed.Node{Windows: path.Within(site.Centre, site.RadiusM), NeedS: site.AirtimeS()}
		if len(node.Windows) == 0 {
			offM := site.Centre.Dist(path.At(path.Project(site.Centre, 0, len(path.Points))))
			return c, fmt.Errorf("site %q is %.1f m from the path, and its range is only %g m", site.ID, offM, site.RadiusM)
		}
		if !p.Ideal && node.NeedS > 0 {
			node.NeedS += airtimeMarginS
			for i, w := range node.Windows {
				margin := min(rangeMarginM, (w.ToM-w.FromM)/4)
				node.Windows[i] = geom.Span{FromM: w.FromM + margin, ToM: w.ToM - margin}
			}
		}
		c.Nodes = append(c.Nodes, node)
	}
	return c, nil
}

func schedule(p *routing.Problem, c speed.Corridor) ([]speed.Piece, error) {
	switch p.Solver {
	case "online":
		// Real waypoints pay for each slower leg with a stop, which is more than hedging saves.
		if p.Ideal {
			return speed.Hedged(c, p.BeaconLeadM), nil
		}
		return speed.Online(c, p.BeaconLeadM), nil
	case "constant":
		limitMps := math.Inf(1)
		for _, leg := range c.Legs {
			limitMps = min(limitMps, leg.CruiseMps)
		}
		return speed.Constant(c, limitMps), nil
	case "lbc":
		if !c.Uniform {
			return nil, errors.New("lbc knows one power curve, which wind on a bent path does not give; use --solver best")
		}
		schedule, err := speed.LookBeforeCrossing(c)
		if nested, ok := errors.AsType[*speed.NotAlignedError](err); ok && nested.Inner == nested.Outer {
			err = fmt.Errorf("lbc needs one range a node, and the path passes %q twice; use --solver best", p.Sites[nested.Inner].ID)
		} else if ok {
			err = fmt.Errorf("lbc needs aligned ranges, and that of %q lies within that of %q; use --solver best",
				p.Sites[nested.Inner].ID, p.Sites[nested.Outer].ID)
		}
		return schedule, err
	}
	return speed.Best(c), nil
}

func solveJob(_ context.Context, p *routing.Problem) ([]core.Route, error) {
	path, err := p.CorridorPath()
	if err != nil {
		return nil, err
	}
	c, err := schedulingProblem(p, path)
	if err != nil {
		return nil, err
	}
	schedule, err := schedule(p, c)
	if err != nil {
		return nil, err
	}
	turns := speed.Turns(c, schedule)
	route := core.Route{Points: []core.Point{p.PointAt(path.Points[0], 0)}}
	if !p.Ideal {
		route.Points = p.CruiseTo(p.Start(), path.Points[0])
	}
	first := len(route.Points) - 1
	// atM is how far along the path each point lies, from the one at its start.
	atM := []float64{0}
	add := func(toM, speedMps, holdS float64) {
		fromM := atM[len(atM)-1]
		for i := path.Leg(fromM) + 1; path.AtM[i] < toM-1e-9; i++ {
			if path.AtM[i] > fromM+1e-9 {
				route.Points = append(route.Points, p.PointAt(path.Points[i], speedMps))
				atM = append(atM, path.AtM[i])
			}
		}
		route.Points = append(route.Points, p.PointAt(path.At(toM), speedMps))
		atM = append(atM, toM)
		route.Points[len(route.Points)-1].HoldS = holdS
	}
	for _, piece := range schedule {
		if p.Ideal || piece.SpeedMps >= speed.FloorMps {
			add(piece.ToM, piece.SpeedMps, 0)
			continue
		}
		travelMps := min(betweenHoldsMps, core.SpeedLimitMps(p.Job))
		for _, t := range turns[sort.Search(len(turns), func(i int) bool { return turns[i].ToM > piece.FromM }):] {
			if from, to := max(t.FromM, piece.FromM), min(t.ToM, piece.ToM); to > from {
				add((from+to)/2, travelMps, math.Ceil((to-from)/piece.SpeedMps-(to-from)/travelMps))
			}
		}
		add(piece.ToM, travelMps, 0)
	}
	doneM := make([]float64, len(p.Sites))
	for i, n := range c.Nodes {
		doneM[i] = n.Windows[0].FromM
	}
	for _, t := range turns {
		doneM[t.Node] = t.ToM
		route.Airtime = append(route.Airtime, core.Airtime{Site: p.Sites[t.Node].ID, FromS: t.FromS, ToS: t.ToS, Span: t.Span})
	}
	for i, site := range p.Sites {
		point := &route.Points[first+min(sort.SearchFloat64s(atM, doneM[i]-1e-6), len(atM)-1)]
		point.Serves = append(point.Serves, site.ID)
	}
	if !p.Ideal {
		stopBeforeSlowing(route.Points)
		route.Points = p.CruiseTo(route.Points, geom.Point{})
	}
	return []core.Route{route}, nil
}

// stopBeforeSlowing adds the shortest hold wherever the next leg is slower. Flying through a waypoint,
// ArduCopter starts that leg at the old speed before it reads the new one, and overruns it by tens of metres.
func stopBeforeSlowing(points []core.Point) {
	const slightlySlower = 0.9
	for i := 1; i+1 < len(points); i++ {
		if points[i+1].SpeedMps < slightlySlower*points[i].SpeedMps {
			points[i].HoldS = max(1, points[i].HoldS)
		}
	}
}

// trimPath keeps the path from a beacon's lead before the first site to as far after the last.
func trimPath(j *core.Job) {
	path := geom.NewPath(j.Path)
	fromM, toM := math.Inf(1), 0.0
	for _, site := range j.Sites {
		for _, w := range path.Within(site.Centre, site.RadiusM) {
			fromM = min(fromM, w.FromM)
			toM = max(toM, w.ToM)
		}
	}
	// An end must not fall in a zone that the whole path goes round.
	const clearM, stepM = 10, 5
	blocked := func(atM float64) bool {
		return slices.ContainsFunc(j.NoFly, func(z geom.Zone) bool { return z.Clearance(path.At(atM)) < clearM })
	}
	fromM -= j.BeaconLeadM
	for fromM > 0 && fromM < toM && blocked(fromM) {
		fromM -= stepM
	}
	toM += j.BeaconLeadM
	for toM < path.LengthM() && blocked(toM) {
		toM += stepM
	}
	fromM = max(0, fromM)
	toM = min(path.LengthM(), toM)
	if fromM >= toM {
		return
	}
	points := []geom.Point{path.At(fromM)}
	for i, atM := range path.AtM {
		if atM > fromM && atM < toM {
			points = append(points, path.Points[i])
		}
	}
	points = append(points, path.At(toM))
	j.Path = points
}
