package energy

import (
	"cmp"
	"fmt"
	"math"

	"petrel/internal/atmosphere"
)

// The limits of what may be stated.
const (
	MaxPayloadKg = 200
	MinMassKg    = 0.05
	MaxMassKg    = 500

	thinnestKgM3, densestKgM3 = 0.3, 1.8
)

// Conditions are what changes an aircraft's power from one flight to the next. Nil and 0 mean not stated.
type Conditions struct {
	PayloadKg   *float64 `json:"payload_kg,omitempty"`
	DensityKgM3 float64  `json:"density_kg_m3,omitempty"`
}

// Or fills what is not stated from a fallback.
func (c Conditions) Or(fallback Conditions) Conditions {
	return Conditions{cmp.Or(c.PayloadKg, fallback.PayloadKg), cmp.Or(c.DensityKgM3, fallback.DensityKgM3)}
}

func (c Conditions) kg() float64 {
	if c.PayloadKg == nil {
		return 0
	}
	return *c.PayloadKg
}

func (c Conditions) check(path string) error {
	if !(c.kg() >= 0 && c.kg() <= MaxPayloadKg) {
		return fmt.Errorf("%s.payload_kg: is %g, but must be from 0 to %d", path, c.kg(), MaxPayloadKg)
	}
	if d := c.DensityKgM3; d != 0 && !(d >= thinnestKgM3 && d <= densestKgM3) {
		return fmt.Errorf("%s.density_kg_m3: is %g, but must be from %g to %g", path, d, thinnestKgM3, densestKgM3)
	}
	return nil
}

// AirDensity is that of dry air, in kg/m³.
func AirDensity(pressurePa, temperatureC float64) float64 {
	return atmosphere.Density(pressurePa, temperatureC)
}

// StandardDensity is the standard atmosphere's at a height above sea level, in kg/m³.
func StandardDensity(elevationM float64) float64 { return AirDensity(atmosphere.Standard(elevationM)) }

// similarity compares a flight with another of the same aircraft. By momentum theory, with rotors of fixed pitch,
// the two are alike when speeds go as √(weight/density), and power then goes as weight times speed.
type similarity struct{ weight, speed float64 }

var alike = similarity{1, 1}

func (s similarity) power() float64 { return s.weight * s.speed }

// factors are what the coefficients are multiplied by.
func (s similarity) factors() [termCount]float64 {
	w, v := s.weight, s.speed
	return [termCount]float64{w * v, w, w / v, w / (v * v), w, w, w, w * v}
}

// In gives the model for a flight in these conditions. What they do not state stays as it was.
func (m *Model) In(c Conditions) *Model {
	if c == (Conditions{}) {
		return new(*m)
	}
	if c.PayloadKg != nil {
		c.PayloadKg = new(*c.PayloadKg)
	}
	basis := m.basis()
	basis.Today = c.Or(basis.Today)
	return m.on(basis)
}

// WithMass gives the model of an aircraft that weighs this much with its battery and no payload.
// A mass that was fitted to flights with different payloads is kept.
func (m *Model) WithMass(kg float64) *Model {
	basis := m.basis()
	if basis.MassFrom != massFitted {
		basis.MassKg, basis.MassFrom = kg, massGiven
	}
	return m.on(basis)
}

// PinPayload is In for a payload that outranks what a job or a log states.
func (m *Model) PinPayload(kg float64) *Model {
	pinned := m.In(Conditions{PayloadKg: &kg})
	pinned.Basis.Pinned = true
	return pinned
}

// InUnlessPinned is In for what a job or a log states.
func (m *Model) InUnlessPinned(c Conditions) *Model {
	if m.Basis != nil && m.Basis.Pinned {
		c.PayloadKg = nil
	}
	return m.In(c)
}

// on gives a copy with another basis, rescaled from the day that the old one stood for to that of the new.
func (m *Model) on(basis Basis) *Model {
	from, to := m.basis().today(), basis.today()
	s := similarity{to.weight / from.weight, to.speed / from.speed}
	moved := *m
	moved.Basis = &basis
	for i, factor := range s.factors() {
		*moved.coefficients()[i] *= factor
	}
	for _, joules := range []*float64{&moved.TakeoffJ, &moved.LandingJ, &moved.TurnJPerDeg, &moved.SwitchJ} {
		*joules *= s.power()
	}
	moved.Table = nil
	for _, p := range m.Table {
		moved.Table = append(moved.Table, CurvePoint{p.SpeedMps * s.speed, p.PowerW * s.power()})
	}
	return &moved
}

// Today is what the model now stands for, as far as that is known.
func (m *Model) Today() Conditions {
	if m.Basis == nil {
		return Conditions{}
	}
	return m.Basis.Today.Or(m.Basis.Usual)
}

// PayloadFor is the payload that would explain drawing that many times this model's power in a hover.
// There is none if the aircraft would have to be lighter than it is when empty.
func (m *Model) PayloadFor(powerRatio float64) (kg float64, ok bool) {
	// The noise of a flight's power is worth about this share of the mass.
	const slackShare = 0.03
	massKg := m.basis().MassKg
	kg = (massKg+m.Today().kg())*math.Pow(powerRatio, 1/hoverExponent) - massKg
	if !(kg >= -slackShare*massKg && kg <= MaxPayloadKg) {
		return 0, false
	}
	return max(0, kg), true
}
