package energy

import (
	"math"
	"testing"
)

func TestTheVaneFollowsAWindThatTurnsRound(t *testing.T) {
	var v Vane
	fly := func(seconds int, eastMps float64, wind Wind) {
		east, north := dragShape(eastMps-wind.EastMps, -wind.NorthMps)
		for range seconds {
			v.Add(Lean{Movement: Movement{EastMps: eastMps}, TiltEastMps2: 0.08 * east, TiltNorthMps2: 0.08 * north})
		}
	}
	before, after := Wind{EastMps: -4, NorthMps: 1}, Wind{EastMps: 5, NorthMps: -2}
	fly(20, 0, before)
	if _, known := v.Wind(); known {
		t.Error("one speed cannot tell drag from wind")
	}
	fly(30, 12, before)
	fly(100, 12, after)
	if got, _ := v.Wind(); math.Hypot(got.EastMps-after.EastMps, got.NorthMps-after.NorthMps) > 0.5 {
		t.Errorf("%v, want %v", got, after)
	}
}
