package sim

import (
	"slices"
	"testing"

	"petrel/internal/testkit"
	"petrel/mavlink"
)

func (a *Autopilot) ask(name string) (value float32, answered bool) {
	l := a.listen()
	a.hear(l, &mavlink.ParamRequestRead{ParamID: name})
	for _, m := range sentOf[*mavlink.ParamValue](l) {
		return m.ParamValue, m.ParamID == name
	}
	return 0, false
}

func TestParameterNamesAndUnitsFollowTheFirmware(t *testing.T) {
	for _, c := range []struct {
		firmware, name string
		value          float32
		answered       bool
	}{
		{"4.5.7", "ANGLE_MAX", 3000, true},
		{"4.5.7", "ATC_ANGLE_MAX", 0, false},
		{"4.5.7", "FENCE_AUTOENABLE", 0, false},
		{"4.5.7", "BATT9_CAPACITY", 3300, true},
		{"4.6.2", "FENCE_AUTOENABLE", 0, true},
		{"4.7.0", "ATC_ANGLE_MAX", 30, true},
		{"4.7.0", "LAND_ALT_LOW_M", 10, true},
		{"4.7.0", "ARMING_SKIPCHK", 0, true},
		{"4.7.0", "LAND_ALT_LOW", 0, false},
		{"4.7.0", "PSC_ANGLE_MAX", 0, false},
		{"3.6.5", "FENCE_ALT_MIN", 0, false},
		{"3.6.5", "BATT3_MONITOR", 0, false},
	} {
		if value, answered := New(Config{Firmware: c.firmware}).ask(c.name); value != c.value || answered != c.answered {
			t.Errorf("%+v: got %v, %v", c, value, answered)
		}
	}
}

func TestLateAndMuteParameters(t *testing.T) {
	a := New(Config{ParamsLateS: 5, MuteParams: []string{"RTL_ALT"}})
	_, early := a.ask("FENCE_RADIUS")
	a.pass(6)
	_, late := a.ask("FENCE_RADIUS")
	_, mute := a.ask("RTL_ALT")
	if early || !late || mute {
		t.Errorf("answered early %v, late %v, mute %v", early, late, mute)
	}
}

func TestSetParamIsAnnounced(t *testing.T) {
	a := New(Config{Firmware: "4.7.0"})
	l := a.listen()
	a.SetParam("RTL_ALT", 4000)
	if sent := sentOf[*mavlink.ParamValue](l); len(sent) != 1 || sent[0].ParamID != "RTL_ALT_M" || sent[0].ParamValue != 40 {
		t.Errorf("sent %+v", sent)
	}
}

func TestRallyPointsUploadAndDownload(t *testing.T) {
	a := New(Config{})
	l := a.listen()
	point := mavlink.Item{Command: mavlink.CmdNavRallyPoint, Frame: 3, LatE7: 1, LonE7: 2, AltM: 20}
	m := point.Message(0, 1, 1)
	m.MissionType = mavlink.MissionTypeRally
	a.hear(l, &mavlink.MissionCount{Count: 1, MissionType: mavlink.MissionTypeRally})
	a.hear(l, m)
	a.hear(l, &mavlink.MissionRequestInt{MissionType: mavlink.MissionTypeRally})
	if back := sentOf[*mavlink.MissionItemInt](l)[0]; back.Item() != point || back.MissionType != mavlink.MissionTypeRally {
		t.Errorf("read back %+v", back)
	}
	testkit.Near(t, "RALLY_TOTAL", a.params["RALLY_TOTAL"], 1, 0)
}

func TestFenceTotalLeavesCirclesOut(t *testing.T) {
	circle := mavlink.Item{Command: mavlink.CmdNavFenceCircleExclusion}
	corner := mavlink.Item{Command: mavlink.CmdNavFencePolygonVertexExclusion}
	for total, fence := range map[float32][]mavlink.Item{0: {circle}, 5: {circle, corner, corner, corner}} {
		a := New(Config{})
		a.SetFence(fence)
		if got, _ := a.ask("FENCE_TOTAL"); got != total || !slices.Equal(a.Fence(), fence) {
			t.Errorf("FENCE_TOTAL %v for %v", got, a.Fence())
		}
	}
}
