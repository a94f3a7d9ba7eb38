package telemetry

import (
	"context"

	"petrel/energy"
	"petrel/internal/format/logs"
)

// Read is Scan for a caller that wants only the samples.
func Read(ctx context.Context, path string, emit func(energy.Sample)) (logs.Log, error) {
	return logs.Scan(ctx, path, logs.ScanOptions{Sample: emit})
}

// ReadLog is Read that gives only the damage.
//
// Deprecated: use Read, whose Log also says what was left out or guessed.
func ReadLog(ctx context.Context, path string, emit func(energy.Sample)) (logs.Damage, error) {
	log, err := Read(ctx, path, emit)
	return log.Damage, err
}

// ReadSystem is Read for one vehicle of a .tlog that holds several.
//
// Deprecated: use Scan.
func ReadSystem(ctx context.Context, path string, system uint8, emit func(energy.Sample)) (logs.Log, error) {
	return logs.Scan(ctx, path, logs.ScanOptions{System: system, Sample: emit})
}

// ReadFixes is Read for a .tlog whose positions are wanted.
//
// Deprecated: use Scan.
func ReadFixes(ctx context.Context, path string, emit func(logs.Fix)) (logs.Log, error) {
	return logs.Scan(ctx, path, logs.ScanOptions{Fix: emit})
}
