package sim

import (
	"maps"
	"math"
	"slices"
)

// chemistry is a kind of cell.
type chemistry struct {
	// restingV is the voltage at each tenth of the charge.
	restingV [11]float64
	nominalV float64
	// ohmAh is the resistance of a new cell of 1 Ah, with its share of the wiring.
	ohmAh float64
}

var chemistries = map[string]*chemistry{
	"lipo":  {[...]float64{3.3, 3.68, 3.74, 3.77, 3.79, 3.82, 3.87, 3.92, 3.98, 4.08, 4.2}, 3.8, 0.044},
	"lihv":  {[...]float64{3.3, 3.69, 3.75, 3.79, 3.83, 3.87, 3.94, 4.03, 4.12, 4.23, 4.35}, 3.88, 0.044},
	"liion": {[...]float64{2.9, 3.27, 3.44, 3.53, 3.62, 3.72, 3.81, 3.89, 4.01, 4.08, 4.19}, 3.62, 0.08},
}

// Chemistries are the kinds of cell that the simulator knows.
func Chemistries() []string { return slices.Sorted(maps.Keys(chemistries)) }

// battery is all the packs together. Packs in parallel are alike, so they share the current equally.
type battery struct {
	*chemistry
	cells                float64
	statedAh, capacityAh float64
	resistanceOhm        float64

	charge      float64
	volts, amps float64
	usedJ       float64
}

func newBattery(cfg Config) battery {
	b := battery{chemistry: chemistries[cfg.Chemistry], cells: float64(cfg.Cells), charge: cfg.Charge}
	if b.chemistry == nil {
		panic("sim: unknown chemistry " + cfg.Chemistry)
	}
	b.statedAh = cfg.BatteryWh / (b.cells * b.nominalV)
	b.capacityAh = b.statedAh * cfg.Health
	// Wear that takes a share of the capacity adds that share to the resistance.
	wear := max(0, 1-cfg.Health)
	b.resistanceOhm = b.cells * b.ohmAh / b.statedAh * (1 + wear) * cfg.ResistanceShare
	b.draw(0)
	return b
}

func (b *battery) draw(watts float64) {
	tenth := min(int(b.charge*10), 9)
	restV := b.cells * (b.restingV[tenth] + (b.charge*10-float64(tenth))*(b.restingV[tenth+1]-b.restingV[tenth]))
	b.volts = (restV + math.Sqrt(max(0, restV*restV-4*b.resistanceOhm*watts))) / 2
	b.amps = watts / b.volts
	b.usedJ += watts * stepS
	b.charge = max(0, b.charge-b.amps*stepS/3600/b.capacityAh)
}
