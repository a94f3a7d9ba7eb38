package main

import (
	"strings"
	"testing"

	"petrel/internal/testkit"
)

func TestPlannedSortiesAreSummedWrittenApartAndNotExportedAsOne(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	job := testkit.File(t, "job.yaml", `version: 1
kind: visit
home: {lat: 47, lon: 8}
altitude_m: 30
sites:
  - {id: east, x_m: 900, y_m: 0}
  - {id: west, x_m: -900, y_m: 0}
`)
	plan := []string{"plan", job, "--sorties", "--time-limit=100ms", "--battery-wh=35", "-o"}
	routes, _ := u.figures(append(plan, u.path("flights.json"))...)["routes"].([]any)
	if len(routes) != 2 {
		t.Fatalf("%d flights", len(routes))
	}
	totalJ := 0.0
	for _, route := range routes {
		fields, _ := route.(map[string]any)
		totalJ += number(fields, "energy_j")
	}
	testkit.Near(t, "joules", number(u.figures("estimate", u.path("flights.json")), "energy_j"), totalJ, 1)
	u.figures(append(plan, u.path("m.waypoints"))...)
	u.wantFile(u.path("m-2.waypoints"), "QGC WPL")
	for message, args := range map[string][]string{
		"holds 2 sorties":              {"export", u.path("flights.json"), "-o", u.path("one.plan")},
		"needs the battery's capacity": {"plan", job, "--sorties"},
		"needs --sorties":              {"plan", job, "--battery-wh=35"},
	} {
		if status, _, stderr := u.run(args...); status == 0 || !strings.Contains(stderr, message) {
			t.Errorf("%v: status %d, %s", args, status, stderr)
		}
	}
}
