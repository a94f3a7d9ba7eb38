package mission

import "petrel/planner"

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
