// Package jobs makes jobs, plans and missions from text, for the tests of the file formats.
package jobs

import (
	"archive/zip"
	"bytes"
	"strings"
	"testing"

	"petrel/energy"
	"petrel/internal/testkit"
	"petrel/mission"
	"petrel/planner"
)

// WithPlaces reads a job. Any file that it names has the content given.
func WithPlaces(job, content string) (mission.File, error) {
	return mission.Decode("job.yaml", []byte(job),
		mission.DecodeOptions{Open: func(name string) (string, []byte, error) { return name, []byte(content), nil }})
}

// PlacedJob is such a job, checked and placed.
func PlacedJob(t *testing.T, job, content string) *planner.Job {
	t.Helper()
	file, err := WithPlaces(job, content)
	testkit.OK(t, err)
	placed, err := file.Job.Job(nil)
	testkit.OK(t, err)
	return placed
}

// Zipped is a zip file with one entry.
func Zipped(name, content string) string {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	entry, _ := archive.Create(name)
	_, _ = entry.Write([]byte(content))
	_ = archive.Close()
	return out.String()
}

// FromText is a job that names no files, checked and placed.
func FromText(t *testing.T, text string) *planner.Job {
	t.Helper()
	f, err := mission.Parse("job.yaml", []byte(text))
	testkit.OK(t, err)
	job, err := f.Job.Job(nil)
	testkit.OK(t, err)
	return job
}

// Solve plans a job for the default aircraft.
func Solve(t *testing.T, job *planner.Job) *planner.Plan {
	t.Helper()
	plan, err := planner.Solve(t.Context(), job, planner.Options{Model: energy.Builtin(energy.DefaultModel)})
	testkit.OK(t, err)
	return plan
}

// ParseMission reads a ground station's file.
func ParseMission(t *testing.T, data []byte) *mission.Mission {
	t.Helper()
	f, err := mission.Parse("m", data)
	testkit.OK(t, err)
	return f.Mission
}

// Formats are the two ground-station files.
func Formats(t *testing.T, m *mission.Mission) [][]byte {
	qgc, err := m.QGCPlan()
	testkit.OK(t, err)
	return [][]byte{m.Waypoints(), qgc}
}

// TakeoffAndThree is a mission whose waypoints have a height in each of the three frames.
const TakeoffAndThree = `QGC WPL 110
0	1	0	16	0	0	0	0	-35.363261	149.165230	500	1
1	0	3	22	0	0	0	0	0	0	20	1
2	0	3	16	0	0	0	0	-35.3625	149.1660	20	1
3	0	0	16	0	0	0	0	-35.3620	149.1660	540	1
4	0	10	16	0	0	0	0	-35.3620	149.1650	40	1
`

// FuzzNamedFile fuzzes a file that a job names.
func FuzzNamedFile(f *testing.F, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		const head = "version: 1\nkind: visit\nhome: {lat: 47.39, lon: 8.54}\naltitude_m: 30\n"
		for _, job := range []string{"sites_file: places", "sites: [{id: a, x_m: 50, y_m: 0}]\nno_fly_file: places"} {
			_, err := WithPlaces(head+job, content)
			if err != nil && !strings.Contains(err.Error(), "places") && !strings.Contains(err.Error(), "job.yaml") {
				t.Error(err)
			}
		}
	})
}
