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

// Flight is one flight, ready to upload.
type Flight struct {
	*task.Layout
	Inputs FlightInputs
	// Home is what the plan's metres count from.
	Home geom.LatLon
	// Plan holds just the route to fly. It is nil for a flight that Petrel did not plan.
	Plan *planner.Plan
	// Fences are the job's own zones, for the autopilot.
	Fences []mission.Fence
	Map    guard.Map
	// Imported is true of a ground station's mission.
	Imported bool
	// Retunable means that a speed set in flight ends with its leg, also if Petrel dies.
	Retunable bool
	// WorkUntil is the last item at which the task may keep the vehicle waiting.
	WorkUntil int
	track     *mission.Track
}

// Unplanned stands for a flight that took off at a place, and of which nothing else is known.
func Unplanned(at geom.LatLon, speedMps float64) *Flight {
	level := func(fromAltM, _ float64) float64 { return fromAltM }
	return &Flight{
		Layout: task.Watch(&mission.Mission{}), Home: at, WorkUntil: math.MaxInt, track: &mission.Track{},
		Map: guard.Map{Space: &geom.Airspace{}, SpeedMps: speedMps, HeightM: level},
	}
}

// Planned reports whether the flight is Petrel's.
func (a *Flight) Planned() bool { return a.Plan != nil }

// Job is nil unless the flight has one.
func (a *Flight) Job() *planner.Job {
	if !a.Planned() {
		return nil
	}
	return a.Plan.Job
}

// Predicted is the cost foreseen before take-off.
func (a *Flight) Predicted() energy.Cost {
	if !a.Planned() {
		return energy.Cost{}
	}
	return a.Plan.Routes[0].Cost
}

// Interval brackets Predicted.
func (a *Flight) Interval() (low, high energy.Cost) {
	if !a.Planned() {
		return low, high
	}
	return a.Inputs.Model.IntervalAt(a.Predicted(), a.Plan.MeanAirspeedMps(a.Inputs.Wind))
}

// Lands reports whether an item, begun for the given time, is the one that ends the mission when all has gone well.
// In a loop, a landing is also a stopover.
func (a *Flight) Lands(seq, time int) bool {
	if seq == 0 || seq != a.track.Landing {
		return false
	}
	for _, stopover := range a.track.Stopovers {
		if stopover == seq {
			time--
		}
	}
	return time > 0
}

// Follows reports whether the mission flies one item straight after another.
func (a *Flight) Follows(before, seq int) bool {
	for i := 1; i < len(a.track.Seqs); i++ {
		if a.track.Seqs[i-1] == before && a.track.Seqs[i] == seq {
			return true
		}
	}
	return false
}

// MovesHome reports whether the mission itself sets another home.
func (a *Flight) MovesHome() bool { return len(a.track.Homes) > 0 }

// Return is a return item that the mission flies, or 0.
func (a *Flight) Return() int {
	for _, seq := range a.track.Seqs {
		if a.Mission.Items[seq].Command == mavlink.CmdNavReturnToLaunch {
			return seq
		}
	}
	return 0
}

// Remainder is what the mission still flies from an item on, or nil if that is not known.
// Within a loop it counts every lap, since the autopilot does not say which it is in, and likewise the whole of a curve.
func (a *Flight) Remainder(seq int) []energy.Waypoint {
	seqs := a.track.Seqs
	i := slices.Index(seqs, seq)
	if i < 0 || seq <= a.WorkUntil {
		return nil
	}
	// A return item is a climb where it began, and then the leg.
	if a.Mission.Items[seq].Command == mavlink.CmdNavReturnToLaunch {
		i++
	}
	return a.track.Waypoints[i:]
}

// LegM is the level length of the leg to an item, or 0 if the mission does not fly it by itself.
func (a *Flight) LegM(seq int) float64 {
	i := slices.Index(a.track.Seqs, seq)
	if i < 1 {
		return 0
	}
	from, to := a.track.Waypoints[i-1], a.track.Waypoints[i]
	return math.Hypot(to.EastM-from.EastM, to.NorthM-from.NorthM)
}

// SpeedAt is the mission's own speed on the leg to an item, or 0 if that is not known.
func (a *Flight) SpeedAt(seq int) float64 {
	if a.Mission.Homeward > 0 && seq >= a.Mission.Homeward {
		return a.Map.SpeedMps
	}
	for seq = min(seq, len(a.Mission.Items)-1); seq > 0; seq-- {
		if mps := a.Mission.Items[seq].LevelMps(); mps > 0 {
			return mps
		}
	}
	return 0
}

// completeMap reads from the mission how its way out is flown.
func (a *Flight) completeMap() {
	m := a.Mission
	a.Map.SpeedMps = a.Inputs.Model.Motion.DefaultSpeedMps
	if m.Homeward > 0 {
		a.Map.SpeedMps = float64(m.Items[m.Homeward].Params[1])
	}
	a.Map.HomeWaypoints = m.WayOut.Home.MostWaypoints()
	a.Map.ElsewhereWaypoints = m.WayOut.Elsewhere.MostWaypoints()
	frame, fence := geom.NewFrame(a.Home), a.Inputs.Limits.Fence
	if fence.CeilingM > 0 {
		a.Map.CeilingM = fence.HighestM()
	}
	for _, rally := range slices.Concat(a.Inputs.Rally, m.Rally) {
		at := frame.Point(geom.LatLon{Lat: rally[0], Lon: rally[1]})
		if a.Map.Space.Free(at) && at.Dist(a.Map.Pad) < fence.FarthestM() {
			a.Map.Rally = append(a.Map.Rally, at)
		}
	}
}
