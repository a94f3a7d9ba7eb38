package station_test

import (
	"fmt"
	"strings"
	"testing"

	"petrel/internal/testkit"
	"petrel/internal/testkit/jobs"
	"petrel/mavlink"
)

// keptByCopter says, for each parameter, what AP_Mission keeps: f all, w the whole number, b whether it is above 0,
// s its sign, P a position, and - nothing.
var keptByCopter = map[string][]int{
	"w---PPP": {16, 22, 30, 82, 85, 179, 195, 201}, "----PPP": {84, 188, 189, 191}, "--w-PPP": {17}, "w-wbPPP": {18}, "w-sbPPP": {19},
	"w--sPPP": {21}, "-w-bPPP": {31}, "f---PPP": {94}, "-------": {20}, "ffw----": {83, 213}, "fwww---": {93}, "f------": {112, 114},
	"ffww---": {115}, "ww-----": {177, 181, 183, 211, 218, 601}, "wff----": {178}, "wwf----": {182}, "wwwf---": {184},
	"w------": {193, 194, 197, 207, 208, 210, 212, 215, 216, 600, 2001, 2500, 2501, 3000}, "wwwwwwf": {202}, "wwwwww-": {203},
	"fff----": {205}, "f-w----": {206}, "wfff---": {217, 222}, "bbfb---": {223}, "wf-----": {531, 532}, "www----": {534},
	"wwwww-w": {1000}, "wfww---": {2000}, "wwff---": {42600}, "wwffww-": {42702}, "wwwww--": {42703},
}

func TestEveryCommandKeepsItsParametersThroughFilesAndTheVehicle(t *testing.T) {
	given := [7]float64{1, 2.5, 3.5, 4.5, 5.5, 6.5, 7.5}
	text, kinds := "QGC WPL 110\n0 1 0 16 0 0 0 0 47 8 500 1\n", []string{""}
	for kind, commands := range keptByCopter {
		for _, command := range commands {
			text += fmt.Sprintf("%d 0 3 %d %s 1\n", len(kinds), command, strings.Trim(fmt.Sprint(given), "[]"))
			kinds = append(kinds, kind)
		}
	}
	original := jobs.ParseMission(t, []byte(text))
	for _, data := range jobs.Formats(t, original) {
		m := jobs.ParseMission(t, data)
		if got := strings.Count(string(m.Waypoints()), "\t1\t2.5\t3.5\t4.5\t5.5000000\t6.5000000\t7.5\t"); got != len(kinds)-1 {
			t.Errorf("%d of %d rows are unharmed", got, len(kinds)-1)
		}
		for seq, it := range throughVehicle(t, m).Items {
			for i, kind := range kinds[seq] {
				checkKept(t, m.Items[seq], it, i, kind, given[i])
			}
		}
	}
}

// checkKept wants a parameter stored as its kind says, and a change to it noticed if it is kept.
func checkKept(t *testing.T, sent, stored mavlink.Item, i int, kind rune, given float64) {
	t.Helper()
	want := map[rune]float64{'f': given, 'w': float64(int(given)), 'b': 1, 's': 1, 'P': given}[kind]
	var got float64
	switch spoilt := &stored; i {
	case 4:
		got = float64(spoilt.LatE7)
		spoilt.LatE7 += 9
	case 5:
		got = float64(spoilt.LonE7)
		spoilt.LonE7 += 9
	case 6:
		got = float64(spoilt.AltM)
		spoilt.AltM += 9
	default:
		got = float64(spoilt.Params[i])
		spoilt.Params[i] += 9
	}
	if kind == 'P' && i < 6 {
		want *= 1e7
	}
	what := fmt.Sprintf("%s param%d", mavlink.CommandName(sent.Command), i+1)
	testkit.Near(t, what, got, want, 1e-6)
	if err := mavlink.Compare([]mavlink.Item{{}, sent}, []mavlink.Item{{}, stored}); (err == nil) != (kind == '-') {
		t.Errorf("%s, once changed, compares as %v", what, err)
	}
}
