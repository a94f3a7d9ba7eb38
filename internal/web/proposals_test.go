package web

import (
	"bytes"
	"encoding/json"
	"math"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"petrel/internal/config"
	"petrel/internal/testkit"
	"petrel/mission"
	"petrel/planner/geom"
)

const (
	formType = "Content-Type: application/x-www-form-urlencoded"
	farSites = `{"version": 1, "kind": "visit", "home": {"lat": 47, "lon": 8}, "altitude_m": 30, "sites": [{"id": "a", "x_m": 900, "y_m": 0}, {"id": "b", "x_m": -900, "y_m": 0}]}`
)

type proposed struct {
	ID, Refusal string
	EnergyJ     float64 `json:"energy_j"`
	LowJ        float64 `json:"energy_low_j"`
	SitesLater  int     `json:"sites_later"`
	Drawing     drawing
	Job         json.RawMessage
}

func decoded[T any](t *testing.T, w *httptest.ResponseRecorder) (document T) {
	t.Helper()
	testkit.OK(t, json.Unmarshal(w.Body.Bytes(), &document))
	return document
}

func example(t *testing.T, name string) string {
	data, err := os.ReadFile(filepath.Join(testkit.Root(), "configs", name))
	testkit.OK(t, err)
	return string(data)
}

func TestAJobWithAHomeIsPlannedInSortiesWithoutAVehicle(t *testing.T) {
	s := atDesk(t, func(c *config.Config) { c.Battery.CapacityWh = 45 })
	p := decoded[proposed](t, post(t, s, 200, farSites))
	if routes := p.Drawing.Routes; len(routes) != 2 || p.SitesLater != 1 ||
		p.EnergyJ != routes[0].EnergyJ || !(p.LowJ > 0 && p.LowJ < p.EnergyJ) || p.Refusal == "" {
		t.Fatalf("%+v", p)
	}
	files := "/api/jobs/" + p.ID
	want(t, s, 409, "POST "+files+"/upload", nil)
	want(t, s, 422, "GET "+files+"/plan?route=3", nil)
	want(t, s, 404, "GET "+files+"/pdf", nil)
	shows(t, s, "GET "+files+"/kml", "flight 1", "flight 2")
	second := shows(t, s, "GET "+files+"/plan?route=2")
	if second == shows(t, s, "GET "+files+"/plan") {
		t.Error("both sorties are one mission")
	}
	if imported := decoded[proposed](t, post(t, s, 200, second)); math.Abs(imported.EnergyJ/p.Drawing.Routes[1].EnergyJ-1) > 0.05 ||
		string(imported.Job) != "null" {
		t.Errorf("the sortie of %.0f J came back as %+v", p.Drawing.Routes[1].EnergyJ, imported)
	}
	want(t, s, 404, "GET "+files+"/kml", nil)
}

func TestEveryExampleCostsTheSameOnceItIsEditable(t *testing.T) {
	testkit.Long(t)
	s := atDesk(t)
	want(t, s, 200, "PUT /api/terrain/terrain.tif", strings.NewReader(example(t, "terrain.tif")))
	for _, name := range []string{"visit", "gather", "surveil", "corridor", "survey", "terrain"} {
		given := decoded[proposed](t, post(t, s, 200, example(t, name+".yaml")))
		again := decoded[proposed](t, post(t, s, 200, string(given.Job)))
		if bytes.Contains(given.Job, []byte(`"x_m"`)) || bytes.Contains(given.Job, []byte(`"ground"`)) ||
			math.Abs(again.EnergyJ/given.EnergyJ-1) > 0.02 {
			t.Errorf("%s: %.0f J became %.0f J as %s", name, given.EnergyJ, again.EnergyJ, given.Job)
		}
		if hilly := name == "terrain"; (given.Drawing.Relief != nil) != hilly || (given.Drawing.Routes[0].Profile[0].GroundM != nil) != hilly {
			t.Errorf("%s is drawn over the wrong ground", name)
		}
	}
}

func TestAnEditableJobKeepsItsPlaces(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		home := geom.LatLon{Lat: rapid.Float64Range(-80, 80).Draw(t, "lat"), Lon: rapid.Float64Range(-180, 180).Draw(t, "lon")}
		at := geom.Point{X: rapid.Float64Range(-2e4, 2e4).Draw(t, "east"), Y: rapid.Float64Range(-2e4, 2e4).Draw(t, "north")}
		content, _ := json.Marshal(object{"version": 1, "kind": "visit", "altitude_m": 30,
			"sites": []object{{"id": "a", "x_m": at.X, "y_m": at.Y}}})
		fields, err := editable(content, home, "")
		if err != nil {
			t.Fatal(err)
		}
		content, _ = json.Marshal(fields)
		file, err := mission.Parse("job.json", content)
		if err != nil {
			t.Fatal(err)
		}
		if job, err := file.Job.Job(nil); err != nil || job.Sites[0].Centre.Dist(at) > 0.01 {
			t.Fatal(job.Sites, err)
		}
	})
}

func TestJobsAreQueuedReorderedAndCancelled(t *testing.T) {
	s := atDesk(t)
	want(t, s, 404, "DELETE /api/jobs/next", nil)
	id := decoded[proposed](t, post(t, s, 200, farSites)).ID
	for range 3 {
		want(t, s, 202, "POST /api/jobs/"+id+"/queue", nil)
	}
	order := func(names string) {
		t.Helper()
		var got []string
		for _, job := range decoded[struct{ Jobs []struct{ Name string } }](t, want(t, s, 200, "GET /api/queue", nil)).Jobs {
			got = append(got, job.Name)
		}
		if strings.Join(got, " ") != names {
			t.Errorf("the queue is %v, not %s", got, names)
		}
	}
	order("job.json job-2.json job-3.json")
	want(t, s, 200, "POST /api/queue/job-3.json", strings.NewReader("position=1"), formType)
	want(t, s, 422, "POST /api/queue/job-3.json", strings.NewReader("position=0"), formType)
	want(t, s, 404, "POST /api/queue/..%2fqueue%2forder.json", strings.NewReader("position=1"), formType)
	order("job-3.json job.json job-2.json")
	want(t, s, 200, "DELETE /api/jobs/next", nil)
	want(t, s, 200, "DELETE /api/queue/job-2.json", nil)
	order("job.json")
}

func TestACalibrationsBoundsAreChecked(t *testing.T) {
	s := atDesk(t)
	for body, code := range map[string]int{"": 409, "altitude_m=30": 409, "altitude_m=2": 422,
		"max_length_m=NaN": 422, "max_speed_mps=fast": 422, "max_length=100": 400} {
		want(t, s, code, "POST /api/calibration", strings.NewReader(body), formType)
	}
	want(t, s, 400, "POST /api/calibration", strings.NewReader(`{"max_length_m": 100}`), "Content-Type: application/json")
}

func TestOnlySoundFilesAreShelvedAndOnlyOnTheirShelf(t *testing.T) {
	s := atDesk(t)
	for request, body := range map[string]string{
		"saved/a.json": "{}", "saved/a.yaml": farSites, "saved/..%2fa.json": farSites, "saved/.a.json": farSites,
		"terrain/a.txt": "", "terrain/a.tif": "no picture", "terrain/N47E008.hgt": "cut short",
	} {
		want(t, s, 422, "PUT /api/"+request, strings.NewReader(body))
	}
	want(t, s, 200, "PUT /api/saved/Süd%20(2).json", strings.NewReader(farSites))
	shows(t, s, "GET /api/saved", `["Süd (2).json"]`)
	shows(t, s, "GET /api/saved/Süd%20(2).json", farSites)
	s.keep(t, "secret", "")
	want(t, s, 404, "GET /api/saved/..%2fsecret", nil)
	want(t, s, 404, "DELETE /api/saved/..%2fsecret", nil)
	want(t, s, 200, "DELETE /api/saved/Süd%20(2).json", nil)
	shows(t, s, "GET /api/saved", `"jobs":[]`)
	shows(t, s, "GET /api/terrain", `"files":[]`)
}

func FuzzAnyUploadIsAnswered(f *testing.F) {
	f.Add(farSites)
	f.Add("QGC WPL 110\n0\t1\t0\t16\t0\t0\t0\t0\t47\t8\t400\t1\n1\t0\t3\t22\t0\t0\t0\t0\t0\t0\t20\t1\n")
	f.Add("QGC WPL 110\n")
	f.Add(`{"version": 1, "routes": [{"vehicle": 1, "points": [{"x_m": 0, "y_m": 0, "alt_m": 30, "lat": 47, "lon": 8, "speed_mps": 5}]}]}`)
	route := `{"vehicle": 1, "points": [{"x_m": 0, "y_m": 0, "alt_m": 30, "lat": 47, "lon": 8, "speed_mps": 5}]}`
	f.Add(`{"version": 1, "routes": [` + route + "," + route + "]}")
	f.Add(strings.Replace(farSites, `"altitude_m"`, `"ideal": true, "vehicles": 2, "altitude_m"`, 1))
	f.Fuzz(func(t *testing.T, content string) {
		if w := post(t, atDesk(t), anyCode, content, "preview"); w.Code >= 500 || !json.Valid(w.Body.Bytes()) {
			t.Error(w.Code, w.Body)
		}
	})
}
