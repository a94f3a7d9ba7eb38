package routing

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"petrel/planner/geom"
	"petrel/planner/internal/core"
)

const (
	// ZoneSlackM and siteSlackM allow for position error, beyond the corners that the autopilot cuts.
	ZoneSlackM = 1.5
	siteSlackM = 0.5
	// idealMarginM only keeps a leg along an edge from counting as inside.
	idealMarginM = 0.01
)

// ZoneMarginM is how far legs keep from no-fly zones and the fence.
func (p *Problem) ZoneMarginM() float64 {
	if p.Ideal {
		return idealMarginM
	}
	return p.Model.Motion.CornerM + ZoneSlackM
}

// SiteMarginM is how far inside a site's range its waypoint lies.
func (p *Problem) SiteMarginM() float64 {
	if p.Ideal {
		return 0
	}
	return p.Model.Motion.CornerM + siteSlackM
}

// ArcStepRad is coarser for real plans, where each vertex takes a mission item.
func (p *Problem) ArcStepRad() float64 {
	if p.Ideal {
		return math.Pi / 16
	}
	return math.Pi / 8
}

// Extent holds points that span the job.
func Extent(j *core.Job) []geom.Point {
	points := append([]geom.Point{{}}, j.Path...)
	for _, site := range j.Sites {
		points = append(points, site.Centre)
	}
	return points
}

func (p *Problem) buildAirspace() (err error) {
	zones := p.NoFly
	if core.TraitsOf(p.Kind).SitesAreNoFly {
		zones = slices.Clone(zones)
		for _, site := range p.Sites {
			zones = append(zones, site.Zone)
		}
	}
	p.Space, err = geom.NewAirspace(zones, p.Fence, p.ZoneMarginM(), p.ArcStepRad(), Extent(p.Job))
	return err
}

// HurryAfter stops long searches for the shortest way round zones once the time is up or ctx has ended.
func (p *Problem) HurryAfter(ctx context.Context) {
	effort := p.Effort()
	p.Space = p.Space.Hurried(func() bool { return effort.Over(ctx) })
}

func (p *Problem) prepareAirspace() error {
	if err := p.buildAirspace(); err != nil {
		return err
	}
	needsHome := !p.Ideal || !RulesOf(p.Kind).IdealSkipsHome
	if needsHome && !p.Space.Free(geom.Point{}) {
		return fmt.Errorf("home lies in a no-fly zone or outside the fence, or within %.2g m of its edge", p.ZoneMarginM())
	}
	p.HomeSpot = p.Space.Spot(geom.Point{})
	return nil
}

// Reachable reports whether there is a way from home to a point.
func (p *Problem) Reachable(at geom.Point) bool {
	return p.Space.Empty() || p.Space.Joined(p.HomeSpot, at)
}

// Unreachable refuses a site that the zones or the fence shut off.
func (p *Problem) Unreachable(site core.Site) error {
	return fmt.Errorf("site %q cannot be reached: no-fly zones or the fence, with their margin of %.2g m, cover it or cut it off",
		site.ID, p.ZoneMarginM())
}

// ErrNoWay means that the zones leave no way between two places.
var ErrNoWay = errors.New("there is no way round the no-fly zones")

// CruiseTo extends a route to a place at cruise speed, round any zones. The place must be reachable.
func (p *Problem) CruiseTo(points []core.Point, to geom.Point) []core.Point {
	from := points[len(points)-1].Point
	bends, ok := p.Space.Bends(from, to)
	if !ok {
		p.Fault = ErrNoWay
	}
	for _, next := range append(bends, to) {
		if next != from {
			points, from = append(points, p.PointAt(next, p.CruiseMps(next.Sub(from)))), next
		}
	}
	return points
}

// CorridorPath is the job's path, bent round any zone that it would cross. A vertex inside a zone is left out.
func (p *Problem) CorridorPath() (geom.Path, error) {
	var points []geom.Point
	for i, to := range p.Path {
		if !p.Space.Free(to) {
			if i == 0 || i == len(p.Path)-1 {
				return geom.Path{}, fmt.Errorf("path[%d] lies in a no-fly zone or outside the fence, or within %.2g m of its edge", i, p.ZoneMarginM())
			}
			continue
		}
		if len(points) > 0 {
			bends, ok := p.Space.Bends(points[len(points)-1], to)
			if !ok {
				return geom.Path{}, fmt.Errorf("path[%d]: %w", i, ErrNoWay)
			}
			points = append(points, bends...)
		}
		points = append(points, to)
	}
	if !p.Ideal && !p.Reachable(points[0]) {
		return geom.Path{}, fmt.Errorf("path[0]: %w", ErrNoWay)
	}
	if path := geom.NewPath(points); path.LengthM() > 0 {
		return path, nil
	}
	return geom.Path{}, errors.New("no-fly zones cover the whole path")
}

// CruiseThrough adds legs at cruise speed.
func (p *Problem) CruiseThrough(points []core.Point, line []geom.Point) []core.Point {
	for _, to := range line {
		points = p.CruiseTo(points, to)
	}
	return points
}
