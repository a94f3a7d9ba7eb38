package sim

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

func (a *Autopilot) travel(to func() vec, through *vec) func() func() bool {
	return func() func() bool {
		if a.nav.current == nil {
			a.nav.stop(a.body.motion)
		}
		a.nav.goTo(to(), through)
		return func() bool { return a.nav.arrived(a.body.pos) }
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
	climb := a.travel(func() vec { return vec{a.here().x, a.here().y, max(altM, a.body.pos.z)} }, nil)
	if a.nav.powered {
		return climb()
	}
	return inOrder(a.wait(spoolUpS), func() func() bool {
		a.nav.powered = true
		return climb()
	})
}

func (a *Autopilot) land() func() bool {
	const slowBelowM, detectS = 10, 1.5
	return inOrder(func() func() bool {
		return func() bool {
			if a.nav.previous != nil && a.nav.previous.leftS() > 0 {
				return false
			}
			if a.body.pos.z > slowBelowM {
				a.nav.sink(a.nav.descentMps)
			} else {
				a.nav.sink(a.params["LAND_SPEED"] / 100)
			}
			return a.body.landed
		}
	}, func() func() bool {
		a.nav.powered = false
		return a.wait(detectS)()
	}, func() func() bool {
		a.disarm()
		return func() bool { return false }
	})
}

func (a *Autopilot) returnHome() func() bool {
	a.nav.speedMps = a.params["WPNAV_SPEED"] / 100
	if rtl := a.params["RTL_SPEED"]; rtl > 0 {
		a.nav.speedMps = rtl / 100
	}
	if !a.nav.powered {
		return a.land()
	}
	a.nav.stop(a.body.motion)
	altM := max(a.body.pos.z, a.params["RTL_ALT"]/100)
	return inOrder(
		a.travel(func() vec { return vec{a.here().x, a.here().y, altM} }, nil),
		a.travel(func() vec { return vec{z: altM} }, nil),
		a.wait(a.params["RTL_LOIT_TIME"]/1000),
		a.land)
}
