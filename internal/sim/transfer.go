package sim

import (
	"math"
	"slices"

	"petrel/mavlink"
)

const (
	uploadRepeatS  = 1
	uploadTimeoutS = 8
)

// capacity is how many items of each list a Pixhawk 1 holds.
var capacity = map[uint8]int{mavlink.MissionTypeMission: 650, mavlink.MissionTypeFence: 70, mavlink.MissionTypeRally: 10}

// upload is an open mission transfer.
type upload struct {
	port              *port
	system, component uint8
	next, last        int
	askedS, heardS    float64
	list              uint8
	// items gathers a fence or rally points, which are stored only when complete.
	items []mavlink.Item
}

func (u *upload) from(f mavlink.Frame) bool {
	return u.system == f.System && u.component == f.Component
}

// list is the mission type that a frame is about. 3.6 knows of no such thing, and takes a fence for a mission.
func (a *Autopilot) list(f mavlink.Frame) (list uint8) {
	switch m := f.Message.(type) {
	case *mavlink.MissionCount:
		list = m.MissionType
	case *mavlink.MissionItemInt:
		list = m.MissionType
	case *mavlink.MissionRequestList:
		list = m.MissionType
	case *mavlink.MissionRequestInt:
		list = m.MissionType
	}
	if a.legacy() {
		return mavlink.MissionTypeMission
	}
	return list
}

func (a *Autopilot) stored(f mavlink.Frame) []mavlink.Item {
	switch a.list(f) {
	case mavlink.MissionTypeFence:
		return a.fence
	case mavlink.MissionTypeRally:
		return a.rally
	}
	return a.mission.items
}

func (a *Autopilot) missionAck(p *port, f mavlink.Frame, result uint8) {
	a.send(p, &mavlink.MissionAck{TargetSystem: f.System, TargetComponent: f.Component, Type: result, MissionType: a.list(f)})
}

func (a *Autopilot) openUpload(p *port, f mavlink.Frame, first, last int, whole bool) {
	switch {
	case a.upload != nil && !a.upload.from(f):
		a.missionAck(p, f, mavlink.MissionDenied)
	case last >= capacity[a.list(f)]:
		a.missionAck(p, f, mavlink.MissionNoSpace)
	case !whole && (first < 0 || first > last || last >= len(a.mission.items)):
		a.missionAck(p, f, mavlink.MissionError)
	default:
		a.upload = &upload{port: p, system: f.System, component: f.Component, next: first, last: last, heardS: a.timeS, list: a.list(f)}
		if whole && a.list(f) == mavlink.MissionTypeMission {
			// The old mission is cut at once and then overwritten in place.
			a.mission.items = a.mission.items[:max(1, min(last+1, len(a.mission.items)))]
		}
		a.continueUpload()
	}
}

func (a *Autopilot) continueUpload() {
	u := a.upload
	if u.next > u.last && u.list != mavlink.MissionTypeMission {
		a.store(u.list, u.items)
		a.closeUpload(mavlink.MissionAccepted)
		return
	} else if u.next > u.last {
		a.closeUpload(mavlink.MissionAccepted)
		a.say(mavlink.SeverityInfo, "Flight plan received")
		// Copter 4.5.7 SITL takes any write for a change to the leg being flown. The restart drops the leg's pending DO items.
		if m := a.mission; a.armed && a.mode == mavlink.ModeAuto && m.nav > 0 &&
			m.nav < len(m.items) && m.items[m.nav].Command == mavlink.CmdNavWaypoint {
			a.setCurrent(m.nav)
		}
		return
	}
	u.askedS = a.timeS
	a.send(u.port, &mavlink.MissionRequest{TargetSystem: u.system, TargetComponent: u.component, Seq: uint16(u.next), MissionType: u.list})
}

func (a *Autopilot) closeUpload(result uint8) {
	u := a.upload
	a.send(u.port, &mavlink.MissionAck{TargetSystem: u.system, TargetComponent: u.component, Type: result, MissionType: u.list})
	a.upload = nil
}

// watchUpload stretches the time-out with the speed-up, as the other end's retries run in real time.
func (a *Autopilot) watchUpload() {
	switch u := a.upload; {
	case u == nil:
	case a.timeS-u.heardS > uploadTimeoutS*max(1, a.cfg.Speedup):
		a.closeUpload(mavlink.MissionOperationCancelled)
	case a.timeS-u.askedS > uploadRepeatS:
		a.continueUpload()
	}
}

func (a *Autopilot) receiveItem(p *port, f mavlink.Frame, m *mavlink.MissionItemInt) {
	u := a.upload
	switch {
	case u == nil:
		a.missionAck(p, f, mavlink.MissionError)
	case !u.from(f):
		a.missionAck(p, f, mavlink.MissionDenied)
	case int(m.Seq) != u.next:
		a.missionAck(p, f, mavlink.MissionInvalidSequence)
	case u.list != mavlink.MissionTypeMission:
		u.items = append(u.items, m.Item())
		u.next++
		u.heardS = a.timeS
		a.continueUpload()
	default:
		item, result := kept(m.Item())
		if a.legacy() && m.Frame != m.Item().Datum() && m.Frame != mavlink.FrameMission {
			result = mavlink.MissionUnsupportedFrame
		}
		if result != mavlink.MissionAccepted {
			a.closeUpload(result)
			return
		}
		if u.next < len(a.mission.items) {
			a.mission.items[u.next] = item
		} else {
			a.mission.items = append(a.mission.items, item)
		}
		u.next, u.heardS = u.next+1, a.timeS
		a.continueUpload()
	}
}

// kept is what is left of an item in the autopilot's storage.
func kept(item mavlink.Item) (mavlink.Item, uint8) {
	for i, p := range item.Params[:3] {
		if math.IsNaN(float64(p)) {
			return item, mavlink.MissionInvalidParam1 + uint8(i)
		}
	}
	// Unlike ArduCopter, the simulator takes a command that it does not know, and skips it.
	item, _ = item.Stored()
	if item.Located() && item.Frame != mavlink.FrameGlobal && item.Frame != mavlink.FrameGlobalRelativeAlt &&
		item.Frame != mavlink.FrameGlobalTerrainAlt {
		return item, mavlink.MissionUnsupportedFrame
	}
	return item, mavlink.MissionAccepted
}

func (a *Autopilot) sendCount(p *port, f mavlink.Frame) {
	if a.upload != nil {
		a.missionAck(p, f, mavlink.MissionDenied)
		return
	}
	a.send(p, &mavlink.MissionCount{
		TargetSystem: f.System, TargetComponent: f.Component, Count: uint16(len(a.stored(f))), MissionType: a.list(f),
	})
}

func (a *Autopilot) sendItem(p *port, f mavlink.Frame, seq int) {
	switch {
	case a.upload != nil:
		a.missionAck(p, f, mavlink.MissionDenied)
	case seq >= len(a.stored(f)):
		a.missionAck(p, f, mavlink.MissionInvalidSequence)
	case a.list(f) != mavlink.MissionTypeMission:
		m := a.stored(f)[seq].Message(seq, f.System, f.Component)
		m.MissionType = a.list(f)
		a.send(p, m)
	case seq == 0:
		home := mavlink.Item{Command: mavlink.CmdNavWaypoint, AltM: float32(a.cfg.ElevationM + a.home.z)}
		home.LatE7, home.LonE7 = a.cfg.toGlobal(a.home)
		a.send(p, home.Message(0, f.System, f.Component))
	default:
		a.send(p, a.mission.items[seq].Message(seq, f.System, f.Component))
	}
}

// Fence is a copy of the stored fence.
func (a *Autopilot) Fence() []mavlink.Item {
	a.mu.Lock()
	defer a.mu.Unlock()
	return slices.Clone(a.fence)
}

// SetFence stores polygons and circles, as the owner's ground station would.
func (a *Autopilot) SetFence(items []mavlink.Item) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.store(mavlink.MissionTypeFence, slices.Clone(items))
}

// SetRally stores rally points 15 m above the ground, each as metres east and north of the Config's home.
func (a *Autopilot) SetRally(points ...[2]float64) {
	a.mu.Lock()
	defer a.mu.Unlock()
	items := make([]mavlink.Item, len(points))
	for i, p := range points {
		items[i] = mavlink.Item{Command: mavlink.CmdNavRallyPoint, Frame: mavlink.FrameGlobalRelativeAlt, AltM: 15}
		items[i].LatE7, items[i].LonE7 = a.cfg.toGlobal(vec{p[0], p[1], 0})
	}
	a.store(mavlink.MissionTypeRally, items)
}

// store replaces the fence or the rally points.
func (a *Autopilot) store(list uint8, items []mavlink.Item) {
	if list == mavlink.MissionTypeRally {
		a.rally = items
		a.setParam("RALLY_TOTAL", float64(len(items)))
		return
	}
	a.fence = items
	a.setParam("FENCE_TOTAL", float64(fenceTotal(items)))
}

// fenceTotal counts as the old fence protocol did: corners, a return point and a closing one. Circles alone give 0.
func fenceTotal(items []mavlink.Item) int {
	corners := 0
	for _, item := range items {
		if item.Command == mavlink.CmdNavFencePolygonVertexInclusion || item.Command == mavlink.CmdNavFencePolygonVertexExclusion {
			corners++
		}
	}
	if corners == 0 {
		return 0
	}
	return corners + 2
}
