package main

import (
	"math"
	"os"
	"strings"
	"testing"

	"petrel/internal/testkit"
)

func TestThePayloadIsTheFlagsThenTheJobsThenTheConfigs(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	const job = "version: 1\nkind: visit\nhome: {lat: 47, lon: 8}\naltitude_m: 30\nsites: [{id: a, x_m: 200, y_m: 0}]\n"
	bare, loaded := testkit.File(t, "bare.yaml", job), testkit.File(t, "loaded.yaml", job+"payload_kg: 0.4\n")
	config := "--config=" + testkit.File(t, "petrel.yaml", "version: 1\nmass_kg: 2\npayload_kg: 0.2\n")
	u.figures("plan", bare, "--payload-kg=0.6", "-o", u.path("plan.json"))
	lastJ := 0.0
	for _, c := range []struct {
		kg   float64
		args []string
	}{{0, []string{loaded, "--payload-kg=0"}}, {0.2, []string{bare}}, {0.4, []string{loaded}},
		{0.6, []string{u.path("plan.json")}}, {0.8, []string{u.path("plan.json"), "--payload-kg=0.8"}}} {
		e := u.figures(append([]string{"estimate", config}, c.args...)...)
		if e["payload_kg"] != c.kg || number(e, "energy_j") < 1.05*lastJ {
			t.Errorf("%v: %v", c.args, e)
		}
		lastJ = number(e, "energy_j")
	}
	for _, flag := range []string{"--payload-kg=-1", "--payload-kg=NaN", "--payload-kg=500g", "--mass-kg=2500", "--elevation-m=20000"} {
		name, _, _ := strings.Cut(flag, "=")
		if status, _, stderr := u.run("estimate", bare, flag); status != exitWrongCall || !strings.Contains(stderr, name) {
			t.Error(flag, status, stderr)
		}
	}
}

func TestAReportFollowsItsLogsPayloadUnlessTheFlagGivesOne(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	log := testkit.File(t, "a.csv",
		"time_s,lat,lon,alt_m,east_mps,north_mps,up_mps,voltage_v,current_a,payload_kg\n0,47,8,30,0,0,2,20,15,1\n2,47,8,34,0,0,2,20,15,1\n")
	loaded, empty := u.figures("report", log, "--mass-kg=2"), u.figures("report", log, "--mass-kg=2", "--payload-kg=0")
	testkit.Near(t, "ratio", number(loaded, "predicted_j")/number(empty, "predicted_j"), math.Pow(1.5, 1.5), 0.05)
	if j := number(loaded, "predicted_j"); !(number(loaded, "predicted_low_j") < j && j < number(loaded, "predicted_high_j")) {
		t.Error(loaded)
	}
}

func TestAPlotNumbersTheFlightsOfAPlanInSorties(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	job := testkit.File(t, "job.yaml",
		"version: 1\nkind: visit\naltitude_m: 30\nsites: [{id: a, x_m: 2000, y_m: 0}, {id: b, x_m: -2000, y_m: 0}]\n")
	u.figures("plan", job, "--sorties", "--battery-wh=80", "-o", u.path("plan.svg"))
	svg, err := os.ReadFile(u.path("plan.svg"))
	testkit.OK(t, err)
	if !strings.Contains(string(svg), "flight 2") || strings.Contains(string(svg), "vehicle 1") {
		t.Error("the legend does not number the flights")
	}
}
