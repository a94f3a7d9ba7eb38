package mavlink

import (
	"math"
	"testing"
)

func stateAfter(messages ...Message) (s State) {
	s.Update(Frame{System: 1, Component: 1, Message: &Heartbeat{Type: TypeHexarotor, Autopilot: AutopilotArdupilotmega}})
	for _, m := range messages {
		s.Update(Frame{System: 1, Component: 1, Message: m})
	}
	return s
}

func batteryOf(id uint8, centiamps int16, millivolts ...uint16) *BatteryStatus {
	m := &BatteryStatus{ID: id, CurrentBattery: centiamps}
	for i := range m.Voltages {
		m.Voltages[i] = math.MaxUint16
	}
	copy(m.Voltages[:], millivolts)
	return m
}

func TestEitherReceiverGivesAFix(t *testing.T) {
	if !stateAfter(&GPS2Raw{FixType: 3}, &GPSRawInt{FixType: 1}).Fix {
		t.Error("the first receiver's loss hid the second's fix")
	}
	if stateAfter(&GPS2Raw{FixType: 3}, &GPS2Raw{FixType: 1}).Fix {
		t.Error("a fix outlived both receivers")
	}
}

func TestATrackerHeardFirstGivesWayToTheCopter(t *testing.T) {
	const tracker = 5
	var s State
	for system, kind := range []uint8{tracker, TypeHexarotor, TypeHexarotor, tracker} {
		s.Update(Frame{System: uint8(system + 1), Component: 1, Message: &Heartbeat{Type: kind, Autopilot: AutopilotArdupilotmega}})
	}
	if s.System != 2 {
		t.Errorf("follows system %d", s.System)
	}
}

func TestEveryMonitorIsFollowedUntilItFallsSilent(t *testing.T) {
	s := stateAfter(batteryOf(0, 1000, 24000), batteryOf(3, -1, 4000, 3900, 4100))
	monitors := s.Monitors()
	if len(monitors) != 2 || monitors[0].CurrentA != 10 || monitors[0].Cells != 0 {
		t.Fatalf("%+v", monitors)
	}
	if smart := monitors[1]; smart.ID != 3 || smart.Cells != 3 || smart.WeakestCellV != 3.9 ||
		smart.VoltageV != 12 || !math.IsNaN(smart.CurrentA) {
		t.Errorf("%+v", smart)
	}
	s.Update(Frame{System: 1, Component: 1, Message: &Attitude{TimeBootMs: 9000}})
	if late := s.Monitors(); len(late) != 0 {
		t.Errorf("%+v", late)
	}
}
