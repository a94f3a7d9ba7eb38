package battery

import (
	"math"
	"slices"

	"petrel/energy"
)

// Memory is all that a gauge needs to carry on after a restart.
type Memory struct {
	Start        Start   `json:"start"`
	ReserveShare float64 `json:"reserve_share"`
	Steps        []step  `json:"steps"`
	// Scale is how many times the model's power the aircraft has lately drawn; 0 is unknown.
	Scale float64 `json:"scale"`
	// LeftShare spares running the steps again only to tell whether the pack has been swapped.
	LeftShare float64 `json:"left_share"`
}

// Memory is nil if the gauge has no Level. It shares nothing that changes.
func (g *Gauge) Memory() *Memory {
	if !g.Known() {
		return nil
	}
	m := &Memory{Start: g.start, ReserveShare: g.reserveShare, Steps: slices.Clip(g.steps), Scale: g.Shown()}
	m.LeftShare = g.bank.state(charge).Mean
	if p := g.pending; p.seconds > 0 {
		m.Steps = append(m.Steps, step{Seconds: float32(p.seconds), PowerW: float32(p.joules / p.seconds)})
	}
	return m
}

// Counted is the memory of a flight of which only the energy used is known, as releases up to 0.2 saved it.
func Counted(start Start, startJ, usedJ, reserveShare float64) *Memory {
	// The time matters only for the flight power, which the next readings put right.
	const wholePackS = 1200
	m := &Memory{Start: start, ReserveShare: reserveShare, LeftShare: (startJ - usedJ) / start.LabelJ}
	m.Start.DrawnJ = start.LabelJ - startJ
	if usedJ > 0 {
		watts := start.LabelJ / wholePackS
		m.Steps = []step{{Seconds: float32(usedJ / watts), PowerW: float32(watts)}}
	}
	return m
}

// Swapped gives the memory of a new pack if a voltage shows clearly more than was left, and otherwise nil.
func (m *Memory) Swapped(loadedV float64) *Memory {
	const clearlyMore = 0.1
	cellV := m.Start.cellV(loadedV)
	if !(cellV > 0) || m.Start.cell().chargeAt(cellV) < m.LeftShare+clearlyMore {
		return nil
	}
	fresh := &Memory{Start: m.Start, ReserveShare: m.ReserveShare, Scale: m.Scale}
	fresh.Start.VoltageV = loadedV
	fresh.Start.InFlight = true
	fresh.Start.DrawnJ = 0
	fresh.Start.SmartCharge = nil
	// What was learned may have been of the pack before.
	fresh.Start.Learnt = nil
	return fresh
}

// Resume carries on after awayS without readings, in which the aircraft may have done anything. The model hovers at hoverW.
func (m *Memory) Resume(awayS, hoverW float64, fitted bool) *Gauge {
	g := &Gauge{current: currentCheck{fitted: fitted}, steps: slices.Clone(m.Steps)}
	g.Relabel(m.Start, m.ReserveShare)
	g.voltage.movedJ = g.usedJ()
	if m.Scale > 0 {
		g.current.trusted.add(knownAfterS, m.Scale*hoverW, hoverW, settledS)
	}
	const overHover = 1.1
	nan := math.NaN()
	g.Add(Reading{Seconds: awayS, VoltageV: nan, WeakestV: nan, CurrentA: nan, SmartCharge: nan, ExpectedW: overHover * hoverW})
	return g
}

// ChemistryOf names one of energy.Chemistries by its table, or gives "".
func ChemistryOf(curve energy.Chemistry) string {
	for name, known := range energy.Chemistries() {
		if known == curve {
			return name
		}
	}
	return ""
}
