package sim

import "math"

type limits struct{ climbMps, descentMps, accelMps2, climbAccelMps2, jerkMps3, radiusM float64 }

// navigator moves the target that the airframe follows.
type navigator struct {
	limits
	speedMps float64
	// sinkMps is the rate of a landing's descent.
	sinkMps float64
	target  motion
	// powered is false while the vehicle is on the ground, armed or not.
	powered bool
	paused  bool
	// pace slows the target's clock when the vehicle lags or is paused.
	pace                    float64
	previous, current, next *leg
}

func (n *navigator) newLeg(from, to vec) *leg {
	track := to.sub(from)
	l := &leg{from: from, metres: track.len(), jerkMps3: n.jerkMps3}
	l.dir = track.scale(1 / max(l.metres, 1e-9))
	l.accelMps2 = along(l.dir, n.accelMps2, n.climbAccelMps2, n.climbAccelMps2)
	l.setSpeed(n.legSpeed(l))
	return l
}

func (n *navigator) legSpeed(l *leg) float64 {
	return along(l.dir, n.speedMps, n.climbMps, n.descentMps)
}

// along is the most that separate level and vertical limits allow in a direction.
func along(dir vec, level, up, down float64) float64 {
	if dir.z < 0 {
		up = down
	}
	return min(level/max(dir.flat().len(), 1e-3), up/max(math.Abs(dir.z), 1e-3))
}

// stop drops the route and settles at the point where the vehicle can come to rest.
func (n *navigator) stop(body motion) {
	brakingM := body.vel.scale(body.vel.len() / (2 * n.accelMps2))
	n.previous, n.current, n.next, n.paused, n.pace = nil, nil, nil, false, 1
	n.sinkMps = 0
	n.target = motion{pos: body.pos.add(brakingM.flat())}
	if body.vel.flat().len() > 0.5 {
		track := brakingM.flat()
		n.previous = &leg{from: body.pos, dir: track.scale(1 / track.len()), metres: track.len()}
		v := body.vel.flat().len()
		seconds := 2 * track.len() / v
		n.previous.phases = []phase{{v, 0, seconds, seconds / 4}}
	}
	n.current = n.newLeg(n.target.pos, n.target.pos)
}

// goTo starts the leg to a point; through, if not nil, is the point after it, toward which the corner is cut.
func (n *navigator) goTo(to vec, through *vec) {
	from := n.current.end()
	if n.current.metres > 0 {
		n.previous = n.current
	}
	if n.next != nil && n.next.end().sub(to).len() < 0.01 {
		n.current = n.next
	} else {
		n.current = n.newLeg(from, to)
	}
	if n.next = nil; through != nil {
		n.next = n.newLeg(to, *through)
	}
}

func (n *navigator) setSpeed(mps float64) {
	if mps == n.speedMps {
		return
	}
	n.speedMps = mps
	for _, l := range []*leg{n.current, n.next} {
		if l != nil {
			l.setSpeed(n.legSpeed(l))
		}
	}
}

func (n *navigator) arrived(at vec) bool {
	if n.next != nil {
		return n.next.t >= n.current.leftS()
	}
	return n.current.leftS() <= 0 && at.sub(n.current.end()).len() <= n.radiusM
}

func (n *navigator) advance(at vec) {
	if n.current == nil {
		return
	}
	const slackM, stallM, paceTimeS = 1, 4, 0.5
	want := min(1, max(0.1, 1-(n.target.pos.sub(at).len()-slackM)/stallM))
	if n.paused {
		want = 0
	}
	n.pace += (want - n.pace) * stepS / paceTimeS
	cornering := n.next != nil && (n.next.t > 0 || n.cornerFits())
	n.target = motion{pos: n.current.from, vel: vec{z: -n.sinkMps}}
	for _, l := range []*leg{n.previous, n.current, n.next} {
		if l == nil || l == n.next && !cornering {
			continue
		}
		l.t += stepS * n.pace
		m := l.at(l.t)
		if l == n.previous {
			m.pos = m.pos.sub(l.dir.scale(l.metres))
		}
		n.target = motion{n.target.pos.add(m.pos), n.target.vel.add(m.vel.scale(n.pace)), n.target.accel.add(m.accel.scale(n.pace * n.pace))}
	}
}

// cornerFits reports whether starting the next leg now keeps the apex within the waypoint radius.
func (n *navigator) cornerFits() bool {
	leftS := n.current.leftS()
	stop, start := n.current.phases[len(n.current.phases)-1], n.next.phases[0]
	if leftS > stop.seconds+start.seconds-start.edgeS || leftS > n.next.seconds()/2 ||
		n.current.at(n.current.t).pos.len() < n.current.metres/2 {
		return false
	}
	in, out := n.current.at(n.current.t+leftS/2), n.next.at(leftS/2)
	return in.pos.sub(n.current.dir.scale(n.current.metres)).add(out.pos).len() < n.radiusM &&
		in.vel.add(out.vel).len() < min(n.legSpeed(n.current), n.legSpeed(n.next)) &&
		in.accel.add(out.accel).len() < 2*n.accelMps2
}

// sink descends where the vehicle is, or while it brakes.
func (n *navigator) sink(mps float64) {
	const easeS = 0.5
	n.sinkMps += (mps - n.sinkMps) * stepS / easeS
	if n.previous != nil && n.previous.leftS() > 0 {
		n.current.from.z -= n.sinkMps * stepS
		return
	}
	n.previous, n.current, n.next = nil, nil, nil
	n.target.vel = vec{z: -n.sinkMps}
	n.target.accel = vec{}
	n.target.pos.z -= n.sinkMps * stepS
}
