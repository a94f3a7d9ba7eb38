package energy

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"petrel/internal/testkit"
)

// ArduCopter 4.5.7 SITL took 244.7 s from arming to disarming for this route.
func TestPredictsTheTimeOfARealFlight(t *testing.T) {
	route := []Waypoint{{AltM: 30}}
	for _, p := range [][3]float64{{200, 0, 0}, {200, 200, 0}, {0, 20, 0}, {0, 220, 1}, {-200, 220, 0}, {-200, 0, 1}, {0, 0, 0}} {
		route = append(route, Waypoint{EastM: p[0], NorthM: p[1], AltM: 30, SpeedMps: 10, HoldS: p[2]})
	}
	testkit.Near(t, "seconds", Builtin(DefaultModel).Flight(route, Wind{}).DurationS, 244.7, 3)
}

func TestAWaypointOnAStraightLineCostsNothing(t *testing.T) {
	m := Builtin(DefaultModel)
	direct := m.Fly([]Waypoint{{}, {EastM: 600, SpeedMps: 10}}, Wind{})
	split := m.Fly([]Waypoint{{}, {EastM: 250, SpeedMps: 10}, {EastM: 600, SpeedMps: 10}}, Wind{})
	testkit.Near(t, "seconds", split.DurationS, direct.DurationS, 0.01)
	testkit.Near(t, "joules", split.EnergyJ, direct.EnergyJ, 20)
}

func TestHeadwindCapsTheGroundSpeed(t *testing.T) {
	m := Builtin("quad-3300")
	leg := []Waypoint{{}, {EastM: 3000, SpeedMps: 8}}
	testkit.Near(t, "seconds", m.Fly(leg, WindFrom(5, 90)).DurationS, 3000/3.0, 6)
}

func TestRoutesCostAtLeastTheirIdealTimeAndAtMostStopping(t *testing.T) {
	m := Builtin(DefaultModel)
	testkit.Property(t, func(t *rapid.T) {
		coordinate := rapid.Float64Range(-300, 300)
		route, stopping := []Waypoint{{}}, []Waypoint{{}}
		for range rapid.IntRange(1, 6).Draw(t, "legs") {
			w := Waypoint{
				EastM: coordinate.Draw(t, "east"), NorthM: coordinate.Draw(t, "north"), SpeedMps: rapid.Float64Range(0.5, 15).Draw(t, "speed"),
			}
			route = append(route, w)
			w.Stop = true
			stopping = append(stopping, w)
		}
		got := m.Fly(route, Wind{})
		if got.DurationS < m.FlyIdeal(route, Wind{}).DurationS*0.9 ||
			got.DurationS > m.Fly(stopping, Wind{}).DurationS+1e-9 || math.IsNaN(got.EnergyJ) {
			t.Fatalf("%+v", got)
		}
	})
}

func FuzzParseWind(f *testing.F) {
	f.Add("4@60")
	f.Add("NaN@1")
	f.Fuzz(func(t *testing.T, text string) {
		if wind, err := ParseWind(text); err == nil && !(wind.SpeedMps() <= maxWindMps+1e-9) {
			t.Errorf("%q gave %v", text, wind)
		}
	})
}
