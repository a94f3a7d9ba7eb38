package energy

import "math"

// snapS is what ArduCopter's limit on the rate of change of jerk adds to a ramp.
const snapS = 0.3

// RampS is how long the autopilot takes to change speed by so much.
func (mo Motion) RampS(changeMps float64) float64 {
	change := math.Abs(changeMps)
	switch {
	case change == 0:
		return 0
	case change*mo.JerkMps3 < mo.AccelMps2*mo.AccelMps2:
		return 2*math.Sqrt(change/mo.JerkMps3) + snapS
	}
	return change/mo.AccelMps2 + mo.AccelMps2/mo.JerkMps3 + snapS
}

// RampM is the distance covered while changing speed.
func (mo Motion) RampM(fromMps, toMps float64) float64 {
	return (fromMps + toMps) / 2 * mo.RampS(toMps-fromMps)
}

// StoppableMps is the highest speed, up to limitMps, from which the vehicle stops within a distance after a delay.
func (mo Motion) StoppableMps(limitMps, distanceM, delayS float64) float64 {
	low, high := 0.0, limitMps
	if mo.RampM(high, 0)+high*delayS <= distanceM {
		return high
	}
	for range 30 {
		if v := (low + high) / 2; mo.RampM(v, 0)+v*delayS <= distanceM {
			low = v
		} else {
			high = v
		}
	}
	return low
}

type vec3 [3]float64

func (a vec3) plus(b vec3, k float64) vec3 { return vec3{a[0] + k*b[0], a[1] + k*b[1], a[2] + k*b[2]} }
func (a vec3) length() float64             { return math.Sqrt(a[0]*a[0] + a[1]*a[1] + a[2]*a[2]) }

// sCurve is a leg as ArduCopter plans it: straight, from rest to rest.
type sCurve struct {
	dir vec3
	// A short leg peaks below the speed that was asked for.
	askedMps, peakMps   float64
	rampS, edgeS, total float64
}

// verticalAccelMps2 is WPNAV_ACCEL_Z's default.
const verticalAccelMps2 = 1

func (m *Model) sCurve(from, to Waypoint, wind Wind) sCurve {
	track := to.vec().plus(from.vec(), -1)
	metres := track.length()
	if metres < 1e-3 || to.Curved || to.Ground {
		return sCurve{}
	}
	c := sCurve{dir: vec3{}.plus(track, 1/metres)}
	motion := m.Motion
	c.askedMps, motion.AccelMps2 = m.limitsAlong(c.dir, to, wind)
	c.peakMps = max(1e-3, motion.StoppableMps(c.askedMps, metres/2, 0))
	c.rampS = motion.RampS(c.peakMps)
	c.edgeS = min(c.rampS/2, motion.AccelMps2/motion.JerkMps3+snapS/2)
	c.total = c.rampS + metres/c.peakMps
	return c
}

// rise is distance, speed and acceleration t seconds after the start, if the leg never ended.
func (c sCurve) rise(t float64) (s, v, a float64) {
	if t >= c.rampS {
		return c.peakMps * (t - c.rampS/2), c.peakMps, 0
	}
	if t > c.rampS/2 { // The ramp's second half mirrors its first.
		s, v, a = c.rise(c.rampS - t)
		return c.peakMps*(t-c.rampS/2) + s, c.peakMps - v, a
	}
	peak := c.peakMps / (c.rampS - c.edgeS)
	if t <= c.edgeS {
		a = peak * t / c.edgeS
		return a * t * t / 6, a * t / 2, a
	}
	u := t - c.edgeS/2
	return peak * (u*u/2 + c.edgeS*c.edgeS/24), peak * u, peak
}

// movement is velocity and acceleration at time t of the leg; both are zero outside it.
func (c sCurve) movement(t float64) (vel, accel vec3) {
	if t <= 0 || t >= c.total {
		return vel, accel
	}
	_, v, a := c.rise(min(t, c.total-t))
	if t > c.total/2 {
		a = -a
	}
	return vel.plus(c.dir, v), accel.plus(c.dir, a)
}

// overlapS is how long before the end of leg in the autopilot starts leg out: the earliest moment
// that keeps the corner's apex near the waypoint and no faster than either leg's speed.
func (mo Motion) overlapS(in, out sCurve) float64 {
	fits := func(overlap float64) bool {
		inM, inMps, inMps2 := in.rise(overlap / 2)
		outM, outMps, outMps2 := out.rise(overlap / 2)
		var zero vec3
		return zero.plus(in.dir, -inM).plus(out.dir, outM).length() <= mo.CornerM &&
			zero.plus(in.dir, inMps).plus(out.dir, outMps).length() <= min(in.askedMps, out.askedMps)+1e-9 &&
			zero.plus(in.dir, -inMps2).plus(out.dir, outMps2).length() <= 2*mo.AccelMps2+1e-9
	}
	low, high := 0.0, min(in.rampS+out.rampS-out.edgeS, in.total/2, out.total/2)
	if high == 0 || fits(high) {
		return high
	}
	for range 14 {
		if middle := (low + high) / 2; fits(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}
