package released

import (
	"encoding/json"
	"os"
	"testing"

	"github.com/goccy/go-yaml"
	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"petrel/internal/config"
	"petrel/internal/store"
	"petrel/internal/testkit"
	"petrel/mission"
	"petrel/planner"
)

const v1 = "testdata/v1/"

var v1Kinds = []string{"visit", "gather", "surveil", "corridor"}

// wantWhole wants every value of a file in what was read from it and encoded again. Later fields may come on top.
func wantWhole(t *testing.T, path string, read any) {
	t.Helper()
	encoded, err := json.Marshal(read)
	testkit.OK(t, err)
	data, err := os.ReadFile(path)
	testkit.OK(t, err)
	data, err = yaml.YAMLToJSON(data)
	testkit.OK(t, err)
	var want, got any
	testkit.OK(t, json.Unmarshal(data, &want))
	testkit.OK(t, json.Unmarshal(encoded, &got))
	added := cmp.FilterPath(func(p cmp.Path) bool {
		_, inObject := p.Last().(cmp.MapIndex)
		released, _ := p.Last().Values()
		return inObject && !released.IsValid()
	}, cmp.Ignore())
	if diff := cmp.Diff(want, got, added, cmpopts.EquateApprox(1e-12, 1e-9)); diff != "" {
		t.Errorf("%s (-released +now):\n%s", path, diff)
	}
}

func load(t *testing.T, path string) mission.File {
	t.Helper()
	file, err := mission.Load(path)
	testkit.OK(t, err)
	return file
}

func TestVersion1PlansOpenWhole(t *testing.T) {
	for _, kind := range v1Kinds {
		path := v1 + kind + "-plan.json"
		encoded, err := mission.EncodePlan(load(t, path).Plan)
		testkit.OK(t, err)
		wantWhole(t, path, json.RawMessage(encoded))
	}
}

// The release stored each job, checked and with its defaults, in the plan that it made of it.
func TestVersion1JobsMeanWhatTheyDid(t *testing.T) {
	for _, kind := range v1Kinds {
		path := v1 + kind + "-plan.json"
		plan := load(t, path).Plan
		var err error
		plan.Job, err = load(t, v1+kind+".yaml").Job.Job(nil)
		testkit.OK(t, err)
		encoded, err := mission.EncodePlan(plan)
		testkit.OK(t, err)
		wantWhole(t, path, json.RawMessage(encoded))
	}
}

func TestAVersion1ModelOpensWhole(t *testing.T) {
	model, err := store.ReadModel(v1 + "model.json")
	testkit.OK(t, err)
	wantWhole(t, v1+"model.json", model)
}

func TestAVersion1ConfigOpensWhole(t *testing.T) {
	loaded, err := config.Load(v1+"config.yaml", planner.Solvers(planner.Corridor))
	testkit.OK(t, err)
	wantWhole(t, v1+"config.yaml", loaded)
}
