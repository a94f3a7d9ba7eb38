package control

import (
	"math"

	"petrel/internal/autopilot"
	"petrel/mavlink"
	"petrel/planner/geom"
)

// headwayWindowS is longer than any ramp, so that a vehicle which can reach its speed does so within it.
const headwayWindowS = 12

// headway is the best speed that the vehicle has lately made along a level leg.
// It checks the wind and the top speed that a way is priced by.
type headway struct {
	seq int
	// The best speeds of the window that began at sinceS and of the one before; windows counts those that are over.
	bestMps [2]float64
	sinceS  float64
	windows int
}

func (h *headway) add(s mavlink.State, ahead geom.Point) {
	const brakingM, levelCmps = 40, 70
	if s.MissionSeq != h.seq || ahead.Len() < brakingM || math.Abs(float64(s.Position.Vz)) > levelCmps {
		*h = headway{seq: s.MissionSeq, sinceS: s.ClockS}
	}
	if s.ClockS-h.sinceS >= headwayWindowS {
		h.bestMps = [2]float64{0, h.bestMps[0]}
		h.sinceS = s.ClockS
		h.windows++
	}
	h.bestMps[0] = max(h.bestMps[0], autopilot.Velocity(s).Dot(ahead.Unit()))
}

// mps is 0 until the leg has lasted long enough to tell.
func (h *headway) mps() float64 {
	const leastMps = 0.2
	if h.windows < 2 {
		return 0
	}
	return max(leastMps, h.bestMps[0], h.bestMps[1])
}
