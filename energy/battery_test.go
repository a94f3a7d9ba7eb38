package energy

import (
	"math"
	"testing"
)

func TestAFullPackIsNeverTakenForAnEmptyOne(t *testing.T) {
	for name, chemistry := range Chemistries() {
		for _, cells := range []int{2, 3, 4, 5, 6, 7, 8, 10, 12, 14} {
			if got := chemistry.Cells(float64(cells) * chemistry[10]); got != cells {
				t.Errorf("a full %dS %s is taken for %dS", cells, name, got)
			}
		}
	}
	for packV, want := range map[float64]int{14.8: 4, 22.2: 6, 46: 12, 5: 0} {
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
	if trueJ := charge * labelJ / 2; b.LeftJ() > trueJ || b.LeftJ() < 0.75*trueJ {
		t.Errorf("%.0f J left, and truly %.0f J", b.LeftJ(), trueJ)
	}
}
