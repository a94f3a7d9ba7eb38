package autopilot

import (
	"cmp"
	"math"
	"slices"

	"petrel/internal/monitors"
	"petrel/mavlink"
)

// maxMonitors is BATT_ to BATT9_.
const maxMonitors = 9

// defaultCapacityAh is BATTn_CAPACITY until someone sets it.
const defaultCapacityAh = 3.3

// MonitorSpec is how a battery monitor is set up.
type MonitorSpec struct {
	// Type is BATTn_MONITOR.
	Type       int     `json:"type"`
	CapacityAh float64 `json:"capacity_ah"`
}

// Battery is the flight battery, with packs in parallel taken together. Unknown numbers are NaN.
type Battery struct {
	VoltageV, CurrentA float64
	// CapacityAh is 0 if it is not set.
	CapacityAh float64
	// Charge is the autopilot's share left. Unless the pack is smart, it restarts at 1 on every boot.
	Charge float64
	// Cells is 0 unless the pack is smart.
	Cells int
	// WeakestV is the voltage if every cell were like the weakest. Without single cells, it is VoltageV.
	WeakestV float64
	// Packs is how many are counted in CapacityAh.
	Packs int
	// Uncounted means that a monitor adds its current, but not its capacity. Without a voltage it may be of some other supply,
	// and with ArduCopter's default capacity it may be a second power module on the same pack.
	Uncounted bool
	// Unhealthy means that the autopilot distrusts some monitor. The values of one that has stopped are left out.
	Unhealthy bool
}

// Battery joins the monitors of the flight battery. One at a much lower voltage is of some other supply.
func (l *Limits) Battery(s mavlink.State) Battery {
	b := Battery{VoltageV: math.NaN(), CurrentA: math.NaN(), WeakestV: math.NaN(), Charge: math.NaN()}
	all := l.flightMonitors(s)
	for _, m := range all {
		b.Unhealthy = b.Unhealthy || m.Flagged
		if m.Unhealthy {
			continue
		}
		b.VoltageV = lesser(b.VoltageV, m.VoltageV)
		b.WeakestV = lesser(b.WeakestV, cmp.Or(m.WeakestCellV*float64(m.Cells), m.VoltageV))
		b.Cells = max(b.Cells, m.Cells)
	}
	packs := l.packsAmong(all)
	sumA := 0.0
	for _, m := range packs {
		sumA += m.CurrentA
		if m.Unhealthy {
			sumA = math.NaN()
		}
		unset := b.Packs > 0 && l.Monitors[m.ID].CapacityAh == defaultCapacityAh
		if unset || math.IsNaN(m.VoltageV) && len(packs) > 1 && b.VoltageV > 0 {
			b.Uncounted = true
			continue
		}
		b.Packs++
		b.CapacityAh += l.Monitors[m.ID].CapacityAh
		if m.RemainingPct >= 0 && !m.Unhealthy {
			b.Charge = lesser(b.Charge, float64(m.RemainingPct)/100)
		}
	}
	if len(packs) > 0 {
		b.CurrentA = sumA
	}
	return b
}

// lesser passes over an unknown value.
func lesser(a, b float64) float64 {
	if math.IsNaN(a) || b < a {
		return b
	}
	return a
}

func (l *Limits) flightMonitors(s mavlink.State) []mavlink.Monitor {
	all := slices.DeleteFunc(s.Monitors(), func(m mavlink.Monitor) bool {
		return m.ID >= maxMonitors || monitors.MeasuresFuel(l.Monitors[m.ID].Type)
	})
	highestV := 0.0
	for _, m := range all {
		if m.VoltageV > highestV {
			highestV = m.VoltageV
		}
	}
	return slices.DeleteFunc(all, func(m mavlink.Monitor) bool { return monitors.OtherSupply(m.VoltageV, highestV) })
}

// packsAmong keeps one monitor for each pack. A sum, or the ESCs' telemetry, measures again what the others do.
func (l *Limits) packsAmong(all []mavlink.Monitor) (packs []mavlink.Monitor) {
	for _, m := range all {
		if !math.IsNaN(m.CurrentA) && monitors.Repeats(l.Monitors[m.ID].Type) == "" {
			packs = append(packs, m)
		}
	}
	if len(packs) > 0 || len(all) == 0 {
		return packs
	}
	metered := slices.IndexFunc(all, func(m mavlink.Monitor) bool { return !math.IsNaN(m.CurrentA) })
	return all[max(0, metered):][:1]
}
