package plot

import (
	"slices"

	"petrel/planner/geom"
)

// arrow is a place on a route, and the unit direction of travel there.
type arrow struct{ At, Toward geom.Point }

// arrowsAlong marks the direction of a route about every so far, in its points' own units.
// They keep off corners and each other, so that a line flown out and back shows both ways.
func arrowsAlong(route []geom.Point, every float64) (arrows []arrow) {
	const most = 120
	if len(route) < 2 || !(every > 0) {
		return nil
	}
	path := geom.NewPath(route)
	every = min(every, path.LengthM()/3)
	room := every / 5
	// A dense route gets fewer, or they would all be spent on its first part.
	every = max(every, path.LengthM()/most)
	for along := every / 2; along < path.LengthM(); {
		before, at, after := path.At(max(0, along-room/3)), path.At(along), path.At(min(path.LengthM(), along+room/3))
		straight := before.Dist(after) > 0.98*2*room/3
		if !straight || slices.ContainsFunc(arrows, func(a arrow) bool { return a.At.Dist(at) < room }) {
			along += every / 7
			continue
		}
		arrows = append(arrows, arrow{at, after.Sub(before).Unit()})
		along += every
	}
	return arrows
}
