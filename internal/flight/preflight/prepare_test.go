package preflight

import (
	"slices"
	"strings"
	"testing"

	"petrel/energy"
	"petrel/internal/battery"
	"petrel/internal/config"
	"petrel/internal/testkit"
	"petrel/mavlink"
	"petrel/mission"
	"petrel/planner/geom"
)

const (
	jobHead  = "version: 1\nkind: visit\naltitude_m: 30\n"
	twoSites = "sites: [{id: east, x_m: 400, y_m: 0}, {id: west, x_m: -400, y_m: 0}]\n"
	// outAndReturn takes off, flies 200 m north, and returns by RTL.
	outAndReturn = "QGC WPL 110\n0 1 0 16 0 0 0 0 47 8 500 1\n1 0 3 22 0 0 0 0 0 0 20 1\n" +
		"2 0 3 16 0 0 0 0 47.0018 8 20 1\n3 0 3 20 0 0 0 0 0 0 0 1\n"
)

// soundVehicle is on the ground with a full 6S pack of 10 Ah.
func soundVehicle() Snapshot {
	s := Snapshot{At: geom.LatLon{Lat: 47, Lon: 8}, AmslM: 500, Config: config.Default(), Model: energy.Builtin(energy.DefaultModel)}
	s.Limits.Motion = s.Model.Motion
	s.Limits.Return.SpeedMps = 10
	s.Rest = battery.Rest{VoltageV: 25.2, Charge: 1, CapacityAh: 10, FullV: 25.2}
	return s
}

func requestFor(t *testing.T, text string) Request {
	t.Helper()
	file, err := mission.Parse("file", []byte(text))
	testkit.OK(t, err)
	return Request{Name: "file", File: file}
}

func TestASoundJobBecomesAMissionThatEndsInALandingAtHome(t *testing.T) {
	s := soundVehicle()
	flight, err := Propose(t.Context(), s, requestFor(t, jobHead+twoSites), nil)
	testkit.OK(t, err)
	testkit.OK(t, flight.Affordable(flight.Supply))
	items := flight.Mission.Items
	if !items[1].TakesOff() || !items[len(items)-1].Lands() || flight.Home != s.At {
		t.Errorf("home is %v, and the mission %v", flight.Home, items)
	}
	testkit.Near(t, "the distance", flight.Predicted().DistanceM, 1600, 10)
	again, _, err := flight.Inputs.Build()
	testkit.OK(t, err)
	testkit.OK(t, again.Mission.Matches(items))
}

func TestWhatCannotBeFlownIsRefusedWithItsCause(t *testing.T) {
	acrossTheRoute := mission.FenceItems([]mission.Fence{{Points: []geom.LatLon{{Lat: 47.0009, Lon: 8}}, RadiusM: 20}})
	for cause, c := range map[string]struct {
		file   string
		change func(*Snapshot)
	}{
		"set system_id":           {jobHead + twoSites, func(s *Snapshot) { s.OtherCopters = []uint8{2} }},
		"not answered for RTL_AL": {jobHead + twoSites, func(s *Snapshot) { s.Missing = []string{"RTL_ALT"} }},
		"LAND_SPEED is 1":         {jobHead + twoSites, func(s *Snapshot) { s.Params = map[string]float64{"LAND_SPEED": 1} }},
		"FENCE_RADIUS is 300":     {jobHead + twoSites, func(s *Snapshot) { s.Limits.Fence.RadiusM = 300 }},
		"FENCE_ALT_MAX is 30":     {jobHead + twoSites, func(s *Snapshot) { s.Limits.Fence.CeilingM = 30 }},
		"RTL_ALT_FINAL is 5":      {outAndReturn, func(s *Snapshot) { s.Limits.Return.FinalAltM = 5 }},
		"from the mission's home": {outAndReturn, func(s *Snapshot) { s.At.Lat = 48 }},
		"enters exclusion zone 1": {outAndReturn, func(s *Snapshot) {
			s.Limits.Fence.Zones = true
			s.Places.Fence = acrossTheRoute
		}},
		"from where the route starts": {jobHead + "home: {lat: 47.01, lon: 8}\n" + twoSites, func(*Snapshot) {}},
		"cannot be flown":             {jobHead + "ideal: true\n" + twoSites, func(*Snapshot) {}},
		"must fly the same plan":      {jobHead + "vehicles: 2\n" + twoSites, func(*Snapshot) {}},
	} {
		t.Run(cause, func(t *testing.T) {
			s := soundVehicle()
			c.change(&s)
			_, err := Propose(t.Context(), s, requestFor(t, c.file), nil)
			testkit.Fails(t, err, cause)
		})
	}
}

func TestASmallPackGetsPartOfTheJobAndTheRestIsKept(t *testing.T) {
	s := soundVehicle()
	s.Rest.CapacityAh = 1.1
	request := requestFor(t, jobHead+twoSites)
	whole, err := Propose(t.Context(), s, request, nil)
	testkit.OK(t, err)
	testkit.Fails(t, whole.Affordable(whole.Supply), "Wh short")

	request.Sorties = true
	first, err := Propose(t.Context(), s, request, nil)
	testkit.OK(t, err)
	testkit.OK(t, first.Affordable(first.Supply))
	served := first.Plan.Routes[0].Sites()
	if len(served) != 1 || len(first.Later().Sites) != 1 || AllServed(s, request, served) {
		t.Fatalf("the first flight serves %v", served)
	}
	second, err := Propose(t.Context(), s, request, served)
	testkit.OK(t, err)
	if second.Later() != nil || !AllServed(s, request, append(served, second.Plan.Routes[0].Sites()...)) {
		t.Errorf("the second flight leaves %v", second.Later())
	}
}

func TestAMissionThatEndsInTheAirIsBroughtHomeWithANote(t *testing.T) {
	text, _, _ := strings.Cut(outAndReturn, "3 0 3 20")
	flight, err := Propose(t.Context(), soundVehicle(), requestFor(t, text), nil)
	testkit.OK(t, err)
	said := slices.ContainsFunc(flight.Notes, func(note string) bool { return strings.Contains(note, "a return home was added") })
	if !said || !slices.ContainsFunc(flight.Mission.Items, mavlink.Item.Lands) {
		t.Errorf("the notes are %q", flight.Notes)
	}
	testkit.Near(t, "the distance", flight.Predicted().DistanceM, 400, 5)
}
