package preflight

import (
	"slices"

	"petrel/mission"
	"petrel/planner"
	"petrel/planner/geom"
)

// airspace is where a way out may go: round the plan's own zones and some more, and within the autopilot's radius.
// A zone that would keep the vehicle from its own pad is of some other field, and is left out.
func (r FlightInputs) airspace(plan *planner.Plan, vehicle int, more []mission.Fence, home geom.LatLon) (*geom.Airspace, error) {
	job := planner.Job{Kind: planner.Visit}
	if plan.Job != nil {
		job = *plan.Job
		job.NoFly = slices.Clone(job.NoFly)
	}
	frame := geom.NewFrame(home)
	pad := frame.Point(r.At)
	for _, f := range more {
		switch zone := f.Zone(frame); {
		case f.Inclusion != zone.Contains(pad):
		case f.Inclusion:
			keepWithin(&job, zone)
		default:
			job.NoFly = append(job.NoFly, zone)
		}
	}
	// Only a way round something can leave a circle about its goal.
	if radiusM := r.Limits.Fence.RadiusM; radiusM > 0 && len(job.NoFly) > 0 {
		keepWithin(&job, geom.Zone{Centre: pad, RadiusM: radiusM})
	}
	wider := *plan
	wider.Job = &job
	homeway, err := planner.NewHomeway(&wider, vehicle, r.Model)
	if err != nil {
		return nil, err
	}
	return homeway.Airspace(), nil
}

// keepWithin adds a zone to stay inside. A job has one fence, so any further one becomes thin walls along its edges.
func keepWithin(job *planner.Job, zone geom.Zone) {
	const thickM = 0.1
	if job.Fence == nil {
		job.Fence = &zone
		return
	}
	for a, b := range geom.Polygon(zone.Outline()).Edges() {
		side := b.Sub(a).Unit().Left().Scale(thickM)
		job.NoFly = append(job.NoFly, geom.Polygon([]geom.Point{a, b, b.Add(side), a.Add(side)}))
	}
}
