package gather

import (
	"math"

	"petrel/energy"
	"petrel/planner/geom"
)

// verticalAccelMps2 is WPNAV_ACCEL_Z's default.
const verticalAccelMps2 = 1

// leg is flown from rest to rest. ArduCopter rounds a corner by starting the next leg before this one ends, and adding the two.
type leg struct {
	ground                 geom.Point
	upM, lengthM           float64
	startS, rampS, peakMps float64
}

// newLeg is the leg between two waypoints, which the predictor starts at startS.
func (f *Flight) newLeg(from, to energy.Waypoint, startS float64) leg {
	l := leg{ground: ground(to).Sub(ground(from)), upM: to.AltM - from.AltM, startS: startS}
	l.lengthM = math.Sqrt(l.ground.Dot(l.ground) + l.upM*l.upM)
	if l.lengthM < 1e-3 {
		return leg{}
	}
	motion := f.Model.Motion
	verticalMps := motion.ClimbMps
	if l.upM < 0 {
		verticalMps = motion.DescentMps
	}
	level := l.ground.Len() / l.lengthM
	vertical := math.Abs(l.upM) / l.lengthM
	motion.AccelMps2 = min(motion.AccelMps2/level, verticalAccelMps2/vertical)
	l.peakMps = motion.StoppableMps(min(to.SpeedMps/level, verticalMps/vertical), l.lengthM/2, 0)
	l.rampS = motion.RampS(l.peakMps)
	return l
}

// left is the share of the leg that is still to be flown at a time.
func (l *leg) left(timeS float64) float64 {
	if l.lengthM == 0 {
		return 0
	}
	sinceS := timeS - l.startS
	return 1 - (l.runM(sinceS)-l.runM(sinceS-l.lengthM/l.peakMps))/l.lengthM
}

// runM is the distance flown on a leg that never ended. A smooth step stands for the ramp's speed.
func (l *leg) runM(sinceS float64) float64 {
	if sinceS >= l.rampS {
		return l.peakMps * (sinceS - l.rampS/2)
	}
	x := max(0, sinceS) / l.rampS
	return l.peakMps * l.rampS * x * x * x * (1 - x/2)
}

// position is where the vehicle is on its way to a waypoint, while the leg before may still be ending.
func position(to energy.Waypoint, before, current *leg, timeS float64) (at geom.Point, altM float64) {
	a, b := before.left(timeS), current.left(timeS)
	return ground(to).Sub(before.ground.Scale(a)).Sub(current.ground.Scale(b)), to.AltM - a*before.upM - b*current.upM
}

func ground(w energy.Waypoint) geom.Point { return geom.Point{X: w.EastM, Y: w.NorthM} }
