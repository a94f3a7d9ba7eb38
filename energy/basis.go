package energy

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// Where a mass came from.
const (
	massAssumed = "assumed"
	massGiven   = "given"
	massFitted  = "fitted"
)

const (
	// hoverExponent is momentum theory's: hover power goes as weight to this power.
	hoverExponent = 1.5
	// assumedWPerKg is on the high side for a multicopter, so that a mass guessed from it overprices a payload.
	assumedWPerKg = 170
	maxLoads      = 12
	maxResiduals  = 100
)

// Basis is what a model knows of weight, air and its own misses. Copies of a model share it, so it is never changed in place.
type Basis struct {
	// MassKg is the aircraft's without payload. A fitted one is what explains the flights, and may differ from the scales'.
	MassKg float64 `json:"mass_kg"`
	// MassFrom is assumed, given or fitted.
	MassFrom string `json:"mass_from"`
	// Usual is what the model stands for when nothing is stated. With no payload there, it counts as carrying none.
	Usual Conditions `json:"usual,omitzero"`
	// Today is what was stated since. The model's coefficients already hold it.
	Today Conditions `json:"today,omitzero"`
	// Pinned keeps today's payload from a job's or a log's.
	Pinned bool `json:"pinned,omitempty"`
	// Loads are the payloads flown. It is empty if none was ever stated.
	Loads []Load `json:"loads,omitempty"`
	// ThinnestKgM3 and DensestKgM3 bound the air flown in.
	ThinnestKgM3 float64 `json:"thinnest_kg_m3,omitempty"`
	DensestKgM3  float64 `json:"densest_kg_m3,omitempty"`
	// ResidualsPct say how much more than predicted the latest flights drew, each by a model fitted without it.
	ResidualsPct []float64 `json:"residuals_pct,omitempty"`
}

// Load is a payload, and how long it was flown.
type Load struct {
	PayloadKg float64 `json:"payload_kg"`
	AirborneS float64 `json:"airborne_s"`
}

// basis is a copy of the model's, or what must be assumed of one that has none.
func (m *Model) basis() Basis {
	if m.Basis != nil {
		return *m.Basis
	}
	return Basis{MassKg: assumedMassKg(m.LevelW(0), 0), MassFrom: massAssumed}
}

func assumedMassKg(hoverW, payloadKg float64) float64 {
	const leastOwnShare = 0.4
	allUpKg := hoverW / assumedWPerKg
	return min(MaxMassKg, max(MinMassKg, allUpKg-payloadKg, leastOwnShare*allUpKg))
}

// compare relates a flight to the usual one. Density counts only if the usual one is known.
func (b Basis) compare(c Conditions) similarity {
	c = c.Or(b.Usual)
	weight := (b.MassKg + c.kg()) / (b.MassKg + b.Usual.kg())
	density := 1.0
	if b.Usual.DensityKgM3 > 0 {
		density = c.DensityKgM3 / b.Usual.DensityKgM3
	}
	return similarity{weight, math.Sqrt(weight / density)}
}

func (b Basis) today() similarity { return b.compare(b.Today) }

// payloadsSeen bounds the payloads flown.
func (b Basis) payloadsSeen() (lightestKg, heaviestKg float64) {
	lightestKg, heaviestKg = b.Usual.kg(), b.Usual.kg()
	for _, load := range b.Loads {
		lightestKg, heaviestKg = min(lightestKg, load.PayloadKg), max(heaviestKg, load.PayloadKg)
	}
	return lightestKg, heaviestKg
}

// withLoad counts time flown with a payload. Once the list is full, the nearest entry takes it.
func withLoad(loads []Load, load Load) []Load {
	const sameKg = 0.005
	apartKg := func(l Load) float64 { return math.Abs(l.PayloadKg - load.PayloadKg) }
	if len(loads) == 0 {
		return []Load{load}
	}
	nearest := slices.MinFunc(loads, func(a, b Load) int { return cmp.Compare(apartKg(a), apartKg(b)) })
	if apartKg(nearest) > sameKg && len(loads) < maxLoads {
		return append(loads, load)
	}
	merged := &loads[slices.Index(loads, nearest)]
	merged.AirborneS += load.AirborneS
	merged.PayloadKg += (load.PayloadKg - merged.PayloadKg) * load.AirborneS / merged.AirborneS
	return loads
}

func (b *Basis) check() error {
	if b == nil {
		return nil
	}
	if !(b.MassKg >= MinMassKg && b.MassKg <= MaxMassKg) {
		return fmt.Errorf("basis.mass_kg: is %g, but must be from %g to %d", b.MassKg, MinMassKg, MaxMassKg)
	}
	if !slices.Contains([]string{massAssumed, massGiven, massFitted}, b.MassFrom) {
		return fmt.Errorf("basis.mass_from: must be %s, %s or %s", massAssumed, massGiven, massFitted)
	}
	if len(b.Loads) > maxLoads || len(b.ResidualsPct) > maxResiduals {
		return fmt.Errorf("basis: may hold at most %d loads and %d residuals", maxLoads, maxResiduals)
	}
	for i, load := range b.Loads {
		if !(load.PayloadKg >= 0 && load.PayloadKg <= MaxPayloadKg && load.AirborneS > 0) {
			return fmt.Errorf("basis.loads[%d]: needs a payload_kg from 0 to %d, and an airborne_s above 0", i, MaxPayloadKg)
		}
	}
	if b.Usual.DensityKgM3 > 0 && !(b.ThinnestKgM3 >= thinnestKgM3 && b.DensestKgM3 >= b.ThinnestKgM3) {
		return fmt.Errorf("basis.thinnest_kg_m3: is %g, but must be from %g to densest_kg_m3", b.ThinnestKgM3, thinnestKgM3)
	}
	return cmp.Or(b.Usual.check("basis.usual"), b.Today.check("basis.today"))
}
