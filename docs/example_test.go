package docs_test

import (
	"context"
	"fmt"
	"log"

	"petrel/energy"
	"petrel/mission"
	"petrel/planner"
	"petrel/planner/geom"
)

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
	job, err := file.Job.Job(&geom.LatLon{Lat: 47.4, Lon: 8.5})
	if err != nil {
		log.Fatal(err)
	}
	model := energy.Builtin(energy.DefaultModel)
	plan, err := planner.Solve(context.Background(), job, planner.Options{Model: model})
	if err != nil {
		log.Fatal(err)
	}
	cost := plan.Total()
	low, high := model.Interval(cost)
	const joulesPerWh = 3600
	fmt.Printf("%.0f Wh, likely %.0f to %.0f\n", cost.EnergyJ/joulesPerWh, low.EnergyJ/joulesPerWh, high.EnergyJ/joulesPerWh)
	// Output: 9 Wh, likely 6 to 12
}
