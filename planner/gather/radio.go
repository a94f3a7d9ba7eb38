package gather

import (
	"math"

	"petrel/planner/geom"
)

// radio is the one channel that the sensors of a flight share. It goes to the first in the route's order that is in reach.
type radio struct {
	*Problem
	turns []turn
	// Only turns[first:last] are listened to. The flight also takes what it can from later ones, which never delays an earlier one.
	first, last int
}

// turn is what is left to do for a sensor.
type turn struct {
	centre geom.Point
	// reachM allows for the error in the vehicle's position.
	reachM                  float64
	point                   int
	bytes, greetingS, share float64
}

func (p *Problem) newRadio(points []Stop, more float64) radio {
	r := radio{Problem: p, turns: make([]turn, 0, len(points))}
	for i, point := range points {
		share := passShare
		if point.HoldS > 0 {
			share = 1
		}
		for _, sensor := range point.Sensors {
			s := &p.Sensors[sensor]
			reachM := max(s.Area.RadiusM, point.At.Dist(s.Area.Centre)) + 1e-6
			r.turns = append(r.turns, turn{s.Area.Centre, reachM, i, s.Bytes * (1 + more), greetingS, share})
		}
	}
	return r
}

// approach listens to the sensors whose turns are near the leg to a point.
func (r *radio) approach(point int) {
	const behind, ahead = 3, 2
	for r.last < len(r.turns) && r.turns[r.last].point <= point+ahead {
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
	for i := r.first; i < r.last && seconds > 0; i++ {
		t := &r.turns[i]
		if t.bytes <= 0 {
			continue
		}
		quietM = min(quietM, at.Dist(t.centre)-t.reachM)
		if rate := r.rate(t, at, altM); rate > 0 {
			seconds -= t.serve(rate, seconds)
		}
	}
	return quietM
}

// finish is the time that a hover takes to empty its own sensors, and any in reach whose turn came earlier.
func (r *radio) finish(point int, stop Stop) (seconds float64) {
	for i := r.first; i < r.last && r.turns[i].point <= point; i++ {
		t := &r.turns[i]
		if rate := r.rate(t, stop.At, stop.AltM); rate > 0 && t.bytes > 0 {
			seconds += t.serve(rate, math.Inf(1))
		}
	}
	return seconds
}
