package mission

import (
	"petrel/energy"
	"petrel/internal/format/station"
	"petrel/internal/trace"
	"petrel/mavlink"
	"petrel/planner/geom"
)

// asStored is the part of the mission that a file or an autopilot holds.
func (m *Mission) asStored() *station.Mission {
	return &station.Mission{Items: m.Items, Fences: m.Fences, Rally: m.Rally, Notes: m.Notes, Written: m.written}
}

func fromStation(m *station.Mission, err error) (*Mission, error) {
	if err != nil {
		return nil, err
	}
	return &Mission{Items: m.Items, Fences: m.Fences, Rally: m.Rally, Notes: m.Notes, written: m.Written}, nil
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

// Follow gives the mission as ArduCopter would fly it. It refuses by name what it cannot follow.
func (m *Mission) Follow(motion energy.Motion, options trace.Options) (*trace.Track, error) {
	return trace.Follow(m.asStored(), motion, options)
}

// Trace is Follow from a home, which may be nil, with no other options.
func (m *Mission) Trace(home *geom.LatLon, motion energy.Motion) (*trace.Track, error) {
	return m.Follow(motion, trace.Options{Home: home})
}
