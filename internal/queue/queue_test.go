package queue

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"petrel/internal/store"
	"petrel/internal/testkit"
)

const (
	circles = "name,lat,lon,radius\nweir,47.001,8,20\n"
	zoneJob = "{version: 1, kind: visit, altitude_m: 30, sites: [{id: a, lat: 47.003, lon: 8}], no_fly_file: masts.csv}"
)

type watched struct {
	*testing.T
	*Queue
	log string
}

func watch(t *testing.T, test func(*watched)) {
	synctest.Test(t, func(t *testing.T) {
		w := &watched{T: t}
		w.restart(t.TempDir())
		test(w)
	})
}

func (w *watched) restart(dir string) {
	w.Queue = New(dir, "", 42, store.Store{Dir: filepath.Join(dir, "state")}, func(text string) { w.log += text + "\n" })
}

func (w *watched) drop(name, content string) {
	testkit.OK(w, os.WriteFile(filepath.Join(w.dir, name), []byte(content), 0o644))
}

// want looks once a second, and checks the job at the end; "." is none.
func (w *watched) want(name string, seconds int) (job *Job) {
	w.Helper()
	for range seconds {
		job, _ = w.Next(func(error) {})
		time.Sleep(time.Second)
	}
	got := "."
	if job != nil {
		got = filepath.Base(job.Path)
	}
	if got != name {
		w.Fatalf("the next job is %s, not %s\n%s", got, name, w.log)
	}
	return job
}

func TestADroppedListIsAVisitAndIsFlownOnce(t *testing.T) {
	watch(t, func(w *watched) {
		w.drop("sites.csv", circles)
		w.want(".", 3)
		job := w.want("sites.csv", 5)
		if !strings.Contains(strings.Join(job.File.Notes, ""), "visit job at 42 m") {
			w.Error(job.File.Notes)
		}
		w.restart(w.dir)
		testkit.OK(w, w.Finish(job.File.Digest))
		w.want(".", 10)
	})
}

func TestAJobsZonesAreNeverFlownAsSites(t *testing.T) {
	watch(t, func(w *watched) {
		w.drop("masts.csv", circles)
		w.want(".", 3)
		w.drop("z.yaml", "no_fly_file: masts.csv\nkind: [")
		w.restart(w.dir)
		w.want(".", 10)
		w.drop("z.yaml", zoneJob)
		testkit.OK(w, w.Finish(w.want("z.yaml", 10).File.Digest))
		w.restart(w.dir)
		w.want(".", 10)
		if !w.NamedByAJob(filepath.Join(w.dir, "masts.csv")) {
			w.Error("a mission made of the zones would stay")
		}
	})
}

func TestWhatIsPassedOverIsNamedOnce(t *testing.T) {
	watch(t, func(w *watched) {
		files := map[string]string{
			"notes.txt": "", "~$sites.xlsx": "", "No-Fly.csv": circles,
			"yard.geojson": `{"type": "Polygon", "coordinates": [[[8, 47], [8.001, 47], [8, 47.001], [8, 47]]]}`,
			"mast.geojson": `{"type": "Feature", "properties": {"radius": 50}, "geometry": {"type": "Point", "coordinates": [8, 47]}}`,
		}
		for name, content := range files {
			w.drop(name, content)
		}
		w.want(".", 70)
		for name := range files {
			if strings.Count(w.log, name) != 1 {
				w.Errorf("%s is not named once in\n%s", name, w.log)
			}
		}
	})
}

func TestAFileNamedLikeAnOldJobsIsFlownIfItIsAJobAndListedIfNot(t *testing.T) {
	watch(t, func(w *watched) {
		w.drop("old.yaml", "{version: 1, kind: visit, altitude_m: 30, sites_file: field.json, no_fly_file: masts.csv}")
		w.want(".", 3)
		_, err := w.Cancel("old.yaml")
		testkit.OK(w, err)
		w.restart(w.dir)

		w.drop("field.json", `{"version": 1, "kind": "visit", "altitude_m": 30, "sites": [{"id": "a", "lat": 47.003, "lon": 8}]}`)
		w.drop("masts.csv", circles)
		later := time.Now().AddDate(100, 0, 0)
		testkit.OK(w, os.Chtimes(filepath.Join(w.dir, "masts.csv"), later, later))
		w.want("field.json", 10)
		if entries := w.Entries(); len(entries) != 2 || !strings.Contains(entries[1].Fault, "belongs to the job") {
			w.Errorf("%+v", entries)
		}
		if _, examined := w.folder.read[filepath.Join(w.dir, cancelledDir, "old.yaml")]; examined {
			w.Error("old jobs are examined at every look")
		}
	})
}
