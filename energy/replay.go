package energy

// Replay predicts the energy of recorded motion, without looking at its power. It follows the payload and air that the blocks state.
type Replay struct {
	Model   *Model
	Wind    Wind
	EnergyJ float64
	// LowJ and HighJ are the interval of EnergyJ.
	LowJ, HighJ float64
	// Flown is the model as it priced the last block in the air, or nil before the first.
	Flown *Model

	started, airborne bool
}

// Add takes the next block and returns the power predicted for it.
func (r *Replay) Add(b Block) float64 {
	model := r.Model.InUnlessPinned(b.Conditions)
	watts, joules := model.GroundW, 0.0
	switch {
	case !r.started:
		r.started = true
	case b.Airborne && !r.airborne:
		joules = model.TakeoffJ
	case !b.Airborne && r.airborne:
		joules = model.LandingJ
	}
	r.airborne = b.Airborne
	speedShare := 0.0
	if b.Airborne {
		watts = model.PowerW(b.Movement, r.Wind)
		speedShare = model.speedDoubt(b.terms(r.Wind)[1])
		r.Flown = model
	}
	joules += watts * b.Seconds
	low, high := model.interval(Cost{EnergyJ: joules}, speedShare)
	r.EnergyJ += joules
	r.LowJ += low.EnergyJ
	r.HighJ += high.EnergyJ
	return watts
}
