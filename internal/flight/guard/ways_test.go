package guard

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"petrel/energy"
	"petrel/internal/testkit"
	"petrel/planner/geom"
)

var calm = Air{Model: energy.Builtin(energy.DefaultModel)}

func mapWith(t interface{ Fatal(...any) }, zones ...geom.Zone) *Map {
	space, err := geom.NewAirspace(zones, nil, 3.5, math.Pi/8, []geom.Point{{}, {X: 2000}})
	if err != nil {
		t.Fatal(err)
	}
	return &Map{
		Space: space, SpeedMps: 10, HomeWaypoints: 23, ElsewhereWaypoints: 11, HeightM: func(fromM, _ float64) float64 { return max(fromM, 30) },
	}
}

func TestAWayHomeEntersNoZoneAndFitsItsSlots(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		var zones []geom.Zone
		for i := range rapid.IntRange(1, 4).Draw(t, "zones") {
			zones = append(zones, geom.Zone{
				Centre:  geom.Point{X: 200 + 300*float64(i), Y: rapid.Float64Range(-80, 80).Draw(t, "y")},
				RadiusM: rapid.Float64Range(20, 130).Draw(t, "radius"),
			})
		}
		m := mapWith(t, zones...)
		m.HomeWaypoints = rapid.IntRange(6, 23).Draw(t, "slots")
		fix := Fix{At: geom.Point{X: 1400}, Velocity: geom.Point{X: 10}, AltM: 30, Toward: &geom.Point{X: 2000}}
		way := m.Home(fix, calm)
		if way.Blocked || len(way.Through) > m.HomeWaypoints || way.DistanceM < 1400 {
			t.Fatalf("%+v", way)
		}
		from := fix.At
		for _, w := range append(way.Through, energy.Waypoint{}) {
			to := geom.Point{X: w.EastM, Y: w.NorthM}
			if !m.Space.Clear(from, to) {
				t.Fatalf("%v to %v is not clear", from, to)
			}
			from = to
		}
	})
}

func TestAWayThatIsClearOnlyUntilTheVehicleHasTurnedIsNotStraight(t *testing.T) {
	m := mapWith(t, geom.Zone{Centre: geom.Point{X: 450, Y: 35}, RadiusM: 20})
	fix := Fix{At: geom.Point{X: 500}, Velocity: geom.Point{Y: 10}, AltM: 30, Toward: &geom.Point{X: 500, Y: 500}}
	if way := m.Home(fix, calm); way.Straight || len(way.Through) == 0 {
		t.Errorf("%+v", way)
	}
}

func TestThePriceHomeFollowsWindHeightAndTheSpeedReallyMade(t *testing.T) {
	m, fix := mapWith(t), Fix{At: geom.Point{X: 1000}, AltM: 30}
	m.SpeedMps = 5
	plain := m.Home(fix, calm)
	testkit.Near(t, "seconds", plain.DurationS, 200+4+5+36, 2)
	if low := m.Home(Fix{At: fix.At, AltM: 10}, calm); len(low.Through) != 1 || low.Through[0].AltM != 30 || low.EnergyJ <= plain.EnergyJ {
		t.Errorf("from below the return's height: %+v", low)
	}
	for name, air := range map[string]Air{"a headwind": {Model: calm.Model, Wind: energy.Wind{EastMps: 15.5}},
		"half the speed": {Model: calm.Model, HeadwayMps: 2.5}} {
		if way := m.Home(fix, air); way.EnergyJ < 1.7*plain.EnergyJ {
			t.Errorf("%s: %.0f J against %.0f J", name, way.EnergyJ, plain.EnergyJ)
		}
	}
	if way := m.Home(Fix{AltM: 30}, calm); !way.Here {
		t.Errorf("above the pad: %+v", way)
	}
	if way := m.Home(Fix{AltM: 30, Velocity: geom.Point{X: 10}}, calm); way.Here {
		t.Errorf("passing the pad: %+v", way)
	}
}

func TestALandingIsMadeOutsideTheZones(t *testing.T) {
	zone := geom.Zone{Centre: geom.Point{X: 500}, RadiusM: 100}
	m := mapWith(t, zone)
	if way := m.Ground(Fix{At: geom.Point{X: 620}, AltM: 30}, calm); !way.Here {
		t.Errorf("over free ground: %+v", way)
	}
	for _, fix := range []Fix{{At: geom.Point{X: 560}, AltM: 30}, {At: geom.Point{X: 620}, Velocity: geom.Point{X: -10}, AltM: 30}} {
		way := m.Ground(fix, calm)
		if way.Here || zone.Clearance(geom.Point{X: way.Through[0].EastM, Y: way.Through[0].NorthM}) < 3 || way.DistanceM > 60 {
			t.Errorf("%+v: %+v", fix, way)
		}
	}
}

func TestTheRallyPointIsTheCheapestNotTheNearest(t *testing.T) {
	m := mapWith(t)
	m.Rally = []geom.Point{{X: 800}, {X: 1300}}
	if _, place := m.NearestRally(Fix{At: geom.Point{X: 1000}, AltM: 30},
		Air{Model: calm.Model, Wind: energy.Wind{EastMps: 15}}); place != m.Rally[1] {
		t.Errorf("chose %v", place)
	}
}
