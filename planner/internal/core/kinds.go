package core

import (
	"maps"
	"slices"

	"petrel/energy"
	"petrel/internal/schema"
	"petrel/planner/geom"
)

// Kind is what a job asks for.
type Kind string

// The kinds of job.
const (
	Visit    Kind = "visit"
	Gather   Kind = "gather"
	Surveil  Kind = "surveil"
	Corridor Kind = "corridor"
	Survey   Kind = "survey"
)

// Traits is what a job of one kind means, apart from how it is planned. Only File is needed.
type Traits struct {
	File FileSchema
	// SitesAreNoFly keeps every leg out of the sites, even those left to another sortie.
	SitesAreNoFly bool
	// PinsSites keeps a waypoint for every site, also one passed on a straight leg, so that a flight can go back to it.
	PinsSites bool
	// Reach is where a site is served from, if that is not its own zone.
	Reach func(*Job, Site) geom.Zone
	// WorkLimitMps is the fastest that the vehicle may pass over a site, if that is not the speed planned there.
	WorkLimitMps func(*Job) float64
	// Trim cuts a job that has lost some of its sites to what the others need.
	Trim func(*Job)
	// Remaining is the job that is left, if sites can be served in part.
	Remaining func(*Job, []string) *Job
	// IdealExtraJ is what the kind's paper charges for a route beyond flying it.
	IdealExtraJ func(*energy.Model, Route) float64

	// A kind that covers ground has these three.
	Sweeping func(*Job) Sweeping
	Coverage func(*Plan) *Coverage
	Gaps     func(*Job, [][2]geom.Point) (coveredPct float64, gaps []geom.Point)
}

// FileSchema is what a job file of a kind may and must hold.
type FileSchema = schema.Kind[Job, Site]

var traitsByKind = map[Kind]Traits{}

// Define says what a kind means. It is called while the program starts.
func Define(kind Kind, meaning Traits) { traitsByKind[kind] = meaning }

// TraitsOf is empty for an unknown kind.
func TraitsOf(kind Kind) Traits { return traitsByKind[kind] }

// Kinds lists the kinds of job, in the order of the manual. Others follow by name.
func Kinds() []Kind {
	kinds := []Kind{Visit, Gather, Surveil, Corridor, Survey}
	for _, kind := range slices.Sorted(maps.Keys(traitsByKind)) {
		if !slices.Contains(kinds, kind) {
			kinds = append(kinds, kind)
		}
	}
	return kinds
}
