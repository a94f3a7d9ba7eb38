package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"petrel/internal/sim"
	"petrel/internal/testkit"
)

// user runs commands with a state folder of their own.
type user struct {
	*testing.T
	dir string
}

func newUser(t *testing.T) user { return user{t, t.TempDir()} }

func (u user) path(name string) string { return filepath.Join(u.dir, name) }

func example(name string) string { return filepath.Join(testkit.Root(), "configs", name) }

func (u user) run(args ...string) (status int, stdout, stderr string) {
	var out, log bytes.Buffer
	status = execute(u.Context(), append(args, "--state-dir="+u.path("state")), &out, &log)
	return status, out.String(), log.String()
}

// figures runs a command that must succeed, and gives its JSON.
func (u user) figures(args ...string) (document map[string]any) {
	u.Helper()
	status, stdout, stderr := u.run(append(args, "--json")...)
	if err := json.Unmarshal([]byte(stdout), &document); status != 0 || err != nil {
		u.Fatalf("%v: status %d, %v\n%s%s", args, status, err, stdout, stderr)
	}
	return document
}

func number(document map[string]any, name string) float64 {
	value, _ := document[name].(float64)
	return value
}

// simulator listens on loopback and gives its link.
func (u user) simulator(cfg sim.Config) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	testkit.OK(u, err)
	autopilot := sim.New(cfg)
	go autopilot.Accept(u.Context(), listener)
	go autopilot.Run(u.Context())
	return "tcp:" + listener.Addr().String()
}

func (u user) wantFile(path any, start string) {
	u.Helper()
	if data, err := os.ReadFile(fmt.Sprint(path)); err != nil || !bytes.Contains(data[:min(len(data), 200)], []byte(start)) {
		u.Errorf("%v does not start like %q: %v", path, start, err)
	}
}

func TestDemoServesEveryNodeAndItsLogCanBeFittedAndReported(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	flight := u.figures("demo")
	measuredJ := number(flight, "measured_j")
	if flight["completed"] != true || number(flight, "sites_served") != 5 || number(flight, "saving_pct") <= 0 {
		t.Errorf("%v", flight)
	}
	testkit.Near(t, "predicted", number(flight, "predicted_j"), measuredJ, 0.1*measuredJ)
	u.wantFile(flight["plot"], "PNG")

	log := flight["log"].(string)
	fit := u.figures("fit", log, "-o", u.path("m.json"), "--plot", u.path("curve.svg"))
	testkit.Near(t, "hover", number(fit, "hover_w"), 380, 25)
	u.wantFile(fit["plot"], "svg")
	report := u.figures("report", log, "--model", u.path("m.json"))
	testkit.Near(t, "reported", number(report, "measured_j"), measuredJ, 0.01*measuredJ)
	testkit.Near(t, "expected", number(report, "predicted_j"), measuredJ, 0.05*measuredJ)
}

func TestCalibrateThenPlanEstimateAndFlyOverTCP(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	u := newUser(t)
	fit := u.figures("calibrate", "--link", u.simulator(sim.Config{Speedup: 150}), "--arm", "--max-length", "200", "-o", u.path("m.json"))
	u.wantFile(fit["plot"], "PNG")
	if _, _, stderr := u.run("plan", example("visit.yaml"), "-o", u.path("plan.json")); !strings.Contains(stderr, "saved model") {
		t.Errorf("plan does not say that it used the new model: %s", stderr)
	}
	estimate := u.figures("estimate", u.path("plan.json"))
	if windy := u.figures("estimate", u.path("plan.json"), "--wind", "8@60"); number(windy, "energy_j") <= number(estimate, "energy_j") {
		t.Errorf("wind made it cheaper: %v", windy)
	}
	flight := u.figures("fly", u.path("plan.json"), "--link", u.simulator(sim.Config{Speedup: 60}), "--arm")
	testkit.Near(t, "energy", number(estimate, "energy_j"), number(flight, "measured_j"), 0.05*number(flight, "measured_j"))
	testkit.Near(t, "sites", number(flight, "sites_served"), 7, 0)
}

func TestAnExportedPlanCostsTheSame(t *testing.T) {
	u := newUser(t)
	u.figures("plan", example("corridor.yaml"), "-o", u.path("plan.json"))
	wantJ := number(u.figures("estimate", u.path("plan.json")), "energy_j")
	for name, start := range map[string]string{"a.plan": "Plan", "a.waypoints": "QGC WPL 110"} {
		u.wantFile(u.figures("export", u.path("plan.json"), "-o", u.path(name))["output"], start)
		testkit.Near(t, name, number(u.figures("estimate", u.path(name)), "energy_j"), wantJ, 0.01*wantJ)
	}
}

func TestErrorsAreOneLineWithTheRightStatus(t *testing.T) {
	u := newUser(t)
	bad := testkit.File(t, "bad.yaml", "version: 1\nkind: visit\naltitude: 30\n")
	ideal := testkit.File(t, "ideal.yaml", "version: 1\nkind: visit\nideal: true\naltitude_m: 30\nsites: [{id: a, x_m: 1, y_m: 1}]\n")
	visit := example("visit.yaml")
	for _, c := range []struct {
		status  int
		message string
		args    []string
	}{
		{1, "bad.yaml:3: altitude: unknown field; did you mean altitude_m?", []string{"plan", bad}},
		{1, "nowhere.yaml: no such file", []string{"plan", "nowhere.yaml"}},
		{1, "is a folder", []string{"report", u.dir}},
		{1, "cannot write", []string{"plan", visit, "-o", u.path("no/plan.json")}},
		{1, "no such model", []string{"plan", visit, "--model", "octo"}},
		{1, "no such device", []string{"fly", visit, "--link", u.path("ttyACM9")}},
		{1, "is ideal", []string{"fly", ideal, "--link", u.path("ttyACM9")}},
		{1, "bad.yaml:2: kind: unknown field", []string{"plan", visit, "--config", bad}},
		{2, "no solver \"lbc\"", []string{"plan", visit, "--solver", "lbc"}},
		{2, "4@60", []string{"estimate", visit, "--wind", "strong"}},
		{2, "give --link", []string{"fly", visit}},
		{2, "-o must end in", []string{"export", visit, "-o", u.path("a.pdf")}},
		{2, "accepts 1 arg", []string{"plan"}},
		{2, "unknown command", []string{"soar"}},
	} {
		status, stdout, stderr := u.run(append(c.args, "--json")...)
		_, last, _ := strings.Cut(stderr, "agent: ")
		if status != c.status || stdout != "" || !strings.Contains(last, c.message) || strings.Count(last, "\n") != 1 {
			t.Errorf("%v: status %d, stdout %q, stderr %q", c.args, status, stdout, stderr)
		}
	}
}

func TestEveryCommandHasHelpWithAnExample(t *testing.T) {
	u := newUser(t)
	for _, command := range rootCommand(&app{}).Commands() {
		if status, stdout, _ := u.run(command.Name(), "--help"); status != 0 || !strings.Contains(stdout, "Examples:\n  agent "+command.Name()) {
			t.Errorf("%s: status %d\n%s", command.Name(), status, stdout)
		}
	}
	if _, stdout, _ := u.run("--version"); !strings.Contains(stdout, version) {
		t.Error(stdout)
	}
}
