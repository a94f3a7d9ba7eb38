// Package schema holds what the planner and the readers of files must agree on: how places are written, the limits of
// a job, and what a job file of each kind holds.
package schema

import "petrel/planner/geom"

// Limits of a job.
const (
	MaxSites    = 100_000
	MaxZones    = 2000
	MaxVertices = 5000
	// MaxRangeM is how far from home a real job may reach.
	MaxRangeM = 100e3
	// MaxCircleM is the radius of the largest zone in a map.
	MaxCircleM = 2000e3
	// MaxLatitude keeps clear of the poles, where east has no scale.
	MaxLatitude = 89
	// MaxItems is far above any autopilot's storage.
	MaxItems = 30_000
)

// LayerGapM is how far apart in height the vehicles of a fleet fly.
const LayerGapM = 6

// TopLayerM is the height of a fleet's highest vehicle.
func TopLayerM(altitudeM float64, vehicles int) float64 {
	return altitudeM + LayerGapM*float64(vehicles-1)
}

// Kind is what a job file of one kind may and must hold. Job and Site are planner's, which imports this package.
type Kind[Job, Site any] struct {
	Rules
	// NewFields, which may be nil, gives an empty set of the kind's own fields.
	NewFields func() Fields[Job]
	// CheckSite, which may be nil, refuses a site that lacks what the kind needs.
	CheckSite func(Site) error
}

// Rules are what a kind asks of the common fields.
type Rules struct {
	// Objective applies where the file names none.
	Objective string
	// AltitudeOptional leaves it to the kind's fields to set or ask for a missing altitude.
	AltitudeOptional bool
	SitesOptional    bool
	// SitesNeedArea asks each site for a radius or a polygon.
	SitesNeedArea bool
	// SitesAreNodes means that they are ground nodes, so no polygons.
	SitesAreNodes bool
	// TakesDataBytes, TakesRateBps and TakesHoles allow a site those fields.
	TakesDataBytes, TakesRateBps, TakesHoles bool
}

// Wrapper is Fields that stands for another, whose struct is the one to read and write.
type Wrapper interface{ Unwrap() any }

// Fields points to a struct of the top-level fields that belong to a kind, with json tags.
// A zero value means "not given". Kinds that share a field's name must give it the same type.
type Fields[Job any] interface {
	// ToJob checks the fields and puts them in a job that has all else but its sites and zones.
	ToJob(Checker, *Job)
	// FromJob fills the fields for storing the job in a plan.
	FromJob(*Job)
}

// Checker keeps a file's first fault, with its line. A path names a field, such as radio.range_m.
type Checker interface {
	Fault(path, format string, args ...any)
	// Within gives value back, and faults it unless it is from low to high.
	Within(path string, value, low, high float64) float64
	// Points gives positions in metres from home.
	Points(path string, positions []Position) []geom.Point
}

// ListAltitudeM is the height at which a list of sites is flown if none is given.
const ListAltitudeM = 30
