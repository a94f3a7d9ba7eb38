package search_test

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"sort"
	"testing"
	"time"

	"petrel/energy"
	"petrel/internal/testkit"
	"petrel/planner/geom"
	"petrel/planner/internal/core"
	"petrel/planner/internal/plantest"
	"petrel/planner/internal/routing"
	"petrel/planner/internal/search"
)

// fieldJob scatters sites over distinct cells of a square round home.
func fieldJob(kind core.Kind, sites int, seed uint64) *core.Job {
	const side, cellM = 20, 100
	rng := rand.New(rand.NewPCG(seed, 4))
	var zones []geom.Zone
	for _, cell := range rng.Perm(side * side)[:sites] {
		x := cellM * (float64(cell%side-side/2) + 0.3 + 0.4*rng.Float64())
		y := cellM * (float64(cell/side-side/2) + 0.3 + 0.4*rng.Float64())
		zones = append(zones, plantest.Disc(x, y, 20))
	}
	return plantest.NewJob(kind, zones...)
}

func TestSortiesServeEverySiteOnceWithinBatteryAndStorage(t *testing.T) {
	opts := routing.Options{Model: energy.Builtin("hexa-2kg"), Wind: energy.WindFrom(3, 40), TimeLimit: 300 * time.Millisecond}
	corridor := plantest.NewJob(core.Corridor)
	corridor.Path = []geom.Point{{X: 50}, {X: 900}}
	for i := range 10 {
		corridor.Sites = append(corridor.Sites, core.Site{ID: fmt.Sprint(i), Zone: plantest.Disc(100+80*float64(i), 0, 30), DwellS: 70})
	}
	crowded := fieldJob(core.Visit, 30, 1)
	crowded.Vehicle.MaxItems = 22
	const budgetJ = 180e3
	for _, job := range []*core.Job{fieldJob(core.Visit, 20, 1), fieldJob(core.Gather, 12, 2),
		fieldJob(core.Surveil, 12, 3), corridor, crowded} {
		plan, err := search.Sorties(t.Context(), job, opts, budgetJ)
		testkit.OK(t, err)
		p, err := routing.NewProblem(job, opts)
		testkit.OK(t, err)
		count := 0
		for _, r := range plan.Routes {
			count += len(routing.Served([]core.Route{r}))
			if joules := plan.Price(r, opts.Model, opts.Wind).EnergyJ; joules > budgetJ || p.ItemCount(r) > job.Vehicle.MissionItems() {
				t.Errorf("%s: a flight takes %.0f J and %d items", job.Kind, joules, p.ItemCount(r))
			}
		}
		if !plan.InSorties() || count != len(job.Sites) || len(routing.Served(plan.Routes)) != count {
			t.Errorf("%s: %d flights serve %d of %d sites", job.Kind, len(plan.Routes), count, len(job.Sites))
		}
	}
}

func TestASiteTooFarIsNamedAndHoldsUpNoOther(t *testing.T) {
	job := plantest.NewJob(core.Visit, plantest.Disc(9000, 0, 5), plantest.Disc(100, 0, 5), plantest.Disc(0, 100, 5))
	opts := routing.Options{Model: energy.Builtin("hexa-2kg"), TimeLimit: 100 * time.Millisecond}
	_, err := search.Sorties(t.Context(), job, opts, 100e3)
	testkit.Fails(t, err, `site "s0" alone needs`)
	next, err := search.Sortie(t.Context(), job, opts, 100e3)
	testkit.OK(t, err)
	if ids := routing.Served(next.Routes); len(ids) != 2 || ids["s0"] || len(next.Job.Sites) != 2 {
		t.Errorf("the next flight serves %v", ids)
	}
}

func TestInterruptedSortiesStillCoverTheJob(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	job := fieldJob(core.Visit, 300, 1)
	plan, err := search.Sorties(ctx, job, routing.Options{Model: energy.Builtin("hexa-2kg")}, 200e3)
	testkit.OK(t, err)
	if len(routing.Served(plan.Routes)) != len(job.Sites) || plan.Worst().EnergyJ > 200e3 {
		t.Errorf("%d sites, and a flight of %.0f J", len(routing.Served(plan.Routes)), plan.Worst().EnergyJ)
	}
}

// cutOneByOne flies the longest start of the job's whole tour that fits, and then does the same with what is left.
func cutOneByOne(b *testing.B, job *core.Job, opts routing.Options, budgetJ float64) (joules float64, flights int) {
	solve := func(job *core.Job, limit time.Duration) core.Route {
		opts.TimeLimit = limit
		p, err := routing.NewProblem(job, opts)
		testkit.OK(b, err)
		routes, err := p.Routes(b.Context())
		testkit.OK(b, err)
		return p.Finish(routes).Routes[0]
	}
	for ; len(job.Sites) > 0; flights++ {
		rank := map[string]int{}
		for _, point := range solve(job, 600*time.Millisecond).Points {
			for _, id := range point.Serves {
				rank[id] = cmp.Or(rank[id], len(rank)+1)
			}
		}
		fitJ := 0.0
		count := sort.Search(len(rank), func(i int) bool {
			costJ := solve(job.Part(func(id string) bool { return rank[id] <= i+1 }), 150*time.Millisecond).EnergyJ
			if costJ <= budgetJ {
				fitJ = costJ
			}
			return costJ > budgetJ
		})
		if count == 0 {
			b.Fatal("a site is too far")
		}
		joules += fitJ
		job = job.Part(func(id string) bool { return rank[id] > count })
	}
	return joules, flights
}

// BenchmarkSorties reports the energy saved by planning flights together, with the same solver on both sides.
func BenchmarkSorties(b *testing.B) {
	opts := routing.Options{Model: energy.Builtin("hexa-2kg"), Seed: 1, TimeLimit: 6 * time.Second}
	for i, c := range []struct {
		kind    core.Kind
		sites   int
		budgetJ float64
	}{{core.Visit, 30, 140e3}, {core.Visit, 30, 180e3}, {core.Visit, 60, 140e3},
		{core.Visit, 60, 180e3}, {core.Gather, 30, 200e3}, {core.Surveil, 30, 220e3}} {
		budgetJ := c.budgetJ
		b.Run(fmt.Sprintf("%s-%d-%.0fkJ", c.kind, c.sites, budgetJ/1000), func(b *testing.B) {
			job := fieldJob(c.kind, c.sites, uint64(i))
			var plan *core.Plan
			for b.Loop() {
				var err error
				plan, err = search.Sorties(b.Context(), job, opts, budgetJ)
				testkit.OK(b, err)
			}
			cutJ, cutFlights := cutOneByOne(b, job, opts, budgetJ)
			b.ReportMetric(100*(1-plantest.Total(plan).EnergyJ/cutJ), "%saved")
			b.ReportMetric(float64(len(plan.Routes)), "flights")
			b.ReportMetric(float64(cutFlights), "flights-cut")
		})
	}
}
