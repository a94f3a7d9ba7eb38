package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"petrel/internal/report"
	"petrel/internal/sim"
	"petrel/internal/testkit"
)

func TestFlyLeavesAReportAndAFolderThatKnowsItsPayload(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	job := testkit.File(t, "job.yaml",
		"version: 1\nkind: visit\naltitude_m: 20\npayload_kg: 0.4\nsites: [{id: a, x_m: 400, y_m: 0}, {id: b, x_m: 0, y_m: 300}]\n")
	status, stdout, stderr := u.run("fly", job, "--link", u.simulator(sim.Config{Speedup: 60, PayloadKg: 0.4}), "--arm")
	pages, _ := filepath.Glob(u.path("state/flights/*/" + report.FileName))
	if status != 0 || len(pages) != 1 || !strings.Contains(stdout, pages[0]) || strings.Contains(stdout, " J") {
		t.Fatal(status, pages, stdout, stderr)
	}
	folder := filepath.Dir(pages[0])
	testkit.Near(t, "payload of the report", number(u.figures("report", folder), "payload_kg"), 0.4, 1e-9)
	testkit.Near(t, "payload of the fit", number(u.figures("fit", folder, "-o", u.path("m.json")), "payload_kg"), 0.4, 1e-9)
	testkit.Near(t, "payload by the flag",
		number(u.figures("fit", folder, "-o", u.path("m.json"), "--payload-kg=0.1"), "payload_kg"), 0.1, 1e-9)

	log := filepath.Join(folder, "flight.tlog")
	testkit.OK(t, os.Symlink(log, u.path("link.html")))
	for _, call := range [][]string{{log, "--html", u.path("a.html")}, {folder, "--html", log},
		{folder, "--html", u.path("link.html")}, {folder, "--html="}} {
		if status, _, stderr := u.run(append([]string{"report"}, call...)...); status != 2 {
			t.Error(call, status, stderr)
		}
	}
	testkit.OK(t, os.Remove(log))
	u.wantFile(u.figures("report", folder, "--html", u.path("a.html"))["output"], "<!DOCTYPE html>")
}
