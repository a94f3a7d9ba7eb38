package jobfile_test

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"petrel/energy"
	"petrel/internal/format/jobfile"
	"petrel/internal/testkit"
	"petrel/internal/testkit/jobs"
	"petrel/mission"
	"petrel/planner"
	"petrel/planner/geom"
)

func surveyExample(t *testing.T) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(testkit.Root(), "configs", "survey.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestSortiesSweepWhatRemainsThroughStoredPlans(t *testing.T) {
	job := jobs.FromText(t, surveyExample(t))
	model := energy.Builtin(energy.DefaultModel)
	frame := geom.NewFrame(*job.Home)
	hurried, cancel := context.WithCancel(t.Context())
	cancel()
	const budgetJ = 90e3
	flights := 0
	var stored *planner.Plan
	for ; len(job.Sites) > 0; flights++ {
		plan, err := planner.Sortie(hurried, job, planner.Options{Model: model}, budgetJ)
		if err != nil || plan.Routes[0].EnergyJ > budgetJ || flights > 4 {
			t.Fatalf("flight %d: %v, %v", flights, plan, err)
		}
		data, err := jobfile.EncodePlan(plan)
		if err != nil {
			t.Fatal(err)
		}
		file, err := mission.Parse("plan.json", data)
		if err != nil {
			t.Fatal(err)
		}
		stored = file.Plan
		served := []string{"field"}
		points := stored.Routes[0].Points
		for i, p := range points {
			if p.Sweep {
				served = append(served, planner.SweptID(frame.LatLon(points[i-1].Point), frame.LatLon(p.Point)))
			}
		}
		job = stored.Job.Remaining(served)
	}
	if c := stored.Coverage(); flights < 2 || c.CoveredPct < 99 {
		t.Errorf("%d flights cover %+v", flights, c)
	}
}

func TestABadSurveyIsRefused(t *testing.T) {
	for _, c := range [][3]string{
		{"gsd_cm: 1.2", "", "altitude_m"},
		{"gsd_cm: 1.2", "gsd_cm: 1.2\naltitude_m: 30", "only one"},
		{"gsd_cm: 1.2", "gsd_cm: 1.2\nswath_m: 30", "not both"},
		{"gsd_cm: 1.2", "gsd_cm: 0", "needs a height"},
		{"side_overlap_pct: 60", "", "side_overlap_pct"},
		{"side_overlap_pct: 60", "side_overlap_pct: 100", "from 0 to 95"},
		{"min_interval_s: 2", "min_interval_s: 60", "allows only"},
		{"{x_m: 270, y_m: 95}", "{x_m: 270, y_m: 195}", "reaches outside"},
		{"kind: survey", "kind: visit\naltitude_m: 30", "belongs to a survey job"},
	} {
		_, err := mission.Parse("job.yaml", []byte(strings.Replace(surveyExample(t), c[0], c[1], 1)))
		if err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("with %q: %v, want %q", c[1], err, c[2])
		}
	}
}

func TestAMapsHolesBelongToASurveyOnly(t *testing.T) {
	dir := t.TempDir()
	const area = `{"type": "Polygon", "coordinates": [[[8, 47], [8.003, 47], [8.003, 47.002], [8, 47.002], [8, 47]],
		[[8.001, 47.0005], [8.002, 47.0005], [8.002, 47.001], [8.001, 47.0005]]]}`
	testkit.OK(t, os.WriteFile(filepath.Join(dir, "area.geojson"), []byte(area), 0o600))
	load := func(fields string) (mission.File, error) {
		path := filepath.Join(dir, "job.yaml")
		testkit.OK(t, os.WriteFile(path, []byte("version: 1\nhome: {lat: 47, lon: 8}\naltitude_m: 30\nsites_file: area.geojson\n"+fields), 0o600))
		return mission.Load(path)
	}
	file, err := load("kind: survey\nswath_m: 10\n")
	testkit.OK(t, err)
	job, err := file.Job.Job(nil)
	testkit.OK(t, err)
	if holes := job.Sites[0].Holes; len(holes) != 1 || len(holes[0].Ring) != 3 {
		t.Errorf("holes: %v", holes)
	}
	if _, err := load("kind: visit\n"); err == nil || !strings.Contains(err.Error(), "may have a hole") {
		t.Errorf("a visit: %v", err)
	}
}
