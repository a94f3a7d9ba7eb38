// Package surveil plans flights that watch regions from their boundaries and never enter one.
// The problem and the baselines are those of Tsai, Hong and Sheu.
package surveil

import (
	"math"

	"petrel/planner/geom"
)

// Region is a zone to watch.
type Region struct {
	geom.Zone
	// DwellM is its dwell time as the distance flown in it. Every cost here is in such metres.
	DwellM float64
	// DwellS is the time itself, which only real routes need.
	DwellS float64
}

// Problem is a surveillance job.
type Problem struct {
	Regions   []Region
	Obstacles []geom.Zone
	// Space keeps out of both. Reachable reports whether there is a way to a point from home.
	Space     *geom.Airspace
	Reachable func(geom.Point) bool
	// A boundary is followed OffsetM outside it, by straight legs whose ends stand at most BulgeM further out.
	OffsetM, BulgeM float64

	// The rest are optional.

	// FlownM is the cost of a line of short legs, on which a real vehicle never reaches its cruise speed. Only Best heeds it.
	FlownM func(line []geom.Point) float64
	// Over reports that the time is up. Every solver then finishes by straight distances, which are quick to find.
	Over func() bool
	// Improved is shown Best's routes as they get better.
	Improved func([]Route)

	// rims are those of the regions, then of the obstacles.
	rims []*rim
}

func (p *Problem) over() bool { return p.Over != nil && p.Over() }

// Visit is the watch of one region.
type Visit struct {
	Region int
	// Before are the bends on the way there, if the solver chose them.
	Before []geom.Point
	// Along runs from the arrival on the boundary to the departure.
	Along []geom.Point
}

// Route is visits in order, and the bends of the way home if the solver chose them.
type Route struct {
	Visits []Visit
	After  []geom.Point
}

// UnreachableError names a region no part of whose boundary can be reached.
type UnreachableError struct{ Region int }

func (e *UnreachableError) Error() string { return "a region cannot be reached" }

// Prepare lays out the boundaries. It must be called before any solver.
func (p *Problem) Prepare() error {
	for i, r := range p.Regions {
		p.rims = append(p.rims, p.newRim(r.Zone, r.DwellM))
		if len(p.ports(p.rims[i], math.Inf(1))) == 0 {
			return &UnreachableError{i}
		}
	}
	for _, z := range p.Obstacles {
		p.rims = append(p.rims, p.newRim(z, 0))
	}
	return nil
}
