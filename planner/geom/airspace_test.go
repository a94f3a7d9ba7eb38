package geom

import (
	"math"
	"math/rand/v2"
	"testing"

	"petrel/internal/testkit"
)

func box(left, bottom, right, top float64) Zone {
	return Polygon([]Point{{left, bottom}, {right, bottom}, {right, top}, {left, top}})
}

func TestShortestWays(t *testing.T) {
	cup := Polygon([]Point{{40, -30}, {80, -30}, {80, 30}, {40, 30}, {40, 20}, {70, 20}, {70, -20}, {40, -20}})
	ell := Polygon([]Point{{-10, -10}, {10, -10}, {10, 90}, {110, 90}, {110, 110}, {-10, 110}})
	for name, c := range map[string]struct {
		noFly    []Zone
		fence    *Zone
		from, to Point
		metres   float64
	}{
		"round a circle":        {[]Zone{{Centre: Point{100, 0}, RadiusM: 50}}, nil, Point{}, Point{200, 0}, 2*math.Sqrt(7500) + 50*math.Pi/3},
		"out of a cup":          {[]Zone{cup}, nil, Point{60, 0}, Point{100, 0}, math.Sqrt(800) + 10 + 40 + math.Sqrt(1300)},
		"round two overlapping": {[]Zone{box(40, -30, 60, 10), box(50, 0, 60, 90)}, nil, Point{}, Point{100, 0}, 120},
		"inside a bent fence":   {nil, &ell, Point{}, Point{100, 100}, 2 * math.Sqrt(8200)},
		"through a wall":        {[]Zone{box(-20, 40, 20, 50)}, &ell, Point{}, Point{100, 100}, math.Inf(1)},
	} {
		space, err := NewAirspace(c.noFly, c.fence, 0.01, math.Pi/16, []Point{c.from, c.to})
		testkit.OK(t, err)
		_, metres := space.Way(c.from, c.to)
		testkit.Near(t, name, metres, c.metres, 0.3)
	}
}

func TestWaysKeepTheirMarginAmongRandomZones(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	point := func() Point { return Point{500 * rng.Float64(), 500 * rng.Float64()} }
	for range 30 {
		var zones []Zone
		for range 5 {
			var star []Point
			for centre, i := point(), 0.0; i < 7; i++ {
				star = append(star, centre.Add(Polar(10+60*rng.Float64(), i*2*math.Pi/7)))
			}
			zones = append(zones, Polygon(star), Zone{Centre: point(), RadiusM: 50 * rng.Float64()})
		}
		space, err := NewAirspace(zones, nil, 3, math.Pi/8, []Point{{}, {500, 500}})
		testkit.OK(t, err)
		from, to := Point{-90, -90}, point()
		bends, ok := space.Bends(from, to)
		if ok && math.Abs(space.Distance(space.Spot(from), space.Spot(to))-space.Distance(space.Spot(to), space.Spot(from))) > 1e-3 {
			t.Error("the way back has another length")
		}
		for i, next := range append(bends, to) {
			for share := 0.0; ok && share <= 1; share += 0.01 {
				for _, z := range zones {
					if c := z.Clearance(from.Lerp(next, share)); c < 3-1e-9 {
						t.Fatalf("leg %d comes within %g m", i, c)
					}
				}
			}
			from = next
		}
	}
}

func TestTouchIsNoWorseThanAnyBoundaryPoint(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	for i := range 2000 {
		z := []Zone{{RadiusM: 30}, Polygon([]Point{{-30, -30}, {30, -30}, {0, -5}, {0, 30}})}[i%2]
		a, b := Polar(120*rng.Float64(), 7*rng.Float64()), Polar(120*rng.Float64(), 7*rng.Float64())
		p, _ := z.Touch(a, b)
		for _, q := range z.Outline() {
			if z.Clearance(p) > 1e-9 || a.Dist(p)+p.Dist(b) > a.Dist(q)+q.Dist(b)+0.05 {
				t.Fatalf("from %v to %v: %v, though %v is better", a, b, p, q)
			}
		}
	}
}

func TestInset(t *testing.T) {
	testkit.Near(t, "area", box(0, 0, 20, 10).Inset(2).AreaM2(), 96, 1e-9)
	if thin := box(0, 0, 20, 3); thin.Inset(2).RadiusM != 0 || !thin.Contains(thin.Inset(2).Centre) {
		t.Errorf("%+v", thin.Inset(2))
	}
}
