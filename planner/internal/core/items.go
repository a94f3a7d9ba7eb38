package core

import (
	"cmp"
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

// StraightM is how far off a leg a point may lie and still be on it.
const StraightM = 0.01

// Needed tells which points need a waypoint in a mission. One that the vehicle passes anyway, straight and unchanged, does not.
func (r Route) Needed() []bool {
	needed, kept := make([]bool, len(r.Points)), 0
	for i, p := range r.Points {
		if i > 0 && i < len(r.Points)-1 {
			from, to := r.Points[kept], r.Points[i+1]
			if !p.Pinned && p.HoldS == 0 && p.AltM == from.AltM && p.AltM == to.AltM &&
				SameSpeed(p.SpeedMps, to.SpeedMps) && SameLook(p.LookAt, to.LookAt) &&
				p.Sweep == to.Sweep && p.PhotoM == to.PhotoM &&
				p.SegmentDist(from.Point, to.Point) < StraightM && r.Points[kept+1].SegmentDist(from.Point, to.Point) < StraightM {
				continue
			}
		}
		needed[i], kept = true, i
	}
	return needed
}

// Pin gives the route with the points pinned that the job's kind wants in the mission. The job may be nil.
func (j *Job) Pin(r Route) Route {
	if j == nil || !TraitsOf(j.Kind).PinsSites {
		return r
	}
	r.Points = slices.Clone(r.Points)
	for i, p := range r.Points {
		r.Points[i].Pinned = len(p.Serves) > 0
	}
	return r
}

// Uploaded is the route as its mission holds it: the needed points, with holds in whole seconds.
func Uploaded(r Route) Route {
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
