package survey

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"petrel/planner/geom"
)

func square(left, bottom, sideM float64) []geom.Point {
	return []geom.Point{{X: left, Y: bottom}, {X: left + sideM, Y: bottom}, {X: left + sideM, Y: bottom + sideM}, {X: left, Y: bottom + sideM}}
}

func TestGroundIsItsAreasLessAllElse(t *testing.T) {
	g := &Ground{
		Areas:  [][]geom.Point{square(0, 0, 100), square(50, 50, 100)},
		Holes:  [][]geom.Point{square(10, 10, 20), square(60, 60, 20)}, // The second area fills the second hole.
		Zones:  [][]geom.Point{square(90, 0, 20), square(90, 10, 20)},
		Strips: []Strip{{geom.Point{X: 20, Y: 60}, geom.Point{X: 20, Y: 80}, 5}},
		Fence:  square(-860, -860, 1000),
	}
	wantM2 := 17500.0 - 400 - 300 - (200 + 25*math.Pi) - 1900
	if gotM2 := g.AreaM2(1); math.Abs(gotM2-wantM2) > 5 {
		t.Errorf("%.0f m², want %.0f", gotM2, wantM2)
	}
}

func TestARasterThatIsChangedEqualsOneDrawnAfresh(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	anywhere := func() geom.Point { return geom.Point{X: 100 * random.Float64(), Y: 100 * random.Float64()} }
	g := &Ground{Areas: [][]geom.Point{square(0, 0, 100)}, Holes: [][]geom.Point{square(30, 30, 20)}}
	const swathM = 9
	changed := newRaster(g, swathM, 9600, frame(geom.Polar(1, 1)))
	fresh := newRaster(g, swathM, 9600, frame(geom.Polar(1, 1)))
	path := []Stop{{}, {anywhere(), true}, {anywhere(), true}, {anywhere(), true}}
	changed.cover(path)
	for i := range 200 {
		next := slices.Clone(path)
		k := 1 + i%3
		next[k] = Stop{anywhere(), i%7 > 0}
		if i%2 == 0 {
			next[k].At = path[k-1].At.Lerp(path[k].At, 0.5+random.Float64())
		}
		changed.change(path, next)
		if i%5 == 0 {
			changed.undo()
		} else {
			path = next
		}
		fresh.cover(path)
		if changed.open != fresh.open || !slices.Equal(changed.counts, fresh.counts) {
			t.Fatalf("change %d leaves %d samples open, want %d", i, changed.open, fresh.open)
		}
	}
	for _, gap := range fresh.gaps() {
		for i := 1; i < len(path); i++ {
			if path[i].Sweep && gap.SegmentDist(path[i-1].At, path[i].At) < swathM/2.0-1e-6 {
				t.Fatalf("the gap at %v is under sweep %d", gap, i)
			}
		}
	}
}
