package main

import (
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"petrel/internal/sim"
	"petrel/internal/testkit"
)

// daemon runs `agent run` until the test ends, and gives the page's address.
func (u user) daemon(config string) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	testkit.OK(u, err)
	address := listener.Addr().String()
	listener.Close()
	token := testkit.File(u, "token", pageToken+"\n")
	path := testkit.File(u, "petrel.yaml", fmt.Sprintf("version: 1\n%s\nweb: {listen: %q, token_file: %q}\n", config, address, token))
	done := make(chan int)
	go func() {
		done <- execute(u.Context(), []string{"run", "--config", path, "--state-dir", u.path("state")}, io.Discard, io.Discard)
	}()
	u.Cleanup(func() {
		if status := <-done; status != 0 {
			u.Errorf("the daemon stopped with status %d", status)
		}
	})
	for range 200 {
		if conn, err := net.Dial("tcp", address); err == nil {
			_ = conn.Close()
			break
		}
		time.Sleep(50 * time.Millisecond)
	}
	return address
}

const pageToken = "a token of some length"

func TestASecondDaemonIsLockedOut(t *testing.T) {
	u := newUser(t)
	link := "link: " + u.simulator(sim.Config{})
	u.daemon(link)
	if status, _, stderr := u.run("run", "--config", testkit.File(t, "c.yaml",
		"version: 1\nweb: {listen: \"off\"}\n"+link)); status != 1 || !strings.Contains(stderr, u.path("state")) {
		t.Error(status, stderr)
	}
}

func TestASecondDemoWithoutItsPageIsRefused(t *testing.T) {
	u := newUser(t)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	testkit.OK(t, err)
	defer listener.Close()
	config := u.write("c.yaml", fmt.Sprintf("version: 1\nweb: {listen: %q}\n", listener.Addr()))
	u.wantStatus(1, "the page cannot be served", "demo", "--serve", "--config", config)
}

// aircraft is a simulator that is set up as an aircraft should be, and the link to it.
func (u user) aircraft(cfg sim.Config) (*sim.Autopilot, string) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	testkit.OK(u, err)
	cfg.Params = soundParams
	autopilot := sim.New(cfg)
	go autopilot.Accept(u.Context(), listener)
	go autopilot.Run(u.Context())
	return autopilot, "link: tcp:" + listener.Addr().String()
}

// pilots starts what is ready, and waits for it to be in the air.
func (p *phone) pilots(autopilot *sim.Autopilot) {
	p.Helper()
	if autopilot.Truth().Armed {
		p.Fatal("the page armed the vehicle")
	}
	p.until("the pilot's start", autopilot.Launch)
	p.sees("#phase", "Flying")
}

func (p *phone) changesPack(autopilot *sim.Autopilot, name string) {
	p.Helper()
	p.types("#pack-name", name)
	p.sees("#checklist", "Pack: "+name)
	autopilot.SwapBattery()
	p.sees("#battery", "Pack 9")
}

func TestAWholeDayInTheFieldFromAPhone(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	p, u := newPhone(t), newUser(t)
	autopilot, link := u.aircraft(sim.Config{Speedup: 25, BatteryWh: 80, WindEastMps: 2})
	p.open(u.daemon(link))

	p.sees("#phase", "Not ready")
	p.sees("#checklist", "Link: system 1 answers", "GPS: a fix", "Battery", "Payload", "Wind")
	p.sees("#findings", "Mission: none", "Model: the built-in hexa-2kg, which is not this aircraft's")
	p.fits("01-checklist")

	p.taps("#findings a", "Calibrate")
	p.sees("#notes", "pattern: within")
	p.types("[name=max_length_m]", "120")
	p.sees("#notes", "pattern: within 60 m")
	p.fits("02-calibrate")
	if len(autopilot.Mission()) > 1 {
		t.Fatal("a preview was uploaded")
	}
	p.taps("#upload", "")
	p.sees("#phase", "Ready, with 1 warning")
	p.fits("03-ready-to-calibrate")
	p.pilots(autopilot)
	p.sees("#last-flight", "Completed")
	p.sees("#checklist", "Model: this aircraft's own")
	p.changesPack(autopilot, "red")

	p.taps("nav a", "Plan")
	p.types("#job-name", "north field")
	p.chooses("#kind", "survey")
	p.fits("04-empty")
	p.draws("Area", [2]float64{-100, 15}, [2]float64{100, 15}, [2]float64{100, 125}, [2]float64{-100, 125})
	p.draws("No-fly", [2]float64{-25, 50}, [2]float64{25, 50}, [2]float64{25, 90}, [2]float64{-25, 90})
	p.types("[name=swath_m]", "15")
	p.sees("#summary", "2 packs")
	p.sees("#routes", "Flight 1", "Flight 2", "likely")
	p.taps("#fit", "")
	p.fits("05-survey")
	if !evaluate[bool](p, `["map", "upload"].map(id => document.getElementById(id).getBoundingClientRect()).every(box => box.top >= 0 && box.bottom <= innerHeight)`) {
		t.Error("the route and the Upload button are not in view together")
	}
	p.taps("#downloads a", "KML")
	u.wantFile(p.downloaded("north field.kml"), "<kml")
	p.fits("06-sorties")

	p.taps("#upload", "")
	p.until("the verdict", func() bool { return p.text("#phase") == "Ready" })
	p.sees("#battery", "reserve", "margin", "flight")
	if len(autopilot.Fence()) != 4 {
		t.Errorf("the no-fly zone reached the autopilot as %v", autopilot.Fence())
	}
	p.fits("07-ready")
	p.pilots(autopilot)
	p.sees("#battery", "way home")
	p.sees("#thresholds", "turn back", " s")
	p.sees("#figures", "heading\n0°")
	p.fits("08-flying")
	p.taps("#show-reach", "")
	p.fits("09-reach")
	p.sees("#last-flight", "% covered so far")
	p.sees("#queue", "north field")

	p.changesPack(autopilot, "blue")
	// What was left in the first pack may have made a short sortie ready.
	p.until("the second sortie", func() bool {
		return p.text("#phase") == "Ready" && regexp.MustCompile(`flight [2-5]\d\.\d Wh`).MatchString(p.text("#battery"))
	})
	p.pilots(autopilot)
	p.sees("#last-flight", "Completed. 9", "% covered in all")
	p.sees("#queue", "No job is waiting")
	p.fits("10-landed")

	p.taps("nav a", "Flights")
	p.sees("#flights", "3. north field", "2. north field", "1. calibration")
	p.fits("11-flights")
	p.taps("#flights a", "Download")
	html, err := os.ReadFile(p.downloaded("00003-*-report.html"))
	testkit.OK(t, err)
	for _, part := range []string{"north field", "<svg", "Predicted", "Measured", "blue"} {
		if !strings.Contains(string(html), part) || strings.Contains(string(html), u.dir) {
			t.Errorf("the report lacks %q, or has a path of the Pi's", part)
		}
	}
	p.confirms("#flights button", "Delete")
	p.until("the deletion", func() bool { return !strings.Contains(p.text("#flights"), "3. north field") })
	p.taps("#flights a", "Report")
	p.sees("h1", "north field")
	p.picture("12-report")
}

func TestEveryKindIsDrawnSavedAndQueuedWithoutAVehicle(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	p, u := newPhone(t), newUser(t)
	p.open(u.daemon("link: " + u.path("no-such-port")))
	p.sees("#findings", "does not exist")
	p.fits("20-no-vehicle")
	p.taps("nav a", "Plan")
	p.types("#home", "-35.363261, 149.16523")

	const hostile = "<img src=x onerror=alert(1)>"
	p.draws("Site", [2]float64{-80, 60}, [2]float64{70, 80})
	p.sees("#routes", "2 sites")
	p.sees("#refusal", "connected")
	before := p.text("#routes")
	p.touches(p.onMap(70, 80), p.onMap(70, 40), p.onMap(70, -60), p.onMap(70, -130))
	p.until("a new route", func() bool { return p.text("#routes") != before })
	p.taps("#undo", "")
	p.sees("#routes", before)
	p.touches(p.onMap(-80, 60))
	p.types("#selection [name=id]", hostile)
	p.sees("#map", hostile)
	p.types("#selection [name=radius_m]", "-5")
	p.sees("#refusal", hostile+" “Radius (m)”")
	p.fits("21-selected")
	p.taps("#undo", "")
	p.taps("#deselect", "")
	// A field that is left for a tool must not swallow the tap.
	p.taps("[name=altitude_m]", "")
	p.do(chromedp.KeyEvent("\b5"))
	p.draws("Obstacle", [2]float64{0, 70})
	p.draws("Fence", [2]float64{-130, -40}, [2]float64{110, -40}, [2]float64{100, 130}, [2]float64{-130, 130})

	for _, kind := range []string{"visit", "surveil", "gather", "corridor"} {
		p.chooses("#kind", kind)
		if kind == "corridor" {
			p.taps("#tools button", "Path")
			p.taps("#map .pin.home", "")
			p.taps("#map .pin.site:not(.following)", "")
			p.taps("#tools button", "Finish")
			p.sees("#refusal", "site-2")
			p.taps("#map .pin.site ~ .pin.site", "")
			p.taps("#delete-shape", "")
		}
		p.sees("#summary", "Wh")
		p.fits("22-" + kind)
		p.types("#job-name", kind)
		p.sees("#saved", kind)
		p.taps("#downloads a", "job")
		job := p.downloaded(kind + ".json")
		p.taps("#downloads a", ".plan")
		if plan := u.figures("plan", job); !strings.Contains(fmt.Sprint(plan["job"]), "kind:"+kind) ||
			u.figures("estimate", p.downloaded(kind+".plan"))["energy_j"].(float64) <= 0 {
			t.Errorf("the %s job was downloaded as %v", kind, plan["job"])
		}
		p.taps("#enqueue", "")
		p.sees("#queue", kind)
		p.taps("nav a", "Plan")
	}

	p.sees("#summary", "Wh")
	p.taps("#saved li:last-child button", "Open")
	p.until("the saved visit", func() bool { return evaluate[string](p, `document.getElementById("kind").value`) == "visit" })
	p.do(chromedp.Reload())
	p.sees("#map", hostile)
	if made := evaluate[int](p, `document.querySelectorAll("main img[onerror]").length`); made != 0 {
		t.Error("a name became an element")
	}

	p.do(chromedp.SetUploadFiles(chromedp.CSS("#terrain-file"), []string{example("terrain.tif")}))
	p.until("the ground", func() bool { return p.text("#profile-title") == "Height" && p.text("#flat") == "" })
	p.do(chromedp.SetUploadFiles(chromedp.CSS("#files"), []string{example("terrain.yaml")}))
	p.sees("#map", "spring")
	p.do(chromedp.SetUploadFiles(chromedp.CSS("[data-adds=sites_file]"), []string{example("sites.csv")}))
	p.sees("#routes", "8 sites")
	p.until("hill shading", func() bool {
		return evaluate[int](p, `document.querySelector("#map .leaflet-image-layer")?.naturalWidth ?? 0`) > 0
	})
	p.fits("23-terrain")
	p.taps("#downloads a", "KML")
	p.fits("24-profile")

	p.taps("nav a", "Fly")
	p.taps("#queue li:nth-child(3) button", "↑")
	p.sees("#queue", "2. gather")
	p.confirms("#queue button", "Cancel")
	p.sees("#queue", "1. gather", "2. surveil", "3. corridor")
	p.fits("25-queue")
	if cancelled, _ := filepath.Glob(u.path("state/jobs/cancelled/visit.json")); len(cancelled) != 1 {
		t.Error("the cancelled job is lost")
	}
}
