package control

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"petrel/internal/testkit"
)

var allEvents = []event{cleared, withdrawn, armed, handedOver, takenOver, turnedBack, landedOut, disarmed}

func TestEveryEventInEveryPhase(t *testing.T) {
	const i, r, f, p, h, o, l = Idle, Ready, Flying, PilotInControl, Returning, LandingOut, Landed
	table := [][]Phase{
		// cleared, withdrawn, armed, handed over, taken over, turned back, out of reach, disarmed
		Idle:           {r, i, p, i, i, i, i, i},
		Ready:          {r, i, p, r, r, r, r, r},
		Flying:         {f, f, f, f, p, h, o, l},
		PilotInControl: {p, p, p, f, p, p, p, l},
		Returning:      {h, h, h, h, p, h, o, l},
		LandingOut:     {o, o, o, o, p, o, o, l},
		Landed:         {l, l, p, l, l, l, l, l},
	}
	if len(table) != len(phaseNames) {
		t.Fatal("a phase has no row")
	}
	for from, row := range table {
		for column, want := range row {
			if got := Phase(from).after(allEvents[column]); got != want {
				t.Errorf("%v, %s: %v, want %v", Phase(from), allEvents[column], got, want)
			}
		}
	}
}

func TestTheManualDrawsEveryTransition(t *testing.T) {
	page, err := os.ReadFile(filepath.Join(testkit.Root(), "docs", "safety.md"))
	testkit.OK(t, err)
	node := func(p Phase) string { return strings.ReplaceAll(p.String(), " ", "_") }
	arrows := 0
	for from, events := range transitions {
		for e, to := range events {
			arrows++
			if arrow := fmt.Sprintf("%s --> %s: %s\n", node(from), node(to), e); !strings.Contains(string(page), arrow) {
				t.Errorf("the diagram lacks %q", arrow)
			}
		}
	}
	if drawn := strings.Count(string(page), " --> "); drawn != arrows {
		t.Errorf("the diagram has %d arrows for %d transitions", drawn, arrows)
	}
}
