package planner

import (
	"math"

	"petrel/energy"
)

// MeanAirspeedMps is what the plan's legs ask for, by distance. A plan that goes nowhere is a hover.
func (p *Plan) MeanAirspeedMps(wind energy.Wind) float64 {
	var sum, metres float64
	for _, route := range p.Routes {
		for i := 1; i < len(route.Points); i++ {
			from, to := route.Points[i-1], route.Points[i]
			legM := from.Dist(to.Point)
			if legM == 0 {
				continue
			}
			perM := to.SpeedMps / legM
			sum += legM * math.Hypot((to.X-from.X)*perM-wind.EastMps, (to.Y-from.Y)*perM-wind.NorthMps)
			metres += legM
		}
	}
	return sum / max(1, metres)
}
