package routing

import (
	"fmt"

	"petrel/planner/geom"
	"petrel/planner/internal/core"
)

// EscapeItems is the room that a mission keeps for a way home round no-fly zones.
const EscapeItems = 24

// ItemCount is the size of the route's mission.
func (p *Problem) ItemCount(r core.Route) int {
	// Home, the take-off, and the way out that a flight adds: six fixed items, and slots for a way home and for a way elsewhere.
	const fixedItems, openSkySlots = 8, 6
	count := fixedItems + openSkySlots
	if !p.Space.Empty() || p.Vehicles > 1 || p.Terrain != nil {
		count = fixedItems + EscapeItems + EscapeItems/2
	}
	// Each of the three ways out begins by stopping the camera.
	if core.SweepingOf(p.Job).PhotoM > 0 {
		count += 3
	}
	var last core.Point
	for _, point := range core.Uploaded(p.Pin(r)).Points {
		for _, takesItem := range []bool{true, !core.SameSpeed(point.SpeedMps, last.SpeedMps),
			!core.SameLook(point.LookAt, last.LookAt), point.PhotoM != last.PhotoM} {
			if takesItem {
				count++
			}
		}
		last = point
	}
	if last.PhotoM > 0 {
		count++
	}
	return count
}

// StorageError means that a route has more mission items than the autopilot stores.
type StorageError struct{ Items, Limit int }

func (e *StorageError) Error() string {
	return fmt.Sprintf("the route needs %d mission items even when simplified, and the autopilot stores %d; split the job, "+
		"add vehicles, or raise vehicle.max_items if the board stores more",
		e.Items, e.Limit)
}

// FitStorage simplifies a route that has too many items: first to one speed, then by straightening slight bends.
func (p *Problem) FitStorage(r core.Route) error {
	limit := p.Vehicle.MissionItems()
	if p.needsDraping(r) {
		// Simplifying would reach only the copy that is counted.
		if count := p.ItemCount(p.draped(r)); count > limit {
			return &StorageError{count, limit}
		}
		return nil
	}
	if p.ItemCount(r) > limit && !RulesOf(p.Kind).SpeedsAreScheduled {
		speedMps := p.CruiseMps(geom.Point{})
		speedMps = min(speedMps, core.SweepingOf(p.Job).LimitMps)
		for i := range r.Points[1:] {
			r.Points[i+1].SpeedMps = speedMps
		}
	}
	if p.ItemCount(r) > limit && !core.SweepingOf(p.Job).StayInside {
		p.straighten(r.Points)
	}
	if count := p.ItemCount(r); count > limit {
		return &StorageError{count, limit}
	}
	return nil
}

// straighten moves runs of points onto straight lines.
// A point flown straight through has no corner to cut, so it can give up that part of its margin.
func (p *Problem) straighten(points []core.Point) {
	toleranceM := p.Model.Motion.CornerM / 2
	for first := 0; first < len(points)-2; {
		last := first + 1
		for ; last+1 < len(points) && points[last].HoldS == 0 && !points[last].Sweep && !points[last+1].Sweep; last++ {
			from, to, fits := points[first].Point, points[last+1].Point, true
			for _, between := range points[first+1 : last+1] {
				fits = fits && between.SegmentDist(from, to) <= toleranceM && between.AltM == points[first].AltM
			}
			if !fits || !p.Space.Clear(from, to) {
				break
			}
		}
		for i := first + 1; i < last; i++ {
			from, to := points[first].Point, points[last].Point
			points[i].Point = from.Lerp(to, points[i].Along(from, to))
		}
		first = last
	}
}
