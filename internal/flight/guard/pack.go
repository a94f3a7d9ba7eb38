package guard

import (
	"cmp"
	"fmt"
	"slices"

	"petrel/energy"
	"petrel/internal/units"
)

const (
	// leastDepth is the share of a pack that a flight must use to show its capacity.
	leastDepth = 0.3
	// A pack is judged by its last recentFlights, beside its first. mostFlights are kept.
	recentFlights, mostFlights = 3, 100
	// A pack is fading under fadedShare of its capacity, or over agedOhms times its resistance.
	fadedShare, agedOhms = 0.8, 1.5
)

// Pack is what the flights of a named pack have shown.
type Pack struct {
	Name  string `json:"name"`
	Cells int    `json:"cells"`
	// Curve is a cell's voltage in flight, less the sag, at each tenth of the charge.
	Curve   energy.Chemistry `json:"curve"`
	Flights []Discharge      `json:"flights"`
	// Simulated marks a pack that flew on a simulator, and says nothing of a real one.
	Simulated bool `json:"simulated,omitempty"`
}

// Discharge is what one flight showed of a pack.
type Discharge struct {
	CapacityJ float64 `json:"capacity_j"`
	Ohms      float64 `json:"ohms"`
	// Depth is the share of the pack that the flight used.
	Depth float64 `json:"depth"`
}

// mean gives a deep discharge more weight, as the curve's error matters less in it.
func mean(flights []Discharge) (m Discharge) {
	total := 0.0
	for _, f := range flights {
		total += f.Depth * f.Depth
	}
	for _, f := range flights {
		weight := f.Depth * f.Depth / total
		m.CapacityJ += weight * f.CapacityJ
		m.Ohms += weight * f.Ohms
	}
	return m
}

func (p Pack) lately() Discharge { return mean(p.Flights[max(0, len(p.Flights)-recentFlights):]) }

// CapacityJ is what the pack has held lately; 0 before its first deep flight.
func (p Pack) CapacityJ() float64 { return p.lately().CapacityJ }

// Ohms is the pack's resistance lately.
func (p Pack) Ohms() float64 { return p.lately().Ohms }

// Fading warns of a pack that holds much less than its label or than it did, or whose resistance has risen. It gives "" for a sound one.
func (p Pack) Fading(labelJ float64) string {
	if len(p.Flights) == 0 {
		return ""
	}
	first, now := mean(p.Flights[:min(recentFlights, max(1, len(p.Flights)/2))]), p.lately()
	newJ := max(labelJ, first.CapacityJ)
	const leastOhms = 1e-3
	switch {
	case now.CapacityJ < fadedShare*newJ:
		return fmt.Sprintf("pack %s is fading: it holds %.0f of %.0f Wh", p.Name, now.CapacityJ/units.JoulesPerWattHour, newJ/units.JoulesPerWattHour)
	case first.Ohms > leastOhms && now.Ohms > agedOhms*first.Ohms:
		return fmt.Sprintf("pack %s is fading, or cold: its resistance has risen from %.0f to %.0f milliohms", p.Name, 1000*first.Ohms, 1000*now.Ohms)
	}
	return ""
}

// history is a cell's voltage against the charge drawn, through one flight.
type history struct {
	drawnAs float64
	points  []historyPoint
}

type historyPoint struct{ usedJ, drawnAs, cellV float64 }

func (h *history) add(b *energy.Battery, drawnAs float64) {
	const steps = 100
	if drawnAs > 0 {
		h.drawnAs += drawnAs
	}
	if n := len(h.points); b.CellV() > 0 && (n == 0 || b.UsedJ-h.points[n-1].usedJ >= b.CapacityJ/steps) {
		h.points = append(h.points, historyPoint{b.UsedJ, h.drawnAs, b.CellV()})
	}
}

// Learn adds the gauge's flight to a pack, given the voltage at which it rests after the landing.
// It reports false, and leaves the pack alone, if the flight was too short or was not measured whole.
func (g *Gauge) Learn(pack Pack, landedV float64) (Pack, bool) {
	b := &g.Battery
	if b.Cells == 0 || len(g.history.points) == 0 || g.voltage != "" || !g.Measured() || len(pack.Flights) > 0 && pack.Cells != b.Cells {
		return pack, false
	}
	beforeV, afterV := b.RestV/float64(b.Cells), landedV/float64(b.Cells)
	depth := b.Chemistry.Share(beforeV) - b.Chemistry.Share(afterV)
	// After a restart in flight the history lacks its beginning.
	const wholeShare = 0.25
	if !(depth >= leastDepth) || !(afterV > b.Chemistry[0]) || g.history.points[0].usedJ > wholeShare*b.UsedJ {
		return pack, false
	}
	pack.Cells = b.Cells
	pack.Flights = append(slices.Clone(pack.Flights), Discharge{CapacityJ: b.UsedJ / depth, Ohms: b.Ohms, Depth: depth})
	if len(pack.Flights) > mostFlights {
		pack.Flights = slices.Delete(pack.Flights, recentFlights, recentFlights+1)
	}
	pack.Curve = g.history.refine(cmp.Or(pack.Curve, b.Chemistry), b.Chemistry.Charge(beforeV), b.Chemistry.Charge(afterV))
	return pack, true
}

// refine moves a curve half way to what this flight showed, at the tenths that it passed between two charges.
func (h *history) refine(curve energy.Chemistry, before, after float64) energy.Chemistry {
	const leastStepV = 0.01
	for tenth := len(curve) - 2; tenth > 0; tenth-- {
		drawnAs := h.drawnAs * (before - float64(tenth)/10) / (before - after)
		i := slices.IndexFunc(h.points, func(p historyPoint) bool { return p.drawnAs >= drawnAs })
		if i > 0 {
			from, to := h.points[i-1], h.points[i]
			shownV := from.cellV + (to.cellV-from.cellV)*(drawnAs-from.drawnAs)/(to.drawnAs-from.drawnAs)
			curve[tenth] = (curve[tenth] + shownV) / 2
		}
		curve[tenth] = min(curve[tenth], curve[tenth+1]-leastStepV)
	}
	curve[0] = min(curve[0], curve[1]-leastStepV)
	return curve
}
