package sim

import (
	"fmt"
	"math"
	"slices"

	"petrel/mavlink"
)

const (
	// lookAhead is how many items the autopilot reads in search of a navigation item. It gives up at the 255th, whatever that is.
	lookAhead = 254
)

// missionRun is the stored mission and the progress through it. One navigation
// item runs at a time, and beside it, one after another, the DO items that precede it.
type missionRun struct {
	items    []mavlink.Item
	nav, do  int // 0 for none
	doSinceS float64
	started  bool
	jumps    map[int]int
}

func (m *missionRun) rewind() { m.nav, m.do, m.started, m.jumps = 0, 0, false, nil }

// resolve follows jumps from seq; it gives 0 past the end.
func (m *missionRun) resolve(seq int, count bool) int {
	for range 255 {
		if seq < 1 || seq >= len(m.items) {
			return 0
		}
		item := m.items[seq]
		if item.Command != mavlink.CmdDoJump && item.Command != mavlink.CmdDoJumpTag {
			return seq
		}
		if repeats := int(item.Params[1]); repeats != -1 && m.jumps[seq] >= repeats {
			seq++
			continue
		}
		if count {
			if m.jumps == nil {
				m.jumps = map[int]int{}
			}
			m.jumps[seq]++
		}
		seq = int(item.Params[0])
		if item.Command == mavlink.CmdDoJumpTag {
			seq = slices.IndexFunc(m.items, func(tag mavlink.Item) bool {
				return tag.Command == mavlink.CmdJumpTag && tag.Params[0] == item.Params[0]
			})
		}
	}
	return 0
}

// scan finds the next navigation item from seq on, and the first DO item before it.
func (m *missionRun) scan(seq int, count bool) (nav, do int) {
	for range lookAhead {
		if seq = m.resolve(seq, count); seq == 0 || m.items[seq].Navigates() {
			return seq, do
		}
		if do == 0 {
			do = seq
		}
		seq++
	}
	return 0, do
}

func (a *Autopilot) startMission() bool {
	if !a.setMode(mavlink.ModeAuto) {
		return false
	}
	if a.armed && !a.mission.started {
		a.mission.started = true
		a.startItem(max(1, a.mission.nav))
	}
	return true
}

func (a *Autopilot) startItem(seq int) {
	m := &a.mission
	m.nav, m.do = m.scan(seq, true)
	if m.nav == 0 {
		a.endMission()
		return
	}
	m.doSinceS = a.timeS
	a.runDoItem()
	a.task = a.navTask(m.items[m.nav])
	a.say(mavlink.SeverityInfo, fmt.Sprintf("Mission: %d %s", m.nav, mavlink.CommandName(m.items[m.nav].Command)))
}

// endMission hovers, or disarms on the ground.
func (a *Autopilot) endMission() {
	a.task = nil
	a.mission.rewind()
	if !a.nav.powered {
		a.disarm()
	}
}

// setCurrent abandons the leg in progress, as MISSION_SET_CURRENT does. It does not restart a mission that has ended.
func (a *Autopilot) setCurrent(seq int) {
	if seq >= len(a.mission.items) {
		return
	}
	if a.armed && a.mode == mavlink.ModeAuto && a.mission.started {
		a.nav.stop(a.body.motion)
		a.startItem(max(1, seq))
	} else {
		a.mission.nav, _ = a.mission.scan(max(1, seq), false)
	}
}

func (a *Autopilot) runMission() {
	m := &a.mission
	if seq := m.nav; a.task != nil && a.task() {
		a.broadcast(&mavlink.MissionItemReached{Seq: uint16(seq)})
		a.startItem(seq + 1)
	} else {
		a.runDoItem()
	}
}

func (a *Autopilot) runDoItem() {
	m := &a.mission
	if m.do == 0 || m.do >= len(m.items) {
		return
	}
	switch item := m.items[m.do]; item.Command {
	case mavlink.CmdDoChangeSpeed:
		switch mps := float64(item.Params[1]); {
		case item.Params[0] < mavlink.SpeedClimb:
			a.setSpeed(mps)
		case item.Params[0] == mavlink.SpeedClimb && mps > 0:
			a.nav.climbMps = mps
		case item.Params[0] == mavlink.SpeedDescent && mps > 0:
			a.nav.descentMps = mps
		}
	case mavlink.CmdDoSetCamTriggDist:
		a.setTrigger(item)
	case mavlink.CmdDoSetHome:
		// Home stays at ground level.
		a.home = a.place(item, a.body.pos).flat()
		if item.Params[0] == 1 {
			a.home = a.body.pos.flat()
		}
	case mavlink.CmdConditionDelay:
		if a.timeS-m.doSinceS < float64(item.Params[0])-stepS {
			return
		}
	}
	a.broadcast(&mavlink.MissionItemReached{Seq: uint16(m.do)})
	m.doSinceS = a.timeS
	if m.do = m.resolve(m.do+1, false); m.do != 0 && m.items[m.do].Navigates() {
		m.do = 0
	}
}

// place is where an item lies; zeros mean "as at present". The autopilot has no terrain data, and takes terrain
// altitudes for relative ones.
func (a *Autopilot) place(item mavlink.Item, present vec) vec {
	to := present
	if item.LatE7 != 0 || item.LonE7 != 0 {
		to = a.cfg.toLocal(item.LatE7, item.LonE7)
	}
	if to.z = float64(item.AltM); item.AltM == 0 {
		to.z = present.z
	} else if item.Frame == mavlink.FrameGlobal {
		to.z -= a.cfg.ElevationM
	} else {
		to.z += a.home.z
	}
	return to
}

func (a *Autopilot) navTask(item mavlink.Item) func() bool {
	to := a.place(item, a.here())
	switch item.Command {
	case mavlink.CmdNavTakeoff, mavlink.CmdNavVtolTakeoff:
		return a.takeOff(to.z)
	case mavlink.CmdNavReturnToLaunch:
		return a.returnHome()
	case mavlink.CmdNavLand, mavlink.CmdNavVtolLand:
		return a.landItem(item, to)
	case mavlink.CmdNavDelay, mavlink.CmdNavAttitudeTime:
		return a.wait(float64(item.Params[0]))()
	case mavlink.CmdNavLoiterTurns:
		return a.circle(item, to)
	case mavlink.CmdNavPayloadPlace:
		return a.placePayload(item, to)
	case mavlink.CmdNavLoiterUnlim:
		return inOrder(a.travel(to, nil), a.wait(math.Inf(1)))
	case mavlink.CmdNavWaypoint, mavlink.CmdNavLoiterTime, mavlink.CmdNavLoiterToAlt, mavlink.CmdNavSplineWaypoint:
		// A spline is flown as a straight leg.
	default:
		return finished
	}
	var through *vec
	if next, _ := a.mission.scan(a.mission.nav+1, false); next != 0 && item.Params[0] == 0 {
		if after := a.mission.items[next]; after.Command == mavlink.CmdNavWaypoint ||
			after.Command == mavlink.CmdNavSplineWaypoint || after.Command == mavlink.CmdNavLoiterTime {
			through = new(a.place(after, to))
		}
	}
	return inOrder(a.travel(to, through), a.wait(float64(item.Params[0])))
}

// landItem ends the flight, unless the mission goes on from the ground.
func (a *Autopilot) landItem(item mavlink.Item, at vec) func() bool {
	var steps []func() func() bool
	if item.LatE7 != 0 || item.LonE7 != 0 {
		steps = append(steps, a.travel(vec{at.x, at.y, a.here().z}, nil))
	}
	afterwards := func() func() bool {
		if a.goesOnAfterLanding() {
			return finished
		}
		return a.disarmIfLanded()
	}
	return inOrder(append(steps, a.land, afterwards)...)
}
