package planner

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"petrel/energy"
	"petrel/internal/testkit"
	"petrel/planner/geom"
)

func TestOneHoldServesTheSitesThatItLiesIn(t *testing.T) {
	job := newJob(Visit, disc(200, 30, 50), disc(230, -20, 50), disc(250, 20, 50))
	for i := range job.Sites {
		job.Sites[i].DwellS = 3.5 + float64(i)
	}
	points := solve(t, job, "", "hexa-2kg").Routes[0].uploaded().Points
	if len(points) != 3 || points[1].HoldS != 6 || len(points[1].Serves) != 3 {
		t.Errorf("%+v", points)
	}
}

func TestPolishedVisitsKeepEveryMarginAndDwell(t *testing.T) {
	for seed, sites := range []int{12, 20, 35, 150} {
		rng := rand.New(rand.NewPCG(uint64(seed), 2))
		job := newJob(Visit)
		job.Vehicles = 1 + seed%2
		job.NoFly = []geom.Zone{box(-60, 70, 60, 80), disc(200, 0, 15)}
		for i := range sites {
			c := geom.Polar(100+float64(8*sites)*rng.Float64(), 7*rng.Float64())
			site := Site{ID: fmt.Sprint(i), Zone: disc(c.X, c.Y, 30+30*rng.Float64()), DwellS: max(0, 10*rng.Float64()-5)}
			if i%4 == 0 {
				site.Zone = box(c.X-40, c.Y-30, c.X+40, c.Y+30)
			}
			job.Sites = append(job.Sites, site)
		}
		plan, err := Solve(t.Context(), job, Options{Model: energy.Builtin("hexa-2kg"), Wind: energy.WindFrom(4, 70), TimeLimit: 300 * time.Millisecond})
		testkit.OK(t, err)
		var points []Point
		for _, r := range plan.Routes {
			points = append(points, r.Points...)
			for i := range r.Points[1:] {
				if slices.ContainsFunc(job.NoFly, func(z geom.Zone) bool { return z.Gap(r.Points[i].Point, r.Points[i+1].Point) < 3.49 }) {
					t.Errorf("%d sites: leg %d is too near a zone", sites, i)
				}
			}
		}
		for _, site := range job.Sites {
			if !slices.ContainsFunc(points, func(p Point) bool {
				return slices.Contains(p.Serves, site.ID) && site.Clearance(p.Point) < -2.49 && p.HoldS >= site.DwellS
			}) {
				t.Errorf("%d sites: %s is not served", sites, site.ID)
			}
		}
		if len(plan.Routes) > 1 && plan.LeastSeparationM < layerGapM {
			t.Errorf("%d sites: vehicles come within %.1f m", sites, plan.LeastSeparationM)
		}
	}
}

func TestARaggedSiteIsServedBesideAZoneOverItsMiddle(t *testing.T) {
	// The spike is too thin for the margin.
	job := newJob(Visit, geom.Polygon([]geom.Point{{X: -10, Y: -50}, {X: 90, Y: -50}, {X: 90}, {X: 120}, {X: 120, Y: 1}, {X: 90, Y: 1}, {X: 90, Y: 50}, {X: -10, Y: 50}}))
	job.NoFly = []geom.Zone{disc(40, 0, 20)}
	check(t, solve(t, job, "", "hexa-2kg"))
}

func TestBestLosesToNoSolverAndToNoSmallerFleet(t *testing.T) {
	for i, kind := range []Kind{Visit, Gather, Surveil, Corridor} {
		t.Run(string(kind), func(t *testing.T) {
			t.Parallel()
			rng := rand.New(rand.NewPCG(uint64(i), 3))
			job := randomJob(kind, uint64(1+2*i))
			job.Sites = job.Sites[:3]
			fleets := 2
			for k := range job.Sites {
				switch kind {
				case Visit:
					job.Sites[k].DwellS = 8 * rng.Float64()
				case Corridor:
					job.Path = append(job.Path, job.Sites[k].Centre)
					job.NoFly = job.NoFly[:2]
					fleets = 1
				}
			}
			opts := Options{Model: energy.Builtin("hexa-2kg"), Wind: energy.WindFrom(2+3*rng.Float64(), 360*rng.Float64())}
			cost := func(solver string, vehicles int) (float64, error) {
				job.Vehicles = vehicles
				opts.Solver = solver
				plan, err := Solve(t.Context(), job, opts)
				if err != nil {
					return 0, err
				}
				return job.Objective.Of(plan.Worst()), nil
			}
			best, err := cost(DefaultSolver, fleets)
			testkit.OK(t, err)
			for _, solver := range Solvers(kind) {
				vehicles := fleets
				if solver == DefaultSolver {
					vehicles = max(1, fleets-1)
				}
				if other, err := cost(solver, vehicles); err == nil && other < best && solver != "online" {
					t.Errorf("%s with %d costs %.1f, and best with %d %.1f", solver, vehicles, other, fleets, best)
				}
			}
		})
	}
}
