package planner

import (
	"math"

	"petrel/energy"
	"petrel/planner/geom"
	"petrel/planner/tour"
)

// prices restate the objective in the engine's unit, the metre of straight flight.
type prices struct {
	// metre is the objective's cost of one, averaged over all headings.
	metre float64
	// second is the cost of hovering, and stop that of halting on the way, in metres.
	second, stop float64
	tour.Problem
}

// prices asks the predictor what legs and corners cost, so that the search and the final figures share one cost model.
func (p *problem) prices() prices {
	pr := prices{Problem: tour.Problem{Vehicles: p.Vehicles}}
	const headings = 16
	var skew geom.Point
	for i := range headings {
		angle := 2 * math.Pi * float64(i) / headings
		d := geom.Polar(1, angle)
		cost := p.Objective.Of(p.Model.FlyIdeal([]energy.Waypoint{{}, {EastM: d.X, NorthM: d.Y, SpeedMps: p.cruiseMps(d)}}, p.Wind)) / headings
		pr.metre, skew = pr.metre+cost, skew.Add(geom.Polar(2*cost, 2*angle))
	}
	if p.Wind.SpeedMps() > 0 && p.Objective != Distance {
		pr.Skew = skew.Scale(1 / pr.metre)
	}
	pr.second = p.Objective.Of(p.Model.Hover(1, p.Wind)) / pr.metre
	switch {
	case p.Objective == Distance:
	case !p.Ideal:
		pr.Turn, pr.stop = p.cornerPrices(pr.metre)
	case p.Objective == Energy && p.Model.TurnJPerDeg > 0:
		perRadian := p.Model.TurnJPerDeg * 180 / math.Pi / pr.metre
		pr.Turn, pr.Switch = func(radians float64) float64 { return perRadian * radians }, p.Model.SwitchJ/pr.metre
	}
	return pr
}

func (p *problem) cornerPrices(metre float64) (turn func(radians float64) float64, stop float64) {
	const steps, legM = 24, 1000
	speedMps := p.cruiseMps(geom.Point{})
	cost := func(radians float64, halt bool) float64 {
		out := geom.Polar(legM, radians)
		return p.Objective.Of(p.Model.Fly([]energy.Waypoint{
			{EastM: -legM}, {SpeedMps: speedMps, Stop: halt}, {EastM: out.X, NorthM: out.Y, SpeedMps: speedMps},
		}, energy.Wind{})) / metre
	}
	// The steps are finer near straight on, where the price rises fastest.
	var table [steps + 2]float64
	for i := range table {
		share := min(1, float64(i)/steps)
		table[i] = max(table[max(0, i-1)], cost(math.Pi*share*share, false)-cost(0, false))
	}
	return func(radians float64) float64 {
		i, part := math.Modf(math.Sqrt(radians/math.Pi) * steps)
		return table[int(i)] + part*(table[int(i)+1]-table[int(i)])
	}, cost(0, true) - cost(0, false)
}
