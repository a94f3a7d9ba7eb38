package main

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"petrel/internal/testkit"
)

// dischargeCSV is a 4S pack of 4 Ah at 16 A, down to 35%, with a rest before and after.
func dischargeCSV(fromS int) string {
	restV := []float64{4.19, 4.1, 4, 3.935, 3.875, 3.835, 3.8, 3.78}
	var rows strings.Builder
	charge, slowA := 0.0, 0.0
	for second := range 620 {
		amps := 0.0
		if second >= 10 && second < 595 {
			amps = 16
		}
		charge += 10 * amps / 3600 / 4
		slowA += (amps - slowA) / 200
		tenth := int(charge)
		cellV := restV[tenth] + (charge-float64(tenth))*(restV[tenth+1]-restV[tenth]) - 0.007*amps - 0.003*slowA
		fmt.Fprintf(&rows, "%d,%.3f,%g\n", fromS+second, 4*cellV, amps)
	}
	return rows.String()
}

const gaugeHeading = "time_s,voltage_v,current_a\n"

func TestGaugeGivesASampleASecondFromThePastAlone(t *testing.T) {
	u, rows := newUser(t), dischargeCSV(0)
	samples := func(rows string) []any {
		return u.figures("gauge", testkit.File(t, "pack.csv", gaugeHeading+rows), "--battery-wh",
			"74", "-o", u.path("gauge.png"))["samples"].([]any)
	}
	whole := samples(rows)
	half := samples(strings.Join(strings.SplitAfter(rows, "\n")[:300], ""))
	if len(whole) != 620 || fmt.Sprint(half[299]) != fmt.Sprint(whole[299]) {
		t.Errorf("%d samples; %v, and from half of the log %v", len(whole), whole[299], half[299])
	}
	last := whole[619].(map[string]any)
	testkit.Near(t, "share left", number(last, "left_j")/number(last, "capacity_j"), 0.3, 0.08)
	u.wantFile(u.path("gauge.png"), "\x89PNG")
}

func TestGaugeTeachesAPackEachDischargeOnce(t *testing.T) {
	u := newUser(t)
	log := testkit.File(t, "day.csv", gaugeHeading+dischargeCSV(0)+strings.Replace(dischargeCSV(900), ",16\n", ",17\n", 1))
	if u.figures("gauge", log, "--battery-wh", "74", "--pack", "red"); len(u.figures("packs")["packs"].([]any)) > 0 {
		t.Error("it learned unasked")
	}
	u.figures("gauge", log, "--battery-wh", "74", "--pack", "red", "--learn")
	pack := u.figures("gauge", log, "--pack", "red", "--learn")["pack"].(map[string]any)
	if number(pack, "flights") != 2 {
		t.Errorf("%v", pack)
	}
	testkit.Near(t, "capacity", number(pack, "capacity_j")/3600, 60, 6)
}

func TestGaugeNamesWhatALogLacks(t *testing.T) {
	u := newUser(t)
	for want, log := range map[string]string{
		"has no column voltage_v":      "time_s,current_a\n0,1\n",
		"has no column current_a":      "time_s,voltage_v\n0,16\n",
		"holds no battery voltage":     gaugeHeading + "0,,10\n1,,10\n",
		"holds no battery current":     gaugeHeading + "0,16,0\n1,16,0\n",
		"never shows a flight":         gaugeHeading + "0,16,0.1\n1,16,0.1\n",
		"shows too little of the pack": gaugeHeading + "0,16.8,0\n1,16,20\n2,15.9,20\n",
	} {
		status, _, said := u.run("gauge", testkit.File(t, "pack.csv", log), "--battery-wh", "74", "--learn")
		if status != exitFailure || !strings.Contains(said, "pack.csv") || !strings.Contains(said, want) {
			t.Errorf("%s: %d, %s", want, status, said)
		}
	}
	if _, err := os.Stat(u.path("state/usual-packs")); err == nil {
		t.Error("something was learned")
	}
}

func TestGaugeReadsARealLog(t *testing.T) {
	samples := newUser(t).figures("gauge", testkit.Reference(t, "logs/log171.bin"), "--battery-wh", "75")["samples"].([]any)
	first, last := samples[0].(map[string]any), samples[len(samples)-1].(map[string]any)
	spentJ := func(s map[string]any) float64 { return number(s, "capacity_j") - number(s, "left_j") }
	testkit.Near(t, "spent", spentJ(last)-spentJ(first), 40453, 8000)
}
