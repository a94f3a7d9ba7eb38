package trace

import (
	"cmp"
	"math"

	"petrel/energy"
	"petrel/mavlink"
	"petrel/planner/geom"
)

// vector is east, north and up.
type vector [3]float64

func vectorOf(w energy.Waypoint) vector { return vector{w.EastM, w.NorthM, w.AltM} }

func (a vector) plus(b vector, k float64) vector {
	return vector{a[0] + k*b[0], a[1] + k*b[1], a[2] + k*b[2]}
}

func (a vector) length() float64 { return math.Sqrt(a[0]*a[0] + a[1]*a[1] + a[2]*a[2]) }

// spline follows ArduCopter's cubic, whose ends point along the legs before and after it.
func (t *tracer) spline(s step) error {
	const chordM = 3
	const fewestChords = 16
	const mostChords = 128
	const longestTangents = 4
	end, err := t.place(s, t.here())
	if err != nil {
		return err
	}
	t.begin(s, end.AltM)
	from, to := vectorOf(t.here()), vectorOf(end)
	leaving, arriving := t.tangent, t.splineEnd(s, from, end)
	leg := to.plus(from, -1)
	// Long neighbours would throw a short leg into a loop.
	scale := min(1, longestTangents*leg.length()/max(1e-9, leaving.length()+arriving.length()))
	chords := min(max(int(leg.length()/chordM), fewestChords), mostChords)
	end.Curved = leg != vector{}
	for i := 1; i < chords && end.Curved; i++ {
		u := float64(i) / float64(chords)
		at := from.plus(leg, u*u*(3-2*u)).plus(leaving, scale*u*(1-u)*(1-u)).plus(arriving, -scale*u*u*(1-u))
		w := end
		w.EastM, w.NorthM, w.AltM = at[0], at[1], at[2]
		t.add(s, w)
	}
	end.HoldS = s.param(1)
	end.Stop = arriving == vector{}
	t.add(s, end)
	t.tangent = arriving
	return nil
}

// splineEnd is the tangent at the end of a spline, or zero if the vehicle halts there.
func (t *tracer) splineEnd(s step, from vector, end energy.Waypoint) vector {
	next, found := t.next()
	if !found || s.param(1) > 0 {
		return vector{}
	}
	// A fault in the next item is reported when its turn comes.
	after, _ := t.place(next, end)
	if next.Command == mavlink.CmdNavSplineWaypoint {
		return vectorOf(after).plus(from, -1)
	}
	return vectorOf(after).plus(vectorOf(end), -1)
}

// circle flies to the nearest point of the edge, and round from there: clockwise, unless the radius is negative.
func (t *tracer) circle(s step) error {
	// Chords of 3 degrees stay within a metre of the largest circle that the autopilot can store.
	const defaultDegS, chordDeg = 20, 3
	centre, err := t.place(s, t.here())
	if err != nil {
		return err
	}
	t.begin(s, centre.AltM)
	t.stop()
	degS, degrees := math.Abs(cmp.Or(t.habits.CircleDegS, defaultDegS)), 360*s.param(1)
	// Without a radius the last circle's stands. Before any, the vehicle turns on the spot.
	t.circleM = cmp.Or(math.Abs(s.param(3)), t.circleM)
	if t.circleM == 0 {
		centre.HoldS = degrees / degS
		centre.Stop = true
		t.add(s, centre)
		return nil
	}
	start := t.bearingFrom(pointOf(centre))
	edge := func(turnedDeg float64) energy.Waypoint {
		if s.param(3) >= 0 {
			turnedDeg = -turnedDeg
		}
		at := pointOf(centre).Add(geom.Polar(t.circleM, start+turnedDeg*math.Pi/180))
		w := centre
		w.EastM, w.NorthM = at.X, at.Y
		return w
	}
	t.add(s, edge(0))
	t.stop()
	chords := math.Ceil(degrees / chordDeg)
	for i := 1.0; i <= chords; i++ {
		w := edge(degrees * i / chords)
		w.Curved = true
		w.SpeedMps = min(w.SpeedMps, t.circleM*degS*math.Pi/180)
		t.add(s, w)
	}
	t.stop()
	return nil
}

// bearingFrom is the angle, anticlockwise from east, at which the vehicle lies from a centre.
// On the centre itself, it is that of where it came from.
func (t *tracer) bearingFrom(centre geom.Point) float64 {
	const sameM, lookBack = 0.1, 8
	for i := len(t.Waypoints) - 1; i >= max(0, len(t.Waypoints)-lookBack); i-- {
		if away := pointOf(t.Waypoints[i]).Sub(centre); away.Len() > sameM {
			return math.Atan2(away.Y, away.X)
		}
	}
	return -math.Pi / 2
}

// lean holds an attitude for a time.
// The vehicle gathers speed until drag, taken to allow its top speed at the usual greatest lean, holds it.
func (t *tracer) lean(s step) {
	const gravityMps2, mostLeanDeg, radians = 9.81, 30, math.Pi / 180
	seconds, rollDeg, pitchDeg, yawDeg := s.param(1), s.param(2), s.param(3), s.param(4)
	t.stop()
	w := t.here()
	upMps := min(max(float64(s.LatE7), -cmp.Or(t.descentMps, t.motion.DescentMps)), cmp.Or(t.climbMps, t.motion.ClimbMps))
	w.AltM = max(min(w.AltM, 0), w.AltM+upMps*seconds)
	w.Stop = true
	if upMps > 0 {
		w.ClimbMps = upMps
	} else {
		w.DescentMps = -upMps
	}
	slope := math.Tan(min(math.Hypot(rollDeg, pitchDeg), mostLeanDeg) * radians)
	switch {
	case slope > 0 && seconds > 0:
		topMps := t.motion.TopSpeedMps * math.Sqrt(slope/math.Tan(mostLeanDeg*radians))
		lagS := topMps / (gravityMps2 * slope)
		metres := topMps * (seconds + lagS*math.Log((1+math.Exp(-2*seconds/lagS))/2))
		bearing := yawDeg*radians + math.Atan2(rollDeg, -pitchDeg)
		w.EastM += metres * math.Sin(bearing)
		w.NorthM += metres * math.Cos(bearing)
		w.SpeedMps = metres / seconds
		t.note("%v holds a lean, not a course; its drift of about %.0f m is a rough figure, so leave room to any fence", s, metres)
	case upMps == 0:
		w.HoldS = seconds
	}
	t.add(s, w)
}
