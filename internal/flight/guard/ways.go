package guard

import (
	"math"
	"slices"

	"petrel/energy"
	"petrel/planner/geom"
)

// overheadM is how near a place the vehicle counts as above it.
const overheadM = 3

// Map is where a flight may go, and the places at which it may end.
type Map struct {
	Space *geom.Airspace
	Pad   geom.Point
	Rally []geom.Point
	// SpeedMps is the speed of the mission's own last leg, at which every way out is flown.
	SpeedMps float64
	// PadAltM is the height at which that leg ends; 0 if it keeps the vehicle's own.
	PadAltM float64
	// HeightM is the height at which to fly a way of some length, from a height. It is never a descent.
	HeightM func(fromAltM, distanceM float64) float64
	// HomeWaypoints and ElsewhereWaypoints are the most that the mission has room for.
	HomeWaypoints, ElsewhereWaypoints int
	// Terrain is nil where the ground is taken as flat. Otherwise every way keeps ClearanceM above it, and HeightM is not used.
	Terrain    Terrain
	ClearanceM float64
	// CeilingM is the highest that the autopilot's fence lets a way go; 0 if there is no such fence.
	CeilingM float64
}

// underCeiling reports whether a way climbs no higher than the fence allows, or than the vehicle is already.
func (m *Map) underCeiling(fix Fix, way ...energy.Waypoint) bool {
	return m.CeilingM == 0 || !slices.ContainsFunc(way, func(w energy.Waypoint) bool { return w.AltM > max(m.CeilingM, fix.AltM) })
}

// Fix is where the vehicle is, and how it moves.
type Fix struct {
	At, Velocity geom.Point
	AltM         float64
	// Toward is the end of the leg being flown, which is known to be clear; nil if there is no such leg.
	Toward     *geom.Point
	TowardAltM float64
}

// Air is the aircraft as it flies now, in the present wind.
type Air struct {
	Model *energy.Model
	Wind  energy.Wind
	// HeadwayMps, unless 0, is the best ground speed that the vehicle has really made on the way.
	HeadwayMps float64
}

// Way is a way to the ground.
type Way struct {
	// Here means a landing where the vehicle stops.
	Here bool
	// Through are the waypoints that the mission lacks for it. A way home without any is the mission's own last leg.
	Through []energy.Waypoint
	// Straight means that nothing but a climb keeps it from being that leg.
	Straight bool
	// Blocked means that it cannot be flown; its cost is then that of a straight line.
	Blocked bool
	energy.Cost
}

// NoWay is a place that cannot be reached at any cost.
var NoWay = Way{Blocked: true, Cost: energy.Cost{EnergyJ: math.Inf(1)}}

// stop is where the vehicle would come to rest.
func (f Fix) stop(motion energy.Motion) geom.Point {
	return f.At.Add(f.Velocity.Unit().Scale(motion.RampM(f.Velocity.Len(), 0)))
}

// ahead is a point of the present leg that the vehicle will not pass before it has been turned.
func (f Fix) ahead() geom.Point {
	const leadS, leastM = 4, 5
	if f.Toward == nil {
		return f.At.Add(f.Velocity.Scale(leadS))
	}
	return f.At.Lerp(*f.Toward, min(1, (leastM+leadS*f.Velocity.Len())/max(f.At.Dist(*f.Toward), 1e-6)))
}

// Home is the way to the pad.
func (m *Map) Home(fix Fix, air Air) Way {
	if fix.stop(air.Model.Motion).Dist(m.Pad) < overheadM && fix.At.Dist(m.Pad) < overheadM {
		return landHere(fix, air, 0)
	}
	way := m.approach(fix, m.Pad, m.PadAltM, m.HomeWaypoints)
	way.Blocked = way.Blocked || !m.underCeiling(fix, way.Through...)
	end := energy.Waypoint{EastM: m.Pad.X, NorthM: m.Pad.Y, AltM: m.PadAltM}
	way.Cost = m.price(fix, air, way.Through, end)
	way.Cost = way.Plus(air.Model.Hover(air.Model.Motion.HomeLoiterS, air.Wind))
	return way
}

// OutwardW is how fast the way home is getting dearer.
func (m *Map) OutwardW(fix Fix, air Air) float64 {
	homeward := m.Pad.Sub(fix.At)
	track := air.Model.Track(homeward.X, homeward.Y, air.Wind)
	homewardMps := min(m.SpeedMps, track.TopMps())
	return max(0, -fix.Velocity.Dot(homeward.Unit())) * track.PowerW(homewardMps) / homewardMps
}

// NearestRally is the cheapest way to a rally point, and which that is.
func (m *Map) NearestRally(fix Fix, air Air) (best Way, place geom.Point) {
	best = NoWay
	for _, rally := range m.Rally {
		if way := m.To(fix, air, rally); way.EnergyJ < best.EnergyJ {
			best = way
			place = rally
		}
	}
	return best, place
}

// To is the way to a landing at some other place than home.
func (m *Map) To(fix Fix, air Air, place geom.Point) Way {
	endAltM := m.groundM(place) + m.ClearanceM + spareM
	way := m.approach(fix, place, endAltM, m.ElsewhereWaypoints-1)
	if way.Blocked {
		return NoWay
	}
	end := m.waypoint(place, fix.AltM)
	if m.Terrain != nil {
		end.AltM = endAltM
	} else if n := len(way.Through); n > 0 {
		end.AltM = way.Through[n-1].AltM
	}
	way.Cost = m.price(fix, air, way.Through, end)
	way.Through = append(way.Through, end)
	if !m.underCeiling(fix, way.Through...) {
		return NoWay
	}
	return way
}

// Ground is the quickest way down outside the no-fly zones, or straight down if there is no such ground near.
func (m *Map) Ground(fix Fix, air Air) Way {
	stop := fix.stop(air.Model.Motion)
	place, found := m.nearestFree(stop)
	// The airspace keeps a margin from each zone, so ground just outside it is still outside the zone.
	const withinMarginM = 2
	if !found || place.Dist(stop) <= withinMarginM || m.ElsewhereWaypoints == 0 {
		return landHere(fix, air, m.groundM(stop))
	}
	end := m.waypoint(place, fix.AltM)
	if m.Terrain != nil {
		end.AltM = max(end.AltM, m.lowestM(fix, fix.At, place))
	}
	if !m.underCeiling(fix, end) {
		return landHere(fix, air, m.groundM(stop))
	}
	return Way{Through: []energy.Waypoint{end}, Cost: m.price(fix, air, nil, end)}
}

func landHere(fix Fix, air Air, groundM float64) Way {
	return Way{Here: true, Cost: air.landing(fix.AltM, groundM)}
}

func (m *Map) waypoint(at geom.Point, altM float64) energy.Waypoint {
	return energy.Waypoint{EastM: at.X, NorthM: at.Y, AltM: altM, SpeedMps: m.SpeedMps}
}

// approach finds the waypoints before a goal.
// If it needs any, the first is ahead on the present leg, and the vehicle climbs on the way there.
// endAltM is the height above the goal, and counts only over hills.
func (m *Map) approach(fix Fix, goal geom.Point, endAltM float64, most int) Way {
	if m.Terrain != nil {
		return m.overHills(fix, goal, endAltM, most)
	}
	const worthClimbingM = 3
	ahead := fix.ahead()
	altM := m.HeightM(fix.AltM, fix.At.Dist(goal))
	way := Way{Straight: m.straight(fix, goal)}
	if way.Straight && (altM < fix.AltM+worthClimbingM || most < 1) {
		return way
	}
	points, found := m.route(ahead, goal, most)
	if !found {
		return Way{Blocked: true}
	}
	for _, p := range points {
		way.Through = append(way.Through, m.waypoint(p, altM))
	}
	return way
}

// LegClear reports whether the vehicle can fly straight to the end of its leg from where it is, which may be off its route.
func (m *Map) LegClear(fix Fix) bool {
	if fix.Toward == nil {
		return true
	}
	from, _ := m.nearestFree(fix.At)
	to, _ := m.nearestFree(*fix.Toward)
	return m.Space.Clear(from, to) && m.legAboveGround(fix)
}

// straight reports whether no zone is in the way to a goal, wherever on its present leg the vehicle turns.
func (m *Map) straight(fix Fix, goal geom.Point) bool {
	ahead := fix.ahead()
	return m.Space.Clear(fix.At, goal) && m.Space.Clear(ahead, goal) && m.Space.Clear(fix.At.Lerp(ahead, 0.5), goal)
}

// price is the cost of flying through some waypoints to an end, and landing. An end at height 0 keeps the height before.
func (m *Map) price(fix Fix, air Air, through []energy.Waypoint, end energy.Waypoint) energy.Cost {
	route := append([]energy.Waypoint{m.waypoint(fix.At, fix.AltM)}, through...)
	if end.AltM == 0 {
		end.AltM = route[len(route)-1].AltM
	}
	route = append(route, end)
	for i := range route {
		route[i].SpeedMps = m.SpeedMps
	}
	return air.cost(route, m.groundM(geom.Point{X: end.EastM, Y: end.NorthM}))
}

// cost is that of a route and the landing at its end.
func (a Air) cost(route []energy.Waypoint, groundM float64) energy.Cost {
	cost := a.Model.Fly(route, a.Wind)
	if a.HeadwayMps > 0 {
		cost.EnergyJ *= max(1, cost.DistanceM/a.HeadwayMps/cost.DurationS)
	}
	return cost.Plus(a.landing(route[len(route)-1].AltM, groundM))
}

// FinishJ is the cost of flying the rest of a route from where the vehicle is, and landing at its end.
func FinishJ(fix Fix, air Air, route []energy.Waypoint) float64 {
	if len(route) == 1 && fix.At.Dist(geom.Point{X: route[0].EastM, Y: route[0].NorthM}) < overheadM {
		return landHere(fix, air, 0).EnergyJ
	}
	here := []energy.Waypoint{{EastM: fix.At.X, NorthM: fix.At.Y, AltM: fix.AltM}}
	return air.cost(append(here, route...), 0).EnergyJ
}
