package tour

import (
	"context"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"petrel/internal/testkit"
	"petrel/planner/geom"
)

func randomProblem(seed uint64, count int) *Problem {
	rng := rand.New(rand.NewPCG(seed, 9))
	p := &Problem{Vehicles: 1 + int(seed%3)}
	if seed%2 == 0 {
		p.Turn, p.Switch, p.Skew = func(radians float64) float64 { return 17 * radians }, 48, geom.Point{X: 0.05}
	}
	for range count {
		site := Site{Zone: geom.Zone{Centre: geom.Point{X: 400 * rng.Float64(), Y: 400 * rng.Float64()}, RadiusM: 15 + 50*rng.Float64()}}
		switch c := site.Centre; rng.IntN(6) {
		case 0:
			site.Points = site.Lattice(20)
		case 1:
			site.Zone = geom.Polygon([]geom.Point{c, c.Add(geom.Point{X: 60}), c.Add(geom.Point{X: 10, Y: 10}), c.Add(geom.Point{Y: 50})})
		case 2:
			site.RadiusM, site.Service = 0, 20
		}
		p.Sites = append(p.Sites, site)
	}
	return p
}

func worst(p *Problem, routes [][]Stop) (cost float64) {
	for _, route := range routes {
		cost = max(cost, p.Cost(route))
	}
	return cost
}

func wantServed(t *testing.T, p *Problem, routes [][]Stop) {
	t.Helper()
	served := make([]int, len(p.Sites))
	for _, stop := range slices.Concat(routes...) {
		site := p.Sites[stop.Site]
		if served[stop.Site]++; site.Clearance(stop.At) > 1e-6 || site.Points != nil && !slices.Contains(site.Points, stop.At) {
			t.Errorf("site %d is served from %v", stop.Site, stop.At)
		}
	}
	if len(routes) > p.Vehicles || slices.Min(served) != 1 || slices.Max(served) != 1 {
		t.Errorf("%d routes serve the sites %v times", len(routes), served)
	}
}

// Every move keeps its costs up to date bit by bit, and can be taken back; both must agree with pricing from scratch.
func TestMovesKeepTheBooksAndEverySiteServed(t *testing.T) {
	for seed := range uint64(12) {
		p := randomProblem(seed, 30)
		var centres []geom.Point
		for _, site := range p.Sites {
			centres = append(centres, site.Centre)
		}
		s := newState(p, Neighbours(centres, neighbourCount), rand.New(rand.NewPCG(seed, 0)))
		s.construct(seed%4 < 2, 1, 100, func() bool { return false })
		for range 10 {
			var best routes
			s.anneal(&best, 1, 1, func(moves int) float64 { return float64(moves) / 64 })
			for _, r := range []*routes{&best, &s.routes} {
				wantServed(t, p, s.result(r))
				testkit.Near(t, "cost", slices.Max(r.costs), worst(p, s.result(r)), 1e-6)
			}
		}
	}
}

func TestMovesAllocateNothing(t *testing.T) {
	p := randomProblem(2, 60)
	var centres []geom.Point
	for _, site := range p.Sites {
		centres = append(centres, site.Centre)
	}
	s := newState(p, Neighbours(centres, neighbourCount), rand.New(rand.NewPCG(1, 0)))
	s.construct(false, 1, 100, func() bool { return false })
	c := newCycle(centres, s.near, nil, s.rng)
	c.start(hilbertOrder(centres))
	var best routes
	progress := func(moves int) float64 { return float64(moves) / 320 }
	allocations := testing.AllocsPerRun(20, func() {
		s.anneal(&best, 1, 0.1, progress)
		c.kick(0)
	})
	testkit.Near(t, "allocations", allocations, 0, 0)
}

func TestFindsKnownOptima(t *testing.T) {
	lattice, ring := &Problem{Vehicles: 1}, &Problem{Vehicles: 1}
	for i := 1; i < 144; i++ {
		lattice.Sites = append(lattice.Sites, Site{Zone: geom.Zone{Centre: geom.Point{X: float64(i / 12), Y: float64(i % 12)}}})
	}
	testkit.Near(t, "a lattice", worst(lattice, Search(t.Context(), lattice, Effort{})), 144, 1e-6)

	// Discs round a circle through home: the best tour is the regular polygon of their inner points.
	for i := 1.0; i < 12; i++ {
		ring.Sites = append(ring.Sites, Site{Zone: geom.Zone{Centre: geom.Polar(120, i*math.Pi/6).Sub(geom.Point{X: 100}), RadiusM: 20}})
	}
	testkit.Near(t, "a ring of discs", worst(ring, Search(t.Context(), ring, Effort{})), 2400*math.Sin(math.Pi/12), 0.01)

	star := &Problem{Vehicles: 4}
	for i := range 12 {
		star.Sites = append(star.Sites, Site{Zone: geom.Zone{Centre: geom.Polar(float64(100+50*(i/4)), float64(i)*math.Pi/2)}})
	}
	testkit.Near(t, "a vehicle for each arm", worst(star, Search(t.Context(), star, Effort{})), 400, 1e-6)
}

func TestASeedGivesOnePlanAndAnInterruptStillGivesOne(t *testing.T) {
	p := randomProblem(1, 15)
	if !reflect.DeepEqual(Search(t.Context(), p, Effort{Seed: 4}), Search(t.Context(), p, Effort{Seed: 4})) {
		t.Error("two runs differ")
	}
	interrupted, cancel := context.WithCancel(t.Context())
	cancel()
	for count := 1; count < 400; count += 1 + count/2 {
		p := randomProblem(uint64(count), count)
		wantServed(t, p, Search(interrupted, p, Effort{}))
	}
}

func TestNeighboursMatchBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	points := make([]geom.Point, 300)
	for i := range points {
		points[i] = geom.Point{X: float64(rng.IntN(30)), Y: float64(rng.IntN(30))}
	}
	for i, near := range Neighbours(points, 7) {
		var all []float64
		for _, q := range points {
			all = append(all, q.Dist(points[i]))
		}
		slices.Sort(all)
		for rank, j := range near {
			testkit.Near(t, "distance", points[j].Dist(points[i]), all[rank+1], 0)
		}
	}
}
