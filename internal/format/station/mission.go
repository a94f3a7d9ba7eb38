// Package station reads and writes ground stations' missions: Mission Planner's .waypoints and QGroundControl's .plan.
package station

import (
	"bytes"
	"slices"

	"petrel/internal/document"
	"petrel/mavlink"
	"petrel/planner/geom"
)

// shiftJumps keeps the jumps' targets when an item is put before them all.
func (m *Mission) shiftJumps() {
	for i := range m.Items {
		if m.Items[i].Command == mavlink.CmdDoJump {
			m.Items[i].Params[0]++
		}
	}
}

// Home is the position of item 0; it is false if the file left that at zero.
func (m *Mission) Home() (geom.LatLon, bool) {
	home := m.Items[0]
	return geom.FromE7(home.LatE7, home.LonE7), home.LatE7 != 0 || home.LonE7 != 0
}

// AddTakeoff puts a climb to a height above home before the first item. Jumps keep their targets.
func (m *Mission) AddTakeoff(altM float64) {
	m.shiftJumps()
	m.Items = slices.Insert(m.Items, 1, Located(mavlink.CmdNavTakeoff, geom.LatLon{}, altM))
}

// RallyItems are the rally points as the autopilot stores them.
func (m *Mission) RallyItems() (items []mavlink.Item) {
	for _, p := range m.Rally {
		items = append(items, Located(mavlink.CmdNavRallyPoint, geom.LatLon{Lat: p[0], Lon: p[1]}, p[2]))
	}
	return items
}

// SpeedItem sets the ground speed for the legs that follow.
func SpeedItem(mps float64) mavlink.Item {
	const groundSpeed, sameThrottle = 1, -1
	return mavlink.Item{
		Command: mavlink.CmdDoChangeSpeed, Frame: mavlink.FrameMission, Params: [4]float32{groundSpeed, float32(mps), sameThrottle},
	}
}

// Located is an item at a place, and a height above home.
func Located(command uint16, at geom.LatLon, altM float64) mavlink.Item {
	return mavlink.Item{
		Command: command, Frame: mavlink.FrameGlobalRelativeAlt,
		LatE7: mavlink.DegreesE7(at.Lat), LonE7: mavlink.DegreesE7(at.Lon), AltM: float32(altM),
	}
}

// TriggerItem has the camera shoot every so many metres, or with 0 no more.
func TriggerItem(metres float64) mavlink.Item {
	return mavlink.Item{Command: mavlink.CmdDoSetCamTriggDist, Frame: mavlink.FrameMission, Params: [4]float32{float32(metres)}}
}

// Mission is a mission as a ground station or an autopilot holds it.
type Mission struct {
	// Items start with home, which is never flown.
	Items  []mavlink.Item
	Fences []Fence
	// Rally points are latitude, longitude and metres above home.
	Rally [][3]float64
	// Notes say what reading the file made up or left out.
	Notes []string
	// Written holds, by item, parameters 5 and 6 as the file gave them, where an Item's whole numbers cannot.
	Written map[int][2]float64
}

// Parse reads a .waypoints or .plan file. It is nil for a file of any other format.
func Parse(name string, data []byte) (*Mission, error) {
	if text := document.Text(data); IsWaypoints(text) {
		return ParseWaypoints(name, string(text))
	}
	doc, err := document.Parse(name, data)
	if err != nil || !IsQGC(doc) {
		return nil, err
	}
	return DecodeQGC(doc)
}

// IsWaypoints reports whether a text is Mission Planner's.
func IsWaypoints(text []byte) bool {
	return bytes.HasPrefix(bytes.TrimSpace(text), []byte(waypointsMagic))
}

// IsQGC reports whether a document is QGroundControl's.
func IsQGC(doc *document.Document) bool { return doc.Has("fileType") || doc.Has("plannedHomePosition") }
