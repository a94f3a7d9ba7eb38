package guard

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"petrel/energy"
	"petrel/internal/battery"
	"petrel/internal/testkit"
	"petrel/planner/geom"
)

func openField() *Map {
	return &Map{
		Space: &geom.Airspace{}, Pad: geom.Point{X: 20}, SpeedMps: 10, PadAltM: 30,
		HeightM: func(fromAltM, _ float64) float64 { return fromAltM },
	}
}

func TestTheGuardTurnsBackAtTheEdgeOfItsReach(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		m := openField()
		air := Air{
			Model: energy.Builtin(energy.DefaultModel),
			Wind:  energy.WindFrom(rapid.Float64Range(0, 14).Draw(t, "wind"), rapid.Float64Range(0, 360).Draw(t, "from")),
		}
		level := battery.Level{LeftJ: rapid.Float64Range(130e3, 500e3).Draw(t, "left"), CapacityJ: 500e3, ReserveJ: 100e3}
		here := Fix{At: geom.Point{Y: 200}, AltM: 30}
		keeping, last := m.Reach(here, air, level, m.Home(here, air).EnergyJ).Outlines()
		i := rapid.IntRange(0, len(keeping)-1).Draw(t, "bearing")
		for share, want := range map[float64]Action{0.98: GoOn, 1.02: TurnBack} {
			homeJ := m.Home(Fix{At: m.Pad.Lerp(keeping[i], share), AltM: 30}, air).EnergyJ
			if got := Decide(Situation{Level: level, HoverW: air.Model.LevelW(0), HomeJ: homeJ, FinishJ: math.Inf(1)}).Action; got != want {
				t.Fatalf("at %g of the reach the action is %d", share, got)
			}
		}
		if last[i].Dist(m.Pad) <= keeping[i].Dist(m.Pad) {
			t.Fatal("the reserve gives no more reach")
		}
	})
}

func TestTheReachIsShorterDownwindAndBehindADetour(t *testing.T) {
	m, here := openField(), Fix{At: geom.Point{Y: 200}, AltM: 30}
	air := Air{Model: energy.Builtin(energy.DefaultModel), Wind: energy.Wind{EastMps: 9}}
	level := battery.Level{LeftJ: 300e3, CapacityJ: 500e3, ReserveJ: 100e3}
	homeJ := m.Home(here, air).EnergyJ
	open, _ := m.Reach(here, air, level, homeJ).Outlines()
	round, _ := m.Reach(here, air, level, homeJ+50e3).Outlines()
	east, west := open[0].Dist(m.Pad), open[len(open)/2].Dist(m.Pad)
	if east > 0.8*west || round[0].Dist(m.Pad) > 0.8*east {
		t.Errorf("%.0f m downwind, %.0f m upwind, %.0f m behind a detour", east, west, round[0].Dist(m.Pad))
	}
	level.LeftJ = level.ReserveJ
	if keeping, last := m.Reach(here, air, level, homeJ).Outlines(); keeping != nil || last == nil {
		t.Error("the reserve is all that is left", keeping, last)
	}
}

func TestAGaleLeavesAReachThatCanBeDrawn(t *testing.T) {
	m, here := openField(), Fix{At: geom.Point{X: -200}, AltM: 30}
	air := Air{Model: energy.Builtin(energy.DefaultModel), Wind: energy.Wind{EastMps: 40}}
	_, ring := m.Reach(here, air, battery.Level{LeftJ: 300e3, CapacityJ: 500e3}, 0).Outlines()
	if downwindM := ring[0].Dist(m.Pad); !(downwindM < 500) {
		t.Errorf("it claims to come home from %.0f m downwind", downwindM)
	}
}
