package sim

import "math"

const (
	cells         = 6
	nominalCellV  = 3.8
	resistanceOhm = 0.04
)

// restingCellV is a lithium polymer cell at each tenth of its charge.
var restingCellV = [...]float64{3.3, 3.68, 3.74, 3.77, 3.79, 3.82, 3.87, 3.92, 3.98, 4.08, 4.2}

type battery struct {
	capacityAh, charge float64
	volts, amps        float64
	usedJ              float64
	// countedAh restarts at each boot, as the autopilot's does.
	countedAh float64
}

func newBattery(wattHours, charge float64) battery {
	b := battery{capacityAh: wattHours / (cells * nominalCellV), charge: charge}
	b.draw(0)
	return b
}

func (b *battery) draw(watts float64) {
	tenth := min(int(b.charge*10), 9)
	restV := cells * (restingCellV[tenth] + (b.charge*10-float64(tenth))*(restingCellV[tenth+1]-restingCellV[tenth]))
	b.volts = (restV + math.Sqrt(max(0, restV*restV-4*resistanceOhm*watts))) / 2
	b.amps = watts / b.volts
	b.usedJ += watts * stepS
	b.countedAh += b.amps * stepS / 3600
	b.charge = max(0, b.charge-b.amps*stepS/3600/b.capacityAh)
}
