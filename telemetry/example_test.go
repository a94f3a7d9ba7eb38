package telemetry_test

import (
	"context"
	"fmt"
	"log"

	"petrel/energy"
	"petrel/telemetry"
)

// Total the energy of a log: here half a minute of hovering at 24 V and 15 A. A .tlog or .bin is read the same way.
func ExampleRead() {
	var meter energy.Meter
	if _, err := telemetry.Read(context.Background(), "testdata/hover.csv", meter.Add); err != nil {
		log.Fatal(err)
	}
	const joulesPerWh = 3600
	fmt.Printf("%.1f Wh in %.0f s\n", meter.EnergyJ/joulesPerWh, meter.DurationS)
	// Output: 3.0 Wh in 30 s
}
