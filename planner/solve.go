package planner

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"petrel/energy"
	"petrel/planner/geom"
)

// DefaultSolver is Petrel's own, for every kind of job.
const DefaultSolver = "best"

// Options say how to plan.
type Options struct {
	Solver string
	Model  *energy.Model
	Wind   energy.Wind
	// TimeLimit is wall time for the search. Without one the effort is fixed, and a seed always gives the same plan.
	TimeLimit time.Duration
	Seed      uint64
}

// Solvers lists the solvers for a kind of job.
func Solvers(kind Kind) []string {
	return map[Kind][]string{
		Visit:    {DefaultSolver},
		Corridor: {DefaultSolver, "lbc", "online", "constant"},
	}[kind]
}

// CheckSolver refuses a solver that a kind of job does not have. An empty name is the default.
func CheckSolver(kind Kind, name string) error {
	if solvers := Solvers(kind); !slices.Contains(solvers, cmp.Or(name, DefaultSolver)) {
		return fmt.Errorf("a %s job has no solver %q; use one of: %s", kind, name, strings.Join(solvers, ", "))
	}
	return nil
}

// problem is a job with the options that it is being planned under. Its Model is the job's Aircraft.
type problem struct {
	*Job
	Options
}

func newProblem(job *Job, opts Options) (*problem, error) {
	opts.Solver, opts.Model = cmp.Or(opts.Solver, DefaultSolver), job.Aircraft(opts.Model)
	if err := CheckSolver(job.Kind, opts.Solver); err != nil {
		return nil, err
	}
	if top := opts.Model.Motion.TopSpeedMps; opts.Wind.SpeedMps() >= top {
		return nil, fmt.Errorf("a wind of %v is more than the aircraft's top speed of %.1f m/s", opts.Wind, top)
	}
	return &problem{job, opts}, nil
}

// Solve plans a job. If ctx ends first, it returns the best plan found so far.
func Solve(ctx context.Context, job *Job, opts Options) (*Plan, error) {
	p, err := newProblem(job, opts)
	if err != nil {
		return nil, err
	}
	var routes []Route
	switch job.Kind {
	case Corridor:
		routes, err = p.corridor()
	default:
		routes, err = p.visit(ctx)
	}
	if err != nil {
		return nil, err
	}
	return p.finish(routes), nil
}

func (p *problem) finish(routes []Route) *Plan {
	plan := &Plan{Job: p.Job, Solver: p.Solver, Model: p.Model.Name, Routes: routes}
	for i := range routes {
		routes[i].Vehicle, routes[i].Cost = i+1, plan.Price(routes[i], p.Model, p.Wind)
	}
	if p.Home != nil {
		plan.Locate(*p.Home)
	}
	return plan
}

// cruiseMps is the best ground speed in a direction where nothing asks for a slower one.
func (p *problem) cruiseMps(direction geom.Point) float64 {
	track := p.Model.Track(direction.X, direction.Y, p.Wind)
	if p.Objective == Time {
		return min(p.speedLimitMps(), track.TopMps())
	}
	return track.BestMps(p.speedLimitMps())
}

// pointAt is a waypoint at the job's altitude.
func (p *problem) pointAt(at geom.Point, speedMps float64) Point {
	return Point{Point: at, AltM: p.AltitudeM, SpeedMps: speedMps, Serves: []string{}}
}

// start begins a route above home.
func (p *problem) start() []Point { return []Point{p.pointAt(geom.Point{}, 0)} }

// cruiseTo extends a route to a place at cruise speed.
func (p *problem) cruiseTo(points []Point, to geom.Point) []Point {
	from := points[len(points)-1].Point
	if from == to {
		return points
	}
	return append(points, p.pointAt(to, p.cruiseMps(to.Sub(from))))
}
