package autopilot

import (
	"math"
	"slices"
	"testing"

	"petrel/mavlink"
)

func TestLimitsAreInMetresWhateverTheFirmware(t *testing.T) {
	old, _ := LimitsOf(mavlink.Firmware{Major: 4, Minor: 5},
		map[string]float64{"WPNAV_SPEED": 800, "RTL_ALT": 4000, "RTL_SPEED": 0, "ANGLE_MAX": 2500})
	modern, missing := LimitsOf(mavlink.Firmware{Major: 4, Minor: 7},
		map[string]float64{"WP_SPD": 8, "RTL_ALT_M": 40, "RTL_SPEED_MS": 0, "ATC_ANGLE_MAX": 25})
	if old != modern || old.Return.SpeedMps != 8 || old.Return.AltM != 40 || old.LeanDeg != 25 {
		t.Errorf("%+v\n%+v", old, modern)
	}
	if !slices.Contains(missing, "LAND_SPD_MS") || !slices.Contains(missing, "FENCE_AUTOENABLE") || slices.Contains(missing, "WP_SPD") {
		t.Errorf("missing %v", missing)
	}
}

func TestMonitorsAreJoinedIntoOneBattery(t *testing.T) {
	type monitor struct {
		kind        int
		volts, amps float64
	}
	const analog, voltsOnly, fuel = 4, 3, 11
	for name, c := range map[string]struct {
		monitors      []monitor
		wantA, wantAh float64
	}{
		"two in parallel":            {[]monitor{{analog, 24, 10}, {analog, 23.9, 9}}, 19, 10},
		"a 5 V rail":                 {[]monitor{{analog, 24, 10}, {analog, 5, 2}}, 10, 5},
		"the rail first":             {[]monitor{{analog, 5, 2}, {analog, 24, 10}}, 10, 5},
		"a sum of two":               {[]monitor{{monitorSum, 24, 19}, {analog, 24, 10}, {analog, 24, 9}}, 19, 10},
		"the ESCs beside a module":   {[]monitor{{analog, 24, 10}, {monitorESC, 24, 9}}, 10, 5},
		"the ESCs alone":             {[]monitor{{voltsOnly, 24, -0.01}, {monitorESC, 24, 9}}, 9, 5},
		"fuel":                       {[]monitor{{analog, 24, 10}, {fuel, 24, 50}}, 10, 5},
		"a second one with no volts": {[]monitor{{analog, 24, 10}, {analog, 0, 9}}, 19, 5},
	} {
		var s mavlink.State
		var limits Limits
		s.Update(mavlink.Frame{Message: &mavlink.Heartbeat{Autopilot: mavlink.AutopilotArdupilotmega}})
		for id, m := range c.monitors {
			limits.Monitors[id] = MonitorSpec{Type: m.kind, CapacityAh: 5}
			s.Update(mavlink.Frame{Message: &mavlink.BatteryStatus{
				ID: uint8(id), Voltages: [10]uint16{uint16(1000 * m.volts)}, CurrentBattery: int16(100 * m.amps),
			}})
		}
		if b := limits.Battery(s); b.CurrentA != c.wantA || b.CapacityAh != c.wantAh || math.Abs(b.VoltageV-24) > 0.2 {
			t.Errorf("%s: %+v", name, b)
		}
	}
}

func TestASecondMonitorWithTheDefaultCapacityIsNotAFurtherPack(t *testing.T) {
	s := mavlink.State{Found: true}
	for id := range uint8(2) {
		s.Update(mavlink.Frame{Message: &mavlink.BatteryStatus{ID: id, Voltages: [10]uint16{25000}}})
	}
	l := Limits{Monitors: [maxMonitors]MonitorSpec{{Type: 4, CapacityAh: 10}, {Type: 4, CapacityAh: defaultCapacityAh}}}
	if b := l.Battery(s); b.CapacityAh != 10 || !b.Uncounted {
		t.Errorf("%+v", b)
	}
}

// Values of BATTn_MONITOR.
const monitorESC, monitorSum = 9, 10
