package gather

import (
	"math"

	"petrel/planner/geom"
)

// askAheadS is how much airtime the protocol asks for at once, at a node's best rate.
const askAheadS = 0.5

// radio is the one channel that the sensors of a flight share. It goes to the first in the route's order that is in reach.
type radio struct {
	*Problem
	turns []turn
	// Only turns[first:last] are listened to. The flight also takes what it can from later ones, which never delays an earlier one.
	first, last int
	// point is where the vehicle is heading; the sensors of so many points ahead of that are heard.
	point, ahead int
	// serving has the radio, and will still send askedBytes before another can have it.
	serving    *turn
	askedBytes float64
}

// turn is what is left to do for a sensor.
type turn struct {
	centre geom.Point
	// reachM allows for the error in the vehicle's position.
	reachM                  float64
	point                   int
	bytes, greetingS, share float64
	// over is true once the vehicle has left its reach after its stop. The flight would then go back, and not count on another pass.
	over bool
}

// wholeRadio is for a whole flight: it hears further ahead, and has been at work on the climb from the pad.
func (f *Flight) wholeRadio(points []Stop) radio {
	const ahead, stepM = 30, 1
	r := f.newRadio(points, 0)
	r.ahead = ahead
	r.approach(0)
	for altM := f.LowestM; altM+stepM <= points[0].AltM; altM += stepM {
		r.listen(points[0].At, altM+stepM/2.0, stepM/f.ClimbMps)
	}
	return r
}

// newRadio takes each sensor to hold a share more than it does.
func (p *Problem) newRadio(points []Stop, more float64) radio {
	r := radio{Problem: p, ahead: 2, turns: make([]turn, 0, len(points))}
	for i, point := range points {
		share := passShare
		if point.HoldS > 0 {
			share = 1
		}
		for _, sensor := range point.Sensors {
			s := &p.Sensors[sensor]
			reachM := max(s.Area.RadiusM, point.At.Dist(s.Area.Centre)) + 1e-6
			r.turns = append(r.turns,
				turn{centre: s.Area.Centre, reachM: reachM, point: i, bytes: s.Bytes * (1 + more), greetingS: greetingS, share: share})
		}
	}
	return r
}

// approach listens to the sensors whose turns are near the leg to a point.
func (r *radio) approach(point int) {
	const behind = 3
	r.point = point
	for r.last < len(r.turns) && r.turns[r.last].point <= point+r.ahead {
		r.last++
	}
	for r.first < r.last && (r.turns[r.first].bytes <= 0 || r.turns[r.first].point < point-behind) {
		r.first++
	}
}

// rate is in bytes a second, and 0 out of reach.
func (r *radio) rate(t *turn, at geom.Point, altM float64) float64 {
	d := at.Sub(t.centre)
	if d.Dot(d) > t.reachM*t.reachM {
		return 0
	}
	return t.share * r.Problem.rate(d.Dot(d), altM)
}

// serve gives a sensor at most so much airtime, and says how much it took.
func (t *turn) serve(rate, seconds float64) float64 {
	needS := t.greetingS + t.bytes/rate
	if needS <= seconds {
		t.bytes = 0
		return needS
	}
	t.bytes -= max(0, seconds-t.greetingS) * rate
	t.greetingS = max(0, t.greetingS-seconds)
	return seconds
}

// listen spends some time at a place, and says how far it is from there to the reach of any sensor with data.
func (r *radio) listen(at geom.Point, altM, seconds float64) (quietM float64) {
	quietM = math.Inf(1)
	for i := r.first; i < r.last; i++ {
		t := &r.turns[i]
		if t.bytes <= 0 || t.over {
			continue
		}
		quietM = min(quietM, at.Dist(t.centre)-t.reachM)
		rate := r.rate(t, at, altM)
		if rate == 0 {
			t.over = t.point < r.point
			continue
		}
		if t != r.serving && seconds > 0 {
			seconds -= r.handOver(at, altM, seconds)
		}
		if seconds > 0 {
			r.serving = t
			r.askedBytes = askAheadS * r.Problem.rate(0, r.LowestM)
			seconds -= t.serve(rate, seconds)
		}
	}
	return quietM
}

// handOver lets the sensor that has the radio send what it was asked for, which is slow from afar, and says how long that took.
func (r *radio) handOver(at geom.Point, altM, seconds float64) float64 {
	if r.serving == nil || r.serving.bytes <= 0 {
		return 0
	}
	rate := r.rate(r.serving, at, altM)
	if rate == 0 {
		return 0
	}
	tookS := r.serving.serve(rate, min(seconds, r.askedBytes/rate))
	r.askedBytes -= tookS * rate
	return tookS
}

// finish is the time that a hover takes to empty its own sensors, and any in reach whose turn came earlier.
func (r *radio) finish(point int, stop Stop) (seconds float64) {
	for i := r.first; i < r.last && r.turns[i].point <= point; i++ {
		t := &r.turns[i]
		if rate := r.rate(t, stop.At, stop.AltM); rate > 0 && t.bytes > 0 && !t.over {
			seconds += t.serve(rate, math.Inf(1))
		}
	}
	return seconds
}
