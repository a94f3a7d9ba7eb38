package survey

import (
	"slices"

	"petrel/planner/geom"
	"petrel/planner/internal/core"
	"petrel/planner/internal/routing"
)

// surveySky is the airspace of a survey, which may have to stay inside its areas. It implements survey.Sky.
type surveySky struct {
	*routing.Problem
	// insides has the airspace within each area, if the job stays inside.
	insides []*geom.Airspace
}

// newSky keeps out of some further zones too.
func newSky(p *routing.Problem, further []geom.Zone) (sky surveySky, err error) {
	own := *p
	sky.Problem = &own
	if shunned := slices.Concat(further, shunnedHoles(p)); len(shunned) > 0 {
		own.Space, err = p.Space.Without(shunned, p.ArcStepRad(), routing.Extent(p.Job))
		if err != nil {
			return sky, err
		}
		own.HomeSpot = own.Space.Spot(geom.Point{})
	}
	if !surveying(p.Job).StayInside {
		return sky, nil
	}
	for _, area := range p.Sites {
		inside, err := geom.NewAirspace(slices.Concat(p.NoFly, area.Holes, further), &area.Zone, p.ZoneMarginM(), p.ArcStepRad(), nil)
		if err != nil {
			return sky, err
		}
		sky.insides = append(sky.insides, inside)
	}
	return sky, nil
}

// shunnedHoles are those that even the ways between areas keep out of: all but any that holds home or another area.
func shunnedHoles(p *routing.Problem) (holes []geom.Zone) {
	if !surveying(p.Job).StayInside {
		return nil
	}
	for i, area := range p.Sites {
		others := slices.Delete(slices.Clone(p.Sites), i, i+1)
		for _, hole := range area.Holes {
			meets := func(other core.Site) bool {
				return hole.Contains(ringOf(other.Zone)[0]) || other.Contains(hole.Ring[0])
			}
			if hole.Clearance(geom.Point{}) > p.ZoneMarginM() && !slices.ContainsFunc(others, meets) {
				holes = append(holes, hole)
			}
		}
	}
	return holes
}

func (s surveySky) Works(a, b geom.Point) bool {
	within := func(inside *geom.Airspace) bool { return inside.Clear(a, b) }
	return s.Space.Clear(a, b) && (s.insides == nil || slices.ContainsFunc(s.insides, within))
}

// shared is the inside of an area that holds both points, or nil.
func (s surveySky) shared(a, b geom.Point) *geom.Airspace {
	for _, inside := range s.insides {
		if inside.Free(a) && inside.Free(b) {
			return inside
		}
	}
	return nil
}

func (s surveySky) Clear(a, b geom.Point) bool {
	inside := s.shared(a, b)
	return s.Space.Clear(a, b) && (inside == nil || inside.Clear(a, b))
}

func (s surveySky) Reaches(at geom.Point) bool { return s.Reachable(at) }

func (s surveySky) Bends(a, b geom.Point) ([]geom.Point, bool) {
	inside := s.shared(a, b)
	if inside == nil {
		return s.Space.Bends(a, b)
	}
	bends, ok := inside.Bends(a, b)
	// The inside knows nothing of the job's fence.
	for _, next := range append(bends, b) {
		ok = ok && s.Space.Clear(a, next)
		a = next
	}
	return bends, ok
}
