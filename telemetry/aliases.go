package telemetry

import (
	"context"

	"petrel/energy"
	"petrel/internal/format/logs"
	"petrel/internal/plot"
	"petrel/mavlink"
	"petrel/planner"
	"petrel/planner/geom"
	"petrel/sensors"
)

// For these types' fields, see `go doc ./internal/format/logs`.
type (
	// ScanOptions say what is wanted of a log.
	ScanOptions = logs.ScanOptions
	// Log is what a log shows besides its samples.
	Log = logs.Log
	// Damage is what a reader had to pass over.
	Damage = logs.Damage
	// Fix is a sample of a log, with its place on the earth and the battery's voltage.
	Fix = logs.Fix
	// Review follows one flight's samples: what it cost, what a model expected, and what can be learned.
	Review = logs.Review
	// Flight is one of the flights that a Review found.
	Flight = logs.Flight
	// Trace keeps an evenly thinned record of a flight of any length.
	Trace = logs.Trace
	// TracePoint is a moment of a flight, for plotting.
	TracePoint = logs.TracePoint
	// NodeVisit is how a flight went for one ground node.
	NodeVisit = logs.NodeVisit
)

// Served is the Outcome of a node that has nothing left to send.
const Served = logs.Served

// ErrNoFlightData means that a file gave no samples.
var ErrNoFlightData = logs.ErrNoFlightData

// Scan streams a .tlog, DataFlash (binary or text) or CSV log, in bounded memory.
func Scan(ctx context.Context, path string, options ScanOptions) (Log, error) {
	return logs.Scan(ctx, path, options)
}

// Segments lists the logs of a flight's folder in the order of writing, or gives a log's own path.
func Segments(path string) ([]string, error) { return logs.Segments(path) }

// NewReview passes each block to learn, which may be nil.
func NewReview(model *energy.Model, wind energy.Wind, learn func(energy.Block)) *Review {
	return logs.NewReview(model, wind, learn)
}

// SampleOf is the vehicle's newest position report, placed at a point, with the power read beside it.
func SampleOf(s mavlink.State, at geom.Point, reading sensors.Reading) energy.Sample {
	return logs.SampleOf(s, at, reading)
}

// ReadingFrame is how Petrel's own reading goes into a log. It is never sent to the vehicle.
func ReadingFrame(system uint8, r sensors.Reading) mavlink.Frame { return logs.ReadingFrame(system, r) }

// PlotPlan draws a plan as a map, and under it the height and speed along each route.
func PlotPlan(path string, plan *planner.Plan) error { return plot.Plan(path, plan) }

// PlotFlight draws a flight's route, height, speed and power, and the time spent with each node. plan may be nil.
func PlotFlight(path string, trace []TracePoint, plan *planner.Plan, nodes []NodeVisit) error {
	return plot.Flight(path, trace, plan, nodes)
}

// PlotFit draws a fitted power curve over the steady seconds of flight behind it.
func PlotFit(path string, fit *energy.Fit) error { return plot.Fit(path, fit) }

// PlotCoverage maps a survey's photographs, and the gaps that its flight has left.
func PlotCoverage(path string, plan *planner.Plan, photos, gaps []geom.Point, coveredPct float64) error {
	return plot.Coverage(path, plan, photos, gaps, coveredPct)
}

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
