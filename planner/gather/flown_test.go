package gather_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"petrel/energy"
	"petrel/internal/schema"
	"petrel/internal/testkit"
	"petrel/planner/geom"
	"petrel/planner/internal/core"
	"petrel/planner/internal/plantest"
	"petrel/planner/internal/routing"
	"petrel/planner/internal/search"
	"petrel/planner/terrain"
)

// gatherAt has a sensor with so much data at each place.
func gatherAt(bytes int64, places ...geom.Point) *core.Job {
	var zones []geom.Zone
	for _, at := range places {
		zones = append(zones, geom.Zone{Centre: at})
	}
	job := plantest.NewJob(core.Gather, zones...)
	job.AltitudeM = 30
	job.Radio = core.Radio{RangeM: 60, MinAltitudeM: 10, BandwidthHz: 2e5, SNRRefDB: 52, PathLossExponent: 3}
	for i := range job.Sites {
		job.Sites[i].DataBytes = bytes
	}
	return job
}

func scattered(seed uint64, count int, sideM float64) (places []geom.Point) {
	rng := rand.New(rand.NewPCG(seed, 0))
	for range count {
		places = append(places, geom.Point{X: sideM * (rng.Float64() - 0.5), Y: sideM * (rng.Float64() - 0.5)})
	}
	return places
}

func TestARealGatherCollectsOnTheMoveAndIsLowOnlyNearSensors(t *testing.T) {
	job := gatherAt(250_000, geom.Point{X: 900}, geom.Point{X: 1050, Y: 60}, geom.Point{X: 1000, Y: 220})
	plan := plantest.Solve(t, job, "", "hexa-2kg")
	if points := plan.Routes[0].Points; slices.ContainsFunc(points, func(p core.Point) bool { return p.HoldS > 0 }) {
		t.Errorf("it hovers: %+v", points)
	}
	lowestM := math.Inf(1)
	plantest.Walk(plan, func(p core.Point, _ float64) {
		lowestM = min(lowestM, p.AltM)
		near := slices.ContainsFunc(job.Sites, func(s core.Site) bool { return p.Dist(s.Centre) < job.Radio.RangeM+0.01 })
		if !near && p.AltM < job.AltitudeM {
			t.Fatalf("it is low at %+v", p)
		}
	})
	if lowestM < job.Radio.MinAltitudeM || lowestM > 25 {
		t.Errorf("it comes down to %.1f m", lowestM)
	}
}

func TestAGatheringFleetDescendsAndItsSeparationIsTrue(t *testing.T) {
	testkit.Long(t)
	for seed := range uint64(2) {
		job := gatherAt(900_000, scattered(seed, 7, 200+300*float64(seed))...)
		job.Vehicles = 3
		plan := plantest.Solve(t, job, "", "hexa-2kg")
		var others []core.Point
		leastM, descending := math.Inf(1), 0
		for _, route := range plan.Routes {
			var own []core.Point
			for i, to := range route.Points[1:] {
				from := route.Points[i]
				for steps, k := math.Ceil(from.Dist(to.Point))+20, 0.0; k <= steps; k++ {
					own = append(own, core.Point{Point: from.Lerp(to.Point, k/steps), AltM: from.AltM + (to.AltM-from.AltM)*k/steps})
				}
			}
			for _, a := range own {
				for _, b := range others {
					leastM = min(leastM, math.Hypot(a.Dist(b.Point), a.AltM-b.AltM))
				}
			}
			others = append(others, own...)
			if slices.ContainsFunc(own, func(p core.Point) bool { return p.AltM < 20 }) {
				descending++
			}
		}
		if plan.LeastSeparationM < schema.LayerGapM || leastM < plan.LeastSeparationM-1e-6 || descending < 2 {
			t.Errorf("seed %d: %d vehicles descend; they come within %.2f m, and the plan says %.2f m",
				seed, descending, leastM, plan.LeastSeparationM)
		}
	}
}

func TestAnInterruptedGatherEndsAtOnceAndServesEverySensor(t *testing.T) {
	for _, solver := range routing.Solvers(core.Gather) {
		for _, ideal := range []bool{false, true} {
			job := gatherAt(400_000, scattered(1, 200, 3000)...)
			job.Ideal = ideal
			job.Vehicle.MaxItems = 2000
			ctx, interrupt := context.WithCancel(t.Context())
			var told time.Time
			plan, err := search.Solve(ctx, job,
				routing.Options{Solver: solver, Model: energy.Builtin("hexa-2kg"), TimeLimit: 10 * time.Second, Improved: func(energy.Cost) {
					told = time.Now()
					interrupt()
				}})
			interrupt()
			testkit.OK(t, err)
			served := 0
			for _, p := range plan.Routes[0].Points {
				served += len(p.Serves)
			}
			if served != len(job.Sites) || time.Since(told) > 3*time.Second {
				t.Errorf("%s, ideal %v: %d served, %v after the last report", solver, ideal, served, time.Since(told))
			}
		}
	}
}

func TestAHoverGrowsForASensorInAPit(t *testing.T) {
	holdS := func(depthM float64) (seconds float64) {
		sensor := geom.Point{X: 300}
		ground := terrain.FromFunc(geom.Point{X: -600, Y: -600}, geom.Point{X: 900, Y: 600}, 5, func(at geom.Point) float64 {
			return -depthM * max(0, 1-at.Dist(sensor)/10)
		})
		job := &core.Job{
			Kind: core.Gather, AltitudeM: 30, Objective: core.Time, Vehicles: 1,
			Terrain: &core.Terrain{Ground: ground, ClearanceM: 20, CeilingM: 120},
			Radio:   core.Radio{RangeM: 100, MinAltitudeM: 25, BandwidthHz: 1e6, SNRRefDB: 30, PathLossExponent: 2},
			Sites:   []core.Site{{ID: "a", Zone: geom.Zone{Centre: sensor}, DataBytes: 8e6}},
		}
		plan, err := search.Solve(t.Context(), job, routing.Options{Model: energy.Builtin(energy.DefaultModel)})
		testkit.OK(t, err)
		for _, point := range plan.Routes[0].Points {
			seconds += point.HoldS
		}
		return seconds
	}
	if levelS, pitS := holdS(0), holdS(25); pitS < 1.3*levelS {
		t.Errorf("the hover is %v s on the level, and %v s over a pit", levelS, pitS)
	}
}

func TestSeveralVehiclesShareOneLargeSensor(t *testing.T) {
	job := plantest.NewJob(core.Gather, plantest.Disc(200, 0, 0))
	job.Ideal, job.Sites[0].DataBytes = true, 300e6
	alone := plantest.Solve(t, job, "", "hexa-2kg").Worst().DurationS
	job.Vehicles = 3
	plan := plantest.Solve(t, job, "", "hexa-2kg")
	if plantest.Check(t, plan); plan.Worst().DurationS > alone/2 {
		t.Errorf("three take %.0f s, and one %.0f s", plan.Worst().DurationS, alone)
	}
}

func TestGatheringForEnergySlowsDownRatherThanHovers(t *testing.T) {
	job := plantest.NewJob(core.Gather, plantest.Disc(200, 0, 0), plantest.Disc(400, 0, 0))
	job.Ideal, job.Objective, job.Sites[0].DataBytes = true, core.Energy, 4e6
	plan := plantest.Solve(t, job, "", "hexa-2kg")
	if plantest.Check(t, plan); !slices.ContainsFunc(plan.Routes[0].Points[1:], func(p core.Point) bool { return p.SpeedMps < 9 }) {
		t.Errorf("%+v", plan.Routes[0].Points)
	}
}
