package energy

// Replay predicts the energy of recorded motion, without looking at its power.
type Replay struct {
	Model   *Model
	Wind    Wind
	EnergyJ float64

	started, airborne bool
}

// Add takes the next block and returns the power predicted for it.
func (r *Replay) Add(b Block) float64 {
	watts := r.Model.GroundW
	switch {
	case !r.started:
		r.started = true
	case b.Airborne && !r.airborne:
		r.EnergyJ += r.Model.TakeoffJ
	case !b.Airborne && r.airborne:
		r.EnergyJ += r.Model.LandingJ
	}
	if r.airborne = b.Airborne; b.Airborne {
		watts = r.Model.PowerW(b.Movement, r.Wind)
	}
	r.EnergyJ += watts * b.Seconds
	return watts
}
