package telemetry

import (
	"context"

	"petrel/energy"
	"petrel/planner/geom"
)

// Fix is a sample of a .tlog, with its place on the earth and the battery's voltage.
type Fix struct {
	energy.Sample
	// At is zero while the vehicle has no position.
	At geom.LatLon
	// VoltageV is NaN or 0 without a reading.
	VoltageV float64
}

// ReadFixes is Read for a .tlog whose positions are wanted. A log of another format gives none.
func ReadFixes(ctx context.Context, path string, emit func(Fix)) (Log, error) {
	return readSource(ctx, source{name: path, emitFix: emit}, 0, func(energy.Sample) {})
}
