package geom

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"petrel/internal/testkit"
)

const testMarginM = 3

func airspace(t testing.TB, zones []Zone, fence *Zone) *Airspace {
	t.Helper()
	space, err := NewAirspace(zones, fence, testMarginM, math.Pi/8, nil)
	if err != nil {
		t.Fatal(err)
	}
	return space
}

func ragged(rng *rand.Rand, centre Point, radiusM, roughness float64, corners int) Zone {
	var ring []Point
	for i := range corners {
		ring = append(ring, centre.Add(Polar(radiusM*(1-roughness*rng.Float64()), 2*math.Pi*float64(i)/float64(corners))))
	}
	return Polygon(ring)
}

func scattered(count int) (zones []Zone) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range count {
		zones = append(zones, Zone{Centre: Point{100 + 9800*rng.Float64(), 100 + 9800*rng.Float64()}, RadiusM: 25})
	}
	return zones
}

// clearOfEach is Clear without the index.
func clearOfEach(s *Airspace, a, b Point) bool {
	if s.fence != nil && (!s.fence.Contains(a) || s.fence.EdgeDist(a, b) < s.marginM) {
		return false
	}
	return !slices.ContainsFunc(s.noFly, func(z Zone) bool { return z.Gap(a, b) < s.marginM })
}

func wantWay(t *testing.T, s *Airspace, from, to Point) float64 {
	t.Helper()
	bends, metres := s.Way(from, to)
	if math.IsInf(metres, 1) {
		t.Fatalf("no way from %v to %v", from, to)
	}
	flown := 0.0
	for _, next := range append(bends, to) {
		if !clearOfEach(s, from, next) {
			t.Fatalf("the leg from %v to %v is not allowed", from, next)
		}
		flown += from.Dist(next)
		from = next
	}
	testkit.Near(t, "length", metres, flown, 1e-6)
	return metres
}

func TestTheSearchAgreesWithTheTableOfAllCorners(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	point := func() Point { return Point{600 * rng.Float64(), 600 * rng.Float64()} }
	for round := range 30 {
		var zones []Zone
		for range round / 2 {
			zones = append(zones, ragged(rng, point(), 70, 0.8, 3+rng.IntN(20)), Zone{Centre: point(), RadiusM: 60 * rng.Float64()})
		}
		fence := ragged(rng, Point{300, 300}, 500, 0.5, 40)
		space := airspace(t, zones, []*Zone{nil, &fence}[round%2])
		home := space.Spot(point())
		for range 40 {
			p := point()
			if space.Clear(home.Point, p) != clearOfEach(space, home.Point, p) || space.Free(p) != clearOfEach(space, p, p) {
				t.Fatalf("round %d: the index is wrong from %v to %v", round, home.Point, p)
			}
			want := space.Distance(home, space.Spot(p))
			if space.Joined(home, p) == math.IsInf(want, 1) {
				t.Fatalf("round %d: the way to %v is %g m, and Joined disagrees", round, p, want)
			}
			if !math.IsInf(want, 1) {
				testkit.Near(t, "way", wantWay(t, space, home.Point, p), want, want/500)
			}
		}
	}
}

func TestAWayAmongTwoThousandZones(t *testing.T) {
	space := airspace(t, scattered(2000), nil)
	far := Point{10_000, 10_000}
	testkit.Near(t, "way", wantWay(t, space, Point{}, far), far.Len(), far.Len()/200)
}

func TestAWayRoundTheFarEndOfAWall(t *testing.T) {
	var wall []Zone
	for y := -20_000.0; y < 20_000; y += 200 {
		wall = append(wall, box(40, y, 60, y+200))
	}
	testkit.Near(t, "way", wantWay(t, airspace(t, wall, nil), Point{}, Point{X: 100}), 40_030, 10)
}

func TestAbuttingZonesCloseOffTheirHole(t *testing.T) {
	frame := []Zone{box(0, 0, 300, 100), box(0, 200, 300, 300), box(0, 100, 100, 200), box(200, 100, 300, 200)}
	space := airspace(t, append(frame, scattered(1000)...), nil)
	hole, outside := Point{150, 150}, Point{10_000, 10_000}
	if _, ok := space.Bends(outside, hole); ok || !space.Free(hole) || space.Joined(space.Spot(outside), hole) {
		t.Error("the hole must be free, and have no way in")
	}
}

func TestALateSearchStillGivesAnAllowedWay(t *testing.T) {
	space := airspace(t, []Zone{ragged(rand.New(rand.NewPCG(1, 1)), Point{}, 9000, 0.002, 5000)}, nil)
	from, to := Point{X: -9100}, Point{X: 9100}
	asked := false
	hurried := space.Hurried(func() bool {
		asked = true
		return true
	})
	shortest, quick := wantWay(t, space, from, to), wantWay(t, hurried, from, to)
	if !asked || quick < shortest-1e-6 || quick > hurriedGreed*shortest {
		t.Errorf("asked: %v; %g m beside %g m", asked, quick, shortest)
	}
}

func BenchmarkWay(b *testing.B) {
	coast := ragged(rand.New(rand.NewPCG(1, 1)), Point{5000, 5000}, 4000, 0.002, 5000)
	for name, zones := range map[string][]Zone{"one circle": {{Centre: Point{5000, 5000}, RadiusM: 50}},
		"2000 circles": scattered(2000), "5000 corners": {coast}} {
		space := airspace(b, zones, nil)
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				space.Way(Point{}, Point{10_000, 10_000})
			}
		})
	}
}
