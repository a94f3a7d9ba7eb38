package guard

import "math"

// withWorstForUnknown replaces each input that is not a number, or is absurd, by a careful one. Every comparison with
// NaN is false, so left alone it would read as "no danger".
func (s Situation) withWorstForUnknown() Situation {
	// A short-winded aircraft hovers a pack away in hoverS, and a long way down takes landingS of that.
	const hoverS, landingS = 600, 60
	const usualReserve = 0.2
	never := math.Inf(1)

	s.CapacityJ = finiteOr(s.CapacityJ, finiteOr(s.ReserveJ/usualReserve, finiteOr(s.LeftJ, 0)))
	s.ReserveJ = finiteOr(s.ReserveJ, usualReserve*s.CapacityJ)
	// That turns the flight back, and does not by itself land it away from home.
	s.LeftJ = finiteOr(s.LeftJ, s.ReserveJ)
	if !(finiteOr(s.HoverW, 0) > 0) {
		s.HoverW = max(1, s.CapacityJ/hoverS)
	}
	s.GroundJ = finiteOr(s.GroundJ, landingS*s.HoverW)
	s.HomeJ = finiteOr(s.HomeJ, never)
	s.RallyJ = finiteOr(s.RallyJ, never)
	s.FinishJ = finiteOr(s.FinishJ, never)
	s.OutwardW = finiteOr(s.OutwardW, s.HoverW)
	s.StrandedS = finiteOr(s.StrandedS, never)
	return s
}

// finiteOr takes a negative value for unknown too: no energy, power or time here can be one.
func finiteOr(value, otherwise float64) float64 {
	if value >= 0 && !math.IsInf(value, 1) {
		return value
	}
	return otherwise
}
