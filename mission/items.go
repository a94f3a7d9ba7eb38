package mission

import (
	"math"
	"slices"

	"petrel/internal/format/station"
	"petrel/mavlink"
	"petrel/planner"
	"petrel/planner/geom"
)

// Mission is what an autopilot or a ground station holds.
type Mission struct {
	// Items start with home, which is never flown.
	Items  []mavlink.Item
	Fences []Fence
	// Rally points are latitude, longitude and metres above home.
	Rally [][3]float64
	// Arrivals gives, for a mission made from a route, the item that flies to each of its points.
	Arrivals []int
	// Homeward is where the last leg starts, and Escape the first slot for a way home; 0 if the mission has none.
	Homeward, Escape int
	WayOut           WayOut
	// Notes say what reading the file made up or left out.
	Notes []string

	// written holds, by item, parameters 5 and 6 as the file gave them, where an Item's whole numbers cannot.
	written map[int][2]float64
}

// statedM keeps a height that is level with home, as in a valley, from being read as "keep the present one".
func statedM(altM float64) float64 {
	const leastM = 0.05
	if math.Abs(altM) < leastM {
		return leastM
	}
	return altM
}

// builder lays out a mission from home to landing.
type builder struct {
	Mission
	frame    geom.Frame
	pad      geom.Point
	speedMps float64
	lookAt   *geom.Point
	photoM   float64
	// padGroundM is nil without terrain.
	padGroundM *float64
}

// sameSpotM is how near two places are taken for one.
const sameSpotM = 3

// newBuilder takes off from pad. If that is not where the route starts, the first leg goes there.
func newBuilder(home geom.LatLon, pad geom.Point, first planner.Point) *builder {
	b := &builder{frame: geom.NewFrame(home), pad: pad, padGroundM: first.GroundM}
	b.Items = []mavlink.Item{station.Located(mavlink.CmdNavWaypoint, home, 0), station.Located(mavlink.CmdNavTakeoff, home, first.AltM)}
	b.Items[0].Frame = mavlink.FrameGlobal
	if first.HoldS > 0 || first.Dist(pad) > sameSpotM {
		b.waypoint(first)
	} else {
		b.Arrivals = []int{1}
	}
	return b
}

func (b *builder) add(item mavlink.Item) (seq int) {
	b.Items = append(b.Items, item)
	return len(b.Items) - 1
}

// leg puts the speed just before its destination: the autopilot runs it as the leg begins.
func (b *builder) leg(to planner.Point) {
	if to.SpeedMps > 0 && !planner.SameSpeed(to.SpeedMps, b.speedMps) {
		b.speedMps = to.SpeedMps
		b.add(station.SpeedItem(to.SpeedMps))
	}
	b.face(to)
	b.shootEvery(to.PhotoM)
	b.waypoint(to)
}

// shootEvery starts the camera, or with 0 stops it. Either takes a photograph at once, so that a sweep has one at each end.
func (b *builder) shootEvery(metres float64) {
	if metres != b.photoM {
		b.photoM = metres
		item := station.TriggerItem(metres)
		item.Params[2] = 1
		b.add(item)
	}
}

// Triggers reports whether the mission has the camera shoot by distance.
func (m *Mission) Triggers() bool {
	return slices.ContainsFunc(m.Items, func(item mavlink.Item) bool {
		return item.Command == mavlink.CmdDoSetCamTriggDist && item.Params[0] > 0
	})
}

// face points the vehicle at what it watches on the leg to a point, or else along its way.
func (b *builder) face(to planner.Point) {
	if planner.SameLook(to.LookAt, b.lookAt) {
		return
	}
	b.lookAt = to.LookAt
	var at geom.LatLon // Zeros end the pointing.
	altM := 0.0
	if to.LookAt != nil {
		at = b.frame.LatLon(*to.LookAt)
	}
	if to.LookAt != nil && to.GroundM != nil && b.padGroundM != nil {
		altM = *to.GroundM - *b.padGroundM
	}
	b.add(station.Located(mavlink.CmdDoSetRoi, at, altM))
}

func (b *builder) waypoint(p planner.Point) {
	item := station.Located(mavlink.CmdNavWaypoint, b.frame.LatLon(p.Point), statedM(p.AltM))
	// The autopilot cuts a hold down to whole seconds.
	item.Params[0] = float32(math.Ceil(p.HoldS))
	b.Arrivals = append(b.Arrivals, b.add(item))
}

// FromRoute is the mission that flies a route with no further help, for a vehicle that stands at pad.
func FromRoute(route planner.Route, home geom.LatLon, pad geom.Point, ending Ending) *Mission {
	b, last := newBuilder(home, pad, route.Points[0]), len(route.Points)-1
	from := route.Points[0]
	for i, needed := range route.Needed() {
		if needed && i > 0 && i < last {
			b.leg(route.Points[i])
			b.arrived(i)
			// A metre less, as the flight measures the leg from rounded positions.
			if ending.Restate && from.Dist(route.Points[i].Point) >= RetunedLegM-1 {
				b.speedMps = 0
			}
			from = route.Points[i]
		}
	}
	// Points that were passed over lie on the leg that ends at the next waypoint.
	b.finish(route.Points[last], ending)
	b.arrived(last)
	return &b.Mission
}

// arrived gives the newest waypoint to every point up to this one that has none.
func (b *builder) arrived(point int) {
	for len(b.Arrivals) <= point {
		b.Arrivals = append(b.Arrivals, b.Arrivals[len(b.Arrivals)-1])
	}
}
