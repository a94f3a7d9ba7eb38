package main

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"petrel/internal/battery"
	"petrel/internal/flight/control"
	"petrel/internal/flight/record"
	"petrel/internal/sim"
	"petrel/internal/store"
	"petrel/internal/testkit"
	"petrel/internal/units"
)

const shortJob = "version: 1\nkind: visit\naltitude_m: 10\nsites: [{id: a, x_m: 30, y_m: 0}]\n"

func TestPacksListsEachLearntPack(t *testing.T) {
	u := newUser(t)
	if got := fmt.Sprint(u.figures("packs")); got != "map[packs:[]]" {
		t.Error(got)
	}
	flown := func(wh float64) battery.Discharge {
		return battery.Discharge{CapacityJ: wh * units.JoulesPerWattHour, Ohms: 0.02, Depth: 0.5}
	}
	for _, pack := range []battery.Pack{
		{Name: "red", Flights: []battery.Discharge{flown(100), flown(50)}},
		{Name: "blue", Flights: []battery.Discharge{flown(100)}, Simulated: true},
	} {
		testkit.OK(t, record.SavePack(store.Store{Dir: u.path("state")}, pack))
	}
	_, text, _ := u.run("packs")
	text += fmt.Sprint(u.figures("packs"))
	for _, want := range []string{
		"red: 70.7 Wh and 20 milliohms, from 2 flights", "pack red is fading", "blue (simulated): 100.0 Wh",
		"fading:true flights:2 name:red ohms:0.02 simulated:false", "fading:false flights:1 name:blue",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in %s", want, text)
		}
	}
}

func TestFlyPrintsANamedPacksHealth(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	known := battery.Pack{
		Name: "red", Cells: 6, Simulated: true, Flights: []battery.Discharge{{CapacityJ: 90 * units.JoulesPerWattHour, Ohms: 0.03, Depth: 0.5}},
	}
	testkit.OK(t, record.SavePack(store.Store{Dir: u.path("state")}, known))
	_, stdout, stderr := u.run("fly", testkit.File(t, "job.yaml", shortJob), "--link",
		u.simulator(sim.Config{Speedup: 30}), "--arm", "--pack", "red")
	if !strings.Contains(stdout, "red: 90.0 Wh and 30 milliohms") || !strings.Contains(stdout, "is fading") {
		t.Error(stdout, stderr)
	}
}

func TestTheProgressLineCountsDownToTheTurnBack(t *testing.T) {
	s := control.Status{Phase: control.Flying, Mode: "AUTO", AltM: 120, SpeedMps: 12, PowerW: 1200, Served: 10, Total: 12}
	s.Used.EnergyJ = 120e3
	s.Predicted.EnergyJ = 400e3
	for leftS, ending := range map[float64]string{725: "turn back in 12 min 05 s", math.Inf(1): "served", math.NaN(): "served"} {
		s.Guard.TurnBackInS = leftS
		if line := progressLine(s, 80); !strings.HasSuffix(line, ending) || len(line) >= 80 {
			t.Errorf("%q has %d columns, and should end in %q", line, len(line), ending)
		}
	}
}
