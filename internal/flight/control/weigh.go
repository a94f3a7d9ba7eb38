package control

import (
	"fmt"

	"petrel/internal/units"
)

// weigh prices the flight again by the power of its first seconds, and tells the pilot what that changes.
func (c *Controller) weigh() {
	s, scale := c.Sortie, &c.Meter.Weighing
	// After a restart in flight, what the mission has cost so far was not measured.
	if !s.Planned() || s.resumed || !scale.Finish(c.Model(), s.Inputs.Wind) {
		return
	}
	// A hover in a wind that was not announced draws less, and the flight then costs more.
	const heavier, lighter = 1.06, 0.85
	wholeJ := scale.Ratio * s.Predicted().EnergyJ
	if scale.Ratio >= heavier || scale.Ratio <= lighter {
		c.Notices.Inform(fmt.Sprintf("%s; the flight will take about %.1f Wh", c.weight(), wholeJ/units.JoulesPerWattHour))
	}
	// This is about the aircraft. The voltage has shown too little of the pack yet.
	supply := c.Battery.Supply
	shortJ := wholeJ - (supply.StartJ - supply.ReserveJ())
	if supply.Known() && shortJ > 0 {
		c.Notices.alert(fmt.Sprintf("the flight no longer fits: it is %.1f Wh short, and will be cut short; %s",
			shortJ/units.JoulesPerWattHour, c.weight()), c.State.ClockS)
	}
}

func (c *Controller) weight() string {
	ratio := c.Meter.Weighing.Ratio
	text := fmt.Sprintf("the aircraft draws %+.0f%% against its model", 100*(ratio-1))
	if kg, known := c.Model().PayloadFor(ratio); known {
		text += fmt.Sprintf(", as with a payload of %.2f kg", kg)
	}
	return text
}
