package mission_test

import (
	"context"
	"fmt"
	"log"

	"petrel/energy"
	"petrel/mavlink"
	"petrel/mission"
	"petrel/planner"
	"petrel/planner/geom"
)

// Read a job, plan it, and turn the plan into the items that the autopilot gets.
func Example() {
	file, err := mission.Parse("job.yaml", []byte(`
version: 1
kind: visit
altitude_m: 30
sites:
  - {id: pump, lat: 47.401, lon: 8.5, radius_m: 20}
`))
	if err != nil {
		log.Fatal(err)
	}
	home := geom.LatLon{Lat: 47.4, Lon: 8.5}
	job, err := file.Job.Job(&home)
	if err != nil {
		log.Fatal(err)
	}
	plan, err := planner.Solve(context.Background(), job, planner.Options{Model: energy.Builtin(energy.DefaultModel)})
	if err != nil {
		log.Fatal(err)
	}
	flown := mission.FromRoute(plan.Routes[0], home, geom.Point{}, mission.Ending{})
	for _, item := range flown.Items[1:] { // Item 0 is home.
		fmt.Println(mavlink.CommandName(item.Command))
	}
	// Output:
	// NAV_TAKEOFF
	// DO_CHANGE_SPEED
	// NAV_WAYPOINT
	// DO_CHANGE_SPEED
	// NAV_WAYPOINT
	// NAV_RETURN_TO_LAUNCH
}
