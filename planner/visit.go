package planner

import (
	"context"
	"errors"
	"math"
	"slices"

	"petrel/planner/geom"
)

// visit flies through the centre of every site, in an order that no 2-opt move shortens.
func (p *problem) visit(ctx context.Context) ([]Route, error) {
	if len(p.NoFly) > 0 || p.Fence != nil || p.GridM > 0 || slices.ContainsFunc(p.Sites, func(s Site) bool { return s.Ring != nil }) {
		return nil, errors.New("the visit solver cannot yet honour no_fly, fence, grid_m or polygon sites")
	}
	tour := append(append([]Site{{}}, p.Sites...), Site{})
	for improved := true; improved && ctx.Err() == nil; {
		improved = false
		for i := 1; i < len(tour)-2; i++ {
			for j := i + 1; j < len(tour)-1; j++ {
				a, b, c, d := tour[i-1].Centre, tour[i].Centre, tour[j].Centre, tour[j+1].Centre
				if a.Dist(c)+b.Dist(d) < a.Dist(b)+c.Dist(d)-1e-9 {
					slices.Reverse(tour[i : j+1])
					improved = true
				}
			}
		}
	}
	points := p.start()
	for _, site := range tour[1 : len(tour)-1] {
		points = p.cruiseTo(points, site.Centre)
		last := &points[len(points)-1]
		last.Serves, last.HoldS = append(last.Serves, site.ID), last.HoldS+math.Ceil(site.DwellS)
	}
	return []Route{{Points: p.cruiseTo(points, geom.Point{})}}, nil
}
