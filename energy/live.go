package energy

import (
	"math"
	"slices"
)

const (
	// liveBlocks is the window of recent flight that the live fit uses.
	liveBlocks = 900
	// livePriorS is small, so that today's payload soon outweighs the saved model.
	livePriorS = 40
)

// Live follows a flight in bounded time and memory, starting from a saved model.
type Live struct {
	prior  *Model
	recent []observation
}

// NewLive starts from prior.
func NewLive(prior *Model) *Live { return &Live{prior: prior} }

// Add takes the next block.
func (l *Live) Add(b Block) {
	if !b.Airborne || math.IsNaN(b.PowerW) {
		return
	}
	if len(l.recent) == liveBlocks {
		l.recent = append(l.recent[:0], l.recent[liveBlocks/10:]...)
	}
	l.recent = append(l.recent, observation{Block: b, similarity: alike})
}

// Snapshot is a copy that can be fitted on another goroutine.
func (l *Live) Snapshot() *Live {
	return &Live{l.prior, append([]observation(nil), l.recent...)}
}

// Fit gives the present best model. Until the flight can support a curve, that is the prior scaled to the power measured.
// wind is nil if it must be found from the power.
func (l *Live) Fit(wind *Wind) *Fit {
	air := slices.Clone(l.recent)
	lent := priorEquations(l.prior, livePriorS)
	if wind == nil {
		findWinds(air, lent)
	} else {
		setWind(air, *wind, true)
	}
	if fit, err := fitCurve(air, l.prior, lent); err == nil && (lent.weight > 0 || l.extendsSoundly(fit.Model)) {
		fit.Model.Name = l.prior.Name
		fit.Model.Basis = l.prior.Basis
		return fit
	}
	fit := &Fit{WindKnown: wind != nil}
	if wind != nil {
		fit.Wind = *wind
	}
	const priorShareS = 5
	measured := priorShareS * l.prior.LevelW(0)
	expected := measured
	for _, o := range l.recent {
		measured, expected = measured+o.PowerW, expected+l.prior.PowerW(o.Movement, fit.Wind)
	}
	fit.Model = l.prior.Scaled(max(0.1, measured/expected))
	return fit
}

// extendsSoundly reports whether a curve goes on, past the speeds flown, anything like the prior's. One fitted to a narrow
// range of airspeeds may shoot up or fall away beyond it, which is where the way home lies if that is into the wind.
func (l *Live) extendsSoundly(m *Model) bool {
	const beyondMps, leastRatio, mostRatio = 10, 0.75, 1.5
	flownMps := m.Motion.TopSpeedMps
	farMps := max(flownMps, min(flownMps+beyondMps, l.prior.Motion.TopSpeedMps))
	growth := func(m *Model) float64 { return m.LevelW(farMps) / m.LevelW(flownMps) }
	ratio := growth(m) / growth(l.prior)
	return ratio > leastRatio && ratio < mostRatio
}
