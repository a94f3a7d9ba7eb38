package store

import (
	"strings"
	"testing"
)

func TestANameHasUpTo64Letters(t *testing.T) {
	longest := strings.Repeat("é", 64)
	for name, want := range map[string]bool{longest: true, longest + "a": false, "a.b-1": true, "": false, ".a": false, "a/b": false} {
		if err := CheckAircraft(name); (err == nil) != want {
			t.Error(name, err)
		}
	}
}
