package mission

import (
	"cmp"
	"slices"

	"petrel/internal/format/station"
	"petrel/mavlink"
	"petrel/planner"
	"petrel/planner/geom"
)

// Ending says how a mission made from a route comes home.
type Ending struct {
	// Escape keeps room for a way home round zones, to be written in flight.
	Escape bool
	// RestoreMps, unless 0, is set before the return, for firmware on which a speed outlives the mission.
	RestoreMps float64
	// WayOut ends the mission with a WayOut to the pad, after a pause of PauseS above it, in place of a return item.
	WayOut bool
	PauseS float64
	// Restate gives the speed again after each leg of RetunedLegM or more, so that one set in flight ends with its leg.
	Restate bool
}

// RetunedLegM is the shortest leg whose speed may be chosen in flight.
const RetunedLegM = 100

// finish flies the route's last leg, and lands.
func (b *builder) finish(last planner.Point, ending Ending) *Mission {
	if !ending.WayOut {
		return b.land(last, ending)
	}
	ownLeg := last.Dist(b.pad) > sameSpotM || last.PhotoM > 0
	if ownLeg {
		b.leg(last)
	} else {
		b.face(last)
		ending.PauseS += last.HoldS
	}
	b.shootEvery(0)
	b.addWayOut(b.frame.LatLon(b.pad), last.AltM, cmp.Or(last.SpeedMps, b.speedMps, leastHomewardMps), ending)
	if !ownLeg {
		b.Arrivals = append(b.Arrivals, b.WayOut.Landing-1)
	}
	return &b.Mission
}

// leastHomewardMps is for a route that never moves, and so has no speed.
const leastHomewardMps = 5

// land flies the route's last leg and ends with a return item, which only has to land where the vehicle really took off.
func (b *builder) land(last planner.Point, ending Ending) *Mission {
	// Selecting this speed item turns the vehicle straight for home.
	b.Homeward, b.speedMps = len(b.Items), 0
	b.leg(last)
	home := b.Items[len(b.Items)-1]
	b.shootEvery(0)
	if ending.Escape {
		b.add(jump(len(b.Items) + planner.EscapeItems + 2))
		b.Escape = len(b.Items)
		b.WayOut.Home = Slots{First: b.Escape, Count: planner.EscapeItems}
		// Unwritten slots do no harm even if something selects them.
		b.Items = append(append(b.Items, slices.Repeat([]mavlink.Item{station.SpeedItem(last.SpeedMps)}, planner.EscapeItems)...), home)
	}
	if ending.RestoreMps > 0 {
		b.add(station.SpeedItem(ending.RestoreMps))
	}
	b.add(mavlink.Item{Command: mavlink.CmdNavReturnToLaunch, Frame: mavlink.FrameMission})
	return &b.Mission
}

func jump(to int) mavlink.Item {
	const always = -1
	return mavlink.Item{Command: mavlink.CmdDoJump, Frame: mavlink.FrameMission, Params: [4]float32{float32(to), always}}
}

// EscapeItems are what to write from item first on so that selecting it flies a way home. It is false if the way does not fit.
func (m *Mission) EscapeItems(way []planner.Point, home geom.LatLon) (first int, items []mavlink.Item, ok bool) {
	frame := geom.NewFrame(home)
	items = []mavlink.Item{station.SpeedItem(way[0].SpeedMps)}
	// The way's last point follows the slots already.
	for _, p := range way[:len(way)-1] {
		items = append(items, station.Located(mavlink.CmdNavWaypoint, frame.LatLon(p.Point), p.AltM))
	}
	return m.Escape + planner.EscapeItems - len(items), items, m.Escape > 0 && len(items) <= planner.EscapeItems
}

// Matches checks a mission that was read back, whatever has been written into its escape slots.
func (m *Mission) Matches(stored []mavlink.Item) error {
	items := slices.Clone(m.Items)
	for seq := range min(len(items), len(stored)) {
		if m.WayOut.Spare(seq) || m.Escape > 0 && (Slots{First: m.Escape, Count: planner.EscapeItems}).Holds(seq) {
			items[seq] = stored[seq]
		}
	}
	return mavlink.Compare(items, stored)
}
