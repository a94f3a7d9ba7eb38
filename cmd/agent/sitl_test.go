package main

import (
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"petrel/energy"
	"petrel/internal/flight"
	"petrel/internal/testkit"
	"petrel/planner"
	"petrel/planner/geom"
	"petrel/telemetry"
)

// flySITL flies a job on real ArduCopter, and wants every site served.
func flySITL(t *testing.T, job string, flags ...string) flight.Result {
	t.Helper()
	result := trySITL(t, job, flags...)
	if !result.Completed || result.SitesServed != result.SitesTotal {
		t.Errorf("%+v", result)
	}
	return result
}

func trySITL(t *testing.T, job string, flags ...string) (result flight.Result) {
	t.Helper()
	if os.Getenv("ARDUPILOT_DIR") == "" {
		t.Skip("needs ArduCopter SITL; set ARDUPILOT_DIR to a tree that holds build/sitl/bin/arducopter")
	}
	var log strings.Builder
	script := exec.CommandContext(t.Context(), filepath.Join(testkit.Root(), "scripts", "fly-sitl.sh"),
		append([]string{job, "--json", "--state-dir", t.TempDir()}, flags...)...)
	script.Stderr = &log
	out, err := script.Output()
	if json.Unmarshal(out, &result) != nil {
		t.Fatalf("%v\n%s%s", err, out, &log)
	} else if err != nil {
		t.Log(&log)
	}
	return result
}

func TestSITLVisit(t *testing.T) {
	result := flySITL(t, example("visit.yaml"))
	testkit.Near(t, "seconds", result.PredictedS, result.DurationS, 0.05*result.DurationS)
}

// The first node needs less than the speed floor, and the second lies at a bend.
func TestSITLCorridorWithAHold(t *testing.T) {
	result := flySITL(t, testkit.File(t, "job.yaml", `version: 1
kind: corridor
altitude_m: 20
vehicle: {max_speed_mps: 10}
path: [{x_m: 0, y_m: 0}, {x_m: 400, y_m: 0}, {x_m: 500, y_m: 100}]
sites:
  - {id: narrow, x_m: 200, y_m: 2, radius_m: 10, dwell_s: 100}
  - {id: bend, x_m: 390, y_m: 0, radius_m: 35, dwell_s: 30}
`), "--simulate-nodes", "--solver", "online")
	testkit.Near(t, "seconds", result.PredictedS, result.DurationS, 0.1*result.DurationS)
}

func TestSITLGather(t *testing.T) {
	result := flySITL(t, example("gather.yaml"), "--simulate-nodes")
	testkit.Near(t, "seconds", result.PredictedS, result.DurationS, 0.1*result.DurationS)
}

func TestSITLSurveilEntersNoZone(t *testing.T) {
	wantClear(t, example("surveil.yaml"), flySITL(t, example("surveil.yaml")).Log)
}

// The model promises two thirds of the power that SITL draws, so the battery runs low behind the zone.
func TestSITLTurnsBackRoundAZoneWithItsReserve(t *testing.T) {
	job := testkit.File(t, "job.yaml", `version: 1
kind: visit
altitude_m: 20
vehicle: {max_speed_mps: 10, battery_wh: 51}
sites: [{id: a, x_m: 500, y_m: 0, dwell_s: 30}, {id: b, x_m: 1500, y_m: 0}]
no_fly: [{polygon: [{x_m: 200, y_m: -150}, {x_m: 260, y_m: -150}, {x_m: 260, y_m: 120}, {x_m: 200, y_m: 120}]}]
`)
	result := trySITL(t, job, "--model", "quad-3300")
	leftPct := 100 * (1 - result.MeasuredJ/(51*3600))
	if t.Logf("%.0f%% left", leftPct); !strings.Contains(result.Ending, "turned back") || leftPct < 20 {
		t.Errorf("%+v", result)
	}
	wantClear(t, job, result.Log)
}

func wantClear(t *testing.T, jobPath, logPath string) {
	job, err := new(app).loadJob(jobPath)
	testkit.OK(t, err)
	zones, leastM := job.NoFly, math.Inf(1)
	for _, site := range job.Sites {
		if job.Kind == planner.Surveil {
			zones = append(zones, site.Zone)
		}
	}
	_, err = telemetry.Read(t.Context(), logPath, func(s energy.Sample) {
		for _, z := range zones {
			leastM = min(leastM, z.Clearance(geom.Point{X: s.EastM, Y: s.NorthM}))
		}
	})
	testkit.OK(t, err)
	if t.Logf("least clearance %.2f m", leastM); leastM <= 0 {
		t.Error("the track enters a zone")
	}
}
