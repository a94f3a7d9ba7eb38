package split

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"petrel/internal/testkit"
	"petrel/planner/geom"
	"petrel/planner/tour"
)

func inOrder(p *Problem) (order []int) {
	for i := range p.Stops {
		order = append(order, i)
	}
	return order
}

func TestEveryStopIsFlownOnceWithinTheLimitsAndNoWorseThanACutTour(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		p := &Problem{FlightM: 100, LimitM: rapid.Float64Range(800, 3000).Draw(t, "limit"), MostStops: rapid.IntRange(1, 8).Draw(t, "most")}
		metres := rapid.Float64Range(-500, 500)
		for range rapid.IntRange(1, 8).Draw(t, "stops") {
			p.Stops = append(p.Stops, Stop{At: geom.Point{X: metres.Draw(t, "x"), Y: metres.Draw(t, "y")}, WorkM: 30})
		}
		flights := p.Search(t.Context(), inOrder(p), tour.Effort{Seed: 1})
		sumM := 0.0
		for _, stops := range flights {
			costM := p.tripOf(stops).costM
			sumM += costM
			if len(stops) > p.MostStops || len(stops) > 1 && costM > p.LimitM+1e-6 {
				t.Fatalf("the flight %v takes %.0f m", stops, costM)
			}
		}
		if flown := slices.Sorted(slices.Values(slices.Concat(flights...))); !slices.Equal(flown, inOrder(p)) {
			t.Fatalf("the flights are %v", flights)
		}
		if cutM := totalM(p.cut(inOrder(p))); sumM > cutM+1e-6 {
			t.Fatalf("%.0f m, where cutting the order takes %.0f m", sumM, cutM)
		}
	})
}

func TestNeighboursShareAFlightWhateverTheirOrder(t *testing.T) {
	p := &Problem{LimitM: 1300, MostStops: 9}
	for i := range 6 {
		p.Stops = append(p.Stops, Stop{At: geom.Polar(500+10*float64(i), math.Pi*float64(i))})
	}
	flights := p.Search(t.Context(), inOrder(p), tour.Effort{Seed: 1})
	if len(flights) != 2 || len(flights[0]) != 3 {
		t.Errorf("three stops to the east and three to the west are flown as %v", flights)
	}
}

func TestADetourPartsStopsThatLookNear(t *testing.T) {
	p := &Problem{LimitM: 1000, MostStops: 9, Stops: []Stop{{At: geom.Point{X: 300, Y: 10}}, {At: geom.Point{X: 300, Y: -10}}}}
	p.Detour = func(i, j int) float64 {
		if i+j == 1 {
			return 700
		}
		return 0
	}
	if flights := p.Search(t.Context(), inOrder(p), tour.Effort{Seed: 1}); len(flights) != 2 {
		t.Errorf("stops on two sides of a wall are flown as %v", flights)
	}
}
