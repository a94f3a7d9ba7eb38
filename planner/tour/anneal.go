package tour

import (
	"math"
	"slices"
)

// anneal ruins and recreates until progress reaches 1, cooling from hot to cold, both as shares of the mean leg.
// It leaves the best solution that it met in best, if that beats what best holds.
func (s *state) anneal(best *routes, hot, cold float64, progress func(moves int) float64) {
	const movesAtATime, rewireShare, squeeze = 32, 0.3, 0.15
	if s.late {
		return
	}
	now, least := s.objective(), math.Inf(1)
	if best.nodes != nil {
		least = best.worst()
	}
	// Copying at every gain would cost more than the moves; a record is copied only when it is about to be left.
	atRecord := s.worst() < least
	least = min(least, s.worst())
	for moves := 0; ; moves += movesAtATime {
		done := progress(moves)
		if done >= 1 || s.late {
			break
		}
		temperature := s.meanLeg() * hot * math.Pow(cold/hot, done)
		for i := 0; i < movesAtATime && !s.late; i++ {
			slack := temperature * s.rng.ExpFloat64()
			seed := s.seed()
			s.begin()
			// Aiming below the worst route makes recreation unload it, rather than fill the others up to it.
			s.bound = slices.Max(s.costs) * (1 - squeeze*s.rng.Float64())
			switch {
			case s.rng.Float64() >= rewireShare:
				s.ruin(seed)
			case s.rewire(seed, slack):
				s.settle(true, 3)
			default:
				continue
			}
			if !s.recreate(now+slack) || s.objective() > now+slack || s.late {
				s.restore(&s.routes)
				continue
			}
			if now = s.objective(); s.worst() <= least+epsilon {
				least, atRecord = s.worst(), true
			} else if atRecord {
				best.copyFrom(&s.routes)
				s.restore(best)
				atRecord = false
			}
		}
	}
	if atRecord {
		best.copyFrom(&s.routes)
	}
}

// seed picks where the next move is made: as often at a stop as at any site, and in a fleet often on the worst route.
func (s *state) seed() int32 {
	v := s.rng.Int32N(s.sites)
	for tries := s.rng.IntN(2) * s.Vehicles; tries > 1 && s.costs[s.nodes[s.stopOf(v)].route] < s.bound-epsilon; tries-- {
		v = s.rng.Int32N(s.sites)
	}
	for tries := s.rng.IntN(2) * 30; tries > 0 && s.nodes[v].route == none; tries-- {
		v = s.rng.Int32N(s.sites)
	}
	return v
}

// meanLeg is the scale of one move's effect on the objective.
func (s *state) meanLeg() float64 {
	total := -s.service
	for _, cost := range s.costs {
		total += cost
	}
	return max(total, epsilon) / float64(s.stops+s.Vehicles) / math.Sqrt(float64(s.Vehicles))
}
