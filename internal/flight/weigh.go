package flight

import (
	"fmt"
	"math"

	"petrel/energy"
	"petrel/internal/units"
)

// weighS is the time in the air after which the aircraft is weighed.
const weighS = 12

// weighing compares the first seconds of a flight with its model.
type weighing struct {
	blocks []energy.Block
	// ratio is the power drawn over the model's; 0 until it is known.
	ratio float64
}

func (w *weighing) add(b energy.Block) {
	// Just above the ground the rotors lift more than in free air.
	const lowestM = 1.5
	if b.Airborne && b.AltM > lowestM && !math.IsNaN(b.PowerW) && len(w.blocks) < weighS {
		w.blocks = append(w.blocks, b)
	}
}

// finish reports whether the ratio has just become known.
func (w *weighing) finish(model *energy.Model, wind energy.Wind) bool {
	if w.ratio > 0 || len(w.blocks) < weighS {
		return false
	}
	var measuredW, modelW float64
	for _, b := range w.blocks {
		measuredW += b.PowerW
		modelW += model.PowerW(b.Movement, wind)
	}
	w.ratio = measuredW / modelW
	return w.ratio > 0
}

// weigh prices the flight again by the power of its first seconds, and tells the pilot what that changes.
func (c *controller) weigh() {
	s, scale := c.sortie, &c.meter.weighing
	// After a restart in flight, what the mission has cost so far was not measured.
	if !s.Planned() || s.resumed || !scale.finish(c.model(), s.Recipe.Wind) {
		return
	}
	// A hover in a wind that was not announced draws less, and the flight then costs more.
	const heavier, lighter = 1.06, 0.85
	wholeJ := scale.ratio * s.Predicted().EnergyJ
	if scale.ratio >= heavier || scale.ratio <= lighter {
		c.notices.inform(fmt.Sprintf("%s; the flight will take about %.1f Wh", c.weight(), wholeJ/units.JoulesPerWattHour))
	}
	// This is about the aircraft. The voltage has shown too little of the pack yet.
	supply := c.battery.supply
	shortJ := wholeJ - (supply.StartJ - supply.ReserveJ())
	if supply.Known() && shortJ > 0 {
		c.notices.alert(fmt.Sprintf("the flight no longer fits: it is %.1f Wh short, and will be cut short; %s", shortJ/units.JoulesPerWattHour, c.weight()), c.state.ClockS)
	}
}

func (c *controller) weight() string {
	ratio := c.meter.weighing.ratio
	text := fmt.Sprintf("the aircraft draws %+.0f%% against its model", 100*(ratio-1))
	if kg, known := c.model().PayloadFor(ratio); known {
		text += fmt.Sprintf(", as with a payload of %.2f kg", kg)
	}
	return text
}
