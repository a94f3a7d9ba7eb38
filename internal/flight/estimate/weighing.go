package estimate

import (
	"math"

	"petrel/energy"
)

// weighing compares the first seconds of a flight with its model.
type weighing struct {
	blocks []energy.Block
	// Ratio is the power drawn over the model's; 0 until it is known.
	Ratio float64
}

func (w *weighing) add(b energy.Block) {
	// Just above the ground the rotors lift more than in free air.
	const lowestM = 1.5
	if b.Airborne && b.AltM > lowestM && !math.IsNaN(b.PowerW) && len(w.blocks) < weighS {
		w.blocks = append(w.blocks, b)
	}
}

// Finish reports whether the ratio has just become known.
func (w *weighing) Finish(model *energy.Model, wind energy.Wind) bool {
	if w.Ratio > 0 || len(w.blocks) < weighS {
		return false
	}
	var measuredW, modelW float64
	for _, b := range w.blocks {
		measuredW += b.PowerW
		modelW += model.PowerW(b.Movement, wind)
	}
	w.Ratio = measuredW / modelW
	return w.Ratio > 0
}

// weighS is the time in the air after which the aircraft is weighed.
const weighS = 12
