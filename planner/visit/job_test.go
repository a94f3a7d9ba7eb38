package visit_test

import (
	"fmt"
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
)

func TestOneHoldServesTheSitesThatItLiesIn(t *testing.T) {
	job := plantest.NewJob(core.Visit, plantest.Disc(200, 30, 50), plantest.Disc(230, -20, 50), plantest.Disc(250, 20, 50))
	for i := range job.Sites {
		job.Sites[i].DwellS = 3.5 + float64(i)
	}
	points := core.Uploaded(plantest.Solve(t, job, "", "hexa-2kg").Routes[0]).Points
	if len(points) != 3 || points[1].HoldS != 6 || len(points[1].Serves) != 3 {
		t.Errorf("%+v", points)
	}
}

func TestPolishedVisitsKeepEveryMarginAndDwell(t *testing.T) {
	for seed, sites := range []int{12, 20, 35, 150} {
		rng := rand.New(rand.NewPCG(uint64(seed), 2))
		job := plantest.NewJob(core.Visit)
		job.Vehicles = 1 + seed%2
		job.NoFly = []geom.Zone{plantest.Box(-60, 70, 60, 80), plantest.Disc(200, 0, 15)}
		for i := range sites {
			c := geom.Polar(100+float64(8*sites)*rng.Float64(), 7*rng.Float64())
			site := core.Site{ID: fmt.Sprint(i), Zone: plantest.Disc(c.X, c.Y, 30+30*rng.Float64()), DwellS: max(0, 10*rng.Float64()-5)}
			if i%4 == 0 {
				site.Zone = plantest.Box(c.X-40, c.Y-30, c.X+40, c.Y+30)
			}
			job.Sites = append(job.Sites, site)
		}
		plan, err := search.Solve(t.Context(), job,
			routing.Options{Model: energy.Builtin("hexa-2kg"), Wind: energy.WindFrom(4, 70), TimeLimit: 300 * time.Millisecond})
		testkit.OK(t, err)
		var points []core.Point
		for _, r := range plan.Routes {
			points = append(points, r.Points...)
			for i := range r.Points[1:] {
				if slices.ContainsFunc(job.NoFly, func(z geom.Zone) bool { return z.Gap(r.Points[i].Point, r.Points[i+1].Point) < 3.49 }) {
					t.Errorf("%d sites: leg %d is too near a zone", sites, i)
				}
			}
		}
		for _, site := range job.Sites {
			if !slices.ContainsFunc(points, func(p core.Point) bool {
				return slices.Contains(p.Serves, site.ID) && site.Clearance(p.Point) < -2.49 && p.HoldS >= site.DwellS
			}) {
				t.Errorf("%d sites: %s is not served", sites, site.ID)
			}
		}
		if len(plan.Routes) > 1 && plan.LeastSeparationM < schema.LayerGapM {
			t.Errorf("%d sites: vehicles come within %.1f m", sites, plan.LeastSeparationM)
		}
	}
}

func TestARaggedSiteIsServedBesideAZoneOverItsMiddle(t *testing.T) {
	// The spike is too thin for the margin.
	job := plantest.NewJob(core.Visit, geom.Polygon([]geom.Point{{X: -10, Y: -50},
		{X: 90, Y: -50}, {X: 90}, {X: 120}, {X: 120, Y: 1}, {X: 90, Y: 1}, {X: 90, Y: 50}, {X: -10, Y: 50}}))
	job.NoFly = []geom.Zone{plantest.Disc(40, 0, 20)}
	plantest.Check(t, plantest.Solve(t, job, "", "hexa-2kg"))
}

func TestExactMatchesBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	for range 5 {
		job := plantest.NewJob(core.Visit)
		for i := range 4 {
			job.Sites = append(job.Sites, core.Site{ID: fmt.Sprint(i), Zone: plantest.Disc(100*rng.Float64(), 100*rng.Float64(), 24)})
		}
		job.Ideal, job.GridM = true, 20
		plan, model, least := plantest.Solve(t, job, "exact", "hexa-3.8kg"), energy.Builtin("hexa-3.8kg"), math.Inf(1)
		var try func(points []core.Point, left []core.Site)
		try = func(points []core.Point, left []core.Site) {
			if len(left) == 0 {
				least = min(least, plan.Price(core.Route{Points: append(points, core.Point{SpeedMps: 10})}, model, energy.Wind{}).EnergyJ)
			}
			for i, site := range left {
				for _, at := range site.Lattice(20) {
					try(append(points, core.Point{Point: at, SpeedMps: 10, Serves: []string{site.ID}}), slices.Delete(slices.Clone(left), i, i+1))
				}
			}
		}
		try([]core.Point{{}}, job.Sites)
		testkit.Near(t, "joules", plan.Worst().EnergyJ, least, 1e-6)
	}
}

func TestACrossedSiteCostsNothingMore(t *testing.T) {
	job := plantest.NewJob(core.Visit, plantest.Disc(300, 0, 20))
	job.Ideal = true
	alone := plantest.Solve(t, job, "", "hexa-3.8kg").Worst()
	job.Sites = append(job.Sites, core.Site{ID: "a", Zone: plantest.Disc(100, 10, 30)},
		core.Site{ID: "b", Zone: plantest.Disc(100, 10, 30)}, core.Site{ID: "c", Zone: plantest.Disc(0, 0, 30)})
	testkit.Near(t, "joules", plantest.Solve(t, job, "", "hexa-3.8kg").Worst().EnergyJ, alone.EnergyJ, 0.01)
}
