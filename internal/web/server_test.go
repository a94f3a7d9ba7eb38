package web

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"context"
	"io"
	"math"
	"mime/multipart"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"petrel/energy"
	"petrel/internal/battery"
	"petrel/internal/config"
	"petrel/internal/daemon"
	"petrel/internal/flight"
	"petrel/internal/flight/control"
	"petrel/internal/store"
	"petrel/internal/testkit"
	"petrel/planner/geom"
)

// airborne is a daemon whose vehicle is flying.
type airborne struct{ *daemon.Daemon }

func (airborne) Busy() bool { return true }

// atDesk serves a daemon that has no vehicle.
func atDesk(t *testing.T, change ...func(*config.Config)) *Server {
	d := &daemon.Daemon{Choose: func(*flight.Aircraft) (*energy.Model, error) { return energy.Builtin(energy.DefaultModel), nil }}
	d.Config = config.Default()
	for _, apply := range change {
		apply(&d.Config)
	}
	d.Store = store.Store{Dir: t.TempDir()}
	return New(d, d.Store, nil, d.Config)
}

// requests gives one for each of the API's routes.
func requests(s *Server, changing bool) (all []string) {
	for _, r := range s.api() {
		if !changing || !strings.HasPrefix(r.pattern, "GET") {
			all = append(all, regexp.MustCompile(`\{\w+\}`).ReplaceAllString(r.pattern, "a"))
		}
	}
	return all
}

func post(t *testing.T, s *Server, code int, job string, fields ...string) *httptest.ResponseRecorder {
	t.Helper()
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	part, _ := form.CreateFormFile("file", "job.yaml")
	_, _ = io.WriteString(part, job)
	for _, name := range fields {
		testkit.OK(t, form.WriteField(name, "true"))
	}
	testkit.OK(t, form.Close())
	return want(t, s, code, "POST /api/jobs", io.MultiReader(&body), "Content-Type: "+form.FormDataContentType())
}

func TestWhatChangesAnythingIsBoundedAndRefusedWhileArmed(t *testing.T) {
	s := New(airborne{}, store.Store{Dir: t.TempDir()}, nil, config.Config{})
	tooMuch := make([]byte, maxUploadBytes+1)
	for _, request := range requests(s, true) {
		want(t, s, 409, request, nil)
		want(t, s, 413, request, bytes.NewReader(tooMuch))
	}
	// A body of no stated length is cut off too.
	for _, request := range []string{"PUT /api/saved/a.json", "PUT /api/terrain/a.tif", "POST /api/calibration", "POST /api/queue/a"} {
		want(t, atDesk(t), 413, request, io.MultiReader(bytes.NewReader(tooMuch)), "Content-Type: application/x-www-form-urlencoded")
	}
}

const anyCode = 0

func want(t *testing.T, s *Server, code int, request string, body io.Reader, headers ...string) *httptest.ResponseRecorder {
	t.Helper()
	method, path, _ := strings.Cut(request, " ")
	r, w := httptest.NewRequest(method, path, body), httptest.NewRecorder()
	r.Host = "localhost:8420"
	for _, header := range headers {
		if name, value, _ := strings.Cut(header, ": "); name == "Host" {
			r.Host = value
		} else {
			r.Header.Set(name, value)
		}
	}
	if s.ServeHTTP(w, r); w.Code != code && code != anyCode {
		t.Errorf("%s %v: %d %.200s, want %d", request, headers, w.Code, w.Body, code)
	}
	return w
}

func TestStrangersAreRefused(t *testing.T) {
	const token = "0123456789abcdef"
	s, bearer := New(airborne{}, store.Store{Dir: t.TempDir()}, []byte(token),
		config.Config{Web: config.Web{Hosts: []string{"drone.example"}}}), "Authorization: Bearer "+token
	for _, request := range requests(s, false) {
		want(t, s, 401, request, nil)
		want(t, s, 401, request, nil, bearer+"x", "Cookie: petrel=")
		want(t, s, 401, request, nil, "Cookie: "+cookieName+"=guess")
		want(t, s, 401, request, nil, "Cookie: "+cookieName+"="+token)
		want(t, s, 401, request, nil, "Authorization: "+token)
		want(t, s, 401, request, nil, "Authorization: Bearer "+digestOf(token))
		for _, header := range []string{"Host: other.example", "Host: 192.0.2.1", "Origin: http://other.example",
			"Origin: null", "Origin: ftp://localhost:8420", "Sec-Fetch-Site: cross-site", "Sec-Fetch-Site: same-site"} {
			want(t, s, 403, request, nil, bearer, header)
		}
	}
	want(t, s, 200, "GET /", nil)
	want(t, s, 200, "GET /", nil, "Sec-Fetch-Site: cross-site")
	want(t, s, 200, "GET /api/status", nil, bearer, "Sec-Fetch-Site: same-origin")
	want(t, s, 403, "GET /api/status", nil, bearer, "Sec-Fetch-Site: same-origin", "Origin: http://other.example")
	want(t, s, 200, "GET /api/status", nil, bearer, "Host: Drone.example:80", "Origin: http://Drone.example:80")
	form := "Content-Type: application/x-www-form-urlencoded"
	want(t, s, 401, "POST /api/login", strings.NewReader("token=guess"), form)
	cookie, _, _ := strings.Cut(want(t, s, 200, "POST /api/login", strings.NewReader("token="+token), form).Header().Get("Set-Cookie"), ";")
	want(t, s, 200, "GET /api/status", nil, "Cookie: "+cookie)
}

func TestUploadsAreBoundedAndReadNoLocalFile(t *testing.T) {
	s := atDesk(t)
	job := "version: 1\nkind: visit\naltitude_m: 20\n"
	for content, code := range map[string]int{
		job + "sites: [{id: a, x_m: 1, y_m: 1}]": http.StatusConflict,
		job + "sites_file: " + testkit.File(t, "s.csv",
			"x_m,y_m\n1,1"): http.StatusUnprocessableEntity,
		job + "sites: [{id: a, x_m: 1, y_m: 1}]\nterrain_file: " +
			filepath.Join(testkit.Root(), "configs/terrain.tif"): http.StatusUnprocessableEntity,
		strings.Repeat(" ", maxUploadBytes): http.StatusRequestEntityTooLarge,
	} {
		post(t, s, code, content)
	}
	want(t, s, 404, "POST /api/jobs/none/upload", nil)
}

func TestDownloadsStayInTheirFolders(t *testing.T) {
	state := store.Store{Dir: t.TempDir()}
	for _, name := range []string{"flights/0001/flight.tlog", "data/n1/a.html", "data/n1/.partial/x", "secret"} {
		path := filepath.Join(state.Dir, name)
		testkit.OK(t, os.MkdirAll(filepath.Dir(path), 0o755))
		testkit.OK(t, os.WriteFile(path, []byte(name), 0o644))
	}
	s := New(airborne{}, state, nil, config.Config{})
	want(t, s, 404, "GET /api/flights/%2e%2e/secret", nil)
	want(t, s, 404, "GET /api/flights/%2e%2e", nil)
	if got := want(t, s, 200, "GET /api/flights/0001/flight.tlog", nil).Body.String(); got != "flights/0001/flight.tlog" {
		t.Error(got)
	}
	data := want(t, s, 200, "GET /api/data", nil).Body.Bytes()
	if archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data))); err != nil ||
		len(archive.File) != 1 || archive.File[0].Name != "n1/a.html" {
		t.Error(archive, err)
	}
}

func TestUnknownFiguresAreNullAndALongTrackIsThinned(t *testing.T) {
	s := New(airborne{}, store.Store{Dir: t.TempDir()}, nil, config.Config{})
	for range 36000 {
		s.Watch(control.Status{
			Armed: true, Mode: "AUTO", PowerW: math.NaN(), Guard: control.GuardStatus{Level: battery.Level{LeftJ: 5}}, Position: &geom.LatLon{},
		})
	}
	status, metrics := want(t, s, 200, "GET /api/status", nil).Body.String(), want(t, s, 200, "GET /metrics", nil).Body.String()
	if !strings.Contains(status, `"power_w":null`) || len(s.track) > maxTrackPoints || len(s.track) < maxTrackPoints/2 {
		t.Errorf("%d points in %.300s", len(s.track), status)
	}
	if !strings.Contains(metrics, "\npetrel_battery_joules 5\n") || strings.Contains(metrics, "power") {
		t.Error(metrics)
	}
}

func TestAPanicInAHandlerLeavesTheFlightFreeToReport(t *testing.T) {
	s := atDesk(t)
	s.Watch(control.Status{Mode: "AUTO", Live: &energy.Fit{}})
	func() {
		defer func() { _ = recover() }()
		want(t, s, anyCode, "GET /api/status", nil)
	}()
	if !s.mu.TryLock() {
		t.Error("the lock is still held")
	}
}

func TestAMapFileThatIsOverwrittenIsOpenedAgain(t *testing.T) {
	path := filepath.Join(t.TempDir(), "map.mbtiles")
	s := atDesk(t, func(c *config.Config) { c.Web.MapFile = path })
	file, err := os.Open("../basemap/testdata/constraints.mbtiles.gz")
	testkit.OK(t, err)
	defer file.Close()
	unzipped, err := gzip.NewReader(file)
	testkit.OK(t, err)
	whole, err := io.ReadAll(unzipped)
	testkit.OK(t, err)
	for i, content := range [][]byte{whole, []byte("a copy that has only begun"), whole} {
		testkit.OK(t, os.WriteFile(path, content, 0o644))
		if body := want(t, s, 200, "GET /api/map", nil).Body.String(); strings.Contains(body, `"fault":""`) == (i == 1) {
			t.Errorf("version %d: %s", i, body)
		}
	}
}

func TestTheCookieIsHiddenFromScriptsAndOtherSites(t *testing.T) {
	s := New(airborne{}, store.Store{Dir: t.TempDir()}, []byte("0123456789abcdef"), config.Config{})
	answer := want(t, s, 200, "POST /api/login", strings.NewReader("token=0123456789abcdef"),
		"Content-Type: application/x-www-form-urlencoded")
	cookie, err := http.ParseSetCookie(answer.Header().Get("Set-Cookie"))
	if err != nil || !cookie.HttpOnly || cookie.SameSite != http.SameSiteStrictMode {
		t.Errorf("%v: %v", cookie, err)
	}
}

func TestOnlyTheAddressThatWasDialledIsAKnownHost(t *testing.T) {
	dialled := context.WithValue(t.Context(), http.LocalAddrContextKey, &net.TCPAddr{IP: net.ParseIP("192.168.4.1")})
	for host, known := range map[string]bool{"192.168.4.1:8420": true, "192.168.4.2:8420": false} {
		r := httptest.NewRequestWithContext(dialled, http.MethodGet, "/", nil)
		r.Host = host
		if newAuth(nil, config.Web{}).knownHost(r) != known {
			t.Errorf("%s is known: %v", host, !known)
		}
	}
}
