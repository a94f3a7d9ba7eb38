package trace

import (
	"math"

	"petrel/energy"
	"petrel/planner/geom"
)

// RTL is how an autopilot flies a return item.
type RTL struct {
	SpeedMps float64
	// The vehicle climbs by ClimbM, and to AltM if that is higher; near home only as high as ConeSlope times its distance.
	AltM, ClimbM, ConeSlope float64
	// CeilingM is the highest that the fence allows, or 0.
	CeilingM float64
	// Rally points are latitude, longitude and metres above home. The nearest is flown to in place of home,
	// unless it is beyond RallyLimitM, or HomeIsRally and home is nearer.
	Rally       [][3]float64
	HomeIsRally bool
	RallyLimitM float64
}

// defaultRTL is ArduCopter's own setting.
func defaultRTL(motion energy.Motion) RTL {
	return RTL{SpeedMps: motion.DefaultSpeedMps, AltM: 15, ConeSlope: 3, HomeIsRally: true, RallyLimitM: 300}
}

// HeightM is the height at which a return from a height and a distance is flown.
func (r RTL) HeightM(fromAltM, distanceM float64) float64 {
	const leastConeSlope = 0.5
	leastM := fromAltM + max(0, r.ClimbM)
	altM := max(r.AltM, leastM)
	if r.ConeSlope >= leastConeSlope {
		altM = min(altM, max(distanceM*r.ConeSlope, leastM))
	}
	if r.CeilingM > 0 {
		altM = min(altM, r.CeilingM)
	}
	return max(altM, fromAltM)
}

// from gives the climb and the level leg of a return. frame is that of the take-off.
func (r RTL) from(here energy.Waypoint, home MovedHome, frame geom.Frame) (climbed, arrived energy.Waypoint) {
	at := geom.Point{X: here.EastM, Y: here.NorthM}
	target, nearestM := home.At, math.Inf(1)
	if r.HomeIsRally {
		nearestM = at.Dist(home.At)
	}
	rallyAltM := 0.0
	for _, rally := range r.Rally {
		place := frame.Point(geom.LatLon{Lat: rally[0], Lon: rally[1]})
		if metres := at.Dist(place); metres < nearestM && (r.RallyLimitM == 0 || metres <= r.RallyLimitM) {
			target = place
			nearestM = metres
			rallyAltM = rally[2]
		}
	}
	r.AltM = max(r.AltM, rallyAltM)
	climbed = here
	climbed.AltM = home.AltM + r.HeightM(here.AltM-home.AltM, at.Dist(target))
	climbed.Stop = climbed.AltM > here.AltM
	return climbed, energy.Waypoint{EastM: target.X, NorthM: target.Y, AltM: climbed.AltM, SpeedMps: r.SpeedMps}
}
