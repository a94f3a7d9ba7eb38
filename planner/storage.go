package planner

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"petrel/planner/geom"
)

// defaultMissionItems is what a Pixhawk 1 stores, home included: the least of the common boards.
const defaultMissionItems = 650

// MissionItems is how many items the autopilot stores.
func (v Vehicle) MissionItems() int { return cmp.Or(v.MaxItems, defaultMissionItems) }

// SameSpeed reports whether two speeds are too alike to be worth a mission item.
func SameSpeed(a, b float64) bool { return math.Abs(a-b) <= 0.01 }

// SameLook reports whether the vehicle faces the same way at two points.
func SameLook(a, b *geom.Point) bool { return a == b || a != nil && b != nil && *a == *b }

// straightM is how far off a leg a point may lie and still be on it.
const straightM = 0.01

// Needed tells which points need a waypoint in a mission. One that the vehicle passes anyway, straight and unchanged, does not.
func (r Route) Needed() []bool {
	needed, kept := make([]bool, len(r.Points)), 0
	for i, p := range r.Points {
		if i > 0 && i < len(r.Points)-1 {
			from, to := r.Points[kept], r.Points[i+1]
			if !p.Pinned && p.HoldS == 0 && p.AltM == from.AltM && p.AltM == to.AltM && SameSpeed(p.SpeedMps, to.SpeedMps) && SameLook(p.LookAt, to.LookAt) &&
				p.Sweep == to.Sweep && p.PhotoM == to.PhotoM &&
				p.SegmentDist(from.Point, to.Point) < straightM && r.Points[kept+1].SegmentDist(from.Point, to.Point) < straightM {
				continue
			}
		}
		needed[i], kept = true, i
	}
	return needed
}

// Pin gives the route with the points pinned that the job's kind wants in the mission. The job may be nil.
func (j *Job) Pin(r Route) Route {
	if j == nil || !j.Kind.rules().pinsSites {
		return r
	}
	r.Points = slices.Clone(r.Points)
	for i, p := range r.Points {
		r.Points[i].Pinned = len(p.Serves) > 0
	}
	return r
}

// uploaded is the route as its mission holds it: the needed points, with holds in whole seconds.
func (r Route) uploaded() Route {
	points := make([]Point, 0, len(r.Points))
	for i, needed := range r.Needed() {
		if needed {
			point := r.Points[i]
			point.HoldS = math.Ceil(point.HoldS)
			points = append(points, point)
		}
	}
	r.Points = points
	return r
}

// EscapeItems is the room that a mission keeps for a way home round no-fly zones.
const EscapeItems = 24

// itemCount is the size of the route's mission.
func (p *problem) itemCount(r Route) int {
	// Home, the take-off, and the way out that a flight adds: six fixed items, and slots for a way home and for a way elsewhere.
	const fixedItems, openSkySlots = 8, 6
	count := fixedItems + openSkySlots
	if !p.space.Empty() || p.Vehicles > 1 || p.Terrain != nil {
		count = fixedItems + EscapeItems + EscapeItems/2
	}
	// Each of the three ways out begins by stopping the camera.
	if p.photoM() > 0 {
		count += 3
	}
	var last Point
	for _, point := range p.Pin(r).uploaded().Points {
		for _, takesItem := range []bool{true, !SameSpeed(point.SpeedMps, last.SpeedMps), !SameLook(point.LookAt, last.LookAt), point.PhotoM != last.PhotoM} {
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
	return fmt.Sprintf("the route needs %d mission items even when simplified, and the autopilot stores %d; split the job, add vehicles, or raise vehicle.max_items if the board stores more",
		e.Items, e.Limit)
}

// fitStorage simplifies a route that has too many items: first to one speed, then by straightening slight bends.
func (p *problem) fitStorage(r Route) error {
	limit := p.Vehicle.MissionItems()
	if p.needsDraping(r) {
		// Simplifying would reach only the copy that is counted.
		if count := p.itemCount(p.draped(r)); count > limit {
			return &StorageError{count, limit}
		}
		return nil
	}
	if p.itemCount(r) > limit && !p.Kind.rules().speedsAreScheduled {
		speedMps := p.cruiseMps(geom.Point{})
		speedMps = min(speedMps, p.cameraLimitMps())
		for i := range r.Points[1:] {
			r.Points[i+1].SpeedMps = speedMps
		}
	}
	if p.itemCount(r) > limit && !p.surveying().stayInside {
		p.straighten(r.Points)
	}
	if count := p.itemCount(r); count > limit {
		return &StorageError{count, limit}
	}
	return nil
}

// straighten moves runs of points onto straight lines. A point flown straight through has no corner to cut, so it can give up that part of its margin.
func (p *problem) straighten(points []Point) {
	toleranceM := p.Model.Motion.CornerM / 2
	for first := 0; first < len(points)-2; {
		last := first + 1
		for ; last+1 < len(points) && points[last].HoldS == 0 && !points[last].Sweep && !points[last+1].Sweep; last++ {
			from, to, fits := points[first].Point, points[last+1].Point, true
			for _, between := range points[first+1 : last+1] {
				fits = fits && between.SegmentDist(from, to) <= toleranceM && between.AltM == points[first].AltM
			}
			if !fits || !p.space.Clear(from, to) {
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
