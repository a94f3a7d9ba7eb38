package record

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"testing"

	"petrel/internal/store"
	"petrel/internal/testkit"
)

func TestAFigureThatIsNoNumberDoesNotCostTheResult(t *testing.T) {
	r := &Result{SitesServed: 3, MeasuredJ: math.NaN(), SavingPct: new(math.Inf(1))}
	testkit.OK(t, (&Logbook{Store: store.Store{Dir: t.TempDir()}}).SaveResult(r))
	data, err := os.ReadFile(filepath.Join(filepath.Dir(r.Log), "result.json"))
	testkit.OK(t, err)
	var saved Result
	if testkit.OK(t, json.Unmarshal(data, &saved)); saved.SitesServed != 3 {
		t.Errorf("%s", data)
	}
}
