package energy

import (
	"cmp"
	"slices"
)

// Chemistry is a kind of cell: its resting voltage at each tenth of its charge, from empty to full.
type Chemistry [11]float64

// Chemistries holds typical curves. A real pack may differ by a tenth of its charge in the flat middle.
func Chemistries() map[string]Chemistry {
	return map[string]Chemistry{
		"lipo":  {3.27, 3.69, 3.73, 3.77, 3.80, 3.84, 3.87, 3.95, 4.02, 4.11, 4.20},
		"lihv":  {3.27, 3.69, 3.74, 3.78, 3.82, 3.87, 3.94, 4.03, 4.13, 4.24, 4.35},
		"liion": {3.00, 3.26, 3.43, 3.56, 3.66, 3.75, 3.83, 3.92, 4.01, 4.09, 4.20},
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

// voltsAt is the inverse of Charge.
func (c Chemistry) voltsAt(charge float64) float64 {
	tenths := 10 * min(max(charge, 0), 1)
	i := min(int(tenths), 9)
	return c[i] + (tenths-float64(i))*(c[i+1]-c[i])
}

// Share is the share of its energy that a resting cell holds. It is less than that of its charge, since the voltage falls.
func (c Chemistry) Share(cellV float64) float64 {
	charge := c.Charge(cellV)
	// In the last tenth the voltage holds up at first, and then falls ever faster.
	if charge < 0.1 {
		charge *= 10 * charge
	}
	return c.voltCharge(charge) / c.voltCharge(1)
}

// voltCharge integrates the voltage over the charge from empty.
func (c Chemistry) voltCharge(charge float64) (sum float64) {
	for i := range 10 {
		from := float64(i) / 10
		if to := min(charge, from+0.1); to > from {
			sum += (to - from) * (c[i] + c.voltsAt(to)) / 2
		}
	}
	return sum
}

// NominalV is a cell's mean voltage over a discharge under load.
func (c Chemistry) NominalV() float64 { return c[5] - 0.1 }

// CellCounts lists the counts from 2 to 14 that fit a pack's resting voltage, the likeliest first. A pack is
// brought to a flight full, so that is the fullest reading, except that packs of 9, 11 and 13 cells are rare.
func (c Chemistry) CellCounts(packV float64) (counts []int) {
	// A power module reads up to a few per cent high.
	const overV = 0.08
	for n := 2; n <= 14; n++ {
		if cellV := packV / float64(n); cellV >= c[0] && cellV <= c[10]+overV {
			counts = append(counts, n)
		}
	}
	rarity := func(n int) int {
		if n > 8 && n%2 == 1 {
			return 1
		}
		return 0
	}
	slices.SortStableFunc(counts, func(a, b int) int { return cmp.Compare(rarity(a), rarity(b)) })
	return counts
}

// Cells is the likeliest of CellCounts, or 0 if no count fits.
func (c Chemistry) Cells(packV float64) (cells int) {
	if counts := c.CellCounts(packV); len(counts) > 0 {
		return counts[0]
	}
	return 0
}
