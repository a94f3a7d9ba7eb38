package energy

import "math"

// Chemistry is a kind of cell: its resting voltage at each tenth of its charge, from empty to full.
type Chemistry [11]float64

// Chemistries holds typical curves. A real pack may differ by a tenth of its charge in the flat middle.
func Chemistries() map[string]Chemistry {
	return map[string]Chemistry{
		"lipo":  {3.27, 3.69, 3.73, 3.77, 3.80, 3.84, 3.87, 3.95, 4.02, 4.11, 4.20},
		"liion": {3.00, 3.30, 3.45, 3.55, 3.63, 3.71, 3.80, 3.90, 3.99, 4.07, 4.20},
	}
}

// Charge is the share that a resting cell holds.
func (c Chemistry) Charge(cellV float64) float64 {
	for i := 1; i < len(c); i++ {
		if cellV < c[i] {
			return max(0, (float64(i-1)+(cellV-c[i-1])/(c[i]-c[i-1]))/10)
		}
	}
	return 1
}

// NominalV is a cell's mean voltage over a discharge under load.
func (c Chemistry) NominalV() float64 { return c[5] - 0.1 }

// Cells guesses a pack's cells from its resting voltage, among the usual counts. Where two fit, it takes the emptier reading. It gives 0 if none does.
func (c Chemistry) Cells(packV float64) (cells int) {
	const highestCellV = 4.36
	for _, n := range []int{2, 3, 4, 6, 8, 10, 12, 14} {
		if cellV := packV / float64(n); cellV <= highestCellV && (cellV >= c[0]+0.1 || cells == 0 && cellV >= c[0]-0.3) {
			cells = n
		}
	}
	return cells
}

// Battery follows the energy in a pack through one flight: by counting, and by its voltage, which shows a pack that is weaker than its label.
type Battery struct {
	Chemistry Chemistry `json:"-"`
	// Cells is 0 if the voltage is not to be used.
	Cells     int     `json:"cells"`
	CapacityJ float64 `json:"capacity_j"`
	StartJ    float64 `json:"start_j"`
	UsedJ     float64 `json:"used_j"`
	// RestV is the voltage before take-off, and Ohms the resistance that take-off showed.
	RestV float64 `json:"rest_v"`
	Ohms  float64 `json:"ohms"`

	loadedS, sagVs, chargeAs float64
	// cellV is the resting voltage worked back from the loaded one, smoothed; 0 until known.
	cellV float64
}

// Draw takes in so many seconds of flight. Voltage and current may be NaN.
func (b *Battery) Draw(seconds, watts, volts, amps float64) {
	const leastA, measureS, smoothS = 2, 8, 10
	if b.UsedJ += seconds * watts; b.Cells == 0 || !(amps > leastA && volts > 0) {
		return
	}
	if b.Ohms == 0 {
		b.loadedS, b.sagVs, b.chargeAs = b.loadedS+seconds, b.sagVs+seconds*(b.RestV-volts), b.chargeAs+seconds*amps
		if b.loadedS >= measureS {
			b.Ohms = max(1e-6, b.sagVs/b.chargeAs)
		}
		return
	}
	cellV := (volts + amps*b.Ohms) / float64(b.Cells)
	if b.cellV == 0 {
		b.cellV = cellV
	}
	b.cellV += (cellV - b.cellV) * min(1, seconds/smoothS)
}

// LeftJ is the lesser of what counting and the voltage leave.
func (b *Battery) LeftJ() float64 {
	leftJ := b.StartJ - b.UsedJ
	// The curve is only typical, so the voltage is believed only beyond this much charge.
	const doubt, telling = 0.04, 0.2
	if b.cellV > 0 {
		charge := b.Chemistry.Charge(b.cellV) + doubt
		capacityJ := b.CapacityJ
		if fallen := b.Chemistry.Charge(b.RestV/float64(b.Cells)) - charge; fallen > telling {
			capacityJ = min(capacityJ, b.UsedJ/fallen)
		}
		leftJ = min(leftJ, charge*capacityJ)
	}
	return math.Max(0, leftJ)
}
