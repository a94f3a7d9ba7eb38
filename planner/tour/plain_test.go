package tour

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"petrel/internal/testkit"
	"petrel/planner/geom"
)

// wantTour checks that the links make one tour of that length.
func wantTour(t *testing.T, c *cycle, l links, length float64) {
	t.Helper()
	order, sum := make([]int32, len(l)), 0.0
	l.walk(order)
	for i, v := range order {
		sum += c.dist(v, order[(i+1)%len(order)])
	}
	slices.Sort(order)
	if len(slices.Compact(order)) != len(l) {
		t.Fatal("the links are not one tour")
	}
	testkit.Near(t, "length", length, sum, 1e-6)
}

func TestChildrenAreToursOfTheLengthClaimed(t *testing.T) {
	for seed := range uint64(12) {
		rng := rand.New(rand.NewPCG(seed, 1))
		// Few places make points coincide; two far clusters make loops with no near neighbour outside.
		points := make([]geom.Point, 6+15*seed)
		for i := range points {
			points[i] = geom.Point{X: float64(rng.IntN(20) + 1000*rng.IntN(1+int(seed%2))), Y: float64(rng.IntN(20))}
		}
		c := newCycle(points, Neighbours(points, neighbourCount), nil, rng)
		var tours []*individual
		for i := range 8 {
			c.depth = 1 + i
			c.start(c.nearestOrder())
			c.improve(nil)
			tours = append(tours, c.individual())
		}
		x := newCrossover(c)
		tours[0].length -= x.absorb(tours[0].links, tours[1].links, func() bool { return false })
		p, first := newPopulation(tours), slices.MaxFunc(tours, byLength).length
		for generation := range 10 {
			for i, tour := range tours {
				wantTour(t, c, tour.links, tour.length)
				p.mate(x, i, generation > 5)
			}
			p.succeed()
		}
		if last := slices.MaxFunc(tours, byLength).length; seed > 2 && last >= first {
			t.Errorf("seed %d: the worst tour went from %g to %g", seed, first, last)
		}
	}
}

// Time stands still in the bubble, so the deadline never comes and the search must end by itself.
func TestAPopulationFindsTheOptimumOfALattice(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := &Problem{Vehicles: 1}
		for i := 1; i < 64; i++ {
			p.Sites = append(p.Sites, Site{Zone: geom.Zone{Centre: geom.Point{X: float64(i / 8), Y: float64(i % 8)}}})
		}
		routes := Search(t.Context(), p, Effort{Deadline: time.Now().Add(time.Hour)})
		wantServed(t, p, routes)
		testkit.Near(t, "length", worst(p, routes), 64, 1e-6)
	})
}

// Only detours take time in the bubble, so deadlines fall in every stage alike on any machine.
func TestEveryStageEndsWithinADetourOfItsDeadline(t *testing.T) {
	const detourTakes = time.Millisecond
	for seed := range uint64(4) {
		for limit := detourTakes; limit < 10*time.Second; limit *= 5 {
			synctest.Test(t, func(t *testing.T) {
				p := randomProblem(seed, 150)
				for i := 0; seed == 3 && i < len(p.Sites); i++ {
					p.Sites[i] = Site{Zone: geom.Zone{Centre: p.Sites[i].Centre}}
				}
				p.Detour = func(i, j int) float64 {
					time.Sleep(detourTakes)
					return math.Abs(float64(i%3 - j%3))
				}
				deadline := time.Now().Add(limit)
				wantServed(t, p, Search(t.Context(), p, Effort{Deadline: deadline}))
				if late := time.Since(deadline); late > detourTakes {
					t.Errorf("seed %d, limit %v: %v late", seed, limit, late)
				}
			})
		}
	}
}
