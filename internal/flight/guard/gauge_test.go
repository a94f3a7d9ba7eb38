package guard

import (
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"petrel/energy"
	"petrel/internal/testkit"
	"petrel/internal/units"
)

const labelJ, hoverW = 360e3, 400

// cell is a pack of four that drains along a curve.
type cell struct {
	curve                    energy.Chemistry
	capacityAs, charge, ohms float64
	usedJ                    float64
}

func newPack(chemistry string, health, offsetV float64) *cell {
	c := &cell{curve: energy.Chemistries()[chemistry], charge: 1, ohms: 0.02}
	c.capacityAs = health * labelJ / (4 * c.curve.NominalV())
	for i := 1; i < 10; i++ {
		c.curve[i] += offsetV
	}
	return c
}

func (c *cell) restV() float64 {
	tenth, share := math.Modf(min(max(c.charge, 0)*10, 9.9999))
	return 4 * (c.curve[int(tenth)]*(1-share) + c.curve[int(tenth)+1]*share)
}

// hover draws for half a second, and reads it through a sensor of some gain.
func (c *cell) hover(gain float64) Reading { return c.draw(hoverW, gain) }

// draw is hover at a power that the model does not expect.
func (c *cell) draw(watts, gain float64) Reading {
	const seconds = 0.5
	volts := (c.restV() + math.Sqrt(c.restV()*c.restV()-4*c.ohms*watts)) / 2
	amps := watts / volts
	c.charge -= seconds * amps / c.capacityAs
	c.usedJ += seconds * watts
	return Reading{Seconds: seconds, VoltageV: volts, WeakestV: volts, CurrentA: gain * amps, SmartCharge: math.NaN(), ExpectedW: hoverW, LeastW: 0.9 * hoverW, Aloft: true}
}

func gaugeOf(c *cell, chemistry string, pack Pack, fitted bool) *Gauge {
	s := Assess(Label{CapacityWh: labelJ / units.JoulesPerWattHour, Cells: 4, Chemistry: chemistry, ReservePct: 20}, Rest{VoltageV: c.restV(), Charge: 1}, pack, &energy.Model{})
	return NewGauge(s.Battery, s.ReserveShare, fitted)
}

// hoverToReserve gives the true charge when the gauge says that only the reserve is left.
func hoverToReserve(c *cell, g *Gauge, read func(*cell) Reading) float64 {
	for level := g.Level(); level.LeftJ > level.ReserveJ && c.charge > 0; level = g.Level() {
		g.Add(read(c))
	}
	return c.charge
}

func TestG1WhateverThePackAndSensorTheReserveIsMostlyThereAndNotMuchMore(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		chemistry := rapid.SampledFrom([]string{"lipo", "lihv", "liion"}).Draw(t, "chemistry")
		c := newPack(chemistry, rapid.Float64Range(0.4, 1).Draw(t, "health"), rapid.Float64Range(-0.01, 0.01).Draw(t, "offset"))
		gain := rapid.Float64Range(0, 1).Draw(t, "gain")
		g := gaugeOf(c, chemistry, Pack{}, rapid.Bool().Draw(t, "fitted"))
		if charge := hoverToReserve(c, g, func(c *cell) Reading { return c.hover(gain) }); charge < 0.09 || charge > 0.32 {
			t.Fatalf("the reserve was reached with %.0f%%", 100*charge)
		}
	})
}

func TestASoundPackIsUsedToItsReserveThoughItsCurveIsALittleOff(t *testing.T) {
	for _, offsetV := range []float64{-0.015, 0, 0.03} {
		c := newPack("lipo", 1, offsetV)
		g := gaugeOf(c, "lipo", Pack{}, true)
		if charge := hoverToReserve(c, g, func(c *cell) Reading { return c.hover(1) }); math.Abs(charge-0.22) > 0.03 || len(g.Doubts()) > 0 {
			t.Errorf("%+.3f V: %.0f%% left; doubts %q", offsetV, 100*charge, g.Doubts())
		}
	}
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
		pack := newPack("lipo", 1, 0)
		g := gaugeOf(pack, "lipo", Pack{}, c.fitted)
		for step := range 500 {
			r := pack.hover(1)
			if step > 60 {
				c.fault(&r)
			}
			g.Add(r)
		}
		if trueJ := labelJ - pack.usedJ; !slices.Contains(g.Doubts(), c.want) || g.Level().LeftJ > 1.01*trueJ || g.Level().LeftJ < 0.75*trueJ {
			t.Errorf("%s: %+v for %.0f J; doubts %q", c.want, g.Level(), trueJ, g.Doubts())
		}
	}
}

func TestABuiltInModelDoesNotDoubtALightAircraft(t *testing.T) {
	pack := newPack("lipo", 1, 0)
	g := gaugeOf(pack, "lipo", Pack{}, false)
	for range 200 {
		r := pack.hover(1)
		r.ExpectedW, r.LeastW = 3*r.ExpectedW, 3*r.LeastW
		g.Add(r)
	}
	if g.Battery.UsedJ > 1.01*pack.usedJ || !g.Measured() {
		t.Errorf("counted %.0f of %.0f J; doubts %q", g.Battery.UsedJ, pack.usedJ, g.Doubts())
	}
}

func TestAGapCountsAsFlight(t *testing.T) {
	pack := newPack("lipo", 1, 0)
	g := gaugeOf(pack, "lipo", Pack{}, true)
	r := pack.hover(0.1)
	r.Seconds = 30
	if g.Add(r); g.Battery.UsedJ < 30*hoverW {
		t.Errorf("counted %.0f J", g.Battery.UsedJ)
	}
}

func TestASmartPacksOwnCountShowsThatItIsWorn(t *testing.T) {
	pack := newPack("lipo", 0.5, 0)
	charge := hoverToReserve(pack, gaugeOf(pack, "none", Pack{}, true), func(c *cell) Reading {
		r := c.hover(1)
		r.SmartCharge = math.Floor(100*c.charge) / 100
		return r
	})
	if math.Abs(charge-0.2) > 0.02 {
		t.Errorf("%.0f%% left", 100*charge)
	}
}

// flyAndLearn hovers a pack down to a third.
func flyAndLearn(t *testing.T, c *cell, pack Pack) Pack {
	g := gaugeOf(c, "lipo", pack, true)
	for c.charge > 0.3 {
		g.Add(c.hover(1))
	}
	pack, learnt := g.Learn(pack, c.restV())
	if !learnt {
		t.Fatal("nothing was learnt")
	}
	return pack
}

func TestAPackLearnsItsCapacityResistanceAndCurve(t *testing.T) {
	pack := Pack{Name: "red"}
	for range 4 {
		c := newPack("lipo", 0.9, 0)
		c.curve[7] -= 0.04
		pack = flyAndLearn(t, c, pack)
	}
	if math.Abs(pack.CapacityJ()/(0.9*labelJ)-1) > 0.03 || math.Abs(pack.Ohms()/0.02-1) > 0.1 || math.Abs(pack.Curve[7]-3.91) > 0.015 || pack.Fading(labelJ) != "" {
		t.Errorf("%+v", pack)
	}
	for want, wear := range map[string]func(*cell){"holds": func(c *cell) { c.capacityAs *= 0.8 }, "resistance": func(c *cell) { c.ohms *= 2 }} {
		worn := pack
		for range recentFlights {
			c := newPack("lipo", 0.9, 0)
			wear(c)
			worn = flyAndLearn(t, c, worn)
		}
		if !strings.Contains(worn.Fading(labelJ), want) {
			t.Errorf("%q: %+v", worn.Fading(labelJ), worn)
		}
	}
}

func TestAShortFlightOrADeadSensorTeachesAPackNothing(t *testing.T) {
	for gain, until := range map[float64]float64{1: 0.8, 0: 0.3} {
		c := newPack("lipo", 1, 0)
		g := gaugeOf(c, "lipo", Pack{}, true)
		for c.charge > until {
			g.Add(c.hover(gain))
		}
		if pack, learnt := g.Learn(Pack{}, c.restV()); learnt {
			t.Errorf("%+v", pack)
		}
	}
}

func TestTheWorstOfAWeakPackIsKnownLongBeforeItsReserve(t *testing.T) {
	c := newPack("liion", 0.5, 0)
	g := gaugeOf(c, "liion", Pack{}, true)
	for c.charge > 0.6 {
		g.Add(c.hover(1))
	}
	if level := g.Level(); level.CapacityJ > 0.53*labelJ || level.LeftJ > 0.6*0.5*labelJ || level.LeftJ < 0.45*0.5*labelJ {
		t.Errorf("%+v", level)
	}
}

func TestASmartPackIsAsGoodAsItsWeakestCell(t *testing.T) {
	c := newPack("lipo", 1, 0)
	charge := hoverToReserve(c, gaugeOf(c, "lipo", Pack{}, true), func(c *cell) Reading {
		r := c.hover(1)
		r.WeakestV -= 2 * (1 - c.charge)
		return r
	})
	if charge < 0.4 {
		t.Errorf("went on to %.0f%%", 100*charge)
	}
}

func TestASensorThatIsDoubtedOnlyLaterDoesNotHideAWeakPack(t *testing.T) {
	c := newPack("lipo", 0.6, 0)
	c.ohms = 0.05
	charge := hoverToReserve(c, gaugeOf(c, "lipo", Pack{}, true), func(c *cell) Reading {
		r := c.hover(0.75)
		if c.charge < 0.9 {
			r.CurrentA = 0
		}
		return r
	})
	if charge < 0.15 {
		t.Errorf("went on to %.0f%%", 100*charge)
	}
}

func TestUnderAHeavyLoadAHalvedCurrentStaysDoubtedAndTheSagIsNotAnEmptyPack(t *testing.T) {
	c := newPack("lipo", 1, 0)
	g := gaugeOf(c, "lipo", Pack{}, true)
	for step := range 160 {
		g.Add(c.hover(1 - 0.5*float64(min(1, step/80))))
	}
	before := g.Level()
	// The aircraft draws two and a half times its hover, and the model expects twice.
	for range 60 {
		r := c.hover(0.5 * 2.5)
		r.VoltageV -= 1.5 * r.CurrentA / 1.25 * c.ohms
		r.WeakestV, r.ExpectedW, r.Strained = r.VoltageV, 2*hoverW, true
		g.Add(r)
	}
	if spentJ := before.LeftJ - g.Level().LeftJ; !g.CurrentDoubted() || spentJ < 30*2.3*hoverW || spentJ > 30*3.5*hoverW {
		t.Errorf("counted %.0f W; doubts %q", spentJ/30, g.Doubts())
	}
}

func TestAPackIsNeverTakenToHoldMoreThanItsLabel(t *testing.T) {
	pack := Pack{Cells: 4, Flights: []Discharge{{CapacityJ: 2 * labelJ, Depth: 0.5}}}
	if g := gaugeOf(newPack("lipo", 1, 0), "lipo", pack, true); g.Battery.CapacityJ != labelJ {
		t.Errorf("%.0f J", g.Battery.CapacityJ)
	}
}

func TestAGapBeforeTheSagIsKnownDoesNotHideAWeakPack(t *testing.T) {
	c := newPack("lipo", 0.45, 0)
	g := gaugeOf(c, "lipo", Pack{}, true)
	gap := c.hover(1)
	for range 120 {
		gap.Seconds += c.hover(1).Seconds
	}
	g.Add(gap)
	if charge := hoverToReserve(c, g, func(c *cell) Reading { return c.hover(1) }); charge < 0.18 {
		t.Errorf("went on to %.0f%%", 100*charge)
	}
}
