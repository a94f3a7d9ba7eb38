package planner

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
)

// ringJob has regions round home, as a real job.
func ringJob(count int, seed uint64) *Job {
	rng := rand.New(rand.NewPCG(seed, 0))
	var zones []geom.Zone
	for i := range count {
		c := geom.Polar(200+60*rng.Float64(), 2*math.Pi*float64(i)/float64(count))
		zones = append(zones, disc(c.X, c.Y, 25+25*rng.Float64()))
	}
	return newJob(Surveil, zones...)
}

func TestARealSurveilIsShapedByThePredictor(t *testing.T) {
	t.Parallel()
	job := ringJob(6, 1)
	best := solve(t, job, "", "hexa-3.8kg")
	check(t, best)
	for _, solver := range Solvers(Surveil)[1:] {
		if other := solve(t, job, solver, "hexa-3.8kg").Worst(); best.Worst().DurationS > 0.95*other.DurationS {
			t.Errorf("best takes %.0f s, and %s %.0f s", best.Worst().DurationS, solver, other.DurationS)
		}
	}
}

func TestEveryRealWatchLastsItsDwellFromItsBoundary(t *testing.T) {
	t.Parallel()
	for seed := range uint64(6) {
		job := randomJob(Surveil, seed)
		job.Ideal = false
		opts := Options{Model: energy.Builtin("hexa-3.8kg"), Wind: energy.Wind{EastMps: float64(seed % 4)}, TimeLimit: 150 * time.Millisecond}
		plan, err := Solve(t.Context(), job, opts)
		testkit.OK(t, err)
		check(t, plan)
		p, err := newProblem(job, opts)
		testkit.OK(t, err)
		for _, r := range plan.Routes {
			if shortS := p.watchesShortS(r); slices.Max(shortS) > 0 {
				t.Errorf("seed %d: watches lack %.1f s", seed, shortS)
			}
			stretches := stretchesOf(r)
			for _, site := range job.Sites {
				s, serves := stretches[site.ID]
				if serves && slices.ContainsFunc(r.Points[s.first:s.last+1], func(at Point) bool { return site.Clearance(at.Point) > 4.54 }) {
					t.Errorf("seed %d: %s is watched from too far", seed, site.ID)
				}
			}
		}
	}
}

func TestEverySurveilSolverEndsWhenInterrupted(t *testing.T) {
	var zones []geom.Zone
	for i := range 400 {
		zones = append(zones, disc(float64(150+150*(i%20)), float64(150*(i/20)+i%7*9), 50))
	}
	job := newJob(Surveil, zones...)
	job.Vehicle.MaxItems = 30_000
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, solver := range Solvers(Surveil) {
		reports := 0
		start := time.Now()
		plan, err := Solve(ctx, job, Options{Solver: solver, Model: energy.Builtin("hexa-3.8kg"), Improved: func(energy.Cost) { reports++ }})
		testkit.OK(t, err)
		t.Log(solver, time.Since(start))
		if served := len(stretchesOf(plan.Routes[0])); served != len(zones) || reports == 0 || time.Since(start) > 5*time.Second {
			t.Errorf("%s served %d sites, with %d reports, after %v", solver, served, reports, time.Since(start))
		}
	}
}
