// Package planner turns a job into a plan. It is pure: it touches no file or socket.
package planner

import (
	"context"
	"math"

	"petrel/energy"
	"petrel/planner/geom"
	"petrel/planner/internal/core"
	"petrel/planner/internal/routing"
	"petrel/planner/internal/search"
)

// Options say how to plan: Solver, Model, Wind, TimeLimit, Seed and Improved. Only the Model is needed.
type Options routing.Options

const (
	// DefaultSolver is Petrel's own, for every kind of job.
	DefaultSolver = routing.DefaultSolver
	// EscapeItems is the room that a mission keeps for a way home round no-fly zones.
	EscapeItems = routing.EscapeItems
	// LeastCalibrationM is the shortest run of a calibration.
	LeastCalibrationM = search.LeastCalibrationM
	// CalibrationClimbM is how far a calibration climbs above its altitude.
	CalibrationClimbM = search.CalibrationClimbM
	// CalibrationSolver is the Solver of a calibration's plan.
	CalibrationSolver = search.CalibrationSolver
)

// StorageError means that a route has more mission Items than the autopilot's Limit.
type StorageError routing.StorageError

func (e *StorageError) Error() string { return (*routing.StorageError)(e).Error() }

// Solvers lists the solvers for a kind of job.
func Solvers(kind Kind) []string { return routing.Solvers(core.Kind(kind)) }

// CheckSolver refuses a solver that a kind of job does not have. An empty name is the default.
func CheckSolver(kind Kind, name string) error { return routing.CheckSolver(core.Kind(kind), name) }

// Solve plans a job. If ctx ends first, it returns the best plan found so far.
func Solve(ctx context.Context, job *Job, opts Options) (*Plan, error) {
	return job.owning(planOf(search.Solve(ctx, job.inner(), routing.Options(opts))))
}

// Sorties plans every flight of a job for one vehicle, each within budgetJ and the autopilot's storage, for the least
// energy in all. The plan has a route for each flight, all of vehicle 1, the costliest first.
func Sorties(ctx context.Context, job *Job, opts Options, budgetJ float64) (*Plan, error) {
	return job.owning(planOf(search.Sorties(ctx, job.inner(), routing.Options(opts), budgetJ)))
}

// Sortie is the first of a job's Sorties that fits. If no site fits at all, it gives the cheapest flight.
func Sortie(ctx context.Context, job *Job, opts Options, budgetJ float64) (*Plan, error) {
	return job.owning(planOf(search.Sortie(ctx, job.inner(), routing.Options(opts), budgetJ)))
}

// Calibration is a flight that shows a fit all that it needs: a hover, out-and-back runs at several
// speeds and on several headings, a climb, and turns of 45° to 180°. It stays within half of lengthM of home.
// The runs come in an order that leaves a usable spread of speeds if the flight is cut short.
func Calibration(model *energy.Model, home geom.LatLon, lengthM, altitudeM, topMps float64) (*Plan, error) {
	return CalibrationWithin(model, home, lengthM, altitudeM, topMps, math.Inf(1))
}

// CalibrationWithin is Calibration with runs short enough for the flight to cost at most budgetJ.
// If even the shortest cost more, it gives those.
func CalibrationWithin(model *energy.Model, home geom.LatLon, lengthM, altitudeM, topMps, budgetJ float64) (*Plan, error) {
	return planOf(search.CalibrationWithin(model, home, lengthM, altitudeM, topMps, budgetJ))
}
