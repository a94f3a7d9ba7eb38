package battery

import (
	"math"
	"strings"
	"testing"

	"petrel/energy"
	"petrel/internal/testkit"
	"petrel/internal/units"
)

func TestCellsAreCountedAndDoubtsSayHowToSettleThem(t *testing.T) {
	for _, c := range []struct {
		label Label
		rest  Rest
		cells int
		share float64
		doubt string
	}{
		{Label{Chemistry: "lipo"}, Rest{VoltageV: 50.4}, 12, 1, "fits 12 or 14 or 13 cells"},
		{Label{Chemistry: "lipo"}, Rest{VoltageV: 42}, 10, 1, "battery.cells"},
		{Label{Chemistry: "liion"}, Rest{VoltageV: 25.2}, 6, 1, "6 or 7 or 8"},
		{Label{Chemistry: "lipo"}, Rest{VoltageV: 8.4}, 2, 1, ""},
		{Label{Chemistry: "lipo"}, Rest{VoltageV: 26.1}, 6, 1, "6 (lihv)"},
		{Label{Chemistry: "lipo"}, Rest{VoltageV: 21.75}, 6, 0.07, "5 (lihv)"},
		{Label{Chemistry: "lipo"}, Rest{VoltageV: 50.4, FullV: 50.4}, 12, 1, ""},
		{Label{Chemistry: "lipo"}, Rest{VoltageV: 46.2, FullV: 46.2}, 11, 1, ""},
		{Label{Chemistry: "liion"}, Rest{VoltageV: 50.4, SmartCells: 14}, 14, 0.31, "the autopilot says 100%"},
		{Label{Chemistry: "lipo", Cells: 7}, Rest{VoltageV: 26.88}, 7, 0.48, "7 cells means 48%"},
		{Label{Chemistry: "lipo", Cells: 4}, Rest{VoltageV: 25.2}, 0, 1, "too much for 4 cells"},
		{Label{Chemistry: "lipo"}, Rest{VoltageV: 5}, 0, 1, "fits no pack"},
	} {
		c.rest.Charge, c.rest.CapacityAh = 1, 10
		s := Assess(c.label, c.rest, History{}, &energy.Model{})
		b, doubts := s.Start, strings.Join(s.Doubts, "; ")
		if b.Cells != c.cells || math.Abs(s.StartJ/s.CapacityJ-c.share) > 0.02 ||
			!strings.Contains(doubts, c.doubt) || c.doubt == "" && doubts != "" {
			t.Errorf("%+v: %d cells at %.2f; %s", c.rest, b.Cells, s.StartJ/s.CapacityJ, doubts)
		}
	}
}

func TestAFlightMustFitWithItsMarginAndTheReserve(t *testing.T) {
	s := Assess(Label{CapacityWh: 100, ReservePct: 20}, Rest{Charge: 0.66, CapacityAh: 5}, History{}, &energy.Model{})
	testkit.OK(t, s.Covers(39.9*units.JoulesPerWattHour))
	testkit.Fails(t, s.Covers(40.1*units.JoulesPerWattHour), "0.1 Wh short", "charge it")
	testkit.Fails(t, s.Covers(70*units.JoulesPerWattHour), "even a full one")
}

func TestWithoutACapacityTheGuardSaysThatItIsOff(t *testing.T) {
	s := Assess(Label{Chemistry: "lipo"}, Rest{VoltageV: 16.8, Charge: math.NaN()}, History{}, &energy.Model{})
	if s.Known() || len(s.Doubts) != 1 || !strings.Contains(s.Doubts[0], "guard is off") {
		t.Errorf("%+v", s)
	}
}

func TestALiPoThatReadsHighDoesNotPassForLiHV(t *testing.T) {
	for volts, want := range map[float64]string{4 * 4.2 * 1.025: "lipo", 4 * 4.35: "lihv"} {
		if s := Assess(Label{Chemistry: "lipo", Cells: 4, CapacityWh: 70}, Rest{VoltageV: volts},
			History{}, &energy.Model{}); s.Start.Chemistry != want {
			t.Errorf("%.2f V is taken for %s", volts, s.Start.Chemistry)
		}
	}
}
