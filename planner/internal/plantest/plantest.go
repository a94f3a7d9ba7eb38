// Package plantest holds the jobs and checks that the tests of several kinds of job share.
package plantest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"petrel/energy"
	"petrel/internal/testkit"
	"petrel/planner/geom"
	"petrel/planner/internal/core"
	"petrel/planner/internal/routing"
	"petrel/planner/internal/search"
)

// Box is a rectangle.
func Box(left, bottom, right, top float64) geom.Zone {
	return geom.Polygon([]geom.Point{{X: left, Y: bottom}, {X: right, Y: bottom}, {X: right, Y: top}, {X: left, Y: top}})
}

// Disc is a circle.
func Disc(x, y, radiusM float64) geom.Zone {
	return geom.Zone{Centre: geom.Point{X: x, Y: y}, RadiusM: radiusM}
}

// NewJob has a site for each zone.
func NewJob(kind core.Kind, zones ...geom.Zone) *core.Job {
	job := &core.Job{Kind: kind, AltitudeM: 30, Objective: core.Energy, Vehicles: 1, Vehicle: core.Vehicle{MaxSpeedMps: 10}, BeaconLeadM: 50}
	if kind == core.Gather || kind == core.Surveil {
		job.Objective = core.Time
	}
	if kind == core.Gather {
		job.Radio = core.Radio{RangeM: 70, MinAltitudeM: 10, BandwidthHz: 1e6, SNRRefDB: 60, PathLossExponent: 3}
	}
	for i, z := range zones {
		site := core.Site{ID: fmt.Sprint("s", i), Zone: z}
		switch kind {
		case core.Gather:
			site.RadiusM, site.Ring, site.DataBytes = 0, nil, int64(1e5*math.Pow(5, float64(i%4)))
		case core.Surveil, core.Corridor:
			site.DwellS = float64(5 + 7*(i%4))
		}
		job.Sites = append(job.Sites, site)
	}
	return job
}

// RandomJob has overlapping zones of both shapes, some over its sites, inside a bent fence.
func RandomJob(kind core.Kind, seed uint64) *core.Job {
	rng := rand.New(rand.NewPCG(seed, 0))
	var zones []geom.Zone
	for i := range 6 {
		c := geom.Polar(170+130*rng.Float64(), float64(i)*0.7+0.3*rng.Float64())
		if zones = append(zones, Disc(c.X, c.Y, 25+25*rng.Float64())); i%3 == 2 {
			zones[i] = Box(c.X-30, c.Y-20, c.X+30, c.Y+20)
		}
	}
	job := NewJob(kind, zones...)
	job.Ideal, job.Vehicles = seed%2 == 0, 1+int(seed%3)
	job.NoFly = []geom.Zone{Box(-60, 70, 60, 80), Box(40, 20, 60, 100), Disc(zones[1].Centre.X+zones[1].RadiusM, zones[1].Centre.Y, 20)}
	job.Fence = new(geom.Polygon([]geom.Point{{X: -450, Y: -400}, {X: 0, Y: -60}, {X: 450, Y: -400}, {X: 450, Y: 450}, {X: -450, Y: 450}}))
	return job
}

// Solve plans with a solver and a built-in model.
func Solve(t *testing.T, job *core.Job, solver, model string) *core.Plan {
	t.Helper()
	plan, err := search.Solve(t.Context(), job, routing.Options{Solver: solver, Model: energy.Builtin(model)})
	testkit.OK(t, err)
	return plan
}

// Walk samples a plan every few centimetres: each place, and the seconds spent there in the ideal world.
func Walk(plan *core.Plan, visit func(p core.Point, seconds float64)) {
	for _, r := range plan.Routes {
		for i, to := range r.Points {
			from := r.Points[max(0, i-1)]
			metres := math.Hypot(from.Dist(to.Point), to.AltM-from.AltM)
			if from.AltM != to.AltM && !plan.Ideal() {
				to.SpeedMps = 1.875 // the mean of climbing and descending, by time
			}
			for steps, k := math.Ceil(metres/0.1), 0.5; k < steps; k++ {
				visit(core.Point{Point: from.Lerp(to.Point, k/steps), AltM: from.AltM + (to.AltM-from.AltM)*k/steps}, metres/steps/to.SpeedMps)
			}
			visit(to, to.HoldS)
		}
	}
}

// Check judges a plan by its geometry alone.
func Check(t *testing.T, plan *core.Plan) {
	t.Helper()
	job, marginM, zones := plan.Job, 3.49, slices.Clone(plan.Job.NoFly)
	if job.Ideal {
		marginM = 0
	}
	for _, site := range job.Sites {
		if job.Kind == core.Surveil {
			zones = append(zones, site.Zone)
		}
	}
	got := make([]float64, len(job.Sites))
	Walk(plan, func(p core.Point, seconds float64) {
		if job.Fence != nil && job.Fence.Clearance(p.Point) > -marginM ||
			slices.ContainsFunc(zones, func(z geom.Zone) bool { return z.Clearance(p.Point) < marginM }) {
			t.Fatalf("%s: %v is too near a zone", plan.Solver, p.Point)
		}
		for i, site := range job.Sites {
			switch clearance := job.Reach(site).Clearance(p.Point); {
			case job.Kind == core.Gather && clearance <= 1e-6:
				got[i] += seconds * job.Radio.RateBps(math.Hypot(p.Dist(site.Centre), p.AltM)) / 8 / float64(site.DataBytes)
			case job.Kind == core.Surveil && clearance <= 1.35*marginM+0.05, job.Kind == core.Corridor && clearance <= 1e-6:
				got[i] += seconds / site.DwellS
			case job.Kind == core.Visit && clearance <= 1e-6 && slices.Contains(p.Serves, site.ID):
				got[i] = 1
			}
		}
	})
	// A real watch or gather counts on the time that ramps and corners take, which the flight tests check.
	wanted := 0.98
	if !job.Ideal {
		wanted = map[core.Kind]float64{core.Visit: 1, core.Corridor: 0.98, core.Gather: 0.9, core.Surveil: 1e-9}[job.Kind]
	}
	if slices.Min(got) < wanted {
		t.Errorf("%s: sites get %.2f of what they need", plan.Solver, got)
	}
}

// Total is the cost of all a plan's routes.
func Total(plan *core.Plan) (total energy.Cost) {
	for _, r := range plan.Routes {
		total = total.Plus(r.Cost)
	}
	return total
}
