package surveil_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"petrel/energy"
	"petrel/internal/testkit"
	"petrel/planner/geom"
	"petrel/planner/internal/core"
	"petrel/planner/internal/plantest"
	"petrel/planner/internal/routing"
	"petrel/planner/internal/search"
	"petrel/planner/surveil"
)

// ringJob has regions round home, as a real job.
func ringJob(count int, seed uint64) *core.Job {
	rng := rand.New(rand.NewPCG(seed, 0))
	var zones []geom.Zone
	for i := range count {
		c := geom.Polar(200+60*rng.Float64(), 2*math.Pi*float64(i)/float64(count))
		zones = append(zones, plantest.Disc(c.X, c.Y, 25+25*rng.Float64()))
	}
	return plantest.NewJob(core.Surveil, zones...)
}

func TestARealSurveilIsShapedByThePredictor(t *testing.T) {
	t.Parallel()
	job := ringJob(6, 1)
	best := plantest.Solve(t, job, "", "hexa-3.8kg")
	plantest.Check(t, best)
	for _, solver := range routing.Solvers(core.Surveil)[1:] {
		if other := plantest.Solve(t, job, solver, "hexa-3.8kg").Worst(); best.Worst().DurationS > 0.95*other.DurationS {
			t.Errorf("best takes %.0f s, and %s %.0f s", best.Worst().DurationS, solver, other.DurationS)
		}
	}
}

func TestEveryRealWatchLastsItsDwellFromItsBoundary(t *testing.T) {
	t.Parallel()
	for seed := range uint64(6) {
		job := plantest.RandomJob(core.Surveil, seed)
		job.Ideal = false
		opts := routing.Options{
			Model: energy.Builtin("hexa-3.8kg"), Wind: energy.Wind{EastMps: float64(seed % 4)}, TimeLimit: 150 * time.Millisecond,
		}
		plan, err := search.Solve(t.Context(), job, opts)
		testkit.OK(t, err)
		plantest.Check(t, plan)
		p, err := routing.NewProblem(job, opts)
		testkit.OK(t, err)
		for _, r := range plan.Routes {
			if shortS := surveil.WatchesShortS(p, r); slices.Max(shortS) > 0 {
				t.Errorf("seed %d: watches lack %.1f s", seed, shortS)
			}
			stretches := surveil.Watches(r)
			for _, site := range job.Sites {
				s, serves := stretches[site.ID]
				if serves && slices.ContainsFunc(s, func(at core.Point) bool { return site.Clearance(at.Point) > 4.54 }) {
					t.Errorf("seed %d: %s is watched from too far", seed, site.ID)
				}
			}
		}
	}
}

func TestEverySurveilSolverEndsWhenInterrupted(t *testing.T) {
	var zones []geom.Zone
	for i := range 400 {
		zones = append(zones, plantest.Disc(float64(150+150*(i%20)), float64(150*(i/20)+i%7*9), 50))
	}
	job := plantest.NewJob(core.Surveil, zones...)
	job.Vehicle.MaxItems = 30_000
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, solver := range routing.Solvers(core.Surveil) {
		reports := 0
		start := time.Now()
		plan, err := search.Solve(ctx, job,
			routing.Options{Solver: solver, Model: energy.Builtin("hexa-3.8kg"), Improved: func(energy.Cost) { reports++ }})
		testkit.OK(t, err)
		t.Log(solver, time.Since(start))
		if served := len(surveil.Watches(plan.Routes[0])); served != len(zones) || reports == 0 || time.Since(start) > 5*time.Second {
			t.Errorf("%s served %d sites, with %d reports, after %v", solver, served, reports, time.Since(start))
		}
	}
}
