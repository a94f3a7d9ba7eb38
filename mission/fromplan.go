package mission

import (
	"petrel/planner"
	"petrel/planner/geom"
)

// FromPlan is the mission, with its fences, that a ground station can fly for one vehicle of a plan. Vehicle 0 stands for the only one.
func FromPlan(plan *planner.Plan, vehicle int) (*Mission, error) {
	if plan.Ideal() {
		return nil, planner.ErrIdeal
	}
	home, known := plan.Home()
	if !known {
		return nil, ErrNoHome
	}
	only, err := plan.Only(vehicle)
	if err != nil {
		return nil, err
	}
	m := FromRoute(only.Routes[0], home, only.Routes[0].Points[0].Point, Ending{})
	if plan.Job != nil {
		m.Fences = Fences(plan.Job, home)
	}
	return m, nil
}

// Fences are a job's fence and no-fly zones.
func Fences(job *planner.Job, home geom.LatLon) (fences []Fence) {
	frame := geom.NewFrame(home)
	add := func(z geom.Zone, inclusion bool) {
		fence := Fence{Inclusion: inclusion}
		for _, corner := range z.Ring {
			fence.Points = append(fence.Points, frame.LatLon(corner))
		}
		if z.Ring == nil {
			fence.Points, fence.RadiusM = []geom.LatLon{frame.LatLon(z.Centre)}, z.RadiusM
		}
		fences = append(fences, fence)
	}
	if job.Fence != nil {
		add(*job.Fence, true)
	}
	for _, z := range job.NoFly {
		add(z, false)
	}
	return fences
}
