package groundnode

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"petrel/internal/testkit"
)

// leavePart makes a pass too short for a file, and gives the path of what it kept.
func leavePart(t *testing.T, dir string, file File, age time.Duration) string {
	a := newAir(dir, nil, &Memory{[]File{file}})
	a.run(1)
	path := a.serving.file.partialPath()
	a.serve(nil)
	testkit.OK(t, os.Chtimes(path, time.Time{}, time.Now().Add(-age)))
	return path
}

func wantKept(t *testing.T, path string, want bool) {
	t.Helper()
	if _, err := os.Stat(path); (err == nil) != want {
		t.Errorf("%s should be kept: %v; looking for it gives %v", path, want, err)
	}
}

func TestANodeKeepsOnlyItsNewestParts(t *testing.T) {
	dir := t.TempDir()
	var parts []string
	for i := range 10 {
		parts = append(parts, leavePart(t, dir, SampleFile(fmt.Sprint(i), 100_000), time.Duration(10-i)*time.Hour))
	}
	for i, path := range parts {
		wantKept(t, path, i >= len(parts)-maxPartsANode)
	}
}

func TestPartsGoWhenTheirNodeHasNothingWaiting(t *testing.T) {
	for _, key := range []Key{nil, sharedKey} {
		dir := t.TempDir()
		part := leavePart(t, dir, SampleFile("withdrawn", 100_000), 0)
		newAir(dir, key, &Memory{[]File{memoryFile("a", "data")}}).run(3)
		wantKept(t, part, false)
		wantFile(t, filepath.Join(dir, "weir", "a"), "data")
	}
}

func TestOldPartsGoAndCollectedFilesNever(t *testing.T) {
	dir := t.TempDir()
	old := leavePart(t, dir, SampleFile("old", 100_000), partLife+time.Hour)
	recent := leavePart(t, dir, SampleFile("recent", 100_000), partLife-time.Hour)
	others := []string{filepath.Join(dir, "weir", filepath.Base(old)), filepath.Join(dir, "weir", partialDir, "notes.txt")}
	for _, path := range others {
		testkit.OK(t, os.WriteFile(path, nil, 0o644))
		testkit.OK(t, os.Chtimes(path, time.Time{}, time.Now().Add(-2*partLife)))
	}
	ended, end := context.WithCancel(t.Context())
	end()
	newAir(dir, nil, &Memory{}).Run(ended)
	wantKept(t, old, false)
	for _, path := range append(others, recent) {
		wantKept(t, path, true)
	}
}
