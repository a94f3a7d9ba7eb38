package routing

import (
	"errors"
	"math"
	"slices"

	"petrel/internal/schema"
	"petrel/planner/geom"
	"petrel/planner/internal/core"
)

const (
	// padGapM is the distance between a fleet's take-off points.
	padGapM = 15
	// PadKeepM is what other vehicles keep from above each, besides the usual margin.
	PadKeepM = 4
	// StaggerS delays each vehicle's departure after the one before.
	StaggerS = 5
)

// Pads finds a place to take off for each vehicle, as near home as the zones allow and clear of what the routes serve.
func (p *Problem) Pads(routes []core.Route) (pads []geom.Point, err error) {
	const rings = 6
	keepM := PadKeepM + p.ZoneMarginM() + 1
	for ring := 0; ring <= rings && len(pads) < len(routes); ring++ {
		for i := 0; i < max(1, 6*ring) && len(pads) < len(routes); i++ {
			pad := geom.Polar(padGapM*float64(ring), 2*math.Pi*float64(i)/float64(max(1, 6*ring)))
			if p.Reachable(pad) && !slices.ContainsFunc(routes, func(r core.Route) bool { return worksNear(r, pad, keepM) }) {
				pads = append(pads, pad)
			}
		}
	}
	if len(pads) < len(routes) {
		return nil, errors.New("there is no room near home for every vehicle to take off; use fewer vehicles, or move home")
	}
	return pads, nil
}

// worksNear reports whether the route serves a site near a place, and so cannot be bent away from it.
func worksNear(r core.Route, at geom.Point, withinM float64) bool {
	for i, point := range r.Points {
		from := point
		if i > 0 && (point.Sweep || len(point.Serves) > 0 && slices.Contains(r.Points[i-1].Serves, point.Serves[0])) {
			from = r.Points[i-1]
		}
		if (point.Sweep || len(point.Serves) > 0) && at.SegmentDist(from.Point, point.Point) < withinM {
			return true
		}
	}
	return false
}

// KeepApart gives each route its own pad and altitude, and leads it round the air above the others' pads.
// The vehicles are started by separate agents, so their separation must hold whatever the timing.
// Routes that their solver has already put in layers are left as they are.
func (p *Problem) KeepApart(routes []core.Route) error {
	if routes[len(routes)-1].Points[0].AltM > p.AltitudeM {
		return nil
	}
	pads, err := p.Pads(routes)
	if err != nil {
		return err
	}
	for k := range routes {
		own := *p
		if own.Space, err = p.Space.Without(PadZones(pads, k), p.ArcStepRad(), Extent(p.Job)); err != nil {
			return err
		}
		points := []core.Point{own.PointAt(pads[k], 0)}
		points[0].HoldS = StaggerS * float64(k)
		for _, point := range routes[k].Points {
			if len(point.Serves) > 0 {
				points = own.CruiseTo(points, point.Point)
				last := &points[len(points)-1]
				last.Serves, last.HoldS, last.LookAt = append(last.Serves, point.Serves...), last.HoldS+point.HoldS, point.LookAt
			}
		}
		points = own.CruiseTo(points, pads[k])
		for i := range points {
			points[i].AltM += schema.LayerGapM * float64(k)
		}
		if routes[k].Points = points; own.Fault != nil {
			return own.Fault
		}
	}
	return nil
}

// PadZones are the columns above every pad but one.
func PadZones(pads []geom.Point, except int) (zones []geom.Zone) {
	for k, pad := range pads {
		if k != except {
			zones = append(zones, geom.Zone{Centre: pad, RadiusM: PadKeepM})
		}
	}
	return zones
}
