package energy_test

import (
	"fmt"

	"petrel/energy"
)

// Price a flight 500 m east and back, with its take-off and landing, in calm air and in a west wind.
func Example() {
	model := energy.Builtin(energy.DefaultModel)
	fmt.Printf("furthest on a charge at %.0f m/s\n", model.BestRangeMps())

	route := []energy.Waypoint{
		{AltM: 30},
		{EastM: 500, AltM: 30, SpeedMps: 10},
		{AltM: 30, SpeedMps: 10},
	}
	calm := model.Flight(route, energy.Wind{})
	windy := model.Flight(route, energy.WindFrom(6, 270))
	fmt.Printf("%.0f Wh calm, %.0f Wh windy\n", calm.EnergyJ/3600, windy.EnergyJ/3600)
	// Output:
	// furthest on a charge at 14 m/s
	// 16 Wh calm, 17 Wh windy
}
