package sim

import (
	"cmp"
	"math"
)

// A task is called once a step until it reports that it is finished.

// inOrder starts each task when the one before has finished.
func inOrder(starts ...func() func() bool) func() bool {
	task := starts[0]()
	return func() bool {
		for task() {
			if len(starts) == 1 {
				return true
			}
			starts = starts[1:]
			task = starts[0]()
		}
		return false
	}
}

func (a *Autopilot) wait(seconds float64) func() func() bool {
	return func() func() bool {
		until := a.timeS + seconds
		return func() bool { return a.timeS >= until }
	}
}

// travel never finishes on the ground, as only a take-off leaves it. But 3.6 lifts off for any point of a running mission.
func (a *Autopilot) travel(to vec, through *vec) func() func() bool {
	return func() func() bool {
		if a.nav.current == nil {
			a.nav.stop(a.body.motion)
		}
		if a.legacy() && a.mission.started && to.z > 0 {
			a.nav.powered = true
		}
		a.nav.goTo(to, through)
		return func() bool { return a.nav.powered && a.nav.arrived(a.body.pos) }
	}
}

// here is where the route so far ends.
func (a *Autopilot) here() vec {
	if a.nav.current == nil {
		return a.body.pos
	}
	return a.nav.current.end()
}

func (a *Autopilot) takeOff(altM float64) func() bool {
	const spoolUpS = 3
	climb := a.travel(vec{a.here().x, a.here().y, max(altM, a.body.pos.z)}, nil)
	if a.nav.powered {
		return climb()
	}
	return inOrder(a.wait(spoolUpS), func() func() bool {
		a.nav.powered = true
		return climb()
	})
}

// land finishes on the ground, still armed.
func (a *Autopilot) land() func() bool {
	if !a.nav.powered {
		return finished
	}
	const detectS, lowestSlowM = 1.5, 1
	slowMps := math.Abs(a.params["LAND_SPEED"]) / 100
	fastMps := max(slowMps, cmp.Or(a.params["LAND_SPEED_HIGH"]/100, a.nav.descentMps))
	slowBelowM := max(lowestSlowM, a.params["LAND_ALT_LOW"]/100)
	descend := func() bool {
		// The fast descent brakes so as to be slow by LAND_ALT_LOW.
		brakingMps := math.Sqrt(2 * a.nav.climbAccelMps2 * max(0, a.body.pos.z-slowBelowM))
		a.nav.sink(max(slowMps, min(fastMps, brakingMps)))
		return a.body.landed
	}
	return inOrder(func() func() bool { return descend }, func() func() bool {
		a.nav.powered = false
		return a.wait(detectS)()
	})
}

func finished() bool { return true }

// disarmIfLanded never finishes, so nothing follows it.
func (a *Autopilot) disarmIfLanded() func() bool {
	return func() bool {
		if !a.nav.powered {
			a.disarm()
		}
		return false
	}
}
