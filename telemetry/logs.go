package telemetry

import (
	"context"

	"petrel/energy"
	"petrel/internal/format/logs"
	"petrel/mavlink"
	"petrel/planner/geom"
	"petrel/sensors"
)

// Damage is what a reader had to pass over: SkippedBytes, SkippedRows, and the fault in the First of those.
type Damage logs.Damage

// Warning describes the damage, or is empty if there was none.
func (d Damage) Warning(name string) string { return logs.Damage(d).Warning(name) }

// Log is what a log shows besides its samples.
type Log struct {
	Damage
	// Simulated is true if the vehicle was a simulator. A CSV log cannot show that.
	Simulated bool

	read logs.Log
}

// Warnings names all that the reader left out or had to guess, damage included.
func (l Log) Warnings(name string) []string {
	l.read.Damage = logs.Damage(l.Damage)
	return l.read.Warnings(name)
}

// Fix is a Sample of a log, with its place At and the battery's VoltageV.
type Fix logs.Fix

// ScanOptions say what is wanted of a log.
type ScanOptions struct {
	// System is one vehicle of a .tlog that holds several. 0 is the multicopter that was armed for longest.
	System uint8
	// Sample is given each sample, and Fix each one of a .tlog with its position. Either may be nil.
	Sample func(energy.Sample)
	Fix    func(Fix)
}

// ErrNoFlightData means that a file gave no samples.
var ErrNoFlightData = logs.ErrNoFlightData

// Scan streams a .tlog, DataFlash (binary or text) or CSV log, in bounded memory.
func Scan(ctx context.Context, path string, options ScanOptions) (Log, error) {
	wanted := logs.ScanOptions{System: options.System, Sample: options.Sample}
	if options.Fix != nil {
		wanted.Fix = func(fix logs.Fix) { options.Fix(Fix(fix)) }
	}
	read, err := logs.Scan(ctx, path, wanted)
	return Log{Damage(read.Damage), read.Simulated, read}, err
}

// Segments lists the logs of a flight's folder in the order of writing, or gives a log's own path.
func Segments(path string) ([]string, error) { return logs.Segments(path) }

// SampleOf is the vehicle's newest position report, placed at a point, with the power read beside it.
func SampleOf(s mavlink.State, at geom.Point, reading sensors.Reading) energy.Sample {
	return logs.SampleOf(s, at, reading)
}

// ReadingFrame is how Petrel's own reading goes into a log. It is never sent to the vehicle.
func ReadingFrame(system uint8, r sensors.Reading) mavlink.Frame { return logs.ReadingFrame(system, r) }

// Read is Scan for a caller that wants only the samples.
func Read(ctx context.Context, path string, emit func(energy.Sample)) (Log, error) {
	return Scan(ctx, path, ScanOptions{Sample: emit})
}

// ReadLog is Read that gives only the damage.
//
// Deprecated: use Read, whose Log also says what was left out or guessed.
func ReadLog(ctx context.Context, path string, emit func(energy.Sample)) (Damage, error) {
	log, err := Read(ctx, path, emit)
	return log.Damage, err
}

// ReadSystem is Read for one vehicle of a .tlog that holds several.
//
// Deprecated: use Scan.
func ReadSystem(ctx context.Context, path string, system uint8, emit func(energy.Sample)) (Log, error) {
	return Scan(ctx, path, ScanOptions{System: system, Sample: emit})
}

// ReadFixes is Read for a .tlog whose positions are wanted.
//
// Deprecated: use Scan.
func ReadFixes(ctx context.Context, path string, emit func(Fix)) (Log, error) {
	return Scan(ctx, path, ScanOptions{Fix: emit})
}
