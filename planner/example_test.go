package planner_test

import (
	"context"
	"fmt"
	"log"

	"petrel/energy"
	"petrel/planner"
	"petrel/planner/geom"
)

// Plan the tour that comes within range of two sites for the least energy.
func Example() {
	job := &planner.Job{
		Kind: planner.Visit, Objective: planner.Energy, AltitudeM: 30, Vehicles: 1,
		Sites: []planner.Site{
			{ID: "pump", Zone: geom.Zone{Centre: geom.Point{X: 200}, RadiusM: 20}},
			{ID: "gate", Zone: geom.Zone{Centre: geom.Point{X: 200, Y: 150}, RadiusM: 20}, DwellS: 5},
		},
	}
	plan, err := planner.Solve(context.Background(), job, planner.Options{Model: energy.Builtin(energy.DefaultModel)})
	if err != nil {
		log.Fatal(err)
	}
	route := plan.Routes[0]
	fmt.Printf("%d waypoints, %.1f km, %.0f Wh\n", len(route.Points), route.DistanceM/1000, route.EnergyJ/3600)
	// Output:
	// 4 waypoints, 0.5 km, 13 Wh
}
