package main

import (
	"os"
	"strings"
	"testing"

	"petrel/internal/sim"
	"petrel/internal/testkit"
)

func (u user) write(name, content string) string {
	testkit.OK(u, os.WriteFile(u.path(name), []byte(content), 0o644))
	return u.path(name)
}

func (u user) wantStatus(want int, says string, args ...string) {
	u.Helper()
	if status, _, stderr := u.run(args...); status != want || !strings.Contains(stderr, says) {
		u.Errorf("%v: status %d, and no %q in %s", args, status, says, stderr)
	}
}

const threeSites = "name,lat,lon\npump,47.001,8.002\ngate,47.003,7.999\nmill,46.998,8.001\n"

func TestEveryFormOfAListGivesTheSameTour(t *testing.T) {
	u := newUser(t)
	for name, list := range map[string]string{
		"dms.csv":   "name,lat,lon\npump,47°0′3.6″N,8°0′7.2″E\ngate,N47 0.18,E7 59.94\nmill,46.998°,8.001°\n",
		"xy.csv":    "id,Y,X\npump,47.001,8.002\ngate,47.003,7.999\nmill,46.998,8.001\n",
		"datum.csv": strings.Replace(threeSites, "lat,lon", "Latitude (WGS 84),Longitude (WGS 84)", 1),
		"a.gpx":     `<gpx version="1.1"><wpt lat="47.001" lon="8.002"/><wpt lat="47.003" lon="7.999"/><wpt lat="46.998" lon="8.001"/></gpx>`,
	} {
		alone := u.figures("estimate", u.write(name, list), "--home", "47,8")
		named := u.figures("estimate",
			u.write("j.yaml", "{version: 1, kind: visit, home: {lat: 47, lon: 8}, altitude_m: 30, sites_file: "+name+"}"))
		testkit.Near(t, name, number(alone, "distance_m"), 1238, 1)
		testkit.Near(t, name, number(alone, "energy_j"), number(named, "energy_j"), 1e-6)
	}
}

func TestAListSaysWhatItAssumesAndIsNotFlownFromElsewhere(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	list := u.write("s.csv", threeSites)
	u.wantStatus(0, "visit job at 30 m", "estimate", list)
	u.wantStatus(0, "at 45 m", "estimate", list, "--config", u.write("c.yaml", "{version: 1, list_altitude_m: 45}"))
	u.wantStatus(0, "south of all", "plan", example("sites.csv"), "--kind", "surveil", "--altitude", "20")
	u.wantStatus(2, "is not one", "plan", example("visit.yaml"), "--altitude", "20")
	u.wantStatus(0, "assumed to be at the first site", "plan", example("sites.csv"), "-o", u.path("p.json"))
	link := u.simulator(sim.Config{Speedup: 150})
	u.wantStatus(1, "from where the route starts", "fly", u.path("p.json"), "--link", link, "--arm")
	if flight := u.figures("fly", example("sites.csv"), "--link", u.simulator(sim.Config{Speedup: 150}),
		"--arm"); number(flight, "sites_served") != 5 {
		t.Error(flight)
	}
}

func TestAnOutputsExtensionDecidesItsFormat(t *testing.T) {
	u := newUser(t)
	for name, start := range map[string]string{"m.plan": "fileType", "m.WAYPOINTS": "QGC WPL",
		"m.kml": "<kml", "m.json": `"version"`, "m": `"version"`} {
		u.figures("plan", example("sites.csv"), "-o", u.path(name))
		u.wantFile(u.path(name), start)
	}
	u.wantStatus(2, "-o must end in", "plan", example("sites.csv"), "-o", u.path("m.csv"))
	u.wantStatus(2, "-o must end in .json", "fit", "a.tlog", "-o", u.path("m.png"))
	u.wantStatus(2, "-o must end in .json", "calibrate", "-o", u.path("m.plan"))
}

func TestNoCommandOverwritesAnInput(t *testing.T) {
	u := newUser(t)
	const point = `{"type": "Point", "coordinates": [8.001, 47]}`
	sites := u.write("s.geojson", point)
	job := u.write("j.json", `{"version": 1, "kind": "visit", "home": {"lat": 47, "lon": 8}, "altitude_m": 30, "sites_file": "s.geojson"}`)
	config := u.write("c.json", `{"version": 1}`)
	testkit.OK(t, os.Symlink(job, u.path("soft.json")))
	testkit.OK(t, os.Link(sites, u.path("hard.kml")))
	for _, args := range [][]string{
		{"plan", job, "-o", job}, {"plan", job, "-o", u.path("soft.json")}, {"plan", job, "-o", sites}, {"export", job, "-o", u.path("hard.kml")},
		{"plan", job, "--config", config, "-o", config}, {"plan", job, "--model", config, "-o", config}, {"export", sites, "-o", sites},
		{"fit", job, "-o", job}, {"calibrate", "--config", config, "-o", config},
	} {
		u.wantStatus(2, "would overwrite", args...)
	}
	u.wantFile(sites, point)
	u.wantFile(job, `{"version": 1, "kind"`)
}
