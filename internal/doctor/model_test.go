package doctor

import (
	"testing"

	"petrel/energy"
	"petrel/internal/flight/record"
	"petrel/internal/testkit"
)

func TestAModelThatKeepsMissingIsNamedUntilItStops(t *testing.T) {
	e := installation(t)
	model := energy.Builtin(energy.DefaultModel)
	model.Evidence = &energy.Evidence{AirborneS: 600, ErrorPct: 2}
	testkit.OK(t, e.Store.SaveModel(e.Config.Aircraft, model))
	for i, inside := range []bool{false, true, false, false, true, true} {
		testkit.OK(t, record.AddForecast(e.Store, e.Config.Aircraft, false, inside))
		if named := has([]Finding{e.model()}, "model", Warning, "outside its likely range"); named != (i == 3 || i == 4) {
			t.Errorf("after flight %d: %+v", i+1, e.model())
		}
	}
}
