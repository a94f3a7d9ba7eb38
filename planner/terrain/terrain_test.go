package terrain

import (
	"math"
	"math/rand/v2"
	"testing"

	"petrel/planner/geom"
)

func rough(halfM float64) *Ground {
	random := rand.New(rand.NewPCG(1, 2))
	return FromFunc(geom.Point{X: -halfM, Y: -halfM}, geom.Point{X: halfM, Y: halfM}, 30,
		func(geom.Point) float64 { return 500 + 40*random.Float64() })
}

func TestHighestBoundsTheGroundBesideALeg(t *testing.T) {
	ground := rough(600)
	random := rand.New(rand.NewPCG(3, 4))
	for range 200 {
		a, b := geom.Polar(500*random.Float64(), 7*random.Float64()), geom.Polar(500*random.Float64(), 7*random.Float64())
		highestM, known := ground.HighestM(a, b, 5)
		for range 100 {
			heightM, _ := ground.HeightM(a.Lerp(b, random.Float64()).Add(geom.Polar(5, 7*random.Float64())))
			if !known || heightM > highestM {
				t.Fatalf("from %v to %v: the highest is %v (%v), but there is ground at %v", a, b, highestM, known, heightM)
			}
		}
	}
	if _, known := ground.HighestM(geom.Point{}, geom.Point{X: 598}, 5); known {
		t.Error("ground beyond the grid is known")
	}
}

func TestAnExcerptNeverLowersTheGround(t *testing.T) {
	for halfM, mostRaisedM := range map[float64]float64{600: 0.1, 7000: 40} {
		ground := rough(halfM)
		unpacked, err := ground.Excerpt().Ground()
		if err != nil {
			t.Fatal(err)
		}
		for i := range 2000 {
			at := geom.Polar(float64(i)/4, float64(i))
			wantM, _ := ground.HeightM(at)
			gotM, known := unpacked.HeightM(at)
			if !known || gotM < wantM-0.002 || gotM > wantM+mostRaisedM {
				t.Fatalf("at %v: %v became %v", at, wantM, gotM)
			}
		}
		if halfM < 1000 && unpacked.Excerpt() != ground.Excerpt() {
			t.Error("packing twice changes the ground")
		}
	}
}

func TestAProfilePassesEveryGateWithFewWaypoints(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 50 {
		phase, bandM := 7*random.Float64(), 8+80*random.Float64()
		gates := make([]Gate, 400)
		for i := range gates {
			lowM := 60*math.Sin(float64(i)/40+phase) + random.Float64()
			gates[i] = Gate{AtM: 5 * float64(i), LowM: lowM, HighM: lowM + bandM}
		}
		heightsM, waypoints := Profile(gates)
		for i, gate := range gates {
			if !(heightsM[i] >= gate.LowM-1e-6 && heightsM[i] <= gate.HighM+1e-6) {
				t.Fatalf("%v misses %+v", heightsM[i], gate)
			}
		}
		if len(waypoints) > 20 {
			t.Fatalf("%d waypoints in a band of %.0f m", len(waypoints), bandM)
		}
	}
}

func FuzzExcerpt(f *testing.F) {
	seed := rough(60).Excerpt()
	f.Add(seed.Heights, seed.Columns, seed.Rows, seed.StepXM)
	f.Fuzz(func(t *testing.T, heights string, columns, rows int, stepM float64) {
		e := seed
		e.Heights, e.Columns, e.Rows, e.StepXM = heights, columns, rows, stepM
		ground, err := e.Ground()
		if err != nil {
			return
		}
		if heightM, _ := ground.HighestM(geom.Point{}, geom.Point{X: 40}, 3); math.IsNaN(heightM) {
			t.Error("a height is NaN")
		}
	})
}
