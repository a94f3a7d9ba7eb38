package guard

import "math"

// effortS is the time over which an effort is measured.
const effortS = 4

// Effort is what sets the power of an aircraft that keeps its velocity, whatever the wind.
type Effort struct{ LeanDeg, UpMps float64 }

// strain bounds the sag that a heavy load can explain, where no current is measured. The same effort takes the same power,
// so the sag of its first seconds is its load, and a voltage that falls further shows the charge.
type strain struct {
	// known is the last effort that was kept up long enough to measure, and next the one that is being measured.
	known, next effortLoad
	// lately evens out the gusts.
	lately effortLoad
}

// effortLoad is a mean over some seconds of flight.
type effortLoad struct {
	Effort
	watts, seconds float64
}

func (l *effortLoad) add(seconds float64, e Effort, watts float64) {
	l.seconds = min(l.seconds+seconds, effortS)
	weight := seconds / l.seconds
	l.LeanDeg += weight * (e.LeanDeg - l.LeanDeg)
	l.UpMps += weight * (e.UpMps - l.UpMps)
	l.watts += weight * (watts - l.watts)
}

// mostW is the most that another effort could take. It is false unless the two are alike.
func (l effortLoad) mostW(e Effort) (watts float64, alike bool) {
	const alikeDeg, alikeMps = 2, 0.3
	// At 20 degrees the thrust alone takes 1% more power for a degree, and the drag up to some 3% more.
	const leastADegree, mostADegree = 0.01, 0.04
	overDeg := e.LeanDeg - l.LeanDeg
	alike = l.watts > 0 && math.Abs(overDeg) <= alikeDeg && math.Abs(e.UpMps-l.UpMps) <= alikeMps
	return l.watts * (1 + max(leastADegree*overDeg, mostADegree*overDeg)), alike
}

// bound takes a reading whose whole sag would be that of sagW, and gives its load if that is known to be less.
func (s *strain) bound(r Reading, sagW float64) (loadW float64, bounded bool) {
	if r.Steady == nil || r.Seconds == 0 {
		return 0, false
	}
	s.lately.add(r.Seconds, *r.Steady, sagW)
	if mostW, alike := s.known.mostW(s.lately.Effort); alike {
		s.next = effortLoad{}
		return mostW, s.lately.watts > mostW
	}
	s.next.add(r.Seconds, *r.Steady, sagW)
	if s.next.seconds == effortS {
		*s = strain{known: s.next, lately: s.next}
	}
	return 0, false
}
