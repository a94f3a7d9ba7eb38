package surveil

import "petrel/planner/internal/core"

var WatchesShortS = watchesShortS

// Watches gives the points of a route from which each site is watched.
func Watches(r core.Route) map[string][]core.Point {
	points := map[string][]core.Point{}
	for id, s := range stretchesOf(r) {
		points[id] = r.Points[s.first : s.last+1]
	}
	return points
}
