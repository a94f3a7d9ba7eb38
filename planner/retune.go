package planner

import (
	"math"

	"petrel/planner/geom"
)

// MostMps is the fastest ground speed at which a stretch of a route, planned at plannedMps, still does its work.
// It bounds the speed that a flight may choose for the wind that it finds.
func (j *Job) MostMps(from, to geom.Point, plannedMps float64) float64 {
	// Work goes on a little outside a site's reach: a surveil keeps its distance.
	const nearM = 15
	workMps := plannedMps
	if limit := j.Kind.rules().workLimitMps; limit != nil {
		workMps = limit(j)
	}
	if workMps >= j.speedLimitMps() {
		return j.speedLimitMps()
	}
	for _, site := range j.Sites {
		reach := j.Reach(site)
		if reach.Gap(from, to) < nearM {
			return workMps
		}
	}
	return j.speedLimitMps()
}

func anySpeedMps(*Job) float64 { return math.Inf(1) }
