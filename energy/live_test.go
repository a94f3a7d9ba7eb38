package energy

import "testing"

func TestALiveCurveFromLowSpeedsDoesNotPriceHighOnes(t *testing.T) {
	prior := Builtin(DefaultModel)
	for name, bend := range map[string]func(mps float64) float64{
		"shoots up":  func(mps float64) float64 { return 400 - 20*mps + 0.5*mps*mps*mps },
		"falls away": func(mps float64) float64 { return 400 - 8*mps },
	} {
		live := NewLive(prior)
		for i := range 90 {
			mps := float64(i % 3 * 3)
			live.Add(Block{Airborne: true, Seconds: 1, Movement: Movement{EastMps: mps}, PowerW: bend(mps)})
		}
		if ratio := live.Fit(&Wind{}).Model.LevelW(16) / prior.LevelW(16); ratio < 0.9 || ratio > 1.3 {
			t.Errorf("a curve that %s gives %.2f times the prior's power at 16 m/s", name, ratio)
		}
	}
}
