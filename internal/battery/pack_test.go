package battery

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"petrel/internal/testkit"
)

// flown adds so many flights down to 30%, each on a pack that make gives.
func flown(history History, flights int, make func() *circuit) History {
	for i := range flights {
		c := make()
		g := c.gauge(history)
		c.hoverTo(g, 0.3+0.001*float64(len(history.Usual.Flights)+i))
		history = c.land(g, history)
	}
	return history
}

func wornBy(share, ohms float64) func() *circuit {
	return func() *circuit {
		c := newCircuit("lipo_new")
		c.Share *= share
		c.R0 *= ohms
		c.Pairs[0][0] *= ohms
		return c
	}
}

func TestANamedPackLearnsItsCapacityAndResistanceAndWarnsAsTheyFade(t *testing.T) {
	c := wornBy(0.9, 1)()
	history := flown(History{Pack: Pack{Name: "red"}}, 4, wornBy(0.9, 1))
	pack := history.Pack
	trueOhms := testCells * (c.R0 + c.Pairs[0][0]) / labelAh
	if math.Abs(pack.CapacityJ()/(c.Share*c.labelJ())-1) > 0.07 || math.Abs(pack.Ohms()/trueOhms-1) > 0.2 || pack.Fading(c.labelJ()) != "" {
		t.Errorf("%.0f J, %.4f ohms: %+v", pack.CapacityJ(), pack.Ohms(), pack)
	}
	history = flown(History{Pack: Pack{Name: "red"}}, 3, wornBy(1, 1))
	for want, worn := range map[string]func() *circuit{"holds": wornBy(0.7, 1), "resistance": wornBy(1, 1.8)} {
		if pack := flown(history, recentFlights, worn).Pack; !strings.Contains(pack.Fading(c.labelJ()), want) {
			t.Errorf("%q: %+v", pack.Fading(c.labelJ()), pack)
		}
	}
}

func TestWhatIsLearntMakesTheNextFlightsEarlyEstimateRight(t *testing.T) {
	for name, history := range map[string]History{"named": {Pack: Pack{Name: "red"}}, "unnamed": {}} {
		for _, share := range []float64{1, 0.6} {
			learnt := flown(history, 4, wornBy(share, 1))
			if name == "unnamed" {
				learnt.Pack = Pack{}
			}
			c := wornBy(share, 1)()
			wholeJ := c.leftJ()
			g := c.gauge(learnt)
			c.hoverTo(g, 0.95)
			if ratio := g.Level().CapacityJ / wholeJ; ratio < 0.88 || ratio > 1.05 || c.supply(learnt).Note() != "" {
				t.Errorf("%s, of %g: counts on %.0f%%", name, share, 100*ratio)
			}
		}
	}
}

func TestAFirstFlightIsMoreCarefulAndSaysSo(t *testing.T) {
	c := newCircuit("lipo_new")
	if supply := c.supply(History{}); c.gauge(History{}).Level().CapacityJ > 0.9*supply.CapacityJ ||
		!strings.Contains(supply.Note(), "nothing is known") {
		t.Errorf("%+v", supply)
	}
}

func TestAWeakStrangerAmongSoundPacksIsStillFoundOut(t *testing.T) {
	history := flown(History{}, 10, wornBy(1, 1))
	history.Pack = Pack{}
	c := wornBy(0.55, 1)()
	if left := c.toReserve(c.gauge(history), c.hover); left < 0.15 {
		t.Errorf("went on to %.0f%%", 100*left)
	}
}

func TestThePowerModulesErrorIsLearnt(t *testing.T) {
	readsLow := func() *circuit {
		c := newCircuit("lipo_new")
		c.voltGain = 0.97
		return c
	}
	history := flown(History{}, 3, readsLow)
	testkit.Near(t, "gain", history.Usual.voltageGain().Mean, 0.97, 0.005)
	if before, after := readsLow().supply(History{}), readsLow().supply(history); before.StartJ > 0.97*before.CapacityJ ||
		after.StartJ < 0.98*after.CapacityJ {
		t.Errorf("%+v before, and %+v after", before, after)
	}
}

func TestTheRecoveryAfterLandingNarrowsWhatIsLearnt(t *testing.T) {
	c := newCircuit("liion_warm")
	g := NewGauge(c.supply(History{}).Start, 0.2, false)
	for c.charge > 0.3 {
		g.Add(c.draw(hoverW / 2))
	}
	before, _ := g.Discharge()
	if after := c.land(g, History{}).Usual.Flights[0]; after.Spread >= before.Spread {
		t.Errorf("%+v before, and %+v after", before, after)
	}
}

func TestAPackFittedAfterLandingIsNotTakenForARecovery(t *testing.T) {
	c := newCircuit("lipo_worn")
	g := c.gauge(History{})
	c.hoverTo(g, 0.3)
	before, _ := g.Discharge()
	g.Add(Reading{Seconds: 0.5, Stage: Resting, VoltageV: math.NaN()})
	if after := newCircuit("lipo_new").land(g, History{}).Usual.Flights[0]; after != before {
		t.Errorf("%+v before, and %+v after", before, after)
	}
}

func TestAShortFlightOrADeadSensorTeachesNothing(t *testing.T) {
	for gain, until := range map[float64]float64{1: 0.8, 0: 0.3} {
		c := newCircuit("lipo_new")
		c.ampGain = gain
		g := c.gauge(History{})
		c.hoverTo(g, until)
		if d, learnt := g.Discharge(); learnt {
			t.Errorf("%+v", d)
		}
	}
}

func TestAPackIsNeverPlannedAboveItsLabel(t *testing.T) {
	c := newCircuit("lipo_new")
	pack := Pack{Cells: testCells, Flights: []Discharge{{CapacityJ: 2 * c.labelJ(), Depth: 0.5}}}
	testkit.Near(t, "capacity", c.supply(History{Pack: pack}).CapacityJ, c.labelJ(), 1)
}

func TestAReleasedPackOpensWholeAndIsPlannedBy(t *testing.T) {
	const released = `{"name":"red","cells":4,"curve":[3.27,3.69,3.73,3.77,3.8,3.84,3.87,3.93,4.02,4.11,4.2],"flights":[{"capacity_j":170000,"ohms":0.02,"depth":0.6}]}`
	var pack Pack
	testkit.OK(t, json.Unmarshal([]byte(released), &pack))
	if again, _ := json.Marshal(pack); string(again) != released {
		t.Errorf("saved as %s", again)
	}
	testkit.Near(t, "capacity", newCircuit("lipo_new").supply(History{Pack: pack}).CapacityJ, 170000, 2000)
}
