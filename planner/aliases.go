package planner

import (
	"petrel/energy"
	"petrel/planner/geom"
	"petrel/planner/internal/core"
	"petrel/planner/internal/corridor"
	"petrel/planner/internal/routing"

	// Each kind of job registers itself.
	_ "petrel/planner/gather"
	_ "petrel/planner/surveil"
	_ "petrel/planner/survey"
	_ "petrel/planner/visit"
)

// These types are declared where the kinds of job can import them. For their fields, see `go doc ./planner/internal/core`.
type (
	// Job is a checked job with its defaults filled in, in metres from home.
	Job = core.Job
	// Kind is what a job asks for.
	Kind = core.Kind
	// Objective is what a plan minimises; for a fleet, on its worst route.
	Objective = core.Objective
	// Site is a place to serve.
	Site = core.Site
	// Vehicle holds a job's statements about its aircraft.
	Vehicle = core.Vehicle
	// Radio is the link of a gather job.
	Radio = core.Radio
	// Terrain is the ground under a job, and the heights above it between which routes keep.
	Terrain = core.Terrain
	// Plan is a route for each vehicle, or for each sortie.
	Plan = core.Plan
	// Route is one flight.
	Route = core.Route
	// Point is a waypoint of a route.
	Point = core.Point
	// Airtime is a ground node's turn on the radio.
	Airtime = core.Airtime
	// Coverage is what a survey's plan achieves.
	Coverage = core.Coverage
	// Options say how to plan: Solver, Model, Wind, TimeLimit, Seed and Improved.
	Options = routing.Options
	// StorageError means that a route has more mission items than the autopilot stores.
	StorageError = routing.StorageError
	// Homeway finds ways home round a plan's no-fly zones.
	Homeway = routing.Homeway
	// Course is a corridor job made ready for steering in flight.
	Course = corridor.Course
)

// The kinds of job, and the objectives.
const (
	Visit    = core.Visit
	Gather   = core.Gather
	Surveil  = core.Surveil
	Corridor = core.Corridor
	Survey   = core.Survey

	Energy   = core.Energy
	Time     = core.Time
	Distance = core.Distance
)

// DefaultSolver is Petrel's own, for every kind of job.
const DefaultSolver = routing.DefaultSolver

// EscapeItems is the room that a mission keeps for a way home round no-fly zones.
const EscapeItems = routing.EscapeItems

// ErrIdeal refuses to fly a plan that was made for comparing solvers.
var ErrIdeal = core.ErrIdeal

// Kinds lists the kinds of job.
func Kinds() []Kind { return core.Kinds() }

// Solvers lists the solvers for a kind of job.
func Solvers(kind Kind) []string { return routing.Solvers(kind) }

// CheckSolver refuses a solver that a kind of job does not have. An empty name is the default.
func CheckSolver(kind Kind, name string) error { return routing.CheckSolver(kind, name) }

// SameSpeed reports whether two speeds are too alike to be worth a mission item.
func SameSpeed(a, b float64) bool { return core.SameSpeed(a, b) }

// SameLook reports whether the vehicle faces the same way at two points.
func SameLook(a, b *geom.Point) bool { return core.SameLook(a, b) }

// SweptID names a piece of sweep that was flown, for Job.Remaining.
func SweptID(from, to geom.LatLon) string { return core.SweptID(from, to) }

// NewHomeway prepares the ways home of one vehicle of a plan.
func NewHomeway(plan *Plan, vehicle int, model *energy.Model) (*Homeway, error) {
	return routing.NewHomeway(plan, vehicle, model)
}

// NewCourse prepares a corridor job and predicts the steered flight's cost.
func NewCourse(job *Job, opts Options) (*Course, error) { return corridor.NewCourse(job, opts) }

// SavingPct is how much less energy a steered corridor takes than one at the best constant speed, by the model.
func SavingPct(job *Job, solver string, model *energy.Model, wind energy.Wind) (float64, error) {
	return corridor.SavingPct(job, solver, model, wind)
}
