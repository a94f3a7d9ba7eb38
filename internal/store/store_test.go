package store

import (
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"petrel/energy"
	"petrel/internal/testkit"
)

func TestFlightsKeepTheirOrderWhateverTheClockDoes(t *testing.T) {
	s, now := Store{t.TempDir()}, time.Now()
	var dirs []string
	for _, step := range []time.Duration{0, 0, 240 * time.Hour, -time.Hour} {
		dir, err := s.NewFlight(now.Add(step))
		testkit.OK(t, err)
		dirs = append(dirs, dir)
	}
	if !slices.IsSorted(dirs) || len(slices.Compact(dirs)) != 4 {
		t.Errorf("%v", dirs)
	}
}

func TestModelsAreChosenByNameFileOrAircraft(t *testing.T) {
	s, saved := Store{t.TempDir()}, energy.Builtin("quad-3300")
	saved.Name, saved.Evidence = "hexa", &energy.Evidence{AirborneS: 100}
	testkit.OK(t, s.SaveModel("hexa", saved))
	for _, c := range [][3]string{{"", "hexa", "saved model"}, {"hexa", "other", "saved model"},
		{s.ModelPath("hexa"), "other", "the model in"}} {
		m, origin, err := s.ChooseModel(c[0], c[1])
		if err != nil || !cmp.Equal(m, saved) || !strings.Contains(origin, c[2]) {
			t.Errorf("%q gave %+v, %q, %v", c, m, origin, err)
		}
	}
	if m, _, _ := s.ChooseModel("", "new"); m.Name != energy.DefaultModel {
		t.Errorf("a new aircraft got %s", m.Name)
	}
	_, _, err := s.ChooseModel("../nope", "hexa")
	testkit.Fails(t, err, "no such model", "hexa-2kg")
}

func TestADamagedModelIsANamedErrorNeverADefault(t *testing.T) {
	s := Store{t.TempDir()}
	testkit.OK(t, s.SaveModel("a", energy.Builtin(energy.DefaultModel)))
	whole, err := os.ReadFile(s.ModelPath("a"))
	testkit.OK(t, err)
	for content, cause := range map[string]string{
		"": "is empty", string(whole[:80]): "cut short", `{"version": 9}`: "up to version 1", `{"version": 1}`: "motion.top_speed_mps",
		strings.Replace(string(whole), "390.95", "-5", 1): "curve",
	} {
		testkit.OK(t, os.WriteFile(s.ModelPath("a"), []byte(content), 0o644))
		_, _, err := s.ChooseModel("", "a")
		testkit.Fails(t, err, "a.json", cause)
	}
}

// A reader that races the writer sees what a kill at that instant would leave.
func TestAModelIsWholeAtEveryInstantOfSaving(t *testing.T) {
	s, done := Store{t.TempDir()}, make(chan error)
	testkit.OK(t, s.SaveModel("a", energy.Builtin(energy.DefaultModel)))
	go func() {
		var err error
		for i := 0; i < 30 && err == nil; i++ {
			err = s.SaveModel("a", energy.Builtin(energy.BuiltinNames()[i%3]))
		}
		done <- err
	}()
	for {
		select {
		case err := <-done:
			testkit.OK(t, err)
			return
		default:
			if m, err := s.SavedModel("a"); m == nil {
				t.Errorf("not whole: %v", err)
			}
		}
	}
}
