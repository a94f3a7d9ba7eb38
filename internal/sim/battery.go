package sim

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
)

// chemistry is a kind of cell. The figures are those of circuits fitted to measured discharges.
type chemistry struct {
	// restingV is the voltage at each of curveCharges.
	restingV [len(curveCharges)]float64
	nominalV float64
	// These are of a new cell of 1 Ah at roomC, with its share of the wiring.
	seriesOhm float64
	pairs     [2]pair
	// joulesAKelvin is its heat capacity.
	joulesAKelvin float64
}

// pair is a resistance with a capacitor across it.
type pair struct{ ohm, lagS float64 }

var curveCharges = [...]float64{0, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1}

var chemistries = map[string]*chemistry{
	"lipo": {
		restingV: [...]float64{3.089, 3.459, 3.641, 3.708, 3.751, 3.783, 3.803, 3.834, 3.877, 3.936, 3.992, 4.11, 4.2},
		nominalV: 3.8, seriesOhm: 0.0127, pairs: [2]pair{{0.0158, 4.3}, {0.014, 210}}, joulesAKelvin: 25,
	},
	"lihv": {
		restingV: [...]float64{3.089, 3.459, 3.641, 3.705, 3.755, 3.792, 3.828, 3.872, 3.94, 4.028, 4.118, 4.238, 4.35},
		nominalV: 3.88, seriesOhm: 0.0127, pairs: [2]pair{{0.0158, 4.3}, {0.014, 210}}, joulesAKelvin: 23,
	},
	"liion": {
		restingV: [...]float64{2.553, 2.807, 2.999, 3.192, 3.414, 3.513, 3.606, 3.702, 3.807, 3.896, 4.007, 4.071, 4.17},
		nominalV: 3.62, seriesOhm: 0.045, pairs: [2]pair{{0.015, 12.8}, {0.04, 600}}, joulesAKelvin: 16,
	},
}

// Chemistries are the kinds of cell that the simulator knows.
func Chemistries() []string { return slices.Sorted(maps.Keys(chemistries)) }

const roomC = 25

// battery is all the packs together. Packs in parallel are alike, so they share the current equally.
//
// It has physics that Petrel's gauge knows nothing of: its resistance follows a temperature that its own losses raise,
// the electrodes' surface runs ahead of the charge, and one cell may be smaller than the rest.
type battery struct {
	chemistry
	cells                float64
	statedAh, capacityAh float64
	// ohmShare scales every resistance, and emptyRise is what they gain as the cell empties.
	ohmShare, emptyRise float64
	imbalance           float64
	airC                float64

	// charge is the weakest cell's.
	charge       float64
	temperatureC float64
	// pairAmps and surfaceAmps are the current as the pairs and the diffusion have followed it.
	pairAmps    [2]float64
	surfaceAmps float64

	volts, weakestCellV, amps float64
	usedJ                     float64
}

func newBattery(cfg Config) battery {
	kind := chemistries[cfg.Chemistry]
	if kind == nil {
		panic("sim: unknown chemistry " + cfg.Chemistry)
	}
	b := battery{chemistry: *kind, cells: float64(cfg.Cells), imbalance: cfg.Imbalance, airC: roomC - cfg.ChillC}
	b.statedAh = cfg.BatteryWh / (b.cells * b.nominalV)
	b.capacityAh = b.statedAh * cfg.Health
	// Wear that takes a share of the capacity adds that share to the resistance, and much more near empty.
	wear := max(0, 1-cfg.Health)
	b.ohmShare = (1 + wear) * cfg.ResistanceShare
	b.emptyRise = 1 + 6*wear
	if cfg.VariedPack {
		b.vary(rand.New(rand.NewPCG(cfg.Seed, 2)))
	}
	b.fill(cfg.Charge)
	return b
}

// vary makes a pack of another make.
func (b *battery) vary(rng *rand.Rand) {
	const mostShiftV, mostShare = 0.01, 0.3
	about := func() float64 { return 1 + mostShare*(2*rng.Float64()-1) }
	shiftV, phase := mostShiftV*rng.Float64(), 2*math.Pi*rng.Float64()
	for i, charge := range curveCharges {
		b.restingV[i] += shiftV * math.Sin(phase+2*math.Pi*charge)
	}
	b.seriesOhm *= about()
	for i := range b.pairs {
		b.pairs[i].ohm *= about()
		b.pairs[i].lagS *= about()
	}
	b.joulesAKelvin *= about()
}

// fill gives a pack that has rested at a charge.
func (b *battery) fill(charge float64) {
	b.charge = charge
	b.temperatureC = b.airC
	b.pairAmps = [2]float64{}
	b.surfaceAmps = 0
	b.draw(0)
}

// cell is one cell's voltage behind its series resistance, and that resistance.
func (b *battery) cell(charge float64) (volts, ohm float64) {
	// The resistance falls to 1/e for so many kelvins of warmth (Arrhenius).
	const kelvins = 22
	const emptyWidth, surfaceLeadAC = 0.03, 0.003
	surface := min(max(charge-surfaceLeadAC*b.surfaceAmps/b.statedAh, 0), 1)
	scale := b.ohmShare / b.statedAh * math.Exp((roomC-b.temperatureC)/kelvins) * (1 + b.emptyRise*math.Exp(-surface/emptyWidth))

	i, _ := slices.BinarySearch(curveCharges[1:], surface)
	along := (surface - curveCharges[i]) / (curveCharges[i+1] - curveCharges[i])
	volts = b.restingV[i] + along*(b.restingV[i+1]-b.restingV[i])
	for k, p := range b.pairs {
		volts -= scale * p.ohm * b.pairAmps[k]
	}
	return volts, scale * b.seriesOhm
}

func (b *battery) draw(watts float64) {
	weakV, weakOhm := b.cell(b.charge)
	soundV, soundOhm := b.cell(1 - (1-b.charge)*(1-b.imbalance))
	openV := max(b.cells, weakV+(b.cells-1)*soundV)
	ohm := weakOhm + (b.cells-1)*soundOhm
	b.volts = (openV + math.Sqrt(max(0, openV*openV-4*ohm*watts))) / 2
	b.amps = watts / b.volts
	b.weakestCellV = weakV - b.amps*weakOhm
	b.usedJ += watts * stepS
	b.charge = max(0, b.charge-b.amps*stepS/3600/b.capacityAh)

	const diffusionS, coolingS = 60, 600
	for k, p := range b.pairs {
		b.pairAmps[k] += (b.amps - b.pairAmps[k]) * stepS / p.lagS
	}
	b.surfaceAmps += (b.amps*b.ohmShare - b.surfaceAmps) * stepS / diffusionS
	heatW := b.amps * b.amps * soundOhm * (1 + b.pairs[0].ohm/b.seriesOhm)
	b.temperatureC += stepS * (heatW/(b.joulesAKelvin*b.statedAh) - (b.temperatureC-b.airC)/coolingS)
}
