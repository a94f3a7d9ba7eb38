package battery

import (
	"math"

	"petrel/energy"
)

// The resistances of a cell: the series one, and then those of the polarisations, from quick to slow.
const (
	series = iota
	quick
	middle
	slow
	resistances
)

// lagS are the time constants. Real cells have a spread of them, which the three between them can follow.
var lagS = [resistances]float64{quick: 3, middle: 15, slow: 200}

// Resistance rises by emptyRise towards an empty cell, over the last emptyWidth of the charge.
const (
	emptyRise  = 1.1
	emptyWidth = 0.04
)

// cell is what is typical of a chemistry. The figures are round ones from measured discharges; see docs/battery.md.
type cell struct {
	// restV is the open-circuit voltage at each tenth of the charge, and restSpreadV how far a pack may be from that.
	restV       [11]float64
	restSpreadV float64
	// kneeWidth is the share of the charge over which the voltage gives way at the end.
	kneeWidth float64
	// cutOffV is the loaded voltage at which the cell counts as empty.
	cutOffV float64
	// nominalV turns the label's energy into its charge.
	nominalV float64
	// ohmAh are the resistances of a warm cell of 1 Ah.
	ohmAh [resistances]float64
	// hardestC is the most that such a cell is flown at. Aircraft that draw more have packs built for it, with less resistance.
	hardestC float64
	// warmingWidth is the share of the charge over which a cold cell warms.
	warmingWidth float64
}

var cells = map[string]*cell{
	"lipo": polymer("lipo", [11]float64{3.27, 3.71, 3.755, 3.78, 3.80, 3.835, 3.875, 3.935, 3.995, 4.105, 4.19}),
	"lihv": polymer("lihv", [11]float64{3.27, 3.71, 3.755, 3.79, 3.825, 3.87, 3.94, 4.03, 4.125, 4.235, 4.34}),
	"liion": {
		restV:        [11]float64{2.6, 3.25, 3.43, 3.545, 3.64, 3.735, 3.825, 3.905, 3.995, 4.08, 4.175},
		restSpreadV:  0.02,
		kneeWidth:    0.04,
		cutOffV:      2.8,
		nominalV:     energy.Chemistries()["liion"].NominalV(),
		ohmAh:        [resistances]float64{0.03, 0.01, 0.009, 0.022},
		hardestC:     4,
		warmingWidth: 1,
	},
}

func polymer(chemistry string, restV [11]float64) *cell {
	return &cell{
		restV:        restV,
		restSpreadV:  0.006,
		kneeWidth:    0.02,
		cutOffV:      3.3,
		nominalV:     energy.Chemistries()[chemistry].NominalV(),
		ohmAh:        [resistances]float64{0.011, 0.015, 0.004, 0.009},
		hardestC:     6,
		warmingWidth: 0.15,
	}
}

// openCircuit is the resting voltage at a state of charge, and its slope there.
func (c *cell) openCircuit(charge float64) (volts, slope float64) {
	const tenth = 0.1
	if charge >= tenth {
		i := min(int(charge/tenth), 9)
		slope = (c.restV[i+1] - c.restV[i]) / tenth
		return c.restV[i] + slope*(charge-tenth*float64(i)), slope
	}
	// The last tenth continues the line of the one before, less an exponential knee.
	charge = max(charge, -c.kneeWidth)
	slope = (c.restV[2] - c.restV[1]) / tenth
	kneeV := c.restV[1] - tenth*slope - c.restV[0]
	knee := math.Exp(-charge / c.kneeWidth)
	volts = c.restV[1] - slope*(tenth-charge) - kneeV*(knee-math.Exp(-tenth/c.kneeWidth))
	return volts, slope + kneeV*knee/c.kneeWidth
}

// chargeAt is the inverse of openCircuit.
func (c *cell) chargeAt(restV float64) float64 {
	return bisect(0, 1, 16, func(charge float64) bool {
		volts, _ := c.openCircuit(charge)
		return volts >= restV
	})
}

// bisect finds where, between low and high, a test that fails at low begins to hold.
func bisect(low, high float64, halvings int, holds func(float64) bool) float64 {
	for range halvings {
		if middle := (low + high) / 2; holds(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return (low + high) / 2
}
