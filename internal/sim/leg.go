package sim

import "math"

// phase changes speed along a leg with a trapezoid of acceleration, or holds it.
type phase struct{ fromMps, toMps, seconds, edgeS float64 }

func (p phase) metres() float64 { return (p.fromMps + p.toMps) / 2 * p.seconds }

func (p phase) at(t float64) (s, v, a float64) {
	if p.fromMps == p.toMps {
		return p.fromMps * t, p.fromMps, 0
	}
	peak := (p.toMps - p.fromMps) / (p.seconds - p.edgeS)
	// The trapezoid is a sum of three straight slopes that start at different times.
	s, v = p.fromMps*t, p.fromMps
	for _, slope := range [...]struct{ startS, sign float64 }{{0, 1}, {p.edgeS, -1}, {p.seconds - p.edgeS, -1}} {
		if u := t - slope.startS; u > 0 {
			jerk := slope.sign * peak / p.edgeS
			s, v, a = s+jerk*u*u*u/6, v+jerk*u*u/2, a+jerk*u
		}
	}
	return s, v, a
}

// leg is a straight run from rest to rest, as ArduCopter's S-curves plan it.
// Corners come from overlapping the end of one leg with the start of the next.
type leg struct {
	from, dir           vec
	metres              float64
	accelMps2, jerkMps3 float64
	phases              []phase
	t                   float64
}

func (l *leg) ramp(fromMps, toMps float64) phase {
	const snapS = 0.3
	change := math.Abs(toMps - fromMps)
	edgeS := min(l.accelMps2/l.jerkMps3, math.Sqrt(change/l.jerkMps3))
	if change < 1e-9 {
		return phase{fromMps: fromMps, toMps: fromMps}
	}
	return phase{fromMps, toMps, change/(edgeS*l.jerkMps3) + edgeS + snapS, edgeS + snapS/2}
}

// plan appends a ramp toward wantMps, cut short to fit rampM, then a cruise and the stop.
func (l *leg) plan(doneM, fromMps, wantMps, rampM float64) {
	fits := func(v float64) bool {
		ramp := l.ramp(fromMps, v).metres()
		return ramp <= rampM && ramp+l.ramp(v, 0).metres() <= l.metres-doneM
	}
	reached := wantMps
	if !fits(wantMps) {
		reached = fromMps
		for beyond, i := wantMps, 0; i < 30; i++ {
			if middle := (reached + beyond) / 2; fits(middle) {
				reached = middle
			} else {
				beyond = middle
			}
		}
	}
	ramp, stop := l.ramp(fromMps, reached), l.ramp(reached, 0)
	cruiseS := max(0, l.metres-doneM-ramp.metres()-stop.metres()) / max(reached, 1e-9)
	l.phases = append(l.phases, ramp, phase{fromMps: reached, toMps: reached, seconds: cruiseS}, stop)
}

// setSpeed keeps three habits of ArduCopter 4.x: a ramp that has begun is finished
// first, a new ramp may use only half of the cruise that is left, and a change
// is ignored near the end of the leg.
func (l *leg) setSpeed(mps float64) {
	if l.t == 0 {
		l.phases = l.phases[:0]
		l.plan(0, 0, mps, l.metres/2)
		return
	}
	startS, doneM := 0.0, 0.0
	for i, p := range l.phases[:len(l.phases)-1] {
		if l.t >= startS+p.seconds {
			startS, doneM = startS+p.seconds, doneM+p.metres()
			continue
		}
		if p.fromMps == p.toMps {
			p.seconds = l.t - startS
		}
		doneM += p.metres()
		const leastCruiseS = 3.6
		cruiseM := l.metres - doneM - l.phases[len(l.phases)-1].metres()
		if cruiseM < leastCruiseS*p.toMps {
			mps = p.toMps
		}
		l.phases = append(l.phases[:i], p)
		l.plan(doneM, p.toMps, mps, cruiseM/2)
		return
	}
}

func (l *leg) seconds() float64 {
	total := 0.0
	for _, p := range l.phases {
		total += p.seconds
	}
	return total
}

func (l *leg) leftS() float64 { return l.seconds() - l.t }
func (l *leg) end() vec       { return l.from.add(l.dir.scale(l.metres)) }

// at gives the motion relative to the leg's start.
func (l *leg) at(t float64) motion {
	doneM := 0.0
	for _, p := range l.phases {
		if t < p.seconds {
			s, v, a := p.at(t)
			return motion{l.dir.scale(doneM + s), l.dir.scale(v), l.dir.scale(a)}
		}
		t, doneM = t-p.seconds, doneM+p.metres()
	}
	return motion{pos: l.dir.scale(l.metres)}
}
