package mission

import (
	"petrel/internal/format/station"
	"petrel/mavlink"
	"petrel/planner/geom"
)

// asStored is the part of the mission that a file or an autopilot holds.
func (m *Mission) asStored() *station.Mission {
	return &station.Mission{Items: m.Items, Fences: storedFences(m.Fences), Rally: m.Rally, Notes: m.Notes, Written: m.written}
}

func fromStation(m *station.Mission, err error) (*Mission, error) {
	if err != nil {
		return nil, err
	}
	return &Mission{Items: m.Items, Fences: fencesOf(m.Fences), Rally: m.Rally, Notes: m.Notes, written: m.Written}, nil
}

// Home is the position of item 0; it is false if the file left that at zero.
func (m *Mission) Home() (geom.LatLon, bool) { return m.asStored().Home() }

// AddTakeoff puts a climb to a height above home before the first item. Jumps keep their targets.
func (m *Mission) AddTakeoff(altM float64) {
	longer := m.asStored()
	longer.AddTakeoff(altM)
	m.Items = longer.Items
}

// RallyItems are the rally points as the autopilot stores them.
func (m *Mission) RallyItems() []mavlink.Item { return m.asStored().RallyItems() }

// QGCPlan gives the mission as a QGroundControl file.
func (m *Mission) QGCPlan() ([]byte, error) { return m.asStored().QGCPlan() }

// Waypoints gives the items as a Mission Planner file, which has no place for fences or rally points.
func (m *Mission) Waypoints() []byte { return m.asStored().Waypoints() }

// FenceWaypoints gives the fences as Mission Planner keeps them.
// With nothing to fly this is the mission's only file, so the rally points follow.
func (m *Mission) FenceWaypoints() []byte { return m.asStored().FenceWaypoints() }

// RallyWaypoints gives the rally points as Mission Planner keeps them.
func (m *Mission) RallyWaypoints() []byte { return m.asStored().RallyWaypoints() }

// SpeedItem sets the ground speed for the legs that follow.
func SpeedItem(mps float64) mavlink.Item { return station.SpeedItem(mps) }

// Fence is a zone as autopilots and ground stations hold it: a polygon of Points, or one point with a RadiusM.
// Inclusion is true for a zone to stay inside.
type Fence station.Fence

// Zone is the fence in a frame's metres.
func (f Fence) Zone(frame geom.Frame) geom.Zone { return station.Fence(f).Zone(frame) }

// FenceItems are fences as the autopilot stores them.
func FenceItems(fences []Fence) []mavlink.Item { return station.FenceItems(storedFences(fences)) }

// FencesOf is the inverse of FenceItems. Other items, such as a return point, bound nothing and are passed over.
func FencesOf(items []mavlink.Item) ([]Fence, error) {
	stored, err := station.FencesOf(items)
	return fencesOf(stored), err
}

func storedFences(fences []Fence) (stored []station.Fence) {
	for _, f := range fences {
		stored = append(stored, station.Fence(f))
	}
	return stored
}

func fencesOf(stored []station.Fence) (fences []Fence) {
	for _, f := range stored {
		fences = append(fences, Fence(f))
	}
	return fences
}
