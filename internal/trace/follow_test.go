package trace_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"petrel/energy"
	"petrel/internal/testkit"
	"petrel/internal/testkit/jobs"
	"petrel/mission"
	"petrel/planner/geom"
)

// Home, A and B lie on a line to the north, 100.05 m apart.
var spots = strings.NewReplacer("HERE", "0 0", "HOME", "47 8", "A", "47.0009 8", "B", "47.0018 8", "E", "47.0009 8.0013")

// missionOf takes rows of a command, four parameters, a place and a height. They follow a take-off to 20 m.
func missionOf(t *testing.T, rows ...string) *mission.Mission {
	t.Helper()
	text := "QGC WPL 110\n0 1 0 16 0 0 0 0 47 8 500 1\n1 0 3 22 0 0 0 0 0 0 20 1\n"
	for i, row := range rows {
		text += fmt.Sprintf("%d 0 3 %s 1\n", i+2, spots.Replace(row))
	}
	return jobs.ParseMission(t, []byte(text))
}

const toA, toB, goHome = "16 0 0 0 0 A 20", "16 0 0 0 0 B 20", "20 0 0 0 0 HERE 0"

var hexa = energy.Builtin(energy.DefaultModel)

func priced(t *testing.T, m *mission.Mission) (*mission.Track, energy.Cost) {
	t.Helper()
	track, err := m.Trace(nil, hexa.Motion)
	testkit.OK(t, err)
	return track, track.Cost(hexa, energy.Wind{})
}

func TestEachCommandIsPricedAsItIsFlown(t *testing.T) {
	_, plain := priced(t, missionOf(t, toB, goHome))
	motion := hexa.Motion
	for name, c := range map[string]struct {
		rows           []string
		metres, extraS float64
		note           string
	}{
		"circle":         {[]string{"18 2 0 20 0 B 20", goHome}, 611.5, 251/math.Sqrt(motion.AccelMps2/2*20) + 1, ""},
		"part of a turn": {[]string{"18 0.5 0 -20 0 B 20", goHome}, 463, 0, ""},
		"turn on a spot": {[]string{"18 2.9 0 0 0 B 20", goHome}, 400.2, 36, ""},
		"payload":        {[]string{toB, "94 25 0 0 0 B 20", goHome}, 400.2, 20/motion.LandMps + 20/motion.ClimbMps + 7, ""},
		"payload here":   {[]string{toB, "94 5 0 0 0 HERE 0", goHome}, 400.2, 0, "keeps its load"},
		"land and go on": {[]string{toB, "21 0 0 0 0 B 0", "93 20 0 0 0 HERE 0", "22 0 0 0 0 HERE 20", toA, goHome},
			400.2, 75, "bit 2 of MIS_OPTIONS"},
		"VTOL names":      {[]string{"85 0 0 0 0 A 0", "84 0 0 0 0 HERE 20", toB, goHome}, 400.2, 0, "bit 2"},
		"no second start": {[]string{"21 0 0 0 0 A 0", toB}, 100.05, 0, "from item 3 on"},
		"moved home":      {[]string{"179 0 0 0 0 A 0", toB, goHome}, 300.2, 0, "moves home"},
		"slow climb":      {[]string{toB, "178 2 0.5 0 0 HERE 0", "31 0 0 0 0 HERE 40", goHome}, 400.2, 42 + 20/motion.DescentMps, ""},
		"attitude":        {[]string{toB, "42703 30 0 0 0 HERE 0", goHome}, 400.2, 30, ""},
		"jump tag":        {[]string{"600 7 0 0 0 HERE 0", toA, toB, "601 7 1 0 0 HERE 0", goHome}, 600.3, 0, ""},
		"for a plane":     {[]string{toB, "30 0 0 0 0 E 90", goHome}, 400.2, 0, "skips it"},
		"bounded guiding": {[]string{toB, "222 30 0 0 0 HERE 0", "92 1 0 0 0 HERE 0", goHome}, 400.2, 30, "another computer"},
	} {
		track, cost := priced(t, missionOf(t, c.rows...))
		testkit.Near(t, name+": metres", cost.DistanceM, c.metres, 0.3)
		if c.extraS > 0 {
			testkit.Near(t, name+": extra seconds", cost.DurationS-plain.DurationS, c.extraS, 3)
		}
		if !strings.Contains(fmt.Sprint(track.Notes), c.note) {
			t.Errorf("%s: notes %q", name, track.Notes)
		}
	}
}

func TestWhatHasNoBoundIsPricedInPartAndNeverFlown(t *testing.T) {
	for row, cause := range map[string]string{
		"177 2 -1 0 0 HERE 0": "repeats without end", "17 0 0 0 0 HERE 0": "waits without end", "93 -1 12 0 0 HERE 0": "time of day",
		"92 1 0 0 0 HERE 0": "no time limit", "42702 1 0 0 0 HERE 0": "no time limit", "601 9 1 0 0 HERE 0": "no tag 9",
	} {
		m := missionOf(t, toA, toB, row)
		track, cost := priced(t, m)
		if !strings.Contains(track.Notes[0], cause) || math.Abs(cost.DistanceM-200.1) > 0.1 {
			t.Errorf("%s: %+v, %q", row, cost, track.Notes)
		}
		_, err := m.Follow(hexa.Motion, mission.TraceOptions{Strict: true})
		testkit.Fails(t, err, "item 4", cause)
	}
}

func TestHeightsAboveAnUnknownSeaLevelAreEstimatedButNeverFlown(t *testing.T) {
	m := jobs.ParseMission(t, []byte("QGC WPL 110\n0 1 0 16 0 0 0 0 47 8 0 1\n1 0 0 22 0 0 0 0 0 0 30 1\n"))
	if track, _ := priced(t, m); track.Waypoints[0].AltM != 30 || !strings.Contains(track.Notes[0], "only for a home at sea level") {
		t.Errorf("%+v", track)
	}
	_, err := m.Follow(hexa.Motion, mission.TraceOptions{Strict: true})
	testkit.Fails(t, err, "item 1", "home's is not given")
}

func TestCurvesBulgeToTheRightSide(t *testing.T) {
	westmost := func(rows ...string) (eastM float64) {
		track, _ := priced(t, missionOf(t, rows...))
		for _, w := range track.Waypoints {
			eastM = min(eastM, w.EastM)
		}
		return eastM
	}
	testkit.Near(t, "clockwise from the south", westmost("18 0.5 0 30 0 B 20"), -30, 0.1)
	testkit.Near(t, "anticlockwise", westmost("18 0.5 0 -30 0 B 20"), 0, 0.1)
	// To arrive heading east, the cubic swings west by 4/27 of the 98.9 m leg that follows.
	testkit.Near(t, "spline", westmost("82 0 0 0 0 A 20", "16 0 0 0 0 E 20"), -14.65, 0.1)
}

func TestJumpsKeepTheirTargetsWhateverRowZeroHolds(t *testing.T) {
	for _, text := range []string{
		"0 1 0 0 0 0 0 0 HERE 0 1\n1 0 3 22 0 0 0 0 HOME 20 1\n2 0 3 16 0 0 0 0 A 20 1\n3 0 3 16 0 0 0 0 B 20 1\n" +
			"4 0 3 177 2 1 0 0 HERE 0 1\n5 0 3 20 0 0 0 0 HERE 0 1",
		"0 0 3 22 0 0 0 0 HOME 20 1\n1 0 3 16 0 0 0 0 A 20 1\n2 0 3 16 0 0 0 0 B 20 1\n3 0 3 177 1 1 0 0 HERE 0 1\n4 0 3 20 0 0 0 0 HERE 0 1",
	} {
		for _, data := range jobs.Formats(t, jobs.ParseMission(t, []byte("QGC WPL 110\n"+spots.Replace(text)))) {
			m := jobs.ParseMission(t, data)
			if _, cost := priced(t, m); len(m.Items) != 6 || m.Items[4].Params[0] != 2 || math.Abs(cost.DistanceM-600.3) > 0.1 {
				t.Errorf("%+v: %+v", cost, m.Items)
			}
		}
	}
}

func TestOlderFilesOpen(t *testing.T) {
	const item = `{"type": "SimpleItem", "command": 16, "frame": 3, "params": [0, 0, 0, 0], "coordinate": [47.0009, 8, 20]}`
	const survey = `{"type": "ComplexItem", "complexItemType": "survey", "cameraTriggerDistance": 10,
		"grid": {"altitude": 20, "relativeAltitude": true, "angle": 0, "spacing": 50}, "polygon": [[47, 8], [47.0009, 8], [47.0009, 8.0013], [47, 8.0013]]}`
	const plan = `{"fileType": "Plan", "version": 1, "geoFence": {"polygon": [[46, 7], [48, 7], [47, 9]]}, "mission": {"plannedHomePosition": [47, 8, 0], "items": [%s]}}`
	for text, metres := range map[string]float64{
		fmt.Sprintf(plan, item):   100.05,
		fmt.Sprintf(plan, survey): 24.4 + 100.05 + 50 + 100.05,
		`{"fileType": "Mission", "version": 2, "plannedHomePosition": [47, 8, 0], "items": [` + item + `]}`: 100.05,
		`{"fileType": "Mission", "version": "1.0", "complexItems": [], "plannedHomePosition": {"coordinate": [47, 8, 0]},
			"items": [{"type": "missionItem", "id": 1, "command": 16, "frame": 3, "param1": 0, "coordinate": [47.0018, 8, 20]}]}`: 200.1,
	} {
		m := jobs.ParseMission(t, []byte(text))
		_, cost := priced(t, m)
		testkit.Near(t, text, cost.DistanceM, metres, 0.2)
		if strings.Contains(text, "geoFence") && len(m.Fences) != 1 {
			t.Error("the old fence was lost")
		}
	}
}

func TestRallyPointsSurviveBothFormatsAndDrawTheReturn(t *testing.T) {
	m := missionOf(t, toB, goHome)
	m.Rally = [][3]float64{{47.0009, 8, 20}}
	alone := mission.Mission{Items: m.Items[:1], Rally: m.Rally}
	for _, data := range [][]byte{m.RallyWaypoints(), alone.FenceWaypoints(), jobs.Formats(t, m)[1]} {
		if got := jobs.ParseMission(t, data).Rally; len(got) != 1 || got[0] != m.Rally[0] {
			t.Errorf("rally points %v", got)
		}
	}
	track, _ := priced(t, m)
	last := track.Waypoints[len(track.Waypoints)-1]
	testkit.Near(t, "the landing's distance from A", geom.Point{X: last.EastM, Y: last.NorthM}.Dist(geom.Point{Y: 100.05}), 0, 0.1)
}
