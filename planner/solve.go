package planner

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
func Solvers(kind Kind) []string {
	rules := kind.rules()
	if rules.solve == nil {
		return nil
	}
	return append([]string{DefaultSolver}, rules.baselines...)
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
	deadline time.Time
	space    *geom.Airspace
	home     *geom.Spot
	// calmMps is the cruise speed on every heading when there is no wind, once known.
	calmMps float64
	// fault is set if a leg had no way round the zones.
	fault error
}

func newProblem(job *Job, opts Options) (*problem, error) {
	opts.Solver = cmp.Or(opts.Solver, DefaultSolver)
	opts.Model = job.Aircraft(opts.Model)
	if err := CheckSolver(job.Kind, opts.Solver); err != nil {
		return nil, err
	}
	if limit := job.Kind.rules().maxSites; limit > 0 && len(job.Sites) > limit {
		return nil, fmt.Errorf("a %s job may have %d sites, and this one has %d", job.Kind, limit, len(job.Sites))
	}
	if top := opts.Model.Motion.TopSpeedMps; opts.Wind.SpeedMps() >= top {
		return nil, fmt.Errorf("a wind of %v is more than the aircraft's top speed of %.1f m/s", opts.Wind, top)
	}
	p := &problem{Job: job, Options: opts}
	if opts.TimeLimit > 0 {
		p.deadline = time.Now().Add(opts.TimeLimit)
	}
	return p, p.prepareAirspace()
}

func (p *problem) effort() tour.Effort { return tour.Effort{Seed: p.Seed, Deadline: p.deadline} }

// holdS rounds a real hold up, as the autopilot would round it down.
func (p *problem) holdS(seconds float64) float64 {
	if p.Ideal {
		return seconds
	}
	return math.Ceil(seconds)
}

// Solve plans a job. If ctx ends first, it returns the best plan found so far.
func Solve(ctx context.Context, job *Job, opts Options) (*Plan, error) {
	p, err := newProblem(job, opts)
	if err != nil {
		return nil, err
	}
	p.hurryAfter(ctx)
	routes, err := p.bestRoutes(ctx)
	if err != nil {
		return nil, err
	}
	plan := p.finish(routes)
	if len(routes) > 1 && !job.Ideal {
		plan.LeastSeparationM = leastSeparationM(routes)
	}
	return plan, nil
}

// routes runs the solver, and makes what it finds fit to fly.
func (p *problem) routes(ctx context.Context) ([]Route, error) {
	rules := p.Kind.rules()
	polishes := rules.polish != nil && !p.Ideal && p.Solver == DefaultSolver
	search := p.within(p.effort())
	if polishes {
		const searchShare = 0.6
		search = p.within(p.effort().Part(searchShare))
	}
	flat, err := p.withSlopedRadio()
	if err != nil {
		return nil, err
	}
	search.Job = flat
	routes, err := rules.solve(search, ctx)
	if err == nil && len(routes) > 1 && !p.Ideal {
		err = search.keepApart(routes)
	}
	err = cmp.Or(err, search.fault)
	if err != nil || p.Ideal {
		return routes, err
	}
	if polishes {
		p.report(routes)
		rules.polish(p, ctx, routes)
	}
	if err := p.overGround(routes); err != nil {
		return nil, err
	}
	for _, r := range routes {
		if err := p.fitStorage(r); err != nil {
			return nil, err
		}
	}
	return routes, nil
}

// report tells whoever watches the search what routes cost.
func (p *problem) report(routes []Route) {
	if p.Improved != nil {
		p.Improved(p.finish(routes).Worst())
	}
}

func (p *problem) finish(routes []Route) *Plan {
	plan := &Plan{Job: p.Job, Solver: p.Solver, Model: p.Model.Name, Routes: routes}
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

// better is whichever routes the predictor prices lower; a is the one if they tie, unless it is nil.
func (p *problem) better(a, b []Route) []Route {
	if a == nil || p.Objective.Of(p.finish(b).Worst()) < p.Objective.Of(p.finish(a).Worst()) {
		return b
	}
	return a
}

// cruiseMps is the best ground speed in a direction where nothing asks for a slower one.
func (p *problem) cruiseMps(direction geom.Point) float64 {
	if p.calmMps > 0 {
		return p.calmMps
	}
	track := p.Model.Track(direction.X, direction.Y, p.Wind)
	mps := min(p.speedLimitMps(), track.TopMps())
	if p.Objective != Time {
		mps = track.BestMps(mps)
	}
	if p.Wind == (energy.Wind{}) {
		p.calmMps = mps
	}
	return mps
}

// cruiseTable is cruiseMps to the nearest of so many headings. In wind each answer takes a search; the table is quick, and safe for several goroutines.
func (p *problem) cruiseTable(headings int) func(direction geom.Point) float64 {
	table := make([]float64, headings)
	for i := range table {
		table[i] = p.cruiseMps(geom.Polar(1, 2*math.Pi*float64(i)/float64(headings)))
	}
	if slices.Min(table) == slices.Max(table) {
		return func(geom.Point) float64 { return table[0] }
	}
	return func(direction geom.Point) float64 {
		nearest := int(math.Round(direction.Angle() / (2 * math.Pi) * float64(headings)))
		return table[(nearest+headings)%headings]
	}
}

// pointAt is a waypoint at the job's altitude.
func (p *problem) pointAt(at geom.Point, speedMps float64) Point {
	return Point{Point: at, AltM: p.AltitudeM, SpeedMps: speedMps, Serves: []string{}}
}

// start begins a route above home.
func (p *problem) start() []Point { return []Point{p.pointAt(geom.Point{}, 0)} }
