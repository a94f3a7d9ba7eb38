package telemetry

import (
	"context"

	"petrel/energy"
	"petrel/planner/geom"
)

// Fix is a sample of a log, with its place on the earth and the battery's voltage.
type Fix struct {
	energy.Sample
	// At is zero while the vehicle has no position, and in any log but a .tlog.
	At geom.LatLon
	// VoltageV is NaN or 0 without a reading.
	VoltageV float64
}

// ReadFixes is Read for a .tlog whose positions are wanted. A log of another format gives none.
func ReadFixes(ctx context.Context, path string, emit func(Fix)) (Log, error) {
	return readSource(ctx, source{name: path, emitFix: emit}, 0, func(energy.Sample) {})
}

// ReadBattery is ReadSystem with each sample's voltage. A CSV log needs only the time, the voltage and the current;
// without the other columns its samples stand still.
func ReadBattery(ctx context.Context, path string, system uint8, emit func(Fix)) (Log, error) {
	return readSource(ctx, source{name: path, emitFix: emit, batteryOnly: true}, system, func(energy.Sample) {})
}
