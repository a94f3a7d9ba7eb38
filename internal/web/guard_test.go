package web

import (
	"bytes"
	"math"
	"mime/multipart"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"petrel/internal/battery"
	"petrel/internal/config"
	"petrel/internal/daemon"
	"petrel/internal/flight"
	"petrel/internal/flight/control"
	"petrel/internal/store"
	"petrel/internal/testkit"
)

func shows(t *testing.T, s *Server, request string, parts ...string) (body string) {
	t.Helper()
	body = want(t, s, 200, request, nil).Body.String()
	for _, part := range parts {
		if !strings.Contains(body, part) {
			t.Errorf("no %s in %s", part, body)
		}
	}
	return body
}

func TestTheStatusAndMetricsShowWhatTheGuardKnows(t *testing.T) {
	s := New(airborne{}, store.Store{}, nil, config.Config{})
	shows(t, s, "GET /api/status", `"phase":null`, `"capacity_j":null`, `"turn_back_in_s":null`,
		`"pack":null`, `"packs":[]`, `"guard_doubts":[]`)

	status := control.Status{Phase: control.Flying, Armed: true, Mode: "AUTO", Guard: control.GuardStatus{
		Level: battery.Level{CapacityJ: 5000}, TurnBackInS: 42, LandOutInS: 300, Pack: "red", Doubts: []string{"no current"},
	}}
	s.Watch(status)
	shows(t, s, "GET /api/status", `"phase":"flying"`, `"capacity_j":5000`, `"turn_back_in_s":42`,
		`"land_out_in_s":300`, `"pack":"red"`, `"guard_doubts":["no current"]`)
	shows(t, s, "GET /metrics", "# TYPE petrel_phase gauge\npetrel_phase{phase=\"flying\"} 1\n", "\npetrel_pack_info{name=\"red\"} 1\n",
		"\npetrel_capacity_joules 5000\n", "\npetrel_turn_back_in_seconds 42\n",
		"\npetrel_land_out_in_seconds 300\n", "\npetrel_guard_doubts 1\n")

	status.Guard.TurnBackInS = math.Inf(1)
	s.Watch(status)
	shows(t, s, "GET /api/status", `"turn_back_in_s":null`)
	if metrics := shows(t, s, "GET /metrics"); strings.Contains(metrics, "turn_back") {
		t.Error(metrics)
	}
}

func TestReadyIsShownOnlyWhileThePhaseIsReadyAndFresh(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := New(airborne{}, store.Store{}, nil, config.Config{})
		status := control.Status{Phase: control.Idle, Mode: "LOITER", Notice: "ready: 3 min"}
		s.Watch(status)
		shows(t, s, "GET /api/status", `"phase":"idle"`, `"notice":""`)
		status.Phase = control.Ready
		s.Watch(status)
		shows(t, s, "GET /api/status", `"phase":"ready"`, `"notice":"ready: 3 min"`)
		time.Sleep(5 * time.Second)
		shows(t, s, "GET /api/status", `"phase":null`, `"notice":""`)
	})
}

func TestThePackIsNamedForTheNextFlightOnly(t *testing.T) {
	const form = "Content-Type: application/x-www-form-urlencoded"
	settings := config.Config{Battery: config.Battery{Pack: "usual", Packs: []config.Pack{{Name: "red"}}}}
	s := New(&daemon.Daemon{}, store.Store{}, nil, settings)
	shows(t, s, "GET /api/status", `"pack":"usual"`, `"packs":["red","usual"]`)
	want(t, s, 200, "POST /api/pack", strings.NewReader("name=red"), form)
	for body, code := range map[string]int{"name=a/b": 422, "pack=red": 400, "name=" + strings.Repeat("a", maxFormBytes): 413} {
		want(t, s, code, "POST /api/pack", strings.NewReader(body), form)
	}
	shows(t, s, "GET /api/status", `"pack":"red"`)

	var body bytes.Buffer
	parts := multipart.NewWriter(&body)
	testkit.OK(t, parts.WriteField("name", ""))
	testkit.OK(t, parts.Close())
	want(t, s, 200, "POST /api/pack", &body, "Content-Type: "+parts.FormDataContentType())
	shows(t, s, "GET /api/status", `"pack":null`)
	s.Landed(&flight.Result{})
	shows(t, s, "GET /api/status", `"pack":"usual"`)

	want(t, New(airborne{}, store.Store{}, nil, settings), 409, "POST /api/pack", strings.NewReader("name=red"), form)
}
