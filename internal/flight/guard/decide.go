// Package guard decides whether a flight goes on, turns back or lands away from home. It is pure: it
// has no socket, file or clock. A Map says what each way out costs, and Decide weighs that against what the battery holds.
package guard

import (
	"math"

	"petrel/internal/battery"
)

const (
	// The way home is priced homeMargin dearer than the model says, plus turnS of hover in which to decide and turn.
	// The margin is small, as the gauge is cautious already and the reserve stands behind both.
	homeMargin = 1.04
	turnS      = 6
	// Once the reserve is being spent, a way is priced wayMargin dearer, plus startLandingS of hover.
	wayMargin     = 1.12
	startLandingS = 5
	// A place is within reach if the vehicle would land there with arriveShare of the capacity.
	// A landing elsewhere is begun in time to end with landOutShare: nobody is there to help.
	arriveShare, landOutShare = 0.05, 0.09
	// Home must have been out of reach for so long before the flight is diverted, or a gust would do it.
	divertAfterS = 10
	// Until the way home has been flown, its price rests on the wind alone. While that costs none of the reserve, it is tried for so long.
	tryHomeS = 30
	// Ways that differ by so much hover cost the same: the mission is then better than a turn back, and home better than the ground below.
	sameCostS = 10
)

// Action is what the guard wants of a flight. Each is graver than the one before.
type Action uint8

// The actions.
const (
	GoOn Action = iota
	TurnBack
	// Divert is to a rally point.
	Divert
	// LandOut is on the nearest ground outside the no-fly zones.
	LandOut
)

// Situation is all that a decision rests on. The cost of a way includes its landing, and is +Inf if there is no such way.
type Situation struct {
	battery.Level
	HoverW float64
	// HomeJ, RallyJ and GroundJ are the ways out. FinishJ is the rest of the mission.
	HomeJ, RallyJ, GroundJ, FinishJ float64
	// HomeBlocked means that no way home can be flown from here; HomeJ is then that of a straight line.
	HomeBlocked bool
	// OutwardW is how fast HomeJ is growing.
	OutwardW float64
	// StrandedS is how long the verdicts have been Stranded.
	StrandedS float64
	// HomeUntried means that the headway on the way home is not known yet.
	HomeUntried bool
	// Committed is the gravest action taken so far. It is never taken back: the vehicle must not dither.
	Committed  Action
	MayLandOut bool
}

// Verdict is a decision.
type Verdict struct {
	Action Action
	// ArrivalJ is what would be left on landing where the flight is now bound. Stranded means that it is too little.
	ArrivalJ float64
	Stranded bool
	// TurnBackInS and LandOutInS are the times left before the two thresholds. The first is +Inf if no turn back is to come.
	TurnBackInS, LandOutInS float64
}

// Decide gives the action for a situation.
func Decide(s Situation) Verdict {
	s = s.withWorstForUnknown()
	homeSpareJ := s.LeftJ - s.ReserveJ - homeMargin*s.HomeJ - turnS*s.HoverW
	groundSpareJ := s.LeftJ - landOutShare*s.CapacityJ - wayMargin*s.GroundJ - startLandingS*s.HoverW
	v := Verdict{
		Action:      s.Committed,
		TurnBackInS: max(0, homeSpareJ/(s.HoverW+homeMargin*s.OutwardW)),
		LandOutInS:  max(0, groundSpareJ/s.HoverW),
	}
	if s.Committed > GoOn || s.betterToFinish() {
		v.TurnBackInS = math.Inf(1)
	} else if homeSpareJ <= 0 {
		v.Action = TurnBack
	}
	boundJ := s.boundJ(v.Action)
	v.ArrivalJ = s.LeftJ - boundJ
	v.Stranded = v.ArrivalJ < arriveShare*s.CapacityJ && boundJ > s.GroundJ+sameCostS*s.HoverW
	switch {
	case !v.Stranded || !s.MayLandOut:
	case v.Action < Divert && s.reaches(s.RallyJ) && (s.StrandedS >= s.patienceS() || groundSpareJ <= 0):
		v.Action = Divert
	case groundSpareJ <= 0:
		// Until then the vehicle makes for home: the wind may drop, and the pilot has less far to walk.
		v.Action = LandOut
	}
	return v
}

// betterToFinish is true on the last leg, and of a mission whose whole rest leaves the reserve.
func (s Situation) betterToFinish() bool {
	// A way home without a price is no reason to finish.
	onLastLeg := s.FinishJ <= s.HomeJ+sameCostS*s.HoverW && !math.IsInf(s.HomeJ, 1)
	return onLastLeg || s.LeftJ-s.ReserveJ >= homeMargin*s.FinishJ+turnS*s.HoverW
}

// patienceS is how long home may be out of reach before the flight is diverted.
func (s Situation) patienceS() float64 {
	if s.HomeUntried && !s.HomeBlocked && s.LeftJ-s.ReserveJ >= wayMargin*s.RallyJ+turnS*s.HoverW {
		return tryHomeS
	}
	return divertAfterS
}

func (s Situation) reaches(wayJ float64) bool {
	return s.LeftJ-wayMargin*wayJ-startLandingS*s.HoverW >= arriveShare*s.CapacityJ
}

// boundJ is the cost of reaching the ground under an action.
func (s Situation) boundJ(action Action) float64 {
	switch {
	case action == LandOut:
		return s.GroundJ
	case action == Divert:
		return s.RallyJ
	case action == TurnBack && s.HomeBlocked:
		return math.Inf(1)
	case action == TurnBack:
		return s.HomeJ
	}
	return min(s.HomeJ, s.FinishJ)
}
