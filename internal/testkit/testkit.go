// Package testkit holds what the tests of several packages share.
package testkit

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// Reference gives the path of a file in the reference data, and skips the test if that is absent.
// The data is not in the repository, as much of it belongs to others.
func Reference(tb testing.TB, name string) string {
	tb.Helper()
	dir := os.Getenv("PETREL_REFERENCE_DATA")
	if dir == "" {
		dir = filepath.Join(Root(), "..", "shared", "data")
	}
	path := filepath.Join(dir, name)
	if _, err := os.Stat(path); err != nil {
		tb.Skipf("needs the reference file %s; set PETREL_REFERENCE_DATA to the folder that holds it", name)
	}
	return path
}

// Root is the top of the repository.
func Root() string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(file), "..", "..")
}

// File writes a file in a new temporary folder.
func File(tb testing.TB, name, content string) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), name)
	OK(tb, os.WriteFile(path, []byte(content), 0o644))
	return path
}

// OK ends the test on an error.
func OK(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// Fails wants an error whose message holds every part.
func Fails(tb testing.TB, err error, parts ...string) {
	tb.Helper()
	if err == nil {
		tb.Fatalf("no error; want one with %q", parts)
	}
	for _, part := range parts {
		if !strings.Contains(err.Error(), part) {
			tb.Errorf("error %q lacks %q", err, part)
		}
	}
}

// Near wants a value within a tolerance of another.
func Near(tb testing.TB, what string, got, want, tolerance float64) {
	tb.Helper()
	if !(got >= want-tolerance && got <= want+tolerance) {
		tb.Errorf("%s is %.6g; want %.6g ± %.3g", what, got, want, tolerance)
	}
}

// Long skips a test that flies for long or needs a browser, unless PETREL_LONG is set.
func Long(tb testing.TB) {
	tb.Helper()
	if os.Getenv("PETREL_LONG") == "" {
		tb.Skip("takes long; set PETREL_LONG=1 to run it")
	}
}
