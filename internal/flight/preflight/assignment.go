package preflight

import (
	"math"
	"slices"

	"petrel/energy"
	"petrel/internal/flight/guard"
	"petrel/internal/flight/task"
	"petrel/mavlink"
	"petrel/mission"
	"petrel/planner"
	"petrel/planner/geom"
)

// Assignment is one flight, ready to upload.
type Assignment struct {
	*task.Layout
	Recipe Recipe
	// Home is what the plan's metres count from.
	Home geom.LatLon
	// Plan holds just the route to fly. It is nil for a flight that Petrel did not plan.
	Plan *planner.Plan
	// Fences are the job's own zones, for the autopilot.
	Fences []mission.Fence
	Map    guard.Map
	// Imported is true of a ground station's mission.
	Imported bool
	// WorkUntil is the last item at which the task may keep the vehicle waiting.
	WorkUntil int
	track     *mission.Track
}

// Unplanned stands for a flight that took off at a place, and of which nothing else is known.
func Unplanned(at geom.LatLon, speedMps float64) *Assignment {
	level := func(fromAltM, _ float64) float64 { return fromAltM }
	return &Assignment{
		Layout: task.Watch(&mission.Mission{}), Home: at, WorkUntil: math.MaxInt, track: &mission.Track{},
		Map: guard.Map{Space: &geom.Airspace{}, SpeedMps: speedMps, HeightM: level},
	}
}

// Planned reports whether the flight is Petrel's.
func (a *Assignment) Planned() bool { return a.Plan != nil }

// Job is nil unless the flight has one.
func (a *Assignment) Job() *planner.Job {
	if !a.Planned() {
		return nil
	}
	return a.Plan.Job
}

// Predicted is the cost foreseen before take-off.
func (a *Assignment) Predicted() energy.Cost {
	if !a.Planned() {
		return energy.Cost{}
	}
	return a.Plan.Routes[0].Cost
}

// Lands reports whether an item is the one that ends the mission when all has gone well.
func (a *Assignment) Lands(seq int) bool { return seq > 0 && seq == a.track.Landing }

// Remainder is what the mission still flies from an item on, or nil if that is not known.
// Within a loop it counts every lap, since the autopilot does not say which it is in.
func (a *Assignment) Remainder(seq int) []energy.Waypoint {
	seqs := a.track.Seqs
	i := slices.Index(seqs, seq)
	if i < 0 || seq <= a.WorkUntil {
		return nil
	}
	// A return item is a climb where it began, and then the leg.
	for i+1 < len(seqs) && seqs[i+1] == seq {
		i++
	}
	return a.track.Waypoints[i:]
}

// SpeedAt is the mission's own speed on the leg to an item, or 0 if that is not known.
func (a *Assignment) SpeedAt(seq int) float64 {
	if a.Mission.Homeward > 0 && seq >= a.Mission.Homeward {
		return a.Map.SpeedMps
	}
	for seq = min(seq, len(a.Mission.Items)-1); seq > 0; seq-- {
		if item := a.Mission.Items[seq]; item.Command == mavlink.CmdDoChangeSpeed {
			return float64(item.Params[1])
		}
	}
	return 0
}

// completeMap reads from the mission how its way out is flown.
func (a *Assignment) completeMap() {
	m := a.Mission
	a.Map.SpeedMps = a.Recipe.Model.Motion.DefaultSpeedMps
	if m.Homeward > 0 {
		a.Map.SpeedMps = float64(m.Items[m.Homeward].Params[1])
	}
	a.Map.HomeWaypoints = m.WayOut.Home.MostWaypoints()
	a.Map.ElsewhereWaypoints = m.WayOut.Elsewhere.MostWaypoints()
	frame, radiusM := geom.NewFrame(a.Home), a.Recipe.Limits.Fence.RadiusM
	for _, rally := range slices.Concat(a.Recipe.Rally, m.Rally) {
		at := frame.Point(geom.LatLon{Lat: rally[0], Lon: rally[1]})
		if a.Map.Space.Free(at) && (radiusM == 0 || at.Dist(a.Map.Pad) < radiusM) {
			a.Map.Rally = append(a.Map.Rally, at)
		}
	}
}
