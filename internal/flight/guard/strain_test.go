package guard

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// intoWind flies without a current sensor: half a minute in calm air, and then at the lean that the time gives.
// The power grows with the lean, which the model does not know.
func intoWind(leanDeg func(timeS float64) float64) func(*cell) Reading {
	timeS := -30.0
	return func(c *cell) Reading {
		timeS += 0.5
		if timeS < 0 {
			return c.hover(0)
		}
		lean := leanDeg(timeS)
		r := c.draw(hoverW*(1+lean*lean/1000), 0)
		r.Strained = true
		r.Steady = &Effort{LeanDeg: lean}
		return r
	}
}

func headwinds() map[string]func(float64) float64 {
	rng := rand.New(rand.NewPCG(1, 1))
	return map[string]func(float64) float64{
		"steady":  func(float64) float64 { return 20 },
		"gusty":   func(timeS float64) float64 { return 20 + 3*math.Sin(timeS) + rng.NormFloat64() },
		"rising":  func(timeS float64) float64 { return min(18+timeS/40, 25) },
		"falling": func(timeS float64) float64 { return max(24-timeS/40, 17) },
		"stepped": func(timeS float64) float64 { return 18 + 6*math.Mod(math.Floor(timeS/60), 2) },
	}
}

func TestAWornPackShowsThroughAHeadwindWithoutACurrent(t *testing.T) {
	for name, wind := range headwinds() {
		for _, chemistry := range []string{"lipo", "lihv", "liion"} {
			c := newPack(chemistry, 0.5, 0)
			c.ohms = 0.04
			if charge := hoverToReserve(c, gaugeOf(c, chemistry, Pack{}, true), intoWind(wind)); charge < 0.09 {
				t.Errorf("%s, %s: went on to %.0f%%", name, chemistry, 100*charge)
			}
		}
	}
}

func TestASoundPackIsNotCalledWeakInAHeadwindWithoutACurrent(t *testing.T) {
	for name, wind := range headwinds() {
		for _, chemistry := range []string{"lipo", "lihv", "liion"} {
			c := newPack(chemistry, 1, 0)
			c.ohms = 0.04
			g := gaugeOf(c, chemistry, Pack{}, true)
			if charge := hoverToReserve(c, g, intoWind(wind)); charge < 0.15 || charge > 0.36 || slices.Contains(g.Doubts(), WeakPack) {
				t.Errorf("%s, %s: %.0f%% left; doubts %q", name, chemistry, 100*charge, g.Doubts())
			}
		}
	}
}
