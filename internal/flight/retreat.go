package flight

import (
	"context"
	"slices"

	"petrel/energy"
	"petrel/mavlink"
	"petrel/planner"
	"petrel/planner/geom"
)

// retreat is the turning back of a flight.
type retreat struct {
	wanted bool
	// model and wind are the newest that the guard has.
	model *energy.Model
	wind  energy.Wind
	// written is the item that starts a way home written for the leg to item writtenFor, at writtenS; 0 if none is.
	written, writtenFor int
	writtenS, sentS     float64
}

// homing reports whether the mission is on its last leg or beyond, where turning back gains nothing.
func (c *control) homing(s mavlink.State) bool {
	return s.MissionSeq >= c.landing || c.Mission.Homeward > 0 && s.MissionSeq >= c.Mission.Homeward
}

// ahead is a point of the present leg that the vehicle will not pass before it has been turned.
func (c *control) ahead(s mavlink.State, at geom.Point) (near, waypoint geom.Point) {
	const leadS, leastM = 4, 5
	waypoint = at
	if seq := s.MissionSeq; seq < len(c.Mission.Items) {
		if item := c.Mission.Items[seq]; item.Command == mavlink.CmdNavWaypoint && (item.LatE7 != 0 || item.LonE7 != 0) {
			waypoint = geom.NewFrame(c.Home).Point(geom.FromE7(item.LatE7, item.LonE7))
		}
	}
	return at.Lerp(waypoint, min(1, (leastM+leadS*groundSpeedMps(s))/max(at.Dist(waypoint), 1e-6))), waypoint
}

// wayHome stays on the present leg, which is known to be clear, for as far as the vehicle might
// fly before it turns, and goes round the zones from there. way is nil if home is straight ahead of all of that stretch.
func (c *control) wayHome(s mavlink.State, at geom.Point) (way []planner.Point, cost energy.Cost, known bool) {
	r, altM := &c.retreat, float64(s.Position.RelativeAlt)/1000
	near, waypoint := c.ahead(s, at)
	if !slices.ContainsFunc([]geom.Point{at, at.Lerp(near, 0.5), near}, func(p geom.Point) bool { return !c.homeway.Straight(p) }) {
		_, cost, known = c.homeway.From(r.model, r.wind, altM, at)
		return nil, cost, known
	}
	if way, cost, known = c.homeway.From(r.model, r.wind, altM, at, near); !known {
		way, cost, known = c.homeway.From(r.model, r.wind, altM, at, waypoint)
	}
	return way, cost, known && len(way) > 0
}

// turnBack takes the next step of turning the vehicle for home. Whatever fails, the mission that it is flying stays whole.
func (c *control) turnBack(ctx context.Context, s mavlink.State, at geom.Point) {
	const retryS, staleS = 0.7, 6
	r := &c.retreat
	// During the take-off there is no leg to turn from.
	if c.homing(s) || s.MissionSeq < 2 || s.ClockS-r.sentS < retryS || r.model == nil {
		return
	}
	if r.written != 0 && r.writtenFor == s.MissionSeq && s.ClockS-r.writtenS < staleS {
		r.sentS = s.ClockS
		c.aircraft.Send(setCurrent(s, r.written))
		return
	}
	switch way, _, known := c.wayHome(s, at); {
	case !known:
	case way == nil && c.Mission.Homeward > 0:
		r.sentS = s.ClockS
		c.aircraft.Send(setCurrent(s, c.Mission.Homeward))
	case way == nil:
		r.sentS = s.ClockS
		c.aircraft.Send(s.NewCommand(mavlink.CmdDoSetMode, 1, float32(mavlink.ModeRTL)))
	default:
		first, items, fits := c.Mission.EscapeItems(way, c.Home)
		if !fits {
			c.warn("a no-fly zone is in the way home; turning back as soon as it is clear")
			return
		}
		c.custody.writeEscape(ctx, first, items, func() { r.written, r.writtenFor, r.writtenS = first, s.MissionSeq, c.aircraft.State().ClockS })
	}
}
