package planner

import (
	"errors"
	"math"
	"slices"

	"petrel/planner/geom"
)

const (
	layerGapM = 6
	// Pads stand padGapM apart, and other vehicles keep padKeepM plus the usual margin from above each.
	padGapM  = 15
	padKeepM = 4
	// staggerS delays each vehicle's departure after the one before.
	staggerS = 5
)

// pads finds a place to take off for each vehicle, as near home as the zones allow and clear of what the routes serve.
func (p *problem) pads(routes []Route) (pads []geom.Point, err error) {
	const rings = 6
	keepM := padKeepM + p.zoneMarginM() + 1
	for ring := 0; ring <= rings && len(pads) < len(routes); ring++ {
		for i := 0; i < max(1, 6*ring) && len(pads) < len(routes); i++ {
			pad := geom.Polar(padGapM*float64(ring), 2*math.Pi*float64(i)/float64(max(1, 6*ring)))
			if p.reachable(pad) && !slices.ContainsFunc(routes, func(r Route) bool { return r.worksNear(pad, keepM) }) {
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
func (r Route) worksNear(at geom.Point, withinM float64) bool {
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

// keepApart gives each route its own pad and altitude, and leads it round the air above the others' pads.
// The vehicles are started by separate agents, so their separation must hold whatever the timing.
// Routes that their solver has already put in layers are left as they are.
func (p *problem) keepApart(routes []Route) error {
	if routes[len(routes)-1].Points[0].AltM > p.AltitudeM {
		return nil
	}
	pads, err := p.pads(routes)
	if err != nil {
		return err
	}
	for k := range routes {
		own := *p
		if own.space, err = p.space.Without(padZones(pads, k), p.arcStepRad(), p.extent()); err != nil {
			return err
		}
		points := []Point{own.pointAt(pads[k], 0)}
		points[0].HoldS = staggerS * float64(k)
		for _, point := range routes[k].Points {
			if len(point.Serves) > 0 {
				points = own.cruiseTo(points, point.Point)
				last := &points[len(points)-1]
				last.Serves, last.HoldS, last.LookAt = append(last.Serves, point.Serves...), last.HoldS+point.HoldS, point.LookAt
			}
		}
		points = own.cruiseTo(points, pads[k])
		for i := range points {
			points[i].AltM += layerGapM * float64(k)
		}
		if routes[k].Points = points; own.fault != nil {
			return own.fault
		}
	}
	return nil
}

// padZones are the columns above every pad but one.
func padZones(pads []geom.Point, except int) (zones []geom.Zone) {
	for k, pad := range pads {
		if k != except {
			zones = append(zones, geom.Zone{Centre: pad, RadiusM: padKeepM})
		}
	}
	return zones
}
