package battery

import (
	_ "embed"
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"

	"petrel/energy"
	"petrel/internal/units"
)

const (
	labelAh, testCells = 4.5, 4
	hoverW             = 370
)

// circuitsJSON holds circuits that were fitted to measured discharges. Their curves, lags and warming are not the estimator's.
//
//go:embed testdata/circuits.json
var circuitsJSON []byte

// circuit is a pack to test on.
type circuit struct {
	Chemistry   string
	Share       float64      `json:"capacity_share"`
	RestV       [][2]float64 `json:"rest_v"`
	R0          float64
	Pairs       [2][2]float64
	Rise, Early [2]float64

	voltGain, ampGain   float64
	charge, startCharge float64
	polarisedV          [2]float64
	cellV, usedJ        float64
	rng                 *rand.Rand
}

func newCircuit(name string) *circuit {
	var all map[string]*circuit
	if err := json.Unmarshal(circuitsJSON, &all); err != nil {
		panic(err)
	}
	c := all[name]
	c.voltGain, c.ampGain, c.charge, c.startCharge = 1, 1, 1, 1
	c.rng = rand.New(rand.NewPCG(1, 2))
	return c
}

func (c *circuit) restV() float64 {
	z := max(c.charge, 0)
	i := slices.IndexFunc(c.RestV[1:], func(p [2]float64) bool { return z <= p[0] })
	a, b := c.RestV[i], c.RestV[i+1]
	return a[1] + (z-a[0])/(b[0]-a[0])*(b[1]-a[1])
}

// draw is half a second at a power, as the sensors read it, of an aircraft that is expected to hover.
func (c *circuit) draw(watts float64) Reading {
	const seconds = 0.5
	factor := 1 + c.Rise[0]*math.Exp(-max(c.charge, 0)/c.Rise[1]) + c.Early[0]*math.Exp((c.charge-c.startCharge)/c.Early[1])
	ohm := factor * c.R0 / labelAh
	openV := c.restV() - factor*(c.polarisedV[0]+c.polarisedV[1])
	amps := (openV - math.Sqrt(max(0, openV*openV-4*ohm*watts/testCells))) / (2 * ohm)
	c.cellV = openV - amps*ohm
	for i, p := range c.Pairs {
		c.polarisedV[i] += (p[0]/labelAh*amps - c.polarisedV[i]) * -math.Expm1(-seconds/p[1])
	}
	c.charge -= amps * seconds / 3600 / labelAh / c.Share
	c.usedJ += seconds * watts
	volts := testCells*c.cellV*c.voltGain + 0.01*c.rng.NormFloat64()
	return Reading{
		Seconds: seconds, Stage: Aloft, VoltageV: volts, WeakestV: volts, CurrentA: amps * c.ampGain * (1 + 0.02*c.rng.NormFloat64()),
		SmartCharge: math.NaN(), ExpectedW: hoverW, LeastW: 0.9 * hoverW,
	}
}

func (c *circuit) hover() Reading { return c.draw(hoverW) }

// leftJ is what the pack would still give in a hover.
func (c circuit) leftJ() float64 {
	c.rng = rand.New(rand.NewPCG(1, 2))
	beforeJ := c.usedJ
	for c.hover(); c.charge > 0 && c.cellV > cells[c.Chemistry].cutOffV; {
		c.hover()
	}
	return c.usedJ - beforeJ
}

func (c *circuit) leftShare() float64 { return c.leftJ() / (c.leftJ() + c.usedJ) }

func (c *circuit) label() Label {
	return Label{CapacityWh: labelAh * testCells * cells[c.Chemistry].nominalV, Cells: testCells, Chemistry: c.Chemistry, ReservePct: 20}
}

func (c *circuit) labelJ() float64 { return c.label().CapacityWh * units.JoulesPerWattHour }

func (c *circuit) supply(history History) Supply {
	return Assess(c.label(), Rest{VoltageV: testCells * c.restV() * c.voltGain, Charge: 1}, history, &energy.Model{})
}

func (c *circuit) gauge(history History) *Gauge {
	s := c.supply(history)
	return NewGauge(s.Start, s.ReserveShare, true)
}

// toReserve gives the share truly left when the gauge says that only the reserve is.
func (c *circuit) toReserve(g *Gauge, read func() Reading) float64 {
	for level := g.Level(); level.LeftJ > level.ReserveJ && c.charge > 0; level = g.Level() {
		g.Add(read())
	}
	return c.leftShare()
}

func (c *circuit) hoverTo(g *Gauge, charge float64) {
	for c.charge > charge {
		g.Add(c.hover())
	}
}

// land gives the gauge the recovery, and the history the flight.
func (c *circuit) land(g *Gauge, history History) History {
	for range 30 {
		r := c.draw(0)
		r.Stage = Resting
		g.Add(r)
	}
	if d, learnt := g.Discharge(); learnt {
		return history.With(d)
	}
	return history
}
