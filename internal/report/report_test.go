package report

import (
	"compress/gzip"
	"context"
	"encoding/binary"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"petrel/energy"
	"petrel/internal/flight/preflight"
	"petrel/internal/flight/record"
	"petrel/internal/store"
	"petrel/internal/testkit"
	"petrel/mavlink"
	"petrel/mission"
	"petrel/planner"
	"petrel/planner/geom"
	"petrel/telemetry"
)

var home = geom.LatLon{Lat: -35.363261, Lon: 149.16523}

// folder is a flight's, being made up.
type folder struct {
	*testing.T
	dir string
}

func newFolder(t *testing.T) folder {
	dir := filepath.Join(t.TempDir(), "field state", "flights", "00007-20260314T101500Z")
	testkit.OK(t, os.MkdirAll(dir, 0o755))
	return folder{t, dir}
}

func (f folder) put(name string, data []byte) {
	testkit.OK(f, os.WriteFile(filepath.Join(f.dir, name), data, 0o600))
}

func (f folder) putResult(r record.Result) {
	r.Version = record.ResultVersion
	data, err := json.Marshal(r)
	testkit.OK(f, err)
	f.put("result.json", data)
}

func (f folder) putFile(file []byte) {
	inputs := preflight.FlightInputs{Name: "job", File: file, At: home, Model: energy.Builtin(energy.DefaultModel)}
	testkit.OK(f, store.Store{Dir: f.dir}.Save(record.InputsName, inputs))
}

func (f folder) putPlan(plan *planner.Plan) {
	data, err := mission.EncodePlan(plan)
	testkit.OK(f, err)
	f.putFile(data)
}

// putExample plans one of the jobs that Petrel ships.
func (f folder) putExample(name string) {
	file, err := mission.Load(filepath.Join(testkit.Root(), "configs", name))
	testkit.OK(f, err)
	job, err := file.Job.Job(nil)
	testkit.OK(f, err)
	plan, err := planner.Solve(f.Context(), job, planner.Options{Model: energy.Builtin(energy.DefaultModel), TimeLimit: 1})
	testkit.OK(f, err)
	f.putPlan(plan)
}

// rowOfSites is a visit to sites that stand in a row to the east.
func rowOfSites(apartM float64, ids ...string) *planner.Plan {
	job := &planner.Job{Kind: planner.Visit, Home: &home, AltitudeM: 30, Objective: planner.Energy, Vehicles: 1}
	points := []planner.Point{{AltM: 30}}
	for i, id := range ids {
		at := geom.Point{X: apartM * float64(i+1)}
		job.Sites = append(job.Sites, planner.Site{ID: id, Zone: geom.Zone{Centre: at, RadiusM: 6}})
		points = append(points, planner.Point{Point: at, AltM: 30, SpeedMps: 10, Serves: []string{id}})
	}
	points = append(points, planner.Point{AltM: 30, SpeedMps: 10})
	plan := &planner.Plan{Job: job, Solver: "best", Routes: []planner.Route{{Vehicle: 1, Points: points}}}
	plan.Locate(home)
	return plan
}

// state is the vehicle at one second of a made-up log.
type state struct {
	at           geom.Point
	altM, volts  float64
	armed, blind bool
}

func tlog(seconds int, stateAt func(second int) state) (data []byte) {
	for second := range seconds {
		s := stateAt(second)
		heartbeat := &mavlink.Heartbeat{Type: mavlink.TypeHexarotor, Autopilot: mavlink.AutopilotArdupilotmega}
		if s.armed {
			heartbeat.BaseMode = mavlink.ModeFlagSafetyArmed
		}
		at, clockMs := geom.NewFrame(home).LatLon(s.at), uint32(1000*(10+second))
		var timed mavlink.Message = &mavlink.GlobalPositionInt{
			TimeBootMs: clockMs, Lat: int32(at.Lat * 1e7), Lon: int32(at.Lon * 1e7), RelativeAlt: int32(1000 * s.altM),
		}
		if s.blind {
			timed = &mavlink.Attitude{TimeBootMs: clockMs}
		}
		for _, m := range []mavlink.Message{heartbeat, &mavlink.SysStatus{VoltageBattery: uint16(1000 * s.volts), CurrentBattery: 1500}, timed} {
			data = append(binary.BigEndian.AppendUint64(data, 1.7e15), mavlink.Frame{System: 1, Component: 1, Message: m}.Bytes()...)
		}
	}
	return data
}

// eastward stands for 5 s, is armed, flies east at 10 m/s for a minute, and disarms there.
func eastward(second int) state {
	switch {
	case second < 5:
		return state{volts: 25.2}
	case second > 65:
		return state{at: geom.Point{X: 600}, volts: 24}
	}
	flownS := float64(second - 5)
	return state{at: geom.Point{X: 10 * flownS}, altM: min(30, 3*flownS), volts: 23, armed: true}
}

// read gives a report's text, having checked that it holds only the elements and attributes that Petrel writes.
func (f folder) read() (text string) {
	f.Helper()
	data, err := Render(f.Context(), f.dir)
	testkit.OK(f, err)
	if len(data) > 300_000 {
		f.Errorf("the report has %d bytes", len(data))
	}
	elements := strings.Fields("html head meta title style body div header main footer section h1 h2 p strong small br dl " +
		"dt dd table thead tbody tr th td ul li figure figcaption svg g path line rect circle text image")
	decoder := xml.NewDecoder(strings.NewReader(string(data)))
	decoder.Strict, decoder.AutoClose = false, xml.HTMLAutoClose
	var words []string
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		}
		testkit.OK(f, err)
		switch token := token.(type) {
		case xml.CharData:
			words = append(words, strings.Fields(string(token))...)
		case xml.StartElement:
			if !slices.Contains(elements, token.Name.Local) {
				f.Errorf("the report has a <%s>", token.Name.Local)
			}
			f.checkAttributes(token)
		}
	}
	text = strings.Join(words, " ")
	f.lacks(text, "NaN", "Inf ", "%!", "field state", "url(")
	return text
}

func (f folder) checkAttributes(element xml.StartElement) {
	for _, a := range element.Attr {
		name := a.Name.Local
		outside := name == "src" || name == "href" && !strings.HasPrefix(a.Value, "data:image/png;base64,")
		if outside || strings.HasPrefix(name, "on") || name != "href" && (strings.Contains(a.Value, "NaN") || strings.Contains(a.Value, "Inf")) {
			f.Errorf("<%s> has %s=%.80q", element.Name.Local, name, a.Value)
		}
	}
}

func (f folder) has(text string, parts ...string) {
	f.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			f.Errorf("no %q in: %s", part, afterStyle(text))
		}
	}
}

func (f folder) lacks(text string, parts ...string) {
	f.Helper()
	for _, part := range parts {
		if strings.Contains(text, part) {
			f.Errorf("%q in: %s", part, afterStyle(text))
		}
	}
}

func afterStyle(text string) string { return text[strings.LastIndex(text, "} }")+1:] }

func TestAReportTellsTheWholeFlight(t *testing.T) {
	f := newFolder(t)
	f.putPlan(rowOfSites(200, "pump", "gate", "dam", "shed"))
	f.put("flight.tlog", tlog(70, eastward))
	f.putResult(record.Result{
		Job: "/home/pi/jobs/north.yaml", Ending: "home was out of reach, so it landed where it could",
		LandedAt:   record.CoordinatesOf(geom.NewFrame(home).LatLon(geom.Point{X: 600})),
		PredictedJ: 72000, MeasuredJ: 36000, PredictedS: 200, DurationS: 61, DistanceM: 600, Wind: new(energy.WindFrom(4, 90)),
		SitesServed: 3, SitesTotal: 4, SitesLeft: 1, SitesMissed: []string{"shed"},
		Pack: &record.PackHealth{Name: "red", Flights: 1, CapacityJ: 360_000, Ohms: 0.03},
	})
	text := f.read()
	f.has(text, "no. 7 north.yaml Visit", "14 March 2026, 10:15 UTC, by the Pi's clock",
		"not completed: home was out of reach", "It served 3 of 4 sites.",
		"1 site for later flights", "600 m east of home", "landed here", "Energy 20.0 Wh 10.0 Wh –", "Time 3 min 20 s 1 min 01 s –",
		"shed missed – pump served 20 s gate served 40 s dam served 1 min 00 s", "4.0 m/s from the east", "100.0 Wh, learned from 1 flight",
		"25.2 V at the start, 23.0 V at the lowest, 24.0 V at the end", "planned route", "flown track", "site, missed")
	f.lacks(text, "no-fly zone", "photograph", "/home/pi")

	path, err := Save(t.Context(), f.dir)
	testkit.OK(t, err)
	saved, err := os.ReadFile(path)
	testkit.OK(t, err)
	f.has(string(saved), `http-equiv="Content-Security-Policy" content="default-src 'none';`)
}

func TestAReportWithoutItsLogKeepsThePlanAndTheVerdict(t *testing.T) {
	f := newFolder(t)
	f.putExample("surveil.yaml")
	r := record.Result{
		Completed: true, PredictedJ: 72000, MeasuredJ: 90000, PredictedLowJ: 68400, PredictedHighJ: 75600, InsideInterval: new(false),
	}
	f.putResult(r)
	text := f.read()
	f.has(text, "Energy 20.0 Wh 25.0 Wh +25.0%", "from 19.0 Wh to 21.0 Wh. This one fell outside",
		"log is not there", "no-fly zone fence planned route", "The pack had no name")
	f.lacks(text, "flown track")

	r.InsideInterval = nil
	f.putResult(r)
	f.lacks(f.read(), "+25.0%", "This one fell")
}

func TestAReportWithoutAResultSaysWhereTheLogEnds(t *testing.T) {
	f := newFolder(t)
	log := tlog(36, eastward)
	f.put("flight.tlog", log[:len(log)-1])
	f.has(f.read(), "Flight 7", "How this flight ended is not known", "still armed", "290 m east of home", "flight.tlog: skipped")

	f.putPlan(rowOfSites(200, "pump", "gate"))
	f.put("result.json", []byte(`{"version": 1, "comp`))
	f.has(f.read(), "result.json: cannot be read", "pump not known 20 s gate not known –")
}

func TestAFlightTakenUpInTheAirIsNotCompared(t *testing.T) {
	f := newFolder(t)
	f.putPlan(rowOfSites(200, "pump"))
	f.put("flight.tlog", tlog(50, func(second int) state {
		s := eastward(second + 20)
		s.blind = second < 2
		return s
	}))
	f.putResult(record.Result{Completed: true, PredictedJ: 72000, MeasuredJ: 36000})
	f.has(f.read(), "joined this flight in the air", "Energy 20.0 Wh 10.0 Wh –")
}

func TestSeveralLogsRunOnInTime(t *testing.T) {
	f := newFolder(t)
	f.putPlan(rowOfSites(500, "pump"))
	f.put("flight.tlog", tlog(36, eastward))
	f.put("flight-2.tlog", tlog(35, func(second int) state { return eastward(second + 35) }))
	f.put("flight-3.tlog", nil)
	f.has(f.read(), "pump not known 50 s", "landed away from home", "flight-3.tlog: is empty")
}

func TestAFlightThatPetrelDidNotPlanIsOnlyMeasured(t *testing.T) {
	f := newFolder(t)
	f.put("flight.tlog", tlog(70, eastward))
	f.putResult(record.Result{Ending: unplannedEnding, MeasuredJ: 36000})
	text := f.read()
	f.has(text, "only recorded it", "Measured Energy 10.0 Wh", "flown track")
	f.lacks(text, "Predicted", "not completed", "planned route")
}

func TestTheFirstReleasesFolderAndArduCoptersOwnLogAreRead(t *testing.T) {
	testdata := filepath.Join(testkit.Root(), "internal", "flight", "testdata")
	content := func(name string) []byte {
		file, err := os.Open(filepath.Join(testdata, name))
		testkit.OK(t, err)
		defer file.Close()
		var in io.Reader = file
		if filepath.Ext(name) == ".gz" {
			in, err = gzip.NewReader(file)
			testkit.OK(t, err)
		}
		data, err := io.ReadAll(in)
		testkit.OK(t, err)
		return data
	}
	f := newFolder(t)
	f.put("result.json", content("v1/result.json"))
	f.put("flight.tlog", content("v1/upload.tlog.gz"))
	f.has(f.read(), "Petrel was stopped", "Energy 41.0 Wh 30.0 Wh", "a missed", "do not name the sites that were served")

	f = newFolder(t)
	f.put("assignment.json", content("sitl-behind-zone/assignment.json"))
	f.put("flight.tlog", content("sitl-behind-zone/flight.tlog.gz"))
	text := f.read()
	f.has(text, "simulated", "no-fly zone", "planned route flown track", "V at the lowest")
	f.lacks(text, "joined this flight", "not measured")
}

func TestEachKindOfJobHasItsOwnPart(t *testing.T) {
	f := newFolder(t)
	f.putExample("survey.yaml")
	f.putResult(record.Result{Completed: true, Survey: &record.SurveyResult{CoveredPct: 99.5, Photos: 1}})
	testkit.OK(t, telemetry.WritePhotos(filepath.Join(f.dir, "photos.csv"), []mavlink.CameraFeedback{{Lat: -353625000, Lng: 1491660000}}))
	f.has(f.read(), "99.5% of the survey is covered", "1 confirmed", "4.42 ha", "planned route photograph", "field swept")

	f = newFolder(t)
	f.putExample("gather.yaml")
	f.putResult(record.Result{Completed: true, SitesServed: 1, SitesTotal: 2, SitesMissed: []string{"mast"}, Nodes: []telemetry.NodeVisit{
		{ID: "gauge", ReceivedBytes: 20_000, Outcome: telemetry.Served},
		{ID: "mast", ReceivedBytes: 1000, RemainingBytes: 2e6, Outcome: "partly served"},
	}})
	f.has(f.read(), "not all of its work", "collected 21.0 kB", "Received mast partly served 1.0 kB 2.0 MB left", "gauge served 20.0 kB")

	f = newFolder(t)
	f.putExample("terrain.yaml")
	f.put("flight.tlog", tlog(70, eastward))
	f.has(f.read(), "contours every", "the ground")

	f = newFolder(t)
	f.putResult(record.Result{Completed: true})
	route := rowOfSites(200, "pump").Routes[0]
	qgc, err := mission.FromRoute(route, home, geom.Point{}, mission.Ending{}).QGCPlan()
	testkit.OK(t, err)
	f.putFile(qgc)
	f.has(f.read(), "A ground station's mission", "planned route")

	model := energy.Builtin(energy.DefaultModel)
	pattern, err := planner.Calibration(model, home, 200, 20, 12)
	testkit.OK(t, err)
	f.putPlan(pattern)
	f.has(f.read(), "Calibration", "No model was learned")
	model.Evidence = &energy.Evidence{AirborneS: 500, ErrorPct: 1.2}
	testkit.OK(t, store.WriteModel(filepath.Join(f.dir, "model.json"), model))
	f.has(f.read(), fmt.Sprintf("Hover %.0f W", model.LevelW(0)), "8 min 20 s in the air", "1.2% on data that the fit did not use")
}

func TestUsersTextStaysText(t *testing.T) {
	names := []string{"<script>x()</script>", `"><img src=x onerror=y>`, "</text><a href=x>", "&lt; %s ]]> <!--"}
	for _, name := range names {
		f := newFolder(t)
		f.putPlan(rowOfSites(200, name, "plain"))
		f.putResult(record.Result{
			Job: "<b>job", Ending: name, Warnings: []string{name, "one\u202e\x00\xfftwo"}, SitesMissed: []string{name},
			Nodes: []telemetry.NodeVisit{{ID: name, Outcome: name}}, Pack: &record.PackHealth{Name: name, Flights: 1, Warning: name},
		})
		text := f.read()
		f.has(text, "<b>job", "not completed: "+name, "Warnings "+name, name+" "+name, "Pack "+name, "one\ufffd\ufffd\ufffdtwo")
		aboveLegend, _, _ := strings.Cut(text, "planned route")
		_, onMap, _ := strings.Cut(aboveLegend, "north of home")
		f.has(onMap, name[:10])
	}
}

func TestNoPathOfTheServerIsShown(t *testing.T) {
	f := newFolder(t)
	for message, want := range map[string]string{
		"open /var/lib/petrel/models/a.json: denied":         "open a.json: denied",
		"state/packs/red.json: cannot be read":               "red.json: cannot be read",
		`"/media/pi/USB STICK/my jobs/a.yaml" and /tmp/b`:    `"a.yaml" and b`,
		"rename /a/.x123 /a/x.json: full":                    "rename .x123 x.json: full",
		"link /dev/ttyACM0 lost at 4 m/s (../logs/a)":        "link ttyACM0 lost at 4 m/s (a)",
		"/srv/Smith, Jones and Sons Ltd/a.yaml: has no home": "a.yaml: has no home",
		"write " + f.dir + "/flight.tlog: no space":          "write flight.tlog: no space",
		"3/5 served at 4.5 m/s in 1.2 kg/m³, A/B / C":        "3/5 served at 4.5 m/s in 1.2 kg/m³, A/B / C",
	} {
		f.putResult(record.Result{Job: "/srv/Smith, Jones and Sons Ltd/a.yaml", Ending: message, Warnings: []string{message}})
		f.has(f.read(), "not completed: "+want+".", "Warnings "+want+" ")
	}
}

func TestAHugeFlightGivesASmallReportWithTheMissedFirst(t *testing.T) {
	f := newFolder(t)
	var ids []string
	for i := range 3000 {
		ids = append(ids, fmt.Sprint("tree-", i))
	}
	f.putPlan(rowOfSites(1, ids...))
	random := rand.New(rand.NewPCG(1, 2))
	f.put("flight.tlog", tlog(10_000, func(second int) state {
		return state{
			at: geom.Polar(1500*random.Float64(), 2*math.Pi*random.Float64()), altM: float64(second % 50),
			volts: 20 + 5*random.Float64(), armed: true,
		}
	}))
	f.putResult(record.Result{SitesMissed: ids[2900:], Warnings: slices.Repeat([]string{strings.Repeat("long ", 500)}, 300)})
	f.has(f.read(), "Reached after tree-2900 missed", "And 2800 more: served.", "And 260 more.")
}

func TestWhatIsNoFlightIsRefused(t *testing.T) {
	f := newFolder(t)
	_, err := Render(t.Context(), f.dir)
	testkit.Fails(t, err, f.dir, "holds no flight")

	f.put("result.json", []byte(`{"version": 2}`))
	_, err = Save(t.Context(), f.dir)
	testkit.Fails(t, err, "result.json: has version 2")

	f.put("flight.tlog", tlog(70, eastward))
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = Save(cancelled, f.dir)
	if !errors.Is(err, context.Canceled) || !missing(filepath.Join(f.dir, FileName)) {
		t.Errorf("a report was written of a log that was not read to its end: %v", err)
	}
}

func FuzzResult(f *testing.F) {
	f.Add(`{"version":1,"completed":true,"job":"<i>","predicted_j":1e308,"predicted_high_j":2,"inside_interval":true,"landed_at":{"lat":1,"lon":2}}`)
	f.Add(`{"version":1,"sites_missed":["a","<a>"],"sites_total":9,"nodes":[{"id":"pump"}],"survey":{},"pack":{"flights":1},"wind":{"east_mps":-3}}`)
	f.Fuzz(func(t *testing.T, result string) {
		flight := newFolder(t)
		flight.putPlan(rowOfSites(200, "pump"))
		flight.put("flight.tlog", tlog(12, eastward))
		flight.put("result.json", []byte(result))
		data, err := Render(t.Context(), flight.dir)
		testkit.OK(t, err)
		flight.lacks(string(data), "<i>", "<a>", "<script")
	})
}
