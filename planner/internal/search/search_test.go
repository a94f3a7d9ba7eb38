package search_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"petrel/energy"
	"petrel/internal/schema"
	"petrel/internal/testkit"
	"petrel/planner/geom"
	"petrel/planner/internal/core"
	"petrel/planner/internal/plantest"
	"petrel/planner/internal/routing"
	"petrel/planner/internal/search"
)

func TestEverySolverKeepsToTheAirspaceAndBestIsBest(t *testing.T) {
	testkit.Long(t)
	for _, kind := range []core.Kind{core.Visit, core.Gather, core.Surveil} {
		for seed := range uint64(6) {
			t.Run(fmt.Sprint(kind, seed), func(t *testing.T) {
				t.Parallel()
				job := plantest.RandomJob(kind, seed)
				var best float64
				for _, solver := range slices.DeleteFunc(routing.Solvers(kind), func(s string) bool { return s == "exact" }) {
					plan := plantest.Solve(t, job, solver, "hexa-3.8kg")
					if solver == routing.DefaultSolver {
						best = job.Objective.Of(plan.Worst())
					}
					if plantest.Check(t, plan); job.Objective.Of(plan.Worst()) < best*0.9999 {
						t.Errorf("%s costs %.0f, and best %.0f", solver, job.Objective.Of(plan.Worst()), best)
					}
					if len(plan.Routes) > 1 && !job.Ideal && plan.LeastSeparationM < schema.LayerGapM {
						t.Errorf("%s: vehicles come within %.1f m", solver, plan.LeastSeparationM)
					}
				}
			})
		}
	}
}

func TestACorridorAndTheWayHomeGoRoundZones(t *testing.T) {
	job := plantest.NewJob(core.Corridor, plantest.Disc(200, 0, 60), plantest.Disc(400, 150, 40))
	job.Path, job.NoFly = []geom.Point{{X: 50}, {X: 400}, {X: 400, Y: 300}}, []geom.Zone{plantest.Disc(200, 0, 20),
		plantest.Box(100, 60, 260, 250)}
	for _, solver := range routing.Solvers(core.Corridor) {
		plantest.Check(t, plantest.Solve(t, job, solver, "hexa-2kg"))
	}
}

func TestWindSetsEachLegsSpeed(t *testing.T) {
	job := plantest.NewJob(core.Visit, plantest.Disc(900, 0, 0))
	job.Vehicle.MaxSpeedMps = 0
	plan, err := search.Solve(t.Context(), job, routing.Options{Model: energy.Builtin("hexa-2kg"), Wind: energy.WindFrom(5, 90)})
	testkit.OK(t, err)
	if out, back := plan.Routes[0].Points[1].SpeedMps, plan.Routes[0].Points[2].SpeedMps; out+5 <= 14 || back-5 >= 14 || out >= back {
		t.Errorf("%.1f m/s into the wind, %.1f m/s with it", out, back)
	}
}

func TestRefusalsSayWhy(t *testing.T) {
	walled, zigzag, many := plantest.NewJob(core.Visit, plantest.Disc(100, 0, 5), plantest.Disc(300, 0, 5)),
		plantest.NewJob(core.Visit), plantest.NewJob(core.Visit)
	walled.NoFly = []geom.Zone{plantest.Box(270, -30, 330, -20), plantest.Box(270, 20, 330, 30),
		plantest.Box(270, -30, 280, 30), plantest.Box(320, -30, 330, 30)}
	grounded := plantest.NewJob(core.Surveil, plantest.Disc(10, 0, 30))
	for i := range 40 {
		zigzag.Sites = append(zigzag.Sites, core.Site{ID: fmt.Sprint(i), Zone: plantest.Disc(50*math.Cos(float64(i)), 20*float64(i), 0)})
	}
	zigzag.Vehicle.MaxItems, many.Sites = 20, zigzag.Sites
	for _, c := range []struct {
		job             *core.Job
		solver, message string
	}{
		{walled, "", `site "s1" cannot be reached`}, {grounded, "", "home lies in a no-fly zone"},
		{zigzag, "", "mission items even when simplified, and the autopilot stores 20"},
		{many, "exact", "up to 14 point sites"}, {plantest.NewJob(core.Visit, plantest.Disc(100, 0, 9)), "exact", "set grid_m"},
	} {
		_, err := search.Solve(t.Context(), c.job, routing.Options{Solver: c.solver, Model: energy.Builtin("hexa-2kg")})
		testkit.Fails(t, err, c.message)
	}
}

func TestARouteIsStraightenedToFitTheStorage(t *testing.T) {
	job := plantest.NewJob(core.Visit)
	for i := range 60 {
		job.Sites = append(job.Sites, core.Site{ID: fmt.Sprint(i), Zone: geom.Zone{Centre: geom.Polar(400, float64(i)*0.02), RadiusM: 2.5}})
	}
	job.Vehicle.MaxItems = 30
	plantest.Check(t, plantest.Solve(t, job, "", "hexa-2kg"))
}

func TestCalibrationKeepsToItsRoomAndTime(t *testing.T) {
	for _, lengthM := range []float64{search.LeastCalibrationM, 120, 300, 2000} {
		plan, err := search.CalibrationWithin(energy.Builtin("hexa-2kg"), geom.LatLon{Lat: 47}, lengthM, 25, 15, math.Inf(1))
		testkit.OK(t, err)
		for _, p := range plan.Routes[0].Points {
			if p.Len() > lengthM/2+1e-9 || plan.Worst().DurationS > 660 {
				t.Fatalf("%g m: %v, in a flight of %.0f s", lengthM, p.Point, plan.Worst().DurationS)
			}
		}
	}
}

func TestBestLosesToNoSolverAndToNoSmallerFleet(t *testing.T) {
	for i, kind := range []core.Kind{core.Visit, core.Gather, core.Surveil, core.Corridor} {
		t.Run(string(kind), func(t *testing.T) {
			t.Parallel()
			rng := rand.New(rand.NewPCG(uint64(i), 3))
			job := plantest.RandomJob(kind, uint64(1+2*i))
			job.Sites = job.Sites[:3]
			fleets := 2
			for k := range job.Sites {
				switch kind {
				case core.Visit:
					job.Sites[k].DwellS = 8 * rng.Float64()
				case core.Corridor:
					job.Path = append(job.Path, job.Sites[k].Centre)
					job.NoFly = job.NoFly[:2]
					fleets = 1
				}
			}
			opts := routing.Options{Model: energy.Builtin("hexa-2kg"), Wind: energy.WindFrom(2+3*rng.Float64(), 360*rng.Float64())}
			cost := func(solver string, vehicles int) (float64, error) {
				job.Vehicles = vehicles
				opts.Solver = solver
				plan, err := search.Solve(t.Context(), job, opts)
				if err != nil {
					return 0, err
				}
				return job.Objective.Of(plan.Worst()), nil
			}
			best, err := cost(routing.DefaultSolver, fleets)
			testkit.OK(t, err)
			for _, solver := range routing.Solvers(kind) {
				vehicles := fleets
				if solver == routing.DefaultSolver {
					vehicles = max(1, fleets-1)
				}
				if other, err := cost(solver, vehicles); err == nil && other < best && solver != "online" {
					t.Errorf("%s with %d costs %.1f, and best with %d %.1f", solver, vehicles, other, fleets, best)
				}
			}
		})
	}
}
