package sensors

import (
	"fmt"
	"math"
)

const nominalSupplyV = 5

// voltsPerAmp is each part's sensitivity at 5 V, by its rating.
var voltsPerAmp = map[int]float64{5: 0.185, 20: 0.100, 30: 0.066}

// Wiring says how an ACS712 is connected to the converter.
type Wiring struct {
	// RatingA is 5, 20 or 30.
	RatingA int `json:"rating_a"`
	Channel int `json:"channel"`
	// Divider is the share of the sensor's output that reaches the converter.
	Divider float64 `json:"divider"`
	// SupplyChannel carries the sensor's 5 V supply through SupplyDivider; -1 if none does.
	SupplyChannel int     `json:"supply_channel"`
	SupplyDivider float64 `json:"supply_divider"`
	// Reversed is for a sensor whose current runs from IP− to IP+.
	Reversed bool `json:"reversed"`
}

// DefaultWiring is that of docs/wiring.md.
func DefaultWiring() Wiring {
	return Wiring{RatingA: 30, Channel: 0, Divider: 0.6, SupplyChannel: 1, SupplyDivider: 0.6}
}

// Check names the first field that is out of range.
func (w Wiring) Check() (field string, err error) {
	switch {
	case voltsPerAmp[w.RatingA] == 0:
		return "rating_a", fmt.Errorf("is %d, but the ACS712 comes as 5, 20 or 30", w.RatingA)
	case w.Channel < 0 || w.Channel > 3:
		return "channel", fmt.Errorf("is %d, but must be from 0 to 3", w.Channel)
	case w.SupplyChannel < -1 || w.SupplyChannel > 3 || w.SupplyChannel == w.Channel:
		return "supply_channel", fmt.Errorf("is %d, but must be another channel from 0 to 3, or -1 for none", w.SupplyChannel)
	case !(w.Divider > 0 && w.Divider <= 1):
		return "divider", fmt.Errorf("is %g, but must be above 0 and at most 1", w.Divider)
	case !(w.SupplyDivider > 0 && w.SupplyDivider <= 1):
		return "supply_divider", fmt.Errorf("is %g, but must be above 0 and at most 1", w.SupplyDivider)
	}
	return "", nil
}

// ACS712 is Allegro's Hall-effect current sensor.
type ACS712 struct {
	adc *ADS1115
	Wiring
	supplyV  float64
	readings int
}

// NewACS712 takes wiring that has passed Check.
func NewACS712(adc *ADS1115, wiring Wiring) *ACS712 {
	return &ACS712{adc: adc, Wiring: wiring, supplyV: nominalSupplyV}
}

// Amps is the current before any zero calibration. saturated means that the true current may be higher.
func (s *ACS712) Amps() (amps float64, saturated bool, err error) {
	// Zero and slope both follow the supply, which moves slowly.
	const supplyEvery = 5
	if s.SupplyChannel >= 0 && s.readings%supplyEvery == 0 {
		volts, _, err := s.adc.Volts(s.SupplyChannel)
		if err != nil {
			return 0, false, err
		}
		if s.supplyV = volts / s.SupplyDivider; s.supplyV < 4.2 || s.supplyV > 5.8 {
			return 0, false, fmt.Errorf("the ACS712's supply reads %.2f V, not about 5 V; check its wiring and supply_divider", s.supplyV)
		}
	}
	s.readings++
	volts, clipped, err := s.adc.Volts(s.Channel)
	if err != nil {
		return 0, false, err
	}
	amps = (volts/s.Divider*nominalSupplyV/s.supplyV - nominalSupplyV/2.0) / voltsPerAmp[s.RatingA]
	if s.Reversed {
		amps = -amps
	}
	return amps, clipped || math.Abs(amps) >= float64(s.RatingA), nil
}
