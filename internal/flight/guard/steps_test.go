package guard

import (
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"petrel/internal/testkit"
)

// unwatched is a gauge that has missed the first part of a flight, before it could measure the sag.
func unwatched(c *cell, chemistry string, seconds float64) *Gauge {
	g := gaugeOf(c, chemistry, Pack{}, true)
	gap := c.hover(1)
	for gap.Seconds < seconds {
		gap.Seconds += c.hover(1).Seconds
	}
	g.Add(gap)
	return g
}

// manoeuvring varies the power by a fifth, and reads it with noise.
func manoeuvring(seed uint64, noiseA, noiseV float64) func(*cell) Reading {
	rng := rand.New(rand.NewPCG(seed, 1))
	return func(c *cell) Reading {
		r := c.draw(hoverW*(1+0.2*math.Sin(c.usedJ/hoverW/2)), 1)
		r.CurrentA += noiseA * rng.NormFloat64()
		r.VoltageV += noiseV * rng.NormFloat64()
		r.WeakestV = r.VoltageV
		return r
	}
}

func TestAGapBeforeTheSagIsKnownDoesNotCondemnASoundPack(t *testing.T) {
	for _, chemistry := range []string{"lipo", "lihv", "liion"} {
		c := newPack(chemistry, 1, 0)
		c.ohms = 0.04
		g := unwatched(c, chemistry, 100)
		if charge := hoverToReserve(c, g, manoeuvring(1, 0.2, 0.005)); charge > 0.32 {
			t.Errorf("%s: the reserve was reached with %.0f%%, at %.3f ohms", chemistry, 100*charge, g.Battery.Ohms)
		}
	}
}

func TestStepsOfTheLoadNeverHideAWeakPack(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		chemistry := rapid.SampledFrom([]string{"lipo", "lihv", "liion"}).Draw(t, "chemistry")
		c := newPack(chemistry, rapid.Float64Range(0.4, 1).Draw(t, "health"), 0)
		g := unwatched(c, chemistry, rapid.Float64Range(20, 100).Draw(t, "gap"))
		read := manoeuvring(rapid.Uint64().Draw(t, "seed"), rapid.Float64Range(0, 2).Draw(t, "noiseA"), rapid.Float64Range(0, 0.03).Draw(t, "noiseV"))
		if charge := hoverToReserve(c, g, read); charge < 0.12 {
			t.Fatalf("went on to %.0f%%, at %.3f ohms", 100*charge, g.Battery.Ohms)
		}
	})
}

func TestASteadyLoadShowsNoResistance(t *testing.T) {
	var steps loadSteps
	for second := range 100 {
		steps.add(1, 16-0.0001*float64(second*second), hoverW)
	}
	if ohms := steps.leastOhms(); ohms != 0 {
		t.Errorf("%g ohms", ohms)
	}
}
