package guard

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"petrel/energy"
	"petrel/internal/testkit"
	"petrel/planner/geom"
	"petrel/planner/terrain"
)

// waves are hills and valleys, level at home.
type waves struct{ heightM, eastM, northM float64 }

func (w waves) HeightM(at geom.Point) (float64, bool) {
	return w.heightM * math.Sin(at.X/w.eastM) * math.Cos(at.Y/w.northM), true
}

func (w waves) HighestM(a, b geom.Point, besideM float64) (float64, bool) {
	highestM, steps := math.Inf(-1), math.Ceil(a.Dist(b))+1
	for i := range int(steps) + 1 {
		heightM, _ := w.HeightM(a.Lerp(b, float64(i)/steps))
		highestM = max(highestM, heightM)
	}
	return highestM + (besideM+1)*math.Abs(w.heightM)/min(w.eastM, w.northM), true
}

func TestEveryWayOutClearsTheGroundAndFitsItsSlots(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		between := func(low, high float64) float64 { return rapid.Float64Range(low, high).Draw(t, "") }
		m := mapWith(t, geom.Zone{Centre: geom.Point{X: 400, Y: between(-300, 300)}, RadiusM: between(20, 130)})
		hills := waves{between(-120, 120), between(150, 600), between(150, 600)}
		m.Terrain, m.ClearanceM, m.PadAltM = hills, 20, 30
		fix := Fix{At: geom.Point{X: between(700, 1900), Y: between(-500, 500)}, Velocity: geom.Point{X: 10}}
		fix.Toward = new(fix.At.Add(geom.Point{X: 60}))
		highestM, _ := hills.HighestM(fix.At, *fix.Toward, 0)
		fix.AltM = highestM + 20 + between(0, 60)
		fix.TowardAltM = fix.AltM

		home, rally := m.Home(fix, calm), m.To(fix, calm, geom.Point{X: 100, Y: 200})
		if home.Blocked || rally.Blocked || len(home.Through) > m.HomeWaypoints || len(rally.Through) > m.ElsewhereWaypoints {
			t.Fatalf("%+v\n%+v", home, rally)
		}
		for _, way := range [][]energy.Waypoint{append(home.Through, energy.Waypoint{AltM: m.PadAltM}), rally.Through} {
			from := m.waypoint(fix.At, fix.AltM)
			for _, to := range way {
				a, b := geom.Point{X: from.EastM, Y: from.NorthM}, geom.Point{X: to.EastM, Y: to.NorthM}
				for share := 0.0; share <= 1; share += 0.01 {
					if aboveM := from.AltM + share*(to.AltM-from.AltM) - m.groundM(a.Lerp(b, share)); aboveM < m.ClearanceM-1e-6 || !m.Space.Clear(a, b) {
						t.Fatalf("%.1f m above the ground from %+v to %+v", aboveM, from, to)
					}
				}
				from = to
			}
		}
	})
}

func TestARidgeAndAValleyMakeTheirWaysDearer(t *testing.T) {
	m := mapWith(t)
	m.PadAltM = 30
	fix := Fix{At: geom.Point{X: 300 * math.Pi}, AltM: 30}
	flat := m.Home(fix, calm)
	m.Terrain, m.ClearanceM = waves{200, 300, 1000}, 20
	if ridge := m.Home(fix, calm); ridge.Straight || ridge.EnergyJ < 1.3*flat.EnergyJ {
		t.Errorf("%.0f J over the ridge, and %.0f J without it", ridge.EnergyJ, flat.EnergyJ)
	}
	valley := m.Ground(Fix{At: geom.Point{X: 450 * math.Pi}, AltM: -170}, calm)
	if wantS := 30 / calm.Model.Motion.LandMps; valley.DurationS < wantS {
		t.Errorf("a landing in the valley takes %.0f s, not %.0f", valley.DurationS, wantS)
	}
}

func TestAVoidBesideTheWayDoesNotHideARidgeOnIt(t *testing.T) {
	m := mapWith(t)
	m.ClearanceM, m.PadAltM = 20, 30
	m.Terrain = terrain.FromFunc(geom.Point{X: -200, Y: -200}, geom.Point{X: 1200, Y: 200}, 20, func(at geom.Point) float64 {
		if at == (geom.Point{X: 200, Y: 20}) {
			return math.NaN()
		}
		return max(0, 80-math.Abs(at.X-600)/2)
	})
	way := m.Home(Fix{At: geom.Point{X: 1000}, AltM: 30}, calm)
	if way.Straight || !slices.ContainsFunc(way.Through, func(w energy.Waypoint) bool { return w.AltM >= 100 }) {
		t.Errorf("%+v", way)
	}
}
