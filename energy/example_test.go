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
	fmt.Printf("%.0f s: %.0f kJ calm, %.0f kJ windy\n", calm.DurationS, calm.EnergyJ/1000, windy.EnergyJ/1000)
	// Output:
	// furthest on a charge at 14 m/s
	// 171 s: 59 kJ calm, 63 kJ windy
}
