package trace

import (
	"math"

	"petrel/planner"
)

// Station is a place on a route's height profile. Its heights are above home, and GroundM is NaN where it is unknown.
type Station struct {
	AlongM, AltM, GroundM float64
	// Point is the route's own, or nil between two of them.
	Point *planner.Point
}

// Stations has one at each point of a route, and others between them at most stepM apart. terrain may be nil.
func Stations(route planner.Route, stepM float64, terrain *planner.Terrain) (stations []Station) {
	alongM := 0.0
	for i, to := range route.Points {
		from := route.Points[max(0, i-1)]
		legM := from.Dist(to.Point)
		steps := max(1, math.Ceil(legM/stepM))
		for step := 1.0; step <= steps; step++ {
			share := step / steps
			s := Station{AlongM: alongM + share*legM, AltM: from.AltM + share*(to.AltM-from.AltM), GroundM: math.NaN()}
			if terrain != nil {
				if groundM, known := terrain.Ground.HeightM(from.Lerp(to.Point, share)); known {
					s.GroundM = groundM
				}
			}
			stations = append(stations, s)
		}
		stations[len(stations)-1].Point = &route.Points[i]
		alongM += legM
	}
	return stations
}
