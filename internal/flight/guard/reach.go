package guard

import (
	"math"

	"petrel/energy"
	"petrel/internal/battery"
	"petrel/planner/geom"
)

// Reach is what the battery allows at one moment. It shares nothing that changes, so its outlines can be worked out beside the flight.
type Reach struct {
	air            Air
	pad            geom.Point
	altM, speedMps float64
	// keepingJ and lastJ are the dearest straight ways home that leave the reserve, and that can be flown at all.
	keepingJ, lastJ float64
}

// Reach takes the price of the way home from the fix. What zones and hills add to that is taken to hold everywhere,
// so that the outline comes to the vehicle just as the guard turns it back.
func (m *Map) Reach(fix Fix, air Air, level battery.Level, homeJ float64) *Reach {
	r := &Reach{air: air, pad: m.Pad, altM: max(fix.AltM, m.PadAltM), speedMps: m.SpeedMps}
	detourJ := max(0, homeJ-r.straightJ(fix.At))
	hoverW := air.Model.LevelW(0)
	r.keepingJ = (level.LeftJ-level.ReserveJ-turnS*hoverW)/homeMargin - detourJ
	r.lastJ = (level.LeftJ-arriveShare*level.CapacityJ-startLandingS*hoverW)/wayMargin - detourJ
	return r
}

func (r *Reach) straightJ(from geom.Point) float64 {
	return r.air.cost([]energy.Waypoint{
		{EastM: from.X, NorthM: from.Y, AltM: r.altM, SpeedMps: r.speedMps},
		{EastM: r.pad.X, NorthM: r.pad.Y, AltM: r.altM, SpeedMps: r.speedMps},
	}, 0).EnergyJ
}

// Outlines bound the places from which home can be reached with the reserve, and at all. Either is nil if there is no such place.
func (r *Reach) Outlines() (keeping, last []geom.Point) {
	return r.outline(r.keepingJ), r.outline(r.lastJ)
}

func (r *Reach) outline(mostJ float64) (ring []geom.Point) {
	const bearings = 60
	landingJ := r.straightJ(r.pad)
	if !(landingJ < mostJ) {
		return nil
	}
	for i := range bearings {
		along := geom.Polar(1, 2*math.Pi*float64(i)/bearings)
		ring = append(ring, r.pad.Add(along.Scale(r.rangeM(along, landingJ, mostJ))))
	}
	return ring
}

// rangeM is how far out on a bearing the way home costs mostJ. Past its ramps a leg's cost is a straight line, so the
// secant finds that in two or three steps.
func (r *Reach) rangeM(along geom.Point, landingJ, mostJ float64) float64 {
	const firstM = 500
	const farthestM = 200_000
	const preciseM = 1
	const mostSteps = 10
	lastM, lastJ := 0.0, landingJ
	nextM := float64(firstM)
	for range mostSteps {
		atM, atJ := nextM, r.straightJ(r.pad.Add(along.Scale(nextM)))
		nextM = min(farthestM, atM+(mostJ-atJ)*(atM-lastM)/(atJ-lastJ))
		if !(nextM > 0) {
			return 0
		}
		if math.Abs(nextM-atM) < preciseM {
			break
		}
		lastM, lastJ = atM, atJ
	}
	return nextM
}
