package main

import (
	"strings"
	"testing"

	"petrel/energy"
	"petrel/internal/store"
	"petrel/internal/testkit"
)

func TestASimulatorsLogGivesASimulatedModelAndMixesWithNothingReal(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	u := newUser(t)
	log := u.figures("demo", "--speedup", "50")["log"].(string)
	fit := u.figures("fit", log, "-o", u.path("m.json"))
	model, err := store.ReadModel(u.path("m.json"))
	testkit.OK(t, err)
	if !model.Evidence.Simulated || fit["simulated"] != true {
		t.Errorf("not marked: %+v, %v", model.Evidence, fit)
	}

	field := testkit.File(t, "field.csv", "time_s,lat,lon,alt_m,east_mps,north_mps,up_mps,voltage_v,current_a\n0,47,8,30,5,0,0,20,15\n")
	status, _, stderr := u.run("fit", field, log, "-o", u.path("mixed.json"))
	if status != 1 || !strings.Contains(stderr, log+" is a simulator's log and "+field+" is not") {
		t.Error(status, stderr)
	}

	testkit.OK(t, store.Store{Dir: u.path("state")}.SaveModel("default", energy.Builtin(energy.DefaultModel)))
	if status, _, stderr := u.run("fit", log); status != 1 || !strings.Contains(stderr, "default.json is a real aircraft's model") {
		t.Error(status, stderr)
	}
}
