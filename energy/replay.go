package energy

// Replay predicts the energy of recorded motion, without looking at its power. It follows the payload and air that the blocks state.
type Replay struct {
	Model   *Model
	Wind    Wind
	EnergyJ float64

	started, airborne bool
}

// Add takes the next block and returns the power predicted for it.
func (r *Replay) Add(b Block) float64 {
	model := r.Model.InUnlessPinned(b.Conditions)
	watts := model.GroundW
	switch {
	case !r.started:
		r.started = true
	case b.Airborne && !r.airborne:
		r.EnergyJ += model.TakeoffJ
	case !b.Airborne && r.airborne:
		r.EnergyJ += model.LandingJ
	}
	if r.airborne = b.Airborne; b.Airborne {
		watts = model.PowerW(b.Movement, r.Wind)
	}
	r.EnergyJ += watts * b.Seconds
	return watts
}
