package core

import (
	"fmt"
	"math"
	"slices"

	"petrel/planner/geom"
)

// Part is the job with only the sites that keep says.
// A region that is left out still may not be entered, and a corridor is cut to the stretch that is needed.
func (j *Job) Part(keep func(id string) bool) *Job {
	rules := TraitsOf(j.Kind)
	part := *j
	part.Sites = nil
	part.NoFly = slices.Clone(j.NoFly)
	for _, site := range j.Sites {
		if keep(site.ID) {
			part.Sites = append(part.Sites, site)
		} else if rules.SitesAreNoFly {
			part.NoFly = append(part.NoFly, site.Zone)
		}
	}
	if rules.Trim != nil && len(part.Sites) > 0 && len(part.Sites) < len(j.Sites) {
		rules.Trim(&part)
	}
	return &part
}

// Remaining is the job that is left once some sites are served, or for a survey some pieces of sweep, named by SweptID.
// It has no Sites if all is done.
func (j *Job) Remaining(served []string) *Job {
	if remaining := TraitsOf(j.Kind).Remaining; remaining != nil {
		return remaining(j, served)
	}
	done := map[string]bool{}
	for _, id := range served {
		done[id] = true
	}
	return j.Part(func(id string) bool { return !done[id] })
}

const sweptFormat = "swept %.7f,%.7f %.7f,%.7f"

// SweptID names a piece of sweep that was flown, for Job.Remaining.
func SweptID(from, to geom.LatLon) string {
	return fmt.Sprintf(sweptFormat, from.Lat, from.Lon, to.Lat, to.Lon)
}

// ParseSweptID is the inverse of SweptID.
func ParseSweptID(id string) (from, to geom.LatLon, ok bool) {
	_, err := fmt.Sscanf(id, "swept %f,%f %f,%f", &from.Lat, &from.Lon, &to.Lat, &to.Lon)
	return from, to, err == nil && max(math.Abs(from.Lat), math.Abs(to.Lat)) <= 90 && max(math.Abs(from.Lon), math.Abs(to.Lon)) <= 360
}
