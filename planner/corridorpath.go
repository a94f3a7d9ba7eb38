package planner

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"petrel/planner/geom"
)

// corridorPath is the job's path, bent round any zone that it would cross. A vertex inside a zone is left out.
func (p *problem) corridorPath() (geom.Path, error) {
	var points []geom.Point
	for i, to := range p.Path {
		if !p.space.Free(to) {
			if i == 0 || i == len(p.Path)-1 {
				return geom.Path{}, fmt.Errorf("path[%d] lies in a no-fly zone or outside the fence, or within %.2g m of its edge", i, p.zoneMarginM())
			}
			continue
		}
		if len(points) > 0 {
			bends, ok := p.space.Bends(points[len(points)-1], to)
			if !ok {
				return geom.Path{}, fmt.Errorf("path[%d]: %w", i, errNoWay)
			}
			points = append(points, bends...)
		}
		points = append(points, to)
	}
	if !p.Ideal && !p.reachable(points[0]) {
		return geom.Path{}, fmt.Errorf("path[0]: %w", errNoWay)
	}
	if path := geom.NewPath(points); path.LengthM() > 0 {
		return path, nil
	}
	return geom.Path{}, errors.New("no-fly zones cover the whole path")
}

// trimPath keeps the path from a beacon's lead before the first site to as far after the last.
func (j *Job) trimPath() {
	path := geom.NewPath(j.Path)
	fromM, toM := math.Inf(1), 0.0
	for _, site := range j.Sites {
		for _, w := range path.Within(site.Centre, site.RadiusM) {
			fromM = min(fromM, w.FromM)
			toM = max(toM, w.ToM)
		}
	}
	// An end must not fall in a zone that the whole path goes round.
	const clearM, stepM = 10, 5
	blocked := func(atM float64) bool {
		return slices.ContainsFunc(j.NoFly, func(z geom.Zone) bool { return z.Clearance(path.At(atM)) < clearM })
	}
	fromM -= j.BeaconLeadM
	for fromM > 0 && fromM < toM && blocked(fromM) {
		fromM -= stepM
	}
	toM += j.BeaconLeadM
	for toM < path.LengthM() && blocked(toM) {
		toM += stepM
	}
	fromM = max(0, fromM)
	toM = min(path.LengthM(), toM)
	if fromM >= toM {
		return
	}
	points := []geom.Point{path.At(fromM)}
	for i, atM := range path.AtM {
		if atM > fromM && atM < toM {
			points = append(points, path.Points[i])
		}
	}
	points = append(points, path.At(toM))
	j.Path = points
}
