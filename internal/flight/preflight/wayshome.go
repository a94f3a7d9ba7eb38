package preflight

import (
	"fmt"
	"iter"
	"math"

	"petrel/internal/flight/guard"
	"petrel/planner/geom"
)

// places walks the route in steps, at most about so many besides its corners. It gives the item that is being flown to at each.
func (a *Flight) places(most float64) iter.Seq2[int, guard.Fix] {
	const everyM = 25
	points := a.track.Waypoints
	stepM := max(everyM, a.Predicted().DistanceM/most)
	return func(yield func(int, guard.Fix) bool) {
		for i := 1; i < len(points); i++ {
			from, to := points[i-1], points[i]
			start, end := geom.Point{X: from.EastM, Y: from.NorthM}, geom.Point{X: to.EastM, Y: to.NorthM}
			steps := max(1, math.Ceil(start.Dist(end)/stepM))
			for step := range int(steps) {
				share := float64(step+1) / steps
				fix := guard.Fix{At: start.Lerp(end, share), AltM: from.AltM + share*(to.AltM-from.AltM), Toward: &end, TowardAltM: to.AltM}
				if !yield(a.track.Seqs[i], fix) {
					return
				}
			}
		}
	}
}

// checkWaysHome refuses a route from some point of which the guard could not turn back.
func checkWaysHome(a *Flight) error {
	const mostPlaces = 400
	if a.Map.HomeWaypoints == 0 || a.Map.Terrain == nil && a.Map.Space.Empty() {
		return nil
	}
	air := guard.Air{Model: a.Inputs.Model}
	for seq, fix := range a.places(mostPlaces) {
		way := a.Map.Home(fix, air)
		if !way.Blocked || seq >= a.Mission.Homeward {
			continue
		}
		highestM := 0.0
		for _, w := range way.Through {
			highestM = max(highestM, w.AltM)
		}
		if fence := a.Inputs.Limits.Fence; highestM > fence.HighestM() {
			return fmt.Errorf("the way home from the leg to item %d climbs to %.0f m over the ground between, "+
				"and the autopilot's FENCE_ALT_MAX is %.0f m; raise it to %.0f, or move the job",
				seq, highestM, fence.CeilingM, math.Ceil(highestM+fence.CeilingM-fence.HighestM()))
		}
		return fmt.Errorf("from the leg to item %d, no way home of up to %d waypoints leads round the no-fly zones; "+
			"simplify the zones, or move the job", seq, a.Map.HomeWaypoints)
	}
	return nil
}
