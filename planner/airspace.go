package planner

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"petrel/planner/geom"
)

const (
	// Beyond the corners that the autopilot cuts, real plans keep these from a zone's edge, for position error.
	zoneSlackM = 1.5
	siteSlackM = 0.5
	// idealMarginM only keeps a leg along an edge from counting as inside.
	idealMarginM = 0.01
)

// zoneMarginM is how far legs keep from no-fly zones and the fence.
func (p *problem) zoneMarginM() float64 {
	if p.Ideal {
		return idealMarginM
	}
	return p.Model.Motion.CornerM + zoneSlackM
}

// siteMarginM is how far inside a site's range its waypoint lies.
func (p *problem) siteMarginM() float64 {
	if p.Ideal {
		return 0
	}
	return p.Model.Motion.CornerM + siteSlackM
}

// arcStepRad is coarser for real plans, where each vertex takes a mission item.
func (p *problem) arcStepRad() float64 {
	if p.Ideal {
		return math.Pi / 16
	}
	return math.Pi / 8
}

// extent holds points that span the job.
func (j *Job) extent() []geom.Point {
	points := append([]geom.Point{{}}, j.Path...)
	for _, site := range j.Sites {
		points = append(points, site.Centre)
	}
	return points
}

func (p *problem) buildAirspace() (err error) {
	zones := p.NoFly
	if p.Kind.rules().sitesAreNoFly {
		zones = slices.Clone(zones)
		for _, site := range p.Sites {
			zones = append(zones, site.Zone)
		}
	}
	p.space, err = geom.NewAirspace(zones, p.Fence, p.zoneMarginM(), p.arcStepRad(), p.extent())
	return err
}

// hurryAfter stops long searches for the shortest way round zones once the time is up or ctx has ended.
func (p *problem) hurryAfter(ctx context.Context) {
	effort := p.effort()
	p.space = p.space.Hurried(func() bool { return effort.Over(ctx) })
}

func (p *problem) prepareAirspace() error {
	if err := p.buildAirspace(); err != nil {
		return err
	}
	needsHome := !p.Ideal || !p.Kind.rules().idealSkipsHome
	if needsHome && !p.space.Free(geom.Point{}) {
		return fmt.Errorf("home lies in a no-fly zone or outside the fence, or within %.2g m of its edge", p.zoneMarginM())
	}
	p.home = p.space.Spot(geom.Point{})
	return nil
}

// reachable reports whether there is a way from home to a point.
func (p *problem) reachable(at geom.Point) bool {
	return p.space.Empty() || p.space.Joined(p.home, at)
}

func (p *problem) unreachable(site Site) error {
	return fmt.Errorf("site %q cannot be reached: no-fly zones or the fence, with their margin of %.2g m, cover it or cut it off", site.ID, p.zoneMarginM())
}

var errNoWay = errors.New("there is no way round the no-fly zones")

// cruiseTo extends a route to a place at cruise speed, round any zones. The place must be reachable.
func (p *problem) cruiseTo(points []Point, to geom.Point) []Point {
	from := points[len(points)-1].Point
	bends, ok := p.space.Bends(from, to)
	if !ok {
		p.fault = errNoWay
	}
	for _, next := range append(bends, to) {
		if next != from {
			points, from = append(points, p.pointAt(next, p.cruiseMps(next.Sub(from)))), next
		}
	}
	return points
}
