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

// gatherAt has a sensor with so much data at each place.
func gatherAt(bytes int64, places ...geom.Point) *Job {
	var zones []geom.Zone
	for _, at := range places {
		zones = append(zones, geom.Zone{Centre: at})
	}
	job := newJob(Gather, zones...)
	job.AltitudeM = 30
	job.Radio = Radio{RangeM: 60, MinAltitudeM: 10, BandwidthHz: 2e5, SNRRefDB: 52, PathLossExponent: 3}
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
	plan := solve(t, job, "", "hexa-2kg")
	if points := plan.Routes[0].Points; slices.ContainsFunc(points, func(p Point) bool { return p.HoldS > 0 }) {
		t.Errorf("it hovers: %+v", points)
	}
	lowestM := math.Inf(1)
	walk(plan, func(p Point, _ float64) {
		lowestM = min(lowestM, p.AltM)
		near := slices.ContainsFunc(job.Sites, func(s Site) bool { return p.Dist(s.Centre) < job.Radio.RangeM+0.01 })
		if !near && p.AltM < job.AltitudeM {
			t.Fatalf("it is low at %+v", p)
		}
	})
	if lowestM < job.Radio.MinAltitudeM || lowestM > 25 {
		t.Errorf("it comes down to %.1f m", lowestM)
	}
}

func TestAGatheringFleetDescendsAndItsSeparationIsTrue(t *testing.T) {
	for seed := range uint64(2) {
		job := gatherAt(900_000, scattered(seed, 7, 200+300*float64(seed))...)
		job.Vehicles = 3
		plan := solve(t, job, "", "hexa-2kg")
		var others []Point
		leastM, descending := math.Inf(1), 0
		for _, route := range plan.Routes {
			var own []Point
			for i, to := range route.Points[1:] {
				from := route.Points[i]
				for steps, k := math.Ceil(from.Dist(to.Point))+20, 0.0; k <= steps; k++ {
					own = append(own, Point{Point: from.Lerp(to.Point, k/steps), AltM: from.AltM + (to.AltM-from.AltM)*k/steps})
				}
			}
			for _, a := range own {
				for _, b := range others {
					leastM = min(leastM, math.Hypot(a.Dist(b.Point), a.AltM-b.AltM))
				}
			}
			others = append(others, own...)
			if slices.ContainsFunc(own, func(p Point) bool { return p.AltM < 20 }) {
				descending++
			}
		}
		if plan.LeastSeparationM < layerGapM || leastM < plan.LeastSeparationM-1e-6 || descending < 2 {
			t.Errorf("seed %d: %d vehicles descend; they come within %.2f m, and the plan says %.2f m", seed, descending, leastM, plan.LeastSeparationM)
		}
	}
}

func TestAnInterruptedGatherEndsAtOnceAndServesEverySensor(t *testing.T) {
	for _, solver := range Solvers(Gather) {
		for _, ideal := range []bool{false, true} {
			job := gatherAt(400_000, scattered(1, 200, 3000)...)
			job.Ideal = ideal
			job.Vehicle.MaxItems = 2000
			ctx, interrupt := context.WithCancel(t.Context())
			var told time.Time
			plan, err := Solve(ctx, job, Options{Solver: solver, Model: energy.Builtin("hexa-2kg"), TimeLimit: 10 * time.Second, Improved: func(energy.Cost) {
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
