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

// flyVane holds an eastward velocity on an aircraft whose drag is all of its body, as the vane does not assume.
func flyVane(v *Vane, seconds int, movement Movement, wind Wind) {
	const dragPerM = 0.015
	east, north := movement.EastMps-wind.EastMps, -wind.NorthMps
	drag := dragPerM * math.Hypot(east, north)
	for range seconds {
		v.Add(Lean{Movement: movement, TiltEastMps2: drag * east, TiltNorthMps2: drag * north})
	}
}

func TestADragFittedAcrossAChangeOfWindIsGivenUp(t *testing.T) {
	for _, wind := range []Wind{{EastMps: 5, NorthMps: 2}, {EastMps: 8}, {EastMps: 6, NorthMps: -3}} {
		var v Vane
		flyVane(&v, 10, Movement{}, Wind{})
		flyVane(&v, 7, Movement{EastMps: 10}, Wind{})
		flyVane(&v, 60, Movement{EastMps: 10}, wind)
		flyVane(&v, 6, Movement{}, wind)
		flyVane(&v, 5, Movement{EastMps: -10}, wind)
		if got, _ := v.Wind(); math.Hypot(got.EastMps-wind.EastMps, got.NorthMps-wind.NorthMps) > 1.5 {
			t.Errorf("%v, want %v", got, wind)
		}
	}
}

func TestTheAirspeedHeldGivesTheTrueHeadwayWhateverTheDrag(t *testing.T) {
	for _, perS := range []float64{0.025, 0.04, 0.08} {
		var v Vane
		v.Recall(Drag{PerS: perS})
		flyVane(&v, 20, Movement{EastMps: -7}, Wind{EastMps: 8})
		wind, _ := v.Wind()
		if headwayMps := v.HeldMps() - wind.EastMps; math.Abs(headwayMps-7) > 0.3 {
			t.Errorf("a drag of %g gives %.1f m/s", perS, headwayMps)
		}
	}
}

func TestNeitherAGustNorADiveIsAnAirspeedHeld(t *testing.T) {
	var v Vane
	v.Recall(Drag{PerS: 0.04})
	if _, known := v.Wind(); known {
		t.Error("a drag alone tells no wind")
	}
	flyVane(&v, 5, Movement{EastMps: 8}, Wind{})
	heldMps := v.HeldMps()
	flyVane(&v, 1, Movement{EastMps: 8}, Wind{EastMps: -9})
	flyVane(&v, 5, Movement{EastMps: 18, UpMps: -2}, Wind{})
	if v.HeldMps() != heldMps {
		t.Errorf("%.1f m/s, and before %.1f m/s", v.HeldMps(), heldMps)
	}
}

func TestADragThatNoMulticopterHasIsNotBelieved(t *testing.T) {
	var v Vane
	flyVane(&v, 10, Movement{}, Wind{EastMps: -3})
	// The wind turns just as the aircraft sets off, so its lean hardly changes.
	flyVane(&v, 15, Movement{EastMps: 10}, Wind{EastMps: 6})
	if wind, known := v.Wind(); known {
		t.Errorf("it takes the wind for %v, with %+v", wind, v.Drag())
	}
}
