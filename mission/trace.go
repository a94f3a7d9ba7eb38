package mission

import (
	"petrel/energy"
	"petrel/internal/trace"
	"petrel/planner"
	"petrel/planner/geom"
)

// Track is a mission as ArduCopter would fly it.
type Track struct {
	Home geom.LatLon
	// Waypoints start where the take-off ends, and follow every curve. Seqs gives each one's item.
	Waypoints []energy.Waypoint
	Seqs      []int
	// Takeoff is false if the mission starts in the air; Landing is the item that lands for good, or 0.
	Takeoff bool
	Landing int
	// Stopovers are the landings and returns after which it takes off again, once for each time.
	Stopovers []int
	// Unflown is the first item that would fly somewhere, did the mission not end at its landing; or 0.
	Unflown int
	// Homes are the places to which the mission moves home.
	Homes []MovedHome
	// Notes are the assumptions made.
	Notes []string

	traced trace.Track
}

// For these types' fields, see `go doc ./internal/trace`.
type (
	// RTL is how an autopilot flies a return item.
	RTL trace.RTL
	// Habits are the autopilot's settings for circles and for placing a payload.
	Habits trace.Habits
	// MovedHome is where an item puts home, in metres from the first one.
	MovedHome trace.MovedHome
)

// HeightM is the height at which a return from a height and a distance is flown.
func (r RTL) HeightM(fromAltM, distanceM float64) float64 {
	return trace.RTL(r).HeightM(fromAltM, distanceM)
}

// TraceOptions say where, and on what autopilot, a mission is flown.
type TraceOptions struct {
	// Home is the file's own if nil.
	Home *geom.LatLon
	// RTL is ArduCopter's default if nil.
	RTL    *RTL
	Habits Habits
	// TerrainPath names an elevation file, or a folder of them. Without it the ground is flat.
	TerrainPath string
	// ClearanceM is the height above that terrain under which a note warns.
	ClearanceM float64
	// Strict refuses a mission that never ends, or whose heights above home are unknown.
	// Otherwise such a mission gives the part that is known, and a note that says so.
	Strict bool
}

// Follow gives the mission as ArduCopter would fly it. It refuses by name what it cannot follow.
func (m *Mission) Follow(motion energy.Motion, o TraceOptions) (*Track, error) {
	t, err := trace.Follow(m.asStored(), motion, trace.Options{
		Home: o.Home, RTL: (*trace.RTL)(o.RTL), Habits: trace.Habits(o.Habits),
		TerrainPath: o.TerrainPath, ClearanceM: o.ClearanceM, Strict: o.Strict,
	})
	if err != nil {
		return nil, err
	}
	track := &Track{t.Home, t.Waypoints, t.Seqs, t.Takeoff, t.Landing, t.Stopovers, t.Unflown, nil, t.Notes, *t}
	for _, home := range t.Homes {
		track.Homes = append(track.Homes, MovedHome(home))
	}
	return track, nil
}

// Trace is Follow from a home, which may be nil, with no other options.
func (m *Mission) Trace(home *geom.LatLon, motion energy.Motion) (*Track, error) {
	return m.Follow(motion, TraceOptions{Home: home})
}

// inner has the fields that an estimate depends on as they are now, since the caller may have changed them.
func (k *Track) inner() *trace.Track {
	t := k.traced
	t.Home, t.Waypoints, t.Landing = k.Home, k.Waypoints, k.Landing
	return &t
}

// Cost predicts the whole track.
func (k *Track) Cost(model *energy.Model, wind energy.Wind) energy.Cost {
	return k.inner().Cost(model, wind)
}

// Plan is the track in the form of a plan, for maps.
func (k *Track) Plan(model *energy.Model, wind energy.Wind) *planner.Plan {
	return k.inner().Plan(model, wind)
}
