package store

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"petrel/internal/testkit"
)

func TestOnlyTheOldestFlightsLogsArePruned(t *testing.T) {
	const fileBytes = 100
	oldest := []string{"flights/99998-a/flight.tlog", "flights/99998-a/flight-2.tlog"}
	older := "flights/99999-a/flight.tlog"
	others := []string{
		"flights/100000-a/flight.tlog", "flights/99998-a/result.json", "flights/99998-a/assignment.json", "flights/99998-a/mine.tlog",
		"flights/99998-a/data/pump/flight.tlog", "data/pump/flight.tlog", "flights/keep/flight.tlog",
	}
	all := slices.Concat(oldest, []string{older}, others)
	for _, c := range []struct {
		mostBytes int64
		flights   int
		gone      []string
	}{
		{4 * fileBytes, 0, nil},
		{4*fileBytes - 1, 1, oldest},
		{1, 2, append(oldest, older)},
	} {
		s := Store{t.TempDir()}
		for _, name := range all {
			dir, err := s.Folder(filepath.Dir(name))
			testkit.OK(t, err)
			testkit.OK(t, os.WriteFile(filepath.Join(dir, filepath.Base(name)), make([]byte, fileBytes), 0o644))
		}
		flights, err := s.PruneLogs(c.mostBytes)
		gone := slices.DeleteFunc(slices.Clone(all), func(name string) bool {
			_, err := os.Stat(filepath.Join(s.Dir, name))
			return err == nil
		})
		if err != nil || flights != c.flights || !slices.Equal(gone, c.gone) {
			t.Errorf("to %d bytes: %d flights, %v gone, %v", c.mostBytes, flights, gone, err)
		}
	}
}
