package trace

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"petrel/energy"
	"petrel/internal/format/station"
	"petrel/internal/schema"
	"petrel/internal/units"
	"petrel/mavlink"
	"petrel/planner/geom"
)

// follow does what ArduCopter does for one item.
func (t *tracer) follow(s step) error {
	switch {
	case station.IsFence(s.Item):
		return errors.New("it is part of a fence, not of a flight")
	case !s.accepted:
		t.note("ArduCopter 4.6 has no %s in missions, and refuses an upload that holds one; the estimate leaves it out",
			mavlink.CommandName(s.Command))
		return nil
	case !s.Navigates():
		return t.followDo(s)
	case s.TakesOff():
		return t.takeOff(s)
	case s.Lands():
		return t.land(s)
	}
	switch s.Command {
	case mavlink.CmdNavWaypoint, mavlink.CmdNavLoiterTime, mavlink.CmdNavLoiterToAlt, mavlink.CmdNavLoiterUnlim:
		return t.straight(s)
	case mavlink.CmdNavSplineWaypoint:
		return t.spline(s)
	case mavlink.CmdNavLoiterTurns:
		return t.circle(s)
	case mavlink.CmdNavPayloadPlace:
		return t.placePayload(s)
	case mavlink.CmdNavReturnToLaunch:
		t.returnHome(s)
	case mavlink.CmdNavAttitudeTime:
		t.lean(s)
	case mavlink.CmdNavDelay:
		t.delay(s)
	case mavlink.CmdNavScriptTime:
		t.handOver(s, "a script", s.param(2))
	case mavlink.CmdNavGuidedEnable:
		if s.param(1) > 0 {
			t.handOver(s, "another computer", t.guidedS)
		}
	default:
		t.stop()
		t.note("%v is not for a copter, which skips it", s)
	}
	return nil
}

func (t *tracer) followDo(s step) error {
	const floorMps = 0.2
	switch s.Command {
	case mavlink.CmdDoSetHome:
		return t.moveHome(s)
	case mavlink.CmdDoGuidedLimits:
		t.guidedS = s.param(1)
	case mavlink.CmdDoChangeSpeed:
		switch mps := s.param(2); {
		case s.LevelMps() >= floorMps:
			t.speedMps = mps
		case s.param(1) == mavlink.SpeedClimb && mps > 0:
			t.climbMps = mps
		case s.param(1) == mavlink.SpeedDescent && mps > 0:
			t.descentMps = mps
		}
	}
	return nil
}

// moveHome moves the goal of a return, and the level from which later altitudes count.
func (t *tracer) moveHome(s step) error {
	w := t.here()
	if s.param(1) != 1 && s.positioned() {
		var err error
		w, err = t.place(s, w)
		if err != nil {
			return err
		}
		if s.AltM == 0 {
			w.AltM = t.home.AltM
		}
		// Here a zero is meant as it stands.
		if s.AltM == 0 && s.Frame == mavlink.FrameGlobal {
			w.AltM = -float64(t.mission.Items[0].AltM)
		}
	}
	t.home = MovedHome{s.seq, pointOf(w), w.AltM}
	t.Homes = append(t.Homes, t.home)
	t.note("%v moves home: a return goes there, and later altitudes count from %.0f m above the take-off", s, w.AltM)
	return nil
}

func pointOf(w energy.Waypoint) geom.Point { return geom.Point{X: w.EastM, Y: w.NorthM} }

// here is where the track has got to, with the speeds in force.
func (t *tracer) here() energy.Waypoint {
	w := energy.Waypoint{SpeedMps: t.speedMps, ClimbMps: t.climbMps, DescentMps: t.descentMps}
	if n := len(t.Waypoints); n > 0 {
		last := t.Waypoints[n-1]
		w.EastM, w.NorthM, w.AltM = last.EastM, last.NorthM, last.AltM
	}
	return w
}

// above moves a waypoint above an item's position, if it gives one.
func (t *tracer) above(s step, w energy.Waypoint) (energy.Waypoint, error) {
	if !s.positioned() {
		return w, nil
	}
	at := t.frame.Point(geom.FromE7(s.LatE7, s.LonE7))
	if at.Len() > schema.MaxRangeM {
		return w, fmt.Errorf("it is %.0f km from home", at.Len()/1000)
	}
	w.EastM, w.NorthM = at.X, at.Y
	return w, nil
}

// place moves a waypoint to an item's position and altitude; zeros mean "as at present".
func (t *tracer) place(s step, w energy.Waypoint) (energy.Waypoint, error) {
	w, err := t.above(s, w)
	if err != nil || s.AltM == 0 || !s.Located() {
		return w, err
	}
	w.AltM = float64(s.AltM)
	switch s.Frame {
	case mavlink.FrameGlobal:
		homeAltM := float64(t.mission.Items[0].AltM)
		if homeAltM == 0 {
			t.refuse(fmt.Errorf("%v: its altitude is above sea level, and home's is not given", s))
			t.note("altitudes are above sea level, and home's is 0 or not given. The estimate is right only for a home at sea level, " +
				"and Petrel will not fly the mission")
		}
		w.AltM -= homeAltM
	case mavlink.FrameGlobalTerrainAlt:
		groundM, err := t.groundM(pointOf(w))
		w.AltM += groundM
		return w, err
	default:
		w.AltM += t.home.AltM
	}
	return w, nil
}

// begin starts the track of a mission that lacks a take-off.
func (t *tracer) begin(s step, altM float64) {
	if len(t.Waypoints) == 0 && !t.Takeoff {
		t.note("the mission has no take-off, and is estimated from above home")
		t.Waypoints = []energy.Waypoint{{AltM: altM}}
		t.Seqs = []int{s.seq}
	}
}

func (t *tracer) add(s step, points ...energy.Waypoint) {
	t.tangent = vector{}
	for _, w := range points {
		t.begin(s, w.AltM)
		t.Waypoints = append(t.Waypoints, w)
		t.Seqs = append(t.Seqs, s.seq)
	}
}

// stop marks the last waypoint as one where the vehicle halts.
func (t *tracer) stop() {
	t.tangent = vector{}
	if n := len(t.Waypoints); n > 0 {
		t.Waypoints[n-1].Stop = true
	}
}

// next is the first step ahead that navigates, other than those commands.
func (t *tracer) next(passing ...uint16) (s step, found bool) {
	i := slices.IndexFunc(t.ahead, func(s step) bool { return s.accepted && s.Navigates() && !slices.Contains(passing, s.Command) })
	if i < 0 {
		return step{}, false
	}
	return t.ahead[i], true
}

func (t *tracer) grounded() bool {
	n := len(t.Waypoints)
	return n == 0 || t.Waypoints[n-1].Ground
}

// takeOff climbs where the vehicle is, whatever position the item gives.
func (t *tracer) takeOff(s step) error {
	const leastClimbM = 1
	s.LatE7, s.LonE7 = 0, 0
	from := t.here()
	w, err := t.place(s, from)
	if t.grounded() {
		from.AltM += leastClimbM
	}
	w.AltM = max(w.AltM, from.AltM)
	w.Stop = true
	t.Takeoff = t.Takeoff || len(t.Waypoints) == 0
	t.stop()
	t.add(s, w)
	return err
}

func (t *tracer) straight(s step) error {
	w, err := t.place(s, t.here())
	t.begin(s, w.AltM)
	leg := vectorOf(w).plus(vectorOf(t.here()), -1)
	w.Stop = s.Command != mavlink.CmdNavWaypoint
	w.HoldS = s.param(1)
	t.add(s, t.followGround(s, w)...)
	if !w.Stop && w.HoldS == 0 {
		t.tangent = leg
	}
	if s.Command == mavlink.CmdNavLoiterUnlim {
		t.over = true
		t.partial(fmt.Errorf("%v: it waits without end", s), "ends on arriving there")
	}
	return err
}

func (t *tracer) land(s step) error {
	w, err := t.above(s, t.here())
	t.stop()
	t.add(s, w)
	if t.touchDown(s, 0) {
		t.note("the mission takes off again after the landing at item %d: that needs bit 2 of MIS_OPTIONS, "+
			"or arming again and selecting the take-off", s.seq)
	}
	return err
}

func (t *tracer) returnHome(s step) {
	t.stop()
	climbed, arrived := t.rtl.from(t.here(), t.home, t.frame)
	t.add(s, climbed, arrived)
	if pointOf(arrived) != t.home.At {
		t.note("%v goes to a rally point, not home", s)
	}
	t.returns = !t.touchDown(s, t.motion.HomeLoiterS)
	if !t.returns {
		t.note("the mission takes off again after the return at item %d", s.seq)
	}
}

// touchDown ends the flight, unless a take-off follows. It then lands after a pause.
func (t *tracer) touchDown(s step, pauseS float64) (goesOn bool) {
	if next, _ := t.next(mavlink.CmdNavDelay); next.TakesOff() {
		t.Waypoints[len(t.Waypoints)-1].HoldS = pauseS
		t.stop()
		down := t.here()
		down.AltM = min(down.AltM, 0)
		down.Ground = true
		t.add(s, down)
		t.Stopovers = append(t.Stopovers, s.seq)
		return true
	}
	t.over = true
	t.Landing = s.seq
	if next, found := t.next(mavlink.CmdNavDelay, mavlink.CmdNavLand, mavlink.CmdNavVtolLand, mavlink.CmdNavReturnToLaunch); found {
		t.Unflown = next.seq
		t.note("the flight ends at %v, since no take-off follows it; the estimate leaves out the rest, from item %d on", s, next.seq)
	}
	return false
}

func (t *tracer) delay(s step) {
	const disarmS = 10
	seconds := s.param(1)
	if seconds <= 0 && max(s.param(2), s.param(3), s.param(4)) >= 0 {
		t.partial(fmt.Errorf("%v: it waits for a time of day, so its cost is unknown", s), "leaves out that wait")
	}
	if t.grounded() && seconds >= disarmS {
		t.note("%v waits on the ground; with the throttle stick down, DISARM_DELAY must be 0 or over %.0f s", s, seconds)
	}
	t.wait(s, max(0, seconds))
}

func (t *tracer) wait(s step, seconds float64) {
	switch {
	case len(t.Waypoints) == 0:
		t.idleS += seconds
	case t.grounded():
		t.Waypoints[len(t.Waypoints)-1].HoldS += seconds
	default:
		w := t.here()
		w.HoldS = seconds
		t.stop()
		t.add(s, w)
	}
}

// handOver is a time in which something else steers. limitS is 0 if nothing bounds it.
func (t *tracer) handOver(s step, to string, limitS float64) {
	if limitS == 0 {
		t.partial(fmt.Errorf("%v: it lets %s steer with no time limit", s, to), "leaves out that time")
	} else {
		t.note("%v lets %s steer; it is estimated as a hover for its limit of %s, and where it goes is not checked",
			s, to, units.Duration(limitS))
	}
	t.wait(s, limitS)
}

// placePayload goes down to the ground, or as far as the item allows, and up again. The item's altitude is not used.
func (t *tracer) placePayload(s step) error {
	// Feeling the ground and letting go take about so long.
	const releaseS = 1
	top, err := t.above(s, t.here())
	top.Stop = true
	bottom := top
	bottom.DescentMps = min(cmp.Or(t.habits.PlaceMps, t.motion.LandMps), t.motion.DescentMps)
	if mostM := s.param(1); mostM > 0 && mostM < top.AltM {
		bottom.AltM -= mostM
		t.note("%v may descend only %g m of the %.0f m to the ground; over level ground it keeps its load", s, mostM, top.AltM)
	} else {
		bottom.AltM = min(top.AltM, 0)
		bottom.HoldS = releaseS + t.habits.PlaceDelayS
	}
	t.add(s, top, bottom, top)
	return err
}
