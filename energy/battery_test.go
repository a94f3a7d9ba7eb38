package energy

import (
	"math"
	"testing"
)

func TestCellsAreGuessedOnTheEmptySide(t *testing.T) {
	for packV, want := range map[float64]int{12.6: 3, 16.8: 4, 14.8: 4, 25.2: 6, 22.2: 6, 5: 0} {
		if got := Chemistries()["lipo"].Cells(packV); got != want {
			t.Errorf("%g V gives %d cells, want %d", packV, got, want)
		}
	}
}

func TestAPackWithHalfItsLabelIsFoundOutByItsVoltage(t *testing.T) {
	const labelJ, watts, amps, ohms = 360e3, 300, 20, 0.02
	lipo := Chemistries()["lipo"]
	b := Battery{Chemistry: lipo, Cells: 4, CapacityJ: labelJ, StartJ: labelJ, RestV: 16.8}
	charge := 1.0
	for ; charge > 0.4; charge -= watts / (labelJ / 2) {
		tenth, share := math.Modf(min(charge*10, 9.999))
		cellV := lipo[int(tenth)]*(1-share) + lipo[int(tenth)+1]*share
		b.Draw(1, watts, 4*cellV-amps*ohms, amps)
	}
	if trueJ := charge * labelJ / 2; b.LeftJ() < trueJ || b.LeftJ() > 1.35*trueJ {
		t.Errorf("%.0f J left, and truly %.0f J", b.LeftJ(), trueJ)
	}
}
