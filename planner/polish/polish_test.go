package polish

import (
	"math/rand/v2"
	"slices"
	"testing"

	"petrel/internal/testkit"
	"petrel/planner/geom"
	"petrel/planner/tour"
)

// price counts metres, 10 for a second of holding, and 20 for a waypoint.
func price(route []Waypoint) (sum float64) {
	for i, w := range route {
		sum += w.At.Dist(route[max(0, i-1)].At) + 10*w.HoldS + 20
	}
	return sum
}

// throughCentres is a problem in the open, and a route from home that halts at the centre of each need.
func throughCentres(needs ...Need) (*Problem, []Waypoint) {
	route := []Waypoint{{}}
	for i, need := range needs {
		route = append(route, Waypoint{At: need.Centre, HoldS: need.HoldS, Meets: []int{i}})
	}
	open := func(_, _ geom.Point) bool { return true }
	return &Problem{Needs: needs, Price: price, Clear: open, StopM: 20, SecondM: 10}, append(route, Waypoint{})
}

func disc(x, y, radiusM, holdS float64) Need {
	return Need{geom.Zone{Centre: geom.Point{X: x, Y: y}, RadiusM: radiusM}, holdS}
}

func TestAPolishedRouteMeetsEveryNeedAndCostsLess(t *testing.T) {
	// The larger count is polished in stretches.
	for _, count := range []int{3, 12, mostWhole + 10} {
		random := rand.New(rand.NewPCG(1, uint64(count)))
		var needs []Need
		for i := range count {
			needs = append(needs, disc(600*random.Float64(), 600*random.Float64(), 10+40*random.Float64(), float64(i%3)))
		}
		p, route := throughCentres(needs...)
		before := price(route)
		route = p.Route(t.Context(), route, tour.Effort{Seed: 1})
		if price(route) >= before || route[0].At != (geom.Point{}) || route[len(route)-1].At != (geom.Point{}) {
			t.Errorf("%d needs: the price went from %.0f to %.0f, by %v", count, before, price(route), route)
		}
		for n, need := range needs {
			i := slices.IndexFunc(route, func(w Waypoint) bool { return slices.Contains(w.Meets, n) })
			if i < 0 || !need.metBy(route, i) {
				t.Errorf("%d needs: need %d is not met", count, n)
			}
		}
	}
}

func TestOneHoldServesNeedsThatOverlap(t *testing.T) {
	p, route := throughCentres(disc(200, 20, 30, 5), disc(200, -20, 30, 8))
	route = p.Route(t.Context(), route, tour.Effort{Seed: 1})
	if len(route) != 3 {
		t.Fatal(route)
	}
	testkit.Near(t, "the hold", route[1].HoldS, 8, 0)
}

func TestNoLegIsMovedIntoAZone(t *testing.T) {
	zone := geom.Zone{Centre: geom.Point{X: 100, Y: 50}, RadiusM: 25}
	p, route := throughCentres(disc(100, 150, 90, 0), disc(300, 100, 20, 0), disc(200, -50, 20, 0))
	p.Clear = func(a, b geom.Point) bool { return zone.Gap(a, b) > 0 }
	route = p.Route(t.Context(), route, tour.Effort{Seed: 1})
	for i := 1; i < len(route); i++ {
		if !p.Clear(route[i-1].At, route[i].At) {
			t.Errorf("leg %d of %v enters the zone", i, route)
		}
	}
}
