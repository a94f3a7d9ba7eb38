package battery

import (
	"encoding/json"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"petrel/internal/testkit"
)

var circuitNames = []string{"lipo_new", "lipo_worn", "lipo_cold", "liion_warm"}

func TestWhateverThePackAndSensorsTheReserveIsMostlyThereAndNotMuchMore(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		c := newCircuit(rapid.SampledFrom(circuitNames).Draw(t, "circuit"))
		c.Share *= rapid.Float64Range(0.7, 1).Draw(t, "health")
		c.voltGain = rapid.Float64Range(0.98, 1.02).Draw(t, "voltage gain")
		c.ampGain = rapid.Float64Range(0.9, 1.1).Draw(t, "current gain")
		watts := hoverW * 1.0
		if c.Chemistry == "liion" {
			watts /= 2
		}
		s := c.supply(History{})
		if left := c.toReserve(NewGauge(s.Start, s.ReserveShare, false), func() Reading { return c.draw(watts) }); c.Chemistry == "lipo" &&
			(left < 0.1 || left > 0.4) || c.charge < 0.1 || c.charge > 0.45 {
			t.Fatalf("the reserve was reached with %.0f%% of the energy, and %.0f%% of the charge", 100*left, 100*c.charge)
		}
	})
}

func TestANewPackIsNeverCalledWeakNorReadAsHalfEmpty(t *testing.T) {
	for _, gain := range []float64{0.98, 1, 1.02} {
		c := newCircuit("lipo_new")
		c.voltGain = gain
		g := c.gauge(History{})
		for c.charge > 0.15 {
			c.hoverTo(g, c.charge-0.05)
			level := g.Level()
			if off := level.LeftJ/level.CapacityJ - c.leftShare(); math.Abs(off) > 0.1 || len(g.Doubts()) > 0 {
				t.Fatalf("gain %g, at %.0f%%: %+.0f points off; doubts %q", gain, 100*c.charge, 100*off, g.Doubts())
			}
		}
	}
}

func TestAColdPackReadsEmptyAtItsCutOff(t *testing.T) {
	c := newCircuit("lipo_cold")
	g := c.gauge(History{})
	for c.leftShare() > 0.1 {
		c.hoverTo(g, c.charge-0.01)
	}
	if level := g.Level(); level.LeftJ > 0.12*level.CapacityJ {
		t.Errorf("%+v", level)
	}
}

func TestAWeakPackIsNoticedEarlyAndNotForgotten(t *testing.T) {
	c := newCircuit("lipo_new")
	c.Share = 0.5
	g := c.gauge(History{})
	wholeJ := c.leftJ()
	for c.hoverTo(g, 0.6); c.charge > 0.1; c.hoverTo(g, c.charge-0.02) {
		if level := g.Level(); math.Abs(level.CapacityJ/wholeJ-1) > 0.12 || !slices.Contains(g.Doubts(), WeakPack) {
			t.Fatalf("at %.0f%%: %+v of %.0f J; doubts %q", 100*c.charge, level, wholeJ, g.Doubts())
		}
	}
}

func TestTheIntervalHoldsTheTruthAndTheGuardStaysOnItsLowSide(t *testing.T) {
	for _, name := range circuitNames[:3] {
		c := newCircuit(name)
		g := c.gauge(History{})
		c.hoverTo(g, 0.5)
		if trueJ := c.leftJ(); g.LeftJ(0.05) > trueJ || g.LeftJ(0.95) < trueJ || g.Level().LeftJ >= g.LeftJ(0.5) {
			t.Errorf("%s: %.0f J, against %.0f to %.0f J", name, trueJ, g.LeftJ(0.05), g.LeftJ(0.95))
		}
	}
}

func TestWithoutAVoltageTheCurrentIsStillCounted(t *testing.T) {
	pack := newCircuit("lipo_new")
	g := NewGauge(pack.supply(History{}).Start, 0.2, true)
	startJ := pack.leftJ()
	for range 300 {
		r := pack.hover()
		r.VoltageV, r.WeakestV = 0.4, 0.4
		if g.Add(r) {
			t.Fatal("a power without a voltage would be learned from")
		}
	}
	if g.CurrentDoubted() || g.Measured() {
		t.Errorf("the doubts are %q", g.Doubts())
	}
	usedJ := startJ - pack.leftJ()
	testkit.Near(t, "the energy counted", g.usedJ(), 1.04*usedJ, 0.06*usedJ)
}

func TestEachFaultIsNamedAndCountedHigh(t *testing.T) {
	for _, c := range []struct {
		want   Doubt
		fitted bool
		fault  func(*Reading)
	}{
		{LowCurrent, true, func(r *Reading) { r.CurrentA *= 0.68 }},
		{LowCurrent, false, func(r *Reading) { r.CurrentA *= 0.4 }},
		{HighCurrent, true, func(r *Reading) { r.CurrentA *= 4 }},
		{NoCurrent, true, func(r *Reading) { r.CurrentA = math.NaN() }},
		{NoVoltage, true, func(r *Reading) { r.VoltageV, r.WeakestV = 0.4, 0.4 }},
		{StuckVoltage, true, func(r *Reading) { r.VoltageV, r.WeakestV = 16, 16 }},
	} {
		pack := newCircuit("lipo_new")
		g := NewGauge(pack.supply(History{}).Start, 0.2, c.fitted)
		for step := range 400 {
			r := pack.hover()
			if step > 60 {
				c.fault(&r)
			}
			g.Add(r)
		}
		trueJ := pack.leftJ()
		tooLow := g.Level().LeftJ < 0.55*trueJ
		if c.want == NoVoltage {
			// Nothing then shows an unknown pack's size, and the manual says what is assumed.
			tooLow = math.Abs(g.Level().CapacityJ/g.start.LabelJ-2.0/3) > 0.02
		}
		if !slices.Contains(g.Doubts(), c.want) || g.Level().LeftJ > 1.01*trueJ || tooLow {
			t.Errorf("%s: %+v for %.0f J; doubts %q", c.want, g.Level(), trueJ, g.Doubts())
		}
	}
}

func TestABuiltInModelDoesNotDoubtALightAircraft(t *testing.T) {
	c := newCircuit("lipo_new")
	g := NewGauge(c.supply(History{}).Start, 0.2, false)
	for range 200 {
		r := c.hover()
		r.ExpectedW, r.LeastW = 3*r.ExpectedW, 3*r.LeastW
		g.Add(r)
	}
	if g.usedJ() > 1.01*c.usedJ || !g.Measured() {
		t.Errorf("counted %.0f of %.0f J; doubts %q", g.usedJ(), c.usedJ, g.Doubts())
	}
}

func TestAGapCountsAsFlightAndDoesNotHideAWeakPack(t *testing.T) {
	c := newCircuit("lipo_new")
	c.Share = 0.45
	g := c.gauge(History{})
	gap := c.hover()
	for range 120 {
		gap.Seconds += c.hover().Seconds
	}
	gap.CurrentA /= 10
	if g.Add(gap); g.usedJ() < c.usedJ {
		t.Errorf("counted %.0f of %.0f J", g.usedJ(), c.usedJ)
	}
	if left := c.toReserve(g, c.hover); left < 0.15 {
		t.Errorf("went on to %.0f%%", 100*left)
	}
}

func TestASensorThatIsDoubtedOnlyLaterDoesNotHideAWeakPack(t *testing.T) {
	c := newCircuit("lipo_worn")
	c.ampGain = 0.75
	left := c.toReserve(c.gauge(History{}), func() Reading {
		if c.charge < 0.9 {
			c.ampGain = 0
		}
		return c.hover()
	})
	if left < 0.15 {
		t.Errorf("went on to %.0f%%", 100*left)
	}
}

func TestUnderAHeavyLoadAHalvedCurrentStaysDoubtedAndTheSagIsNotAnEmptyPack(t *testing.T) {
	c := newCircuit("lipo_new")
	g := c.gauge(History{})
	c.hoverTo(g, 0.92)
	c.ampGain = 0.5
	c.hoverTo(g, 0.85)
	// The aircraft draws twice its hover, and the model expects a half more.
	for range 60 {
		r := c.draw(2 * hoverW)
		r.ExpectedW, r.Strained = 1.5*hoverW, true
		g.Add(r)
	}
	if share := g.Level().LeftJ / c.leftJ(); !g.CurrentDoubted() || share < 0.6 || share > 1 {
		t.Errorf("counts on %.0f%% of what is left; doubts %q", 100*share, g.Doubts())
	}
}

func smartly(c *circuit) Reading {
	r := c.hover()
	r.SmartCharge = math.Floor(100*c.charge) / 100
	return r
}

func TestASmartPacksOwnCountShowsThatItIsWorn(t *testing.T) {
	c := newCircuit("lipo_new")
	c.Share = 0.5
	c.toReserve(NewGauge(Start{LabelJ: c.labelJ(), SmartCharge: new(1.0)}, 0.2, true), func() Reading { return smartly(c) })
	testkit.Near(t, "charge", c.charge, 0.24, 0.04)
}

func TestASmartPackIsAsGoodAsItsWeakestCell(t *testing.T) {
	c := newCircuit("lipo_new")
	c.toReserve(c.gauge(History{}), func() Reading {
		r := c.hover()
		r.WeakestV -= 2 * (1 - c.charge)
		return r
	})
	if c.charge < 0.4 {
		t.Errorf("went on to %.0f%%", 100*c.charge)
	}
}

func TestNoReadingOfASecondMovesTheLevel(t *testing.T) {
	for name, glitch := range map[string]func(*Reading){
		"an empty smart pack": func(r *Reading) { r.SmartCharge = 0 },
		"a dip":               func(r *Reading) { r.VoltageV, r.WeakestV = 11, 11 },
		"a spike":             func(r *Reading) { r.CurrentA *= 20 },
		"no current":          func(r *Reading) { r.CurrentA = 0 },
		"no numbers":          func(r *Reading) { r.VoltageV, r.WeakestV, r.CurrentA = math.NaN(), math.Inf(1), math.NaN() },
		"no weakest cell":     func(r *Reading) { r.WeakestV = math.NaN() },
	} {
		c := newCircuit("lipo_new")
		g := c.gauge(History{})
		for c.charge > 0.7 {
			g.Add(smartly(c))
		}
		before := g.Level()
		for i := range 12 {
			r := smartly(c)
			if i < 2 {
				glitch(&r)
			}
			if g.Add(r); !(math.Abs(g.Level().LeftJ-before.LeftJ) < 0.04*before.CapacityJ) {
				t.Fatalf("%s: from %+v to %+v", name, before, g.Level())
			}
		}
	}
}

func TestAVoltageThatStaysNearTheCutOffIsAnEmptyPackWhateverWasEstimated(t *testing.T) {
	c := newCircuit("lipo_new")
	g := c.gauge(History{})
	c.hoverTo(g, 0.5)
	for i := range 11 {
		r := c.hover()
		r.WeakestV = testCells * (3.345 - 0.001*float64(i))
		g.Add(r)
	}
	if g.Level().LeftJ > 0 || !slices.Contains(g.Doubts(), Exhausted) {
		t.Errorf("%+v; doubts %q", g.Level(), g.Doubts())
	}
	// It is then learned as holding no more.
	if d, _ := g.Discharge(); d.CapacityJ > 1.1*c.usedJ {
		t.Errorf("%+v, after %.0f J", d, c.usedJ)
	}
}

func TestARestartCarriesOnFromTheSameEstimate(t *testing.T) {
	c := newCircuit("lipo_cold")
	g := c.gauge(History{})
	c.hoverTo(g, 0.6)
	saved, err := json.Marshal(g.Memory())
	testkit.OK(t, err)
	var memory Memory
	testkit.OK(t, json.Unmarshal(saved, &memory))
	testkit.Near(t, "left", memory.Resume(0, hoverW, true).Level().LeftJ, g.Level().LeftJ, 0.005*c.labelJ())
	if later := memory.Resume(30, hoverW, true).Level(); later.LeftJ > g.Level().LeftJ-30*hoverW {
		t.Errorf("%+v, and 30 s later %+v", g.Level(), later)
	}
}

func TestThePilotSeesTheChargeGlideOrIsToldWhy(t *testing.T) {
	c := newCircuit("lipo_cold")
	g := c.gauge(History{})
	d := NewDisplay(c.supply(History{}).Level())
	for c.charge > 0.005 {
		before, r := d, c.hover()
		g.Add(r)
		d.Follow(g, r.Seconds)
		if moved := math.Abs(d.LeftJ-before.LeftJ) + math.Abs(d.CapacityJ-before.CapacityJ); moved > 0.01*d.CapacityJ && d.Why == "" {
			t.Fatalf("from %+v to %+v", before, d)
		}
	}
	testkit.Near(t, "capacity", d.CapacityJ, g.Level().CapacityJ, 0.02*d.CapacityJ)

	c = newCircuit("lipo_new")
	g, d = c.gauge(History{}), NewDisplay(c.supply(History{}).Level())
	for range 12 {
		r := c.hover()
		r.WeakestV = testCells * 3.3
		g.Add(r)
		d.Follow(g, r.Seconds)
	}
	if d.LeftJ > 0 || d.Why == "" {
		t.Errorf("%+v", d)
	}
}

func BenchmarkASecondOfFlight(b *testing.B) {
	c := newCircuit("lipo_new")
	g := c.gauge(History{})
	for b.Loop() {
		if c.charge < 0.2 {
			c.charge = 1
			g = c.gauge(History{})
		}
		g.Add(c.hover())
		g.Add(c.hover())
	}
}

func TestARacingPackIsNotTakenForOneThatCannotLiftItsAircraft(t *testing.T) {
	c := newCircuit("lipo_new")
	c.R0, c.Pairs[0][0], c.Pairs[1][0] = c.R0/4, c.Pairs[0][0]/4, c.Pairs[1][0]/4
	g := NewGauge(c.supply(History{}).Start, 0.2, false)
	for i := range 20 {
		r := c.draw(5 * hoverW)
		if i < 6 {
			r.Stage = NearGround
		}
		if g.Add(r); g.Level().CapacityJ < 0.6*c.labelJ() {
			t.Fatalf("%+v", g.Level())
		}
	}
}

func TestASensorThatReadLowAllAlongDoesNotCondemnThePackWhenItDies(t *testing.T) {
	c := newCircuit("lipo_new")
	c.ampGain = 0.78
	g := c.gauge(History{})
	c.hoverTo(g, 0.8)
	c.ampGain = 0
	c.hoverTo(g, 0.55)
	if share := g.Level().LeftJ / c.leftJ(); share < 0.7 || share > 1.05 {
		t.Errorf("counts on %.0f%% of what is left", 100*share)
	}
}
