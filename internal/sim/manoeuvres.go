package sim

import (
	"cmp"
	"math"

	"petrel/mavlink"
)

// circle flies to the edge and round it. Without a radius it turns on the spot.
func (a *Autopilot) circle(item mavlink.Item, centre vec) func() bool {
	radiusM, turn := math.Abs(float64(item.Params[2])), 2*math.Pi*float64(item.Params[0])
	topRate := math.Abs(a.params["CIRCLE_RATE"]) * math.Pi / 180
	if radiusM == 0 {
		return inOrder(a.travel(centre, nil), a.wait(turn/topRate))
	}
	topRate = min(topRate, a.nav.speedMps/radiusM, math.Sqrt(a.nav.accelMps2/2/radiusM))
	away := a.here().sub(centre)
	start, sense := math.Atan2(away.y, away.x), -math.Copysign(1, float64(item.Params[2]))
	spoke := func(turned float64) vec {
		return vec{math.Cos(start + sense*turned), math.Sin(start + sense*turned), 0}.scale(radiusM)
	}
	turned, rate := 0.0, 0.0
	round := func() bool {
		if turned >= turn {
			a.nav.stop(a.body.motion)
			return true
		}
		rate = min(topRate, rate+a.nav.accelMps2/radiusM*stepS)
		turned += rate * stepS
		a.nav.previous, a.nav.current, a.nav.next = nil, nil, nil
		a.nav.target = motion{centre.add(spoke(turned)), spoke(turned + math.Pi/2).scale(rate), spoke(turned).scale(-rate * rate)}
		return false
	}
	return inOrder(a.travel(centre.add(spoke(0)), nil), func() func() bool { return round })
}

// placePayload sinks until just above the ground, or as far as the item allows, and climbs back.
func (a *Autopilot) placePayload(item mavlink.Item, at vec) func() bool {
	const slingM, releaseS = 0.3, 1
	top := vec{at.x, at.y, a.here().z}
	bottom := vec{at.x, at.y, max(slingM, top.z-cmp.Or(float64(item.Params[0]), top.z))}
	lower := func() func() bool {
		usualMps := a.nav.descentMps
		a.nav.descentMps = min(usualMps, a.params["LAND_SPEED"]/100)
		defer func() { a.nav.descentMps = usualMps }()
		return a.travel(bottom, nil)()
	}
	return inOrder(a.travel(top, nil), lower, a.wait(releaseS), a.travel(top, nil))
}

// goesOnAfterLanding reports whether the mission carries on from the ground.
func (a *Autopilot) goesOnAfterLanding() bool {
	const continueAfterLand = 1 << 2
	m := &a.mission
	next, _ := m.scan(m.nav+1, false)
	for hops := 0; hops < lookAhead && next != 0 && m.items[next].Command == mavlink.CmdNavDelay; hops++ {
		next, _ = m.scan(next+1, false)
	}
	return a.legacy() || int(a.params["MIS_OPTIONS"])&continueAfterLand != 0 && next != 0 && m.items[next].TakesOff()
}
