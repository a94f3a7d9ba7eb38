package mission

import (
	"math"
	"slices"

	"petrel/energy"
	"petrel/internal/format/station"
	"petrel/mavlink"
	"petrel/planner"
	"petrel/planner/geom"
)

// Slots are spare items of a mission, into which a way is written in flight.
type Slots struct {
	First, Count int
	// Camera means that a way begins by stopping the camera.
	Camera bool
}

// Holds reports whether an item is one of the slots.
func (s Slots) Holds(seq int) bool { return seq >= s.First && seq < s.First+s.Count }

// MostWaypoints is the longest way that the slots take.
func (s Slots) MostWaypoints() int { return max(0, s.Count-len(s.opening(0))) }

// opening are the items with which every way begins.
func (s Slots) opening(speedMps float64) []mavlink.Item {
	if s.Camera {
		return []mavlink.Item{station.SpeedItem(speedMps), station.TriggerItem(0)}
	}
	return []mavlink.Item{station.SpeedItem(speedMps)}
}

// Fill gives what to write from item first on so that selecting it flies a way. The way ends at the last slot, and
// the item after that leads on.
func (s Slots) Fill(way []energy.Waypoint, frame geom.Frame) (first int, items []mavlink.Item) {
	items = s.opening(way[0].SpeedMps)
	for _, w := range way {
		items = append(items, waypointItem(w, frame))
	}
	return s.First + s.Count - len(items), items
}

func waypointItem(w energy.Waypoint, frame geom.Frame) mavlink.Item {
	return station.Located(mavlink.CmdNavWaypoint, frame.LatLon(geom.Point{X: w.EastM, Y: w.NorthM}), statedM(w.AltM))
}

// WayOut locates the items that end a flight early. With Mission.Homeward, they follow the rest of the mission:
//
//	Homeward   a speed, the camera's stop if it is used, and a jump to the waypoint above the pad
//	Elsewhere  slots for a way to some other place, and a jump to Landing
//	Home       slots for a way home round zones
//	           the waypoint above the pad
//	Landing    a landing wherever the vehicle is
//
// Selecting an item cannot override the pilot's mode or a failsafe's, as a change of mode could. And a landing,
// unlike a return, depends on no RTL or rally parameter. It comes last because ArduCopter before 4.1 goes on after one.
type WayOut struct {
	Elsewhere, Home Slots
	// Landing is 0 in a mission that has none of its own.
	Landing int
}

// Spare reports whether an item is one that is written in flight.
func (w WayOut) Spare(seq int) bool { return w.Elsewhere.Holds(seq) || w.Home.Holds(seq) }

// Without zones a way is at most a speed, a climb and one waypoint.
const openSkySlots = 3

// addWayOut ends the mission with a last leg at speedMps to above the pad. An altitude of 0 keeps the vehicle's own.
func (m *Mission) addWayOut(pad geom.LatLon, altM, speedMps float64, ending Ending) {
	home, elsewhere := openSkySlots, openSkySlots
	if ending.Escape {
		home, elsewhere = planner.EscapeItems, planner.EscapeItems/2
	}
	camera := m.Triggers()
	opening := Slots{Camera: camera}.opening(speedMps)
	home += len(opening) - 1
	elsewhere += len(opening) - 1
	w := &m.WayOut
	m.Homeward = len(m.Items)
	w.Elsewhere = Slots{First: m.Homeward + len(opening) + 1, Count: elsewhere, Camera: camera}
	w.Home = Slots{First: w.Elsewhere.First + elsewhere + 1, Count: home, Camera: camera}
	w.Landing = w.Home.First + home + 1

	// Unwritten slots hold the speed item, which flies nowhere.
	speed := opening[:1]
	abovePad := station.Located(mavlink.CmdNavWaypoint, pad, altM)
	abovePad.Params[0] = float32(math.Ceil(ending.PauseS))
	m.Items = append(m.Items, opening...)
	m.Items = append(m.Items, jump(w.Landing-1))
	m.Items = append(m.Items, slices.Repeat(speed, elsewhere)...)
	m.Items = append(m.Items, jump(w.Landing))
	m.Items = append(m.Items, slices.Repeat(speed, home)...)
	m.Items = append(m.Items, abovePad)
	if ending.RestoreMps > 0 {
		m.Items = append(m.Items, station.SpeedItem(ending.RestoreMps))
	}
	m.Items = append(m.Items, station.Located(mavlink.CmdNavLand, geom.LatLon{}, 0))
}

// AddWayOut gives a ground station's mission a way out to pad, flown at speedMps. The mission's own items keep their numbers.
// If it lands by itself, it still ends there. If not, it goes on through the points of onward, which count from pad, and lands at pad.
func (m *Mission) AddWayOut(pad geom.LatLon, speedMps float64, lands bool, onward []energy.Waypoint, ending Ending) {
	if lands {
		m.Items = append(m.Items, mavlink.Item{})
	} else if len(onward) > 0 {
		m.Items = append(m.Items, station.SpeedItem(speedMps))
		for _, w := range onward {
			m.Items = append(m.Items, waypointItem(w, geom.NewFrame(pad)))
		}
	}
	m.addWayOut(pad, 0, speedMps, ending)
	if lands {
		// After a return item the autopilot goes on to the next. A landing on the ground then disarms it.
		m.Items[m.Homeward-1] = jump(m.WayOut.Landing)
	}
}
