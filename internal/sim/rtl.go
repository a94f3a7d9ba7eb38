package sim

import (
	"cmp"
	"math"
)

// returnHome is RTL, as a mode or an item. It finishes on the ground, and never if RTL_ALT_FINAL keeps it in the air.
func (a *Autopilot) returnHome() func() bool {
	a.nav.speedMps = cmp.Or(a.params["RTL_SPEED"], a.params["WPNAV_SPEED"]) / 100
	a.nav.stop(a.body.motion)
	from := a.here()
	to := a.returnPoint()
	to.z = a.returnAltM(from, to)
	ending := a.land
	if finalM := a.params["RTL_ALT_FINAL"] / 100; finalM > 0 {
		ending = func() func() bool {
			descent := a.travel(vec{to.x, to.y, finalM}, nil)()
			// 3.6 alone takes the hover for the end of the return.
			return func() bool { return descent() && a.legacy() }
		}
	}
	return inOrder(
		a.travel(vec{from.x, from.y, to.z}, nil),
		a.travel(to, nil),
		a.wait(a.params["RTL_LOIT_TIME"]/1000),
		ending)
}

// returnPoint is the nearest rally point within RALLY_LIMIT_KM, or home.
func (a *Autopilot) returnPoint() vec {
	distanceM := func(p vec) float64 { return p.sub(a.body.pos).flat().len() }
	best := a.home
	bestM := math.Inf(1)
	if a.params["RALLY_INCL_HOME"] != 0 {
		bestM = distanceM(a.home)
	}
	limitM := cmp.Or(a.params["RALLY_LIMIT_KM"]*1000, math.Inf(1))
	for _, item := range a.rally {
		point := a.place(item, vec{})
		if metres := distanceM(point); metres < bestM && metres <= limitM {
			best = point
			bestM = metres
		}
	}
	return best
}

// returnAltM never lies under the present height. Near the goal, a cone cuts the climb short.
func (a *Autopilot) returnAltM(from, to vec) float64 {
	const leastSlope = 0.5
	floorM := 2.0
	if a.since("4.6") {
		floorM = 0.3
	}
	leastM := max(floorM, from.z+max(0, a.params["RTL_CLIMB_MIN"]/100))
	altM := max(leastM, to.z, a.params["RTL_ALT"]/100)
	if slope := a.params["RTL_CONE_SLOPE"]; slope >= leastSlope {
		altM = min(altM, max(leastM, slope*to.sub(from).flat().len()))
	}
	if a.params["FENCE_ENABLE"] != 0 && int(a.params["FENCE_TYPE"])&altitudeFence != 0 {
		altM = min(altM, a.params["FENCE_ALT_MAX"]-a.params["FENCE_MARGIN"])
	}
	return max(altM, from.z)
}
