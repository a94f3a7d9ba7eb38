package web

import (
	"archive/zip"
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"petrel/internal/config"
	"petrel/internal/testkit"
)

func (s *Server) keep(t *testing.T, name, content string) {
	path := filepath.Join(s.store.Dir, name)
	testkit.OK(t, os.MkdirAll(filepath.Dir(path), 0o755))
	testkit.OK(t, os.WriteFile(path, []byte(content), 0o644))
}

func TestDeletingAFlightLeavesCollectedData(t *testing.T) {
	s := atDesk(t)
	shows(t, s, "GET /api/flights", `"has_data":false`)
	for _, name := range []string{"flights/00001-a/flight.tlog", "flights/00002-b/flight.tlog",
		"flights/00002-b/data/n2/made-up", "data/n1/real", "flights/stray"} {
		s.keep(t, name, name)
	}
	for _, name := range []string{"%2e%2e", "%2e", "..%2fdata", "00002-b%2fdata", "stray", "none"} {
		want(t, s, 404, "DELETE /api/flights/"+name, nil)
	}
	want(t, s, 200, "DELETE /api/flights/00001-a", nil)
	want(t, s, 200, "DELETE /api/flights/00002-b", nil)
	shows(t, s, "GET /api/flights", `"flights":[]`, `"has_data":true`)
	data := want(t, s, 200, "GET /api/data", nil).Body.Bytes()
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	testkit.OK(t, err)
	if files := archive.File; len(files) != 2 || files[0].Name != "n1/real" || files[1].Name != "simulated/00002-b/n2/made-up" {
		t.Error(files)
	}
}

func TestAnOlderFlightsReportIsMadeOnTheGroundOnly(t *testing.T) {
	s := atDesk(t)
	s.keep(t, "flights/00001-a/result.json", `{"version": 1, "job": "<b>pump", "completed": true}`)
	const request = "GET /api/flights/00001-a/report.html"
	w := want(t, s, 200, request, nil)
	if policy := w.Header().Get("Content-Security-Policy"); !strings.Contains(policy, "sandbox") ||
		!strings.Contains(w.Body.String(), "&lt;b&gt;pump") {
		t.Error(policy, w.Body)
	}
	flying := New(airborne{}, s.store, nil, config.Config{})
	want(t, flying, 409, request, nil)
	s.keep(t, "flights/00001-a/report.html", "saved")
	shows(t, flying, request, "saved")
}

func TestThePageMayContactOnlyTheConfiguredTiles(t *testing.T) {
	policy := func(s *Server) string { return want(t, s, 200, "GET /", nil).Header().Get("Content-Security-Policy") }
	plain := atDesk(t)
	shows(t, plain, "GET /api/map", `"file":null`, `"online":null`)
	want(t, plain, 404, "GET /api/map/1/0/0", nil)
	configured := atDesk(t, func(c *config.Config) {
		c.Web.TileURL = "https://tiles.example/{z}/{x}/{y}.png"
		c.Web.MapFile = filepath.Join(t.TempDir(), "gone.mbtiles")
	})
	shows(t, configured, "GET /api/map", "tiles.example", "gone.mbtiles")
	if strings.Contains(policy(plain), "http") || !strings.Contains(policy(configured), "img-src 'self' data: https://tiles.example;") {
		t.Error(policy(plain), policy(configured))
	}
}
