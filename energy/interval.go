package energy

import (
	"fmt"
	"math"
)

// Interval brackets a predicted cost so that nine flights in ten fall inside. A fitted model's comes from its misses on
// flights that it had not seen, and widens for a payload or air beyond those flown. A built-in model describes another
// aircraft, and gets a wide guess.
func (m *Model) Interval(c Cost) (low, high Cost) { return m.interval(c, 0) }

// IntervalAt is Interval for a flight that cruises at an airspeed, which widens it if the model has not seen that speed.
func (m *Model) IntervalAt(c Cost, airspeedMps float64) (low, high Cost) {
	return m.interval(c, m.speedDoubt(airspeedMps))
}

// speedDoubt is the share by which power may be wrong at an airspeed outside those flown.
func (m *Model) speedDoubt(airspeedMps float64) float64 {
	const sharePerMps = 0.03
	if m.Evidence == nil {
		return 0
	}
	return sharePerMps * math.Abs(airspeedMps-clamp(airspeedMps, m.Evidence.MinSpeedMps, m.Motion.TopSpeedMps))
}

func (m *Model) interval(c Cost, speedShare float64) (low, high Cost) {
	basis := m.basis()
	timeShare, energyShare := 0.15, 0.35
	if m.Evidence != nil {
		timeShare = 0.03
		energyShare = timeShare + 2*m.Evidence.ErrorPct/100
	}
	if m.Evidence != nil && m.Basis != nil && len(basis.ResidualsPct) > 0 {
		energyShare = math.Hypot(timeShare, measuredShare(basis.ResidualsPct))
	}
	energyShare = min(0.9, math.Hypot(energyShare, basis.payloadDoubt()+basis.densityDoubt()+speedShare))
	return Cost{c.DistanceM, c.DurationS * (1 - timeShare), c.EnergyJ * (1 - energyShare)},
		Cost{c.DistanceM, c.DurationS * (1 + timeShare), c.EnergyJ * (1 + energyShare)}
}

// measuredShare is Student's 90% prediction interval. A few lucky flights must not make it narrow,
// so they are joined by two with the miss that is usual for a real aircraft.
func measuredShare(residualsPct []float64) float64 {
	const usualPct, usualFlights = 2.5, 2
	squares := usualFlights * usualPct * usualPct
	for _, pct := range residualsPct {
		squares += pct * pct
	}
	flights := float64(usualFlights + len(residualsPct))
	return student95(flights) * math.Sqrt(squares/flights) / 100
}

// student95 is the 95th percentile of Student's t, by Fisher's series: within 1% from three degrees of freedom.
// The exact inverse is too slow to run for each second of a long log.
func student95(freedom float64) float64 {
	return 1.6449 + (1.5238+(1.4202+0.983/freedom)/freedom)/freedom
}

func clamp(value, low, high float64) float64 { return min(max(value, low), high) }

// beyondPayloads is the change in log power from the nearest payload flown to today's.
func (b Basis) beyondPayloads() float64 {
	todayKg := b.Today.Or(b.Usual).kg()
	lightestKg, heaviestKg := b.payloadsSeen()
	return hoverExponent * math.Abs(math.Log((b.MassKg+todayKg)/(b.MassKg+clamp(todayKg, lightestKg, heaviestKg))))
}

// payloadDoubt is the share of the energy by which scaling to today's payload may be wrong.
func (b Basis) payloadDoubt() float64 {
	if b.MassFrom == massAssumed {
		return 0.6 * b.beyondPayloads()
	}
	return 0.3 * b.beyondPayloads()
}

// densityDoubt is all of the change beyond the air flown in, as no real flight has confirmed that term.
func (b Basis) densityDoubt() float64 {
	// A model that does not know its air was likely learned between sea level and this height.
	const lowlandM = 1000
	today := b.Today.DensityKgM3
	if today == 0 {
		return 0
	}
	nearest := clamp(today, b.ThinnestKgM3, b.DensestKgM3)
	if b.Usual.DensityKgM3 == 0 {
		nearest = max(today, StandardDensity(lowlandM))
	}
	return math.Abs(math.Log(today/nearest)) / 2
}

// Caveats says in plain words what was assumed or extrapolated to reach today's conditions.
func (m *Model) Caveats() (caveats []string) {
	const notableShare = 0.02
	say := func(format string, args ...any) { caveats = append(caveats, fmt.Sprintf(format, args...)) }
	b := m.basis()
	lightestKg, heaviestKg := b.payloadsSeen()
	if b.Today.PayloadKg == nil && (b.Usual.kg() > 0 || heaviestKg > 0) {
		say("no payload was given, so the model's usual %.3g kg is assumed; give --payload-kg", b.Usual.kg())
	}
	switch far := b.beyondPayloads() > notableShare; {
	case far && len(b.Loads) == 0:
		say("the model does not know what it carried when it was learned, so %.3g kg is counted on top of that", b.Today.kg())
	case far && lightestKg == heaviestKg:
		say("a payload of %.3g kg is extrapolated from the %.3g kg flown", b.Today.kg(), heaviestKg)
	case far:
		say("a payload of %.3g kg is extrapolated from the %.3g to %.3g kg flown", b.Today.kg(), lightestKg, heaviestKg)
	}
	if b.MassFrom == massAssumed && b.Today.Or(b.Usual).kg() != b.Usual.kg() {
		say("the aircraft's own mass is guessed from its power as %.1f kg; give --mass-kg, or mass_kg in the config", b.MassKg)
	}
	switch far := b.densityDoubt() > notableShare; {
	case far && b.Usual.DensityKgM3 == 0:
		say("the model does not know the air that it was learned in, so it is not corrected for thin air of %.2f kg/m³", b.Today.DensityKgM3)
	case far:
		say("air of %.2f kg/m³ is extrapolated, by theory alone, from the %.2f to %.2f kg/m³ flown",
			b.Today.DensityKgM3, b.ThinnestKgM3, b.DensestKgM3)
	}
	return caveats
}
