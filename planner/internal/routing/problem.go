// Package routing is what every kind of job is planned with: the airspace, the cost of legs and corners, a fleet's pads
// and layers, ways round hills, and the autopilot's mission storage.
package routing

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"petrel/energy"
	"petrel/planner/geom"
	"petrel/planner/internal/core"
	"petrel/planner/tour"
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
	// Improved, which may be nil, is told the cost of better plans while the search goes on.
	Improved func(energy.Cost)
}

// Solvers lists the solvers for a kind of job.
func Solvers(kind core.Kind) []string {
	rules := RulesOf(kind)
	if rules.Solve == nil {
		return nil
	}
	return append([]string{DefaultSolver}, rules.Baselines...)
}

// CheckSolver refuses a solver that a kind of job does not have. An empty name is the default.
func CheckSolver(kind core.Kind, name string) error {
	if solvers := Solvers(kind); !slices.Contains(solvers, cmp.Or(name, DefaultSolver)) {
		return fmt.Errorf("a %s job has no solver %q; use one of: %s", kind, name, strings.Join(solvers, ", "))
	}
	return nil
}

// Problem is a job with the options that it is being planned under. Its Model is the job's Aircraft.
type Problem struct {
	*core.Job
	Options
	deadline time.Time
	Space    *geom.Airspace
	HomeSpot *geom.Spot
	// calmMps is the cruise speed on every heading when there is no wind, once known.
	calmMps float64
	// Fault is set if a leg had no way round the zones.
	Fault error
}

// NewProblem checks the options against the job, and starts the clock of the time limit.
func NewProblem(job *core.Job, opts Options) (*Problem, error) {
	opts.Solver = cmp.Or(opts.Solver, DefaultSolver)
	opts.Model = job.Aircraft(opts.Model)
	if err := CheckSolver(job.Kind, opts.Solver); err != nil {
		return nil, err
	}
	if limit := RulesOf(job.Kind).MaxSites; limit > 0 && len(job.Sites) > limit {
		return nil, fmt.Errorf("a %s job may have %d sites, and this one has %d", job.Kind, limit, len(job.Sites))
	}
	if top := opts.Model.Motion.TopSpeedMps; opts.Wind.SpeedMps() >= top {
		return nil, fmt.Errorf("a wind of %v is more than the aircraft's top speed of %.1f m/s", opts.Wind, top)
	}
	p := &Problem{Job: job, Options: opts}
	if opts.TimeLimit > 0 {
		p.deadline = time.Now().Add(opts.TimeLimit)
	}
	return p, p.prepareAirspace()
}

// Effort is what a search may spend.
func (p *Problem) Effort() tour.Effort { return tour.Effort{Seed: p.Seed, Deadline: p.deadline} }

// HoldS rounds a real hold up, as the autopilot would round it down.
func (p *Problem) HoldS(seconds float64) float64 {
	if p.Ideal {
		return seconds
	}
	return math.Ceil(seconds)
}

// Routes runs the solver, and makes what it finds fit to fly.
func (p *Problem) Routes(ctx context.Context) ([]core.Route, error) {
	rules := RulesOf(p.Kind)
	polishes := rules.Polish != nil && !p.Ideal && p.Solver == DefaultSolver
	search := p.Within(p.Effort())
	if polishes {
		const searchShare = 0.6
		search = p.Within(p.Effort().Part(searchShare))
	}
	if p.Terrain != nil && rules.Flatten != nil {
		flat, err := rules.Flatten(p)
		if err != nil {
			return nil, err
		}
		search.Job = flat
	}
	routes, err := rules.Solve(ctx, search)
	if err == nil && len(routes) > 1 && !p.Ideal {
		err = search.KeepApart(routes)
	}
	err = cmp.Or(err, search.Fault)
	if err != nil || p.Ideal {
		return routes, err
	}
	if polishes {
		p.Report(routes)
		rules.Polish(ctx, p, routes)
	}
	if err := p.overGround(routes); err != nil {
		return nil, err
	}
	for _, r := range routes {
		if err := p.FitStorage(r); err != nil {
			return nil, err
		}
	}
	return routes, nil
}

// Report tells whoever watches the search what routes cost.
func (p *Problem) Report(routes []core.Route) {
	if p.Improved != nil {
		p.Improved(p.Finish(routes).Worst())
	}
}

// Finish numbers, estimates and places routes.
func (p *Problem) Finish(routes []core.Route) *core.Plan {
	plan := &core.Plan{Job: p.Job, Solver: p.Solver, Model: p.Model.Name, Routes: routes}
	for i := range routes {
		if p.needsDraping(routes[i]) {
			routes[i] = p.draped(routes[i])
		}
		routes[i] = p.Pin(routes[i])
		routes[i].Vehicle = i + 1
		routes[i].Cost = plan.Price(routes[i], p.Model, p.Wind)
	}
	if p.Home != nil {
		plan.Locate(*p.Home)
	}
	return plan
}

// Better is whichever routes the predictor prices lower; a is the one if they tie, unless it is nil.
func (p *Problem) Better(a, b []core.Route) []core.Route {
	if a == nil || p.Objective.Of(p.Finish(b).Worst()) < p.Objective.Of(p.Finish(a).Worst()) {
		return b
	}
	return a
}

// CruiseMps is the best ground speed in a direction where nothing asks for a slower one.
func (p *Problem) CruiseMps(direction geom.Point) float64 {
	if p.calmMps > 0 {
		return p.calmMps
	}
	track := p.Model.Track(direction.X, direction.Y, p.Wind)
	mps := min(core.SpeedLimitMps(p.Job), track.TopMps())
	if p.Objective != core.Time {
		mps = track.BestMps(mps)
	}
	if p.Wind == (energy.Wind{}) {
		p.calmMps = mps
	}
	return mps
}

// CruiseTable is cruiseMps to the nearest of so many headings.
// In wind each answer takes a search; the table is quick, and safe for several goroutines.
func (p *Problem) CruiseTable(headings int) func(direction geom.Point) float64 {
	table := make([]float64, headings)
	for i := range table {
		table[i] = p.CruiseMps(geom.Polar(1, 2*math.Pi*float64(i)/float64(headings)))
	}
	if slices.Min(table) == slices.Max(table) {
		return func(geom.Point) float64 { return table[0] }
	}
	return func(direction geom.Point) float64 {
		nearest := int(math.Round(direction.Angle() / (2 * math.Pi) * float64(headings)))
		return table[(nearest+headings)%headings]
	}
}

// PointAt is a waypoint at the job's altitude.
func (p *Problem) PointAt(at geom.Point, speedMps float64) core.Point {
	return core.Point{Point: at, AltM: p.AltitudeM, SpeedMps: speedMps, Serves: []string{}}
}

// Start begins a route above home.
func (p *Problem) Start() []core.Point { return []core.Point{p.PointAt(geom.Point{}, 0)} }

// Within is a copy of the problem that ends with an effort.
func (p *Problem) Within(effort tour.Effort) *Problem {
	part := *p
	part.deadline = effort.Deadline
	return &part
}

// Served are the sites that routes name.
func Served(routes []core.Route) map[string]bool {
	ids := map[string]bool{}
	for _, r := range routes {
		for _, id := range r.Sites() {
			ids[id] = true
		}
	}
	return ids
}
