package planner

import (
	"petrel/energy"
	"petrel/planner/geom"
	"petrel/planner/internal/core"
)

// Job is a checked job with its defaults filled in, in metres from home.
type Job struct {
	Kind Kind
	// Home is nil if the vehicle's own position is to be used.
	Home      *geom.LatLon
	AltitudeM float64
	Sites     []Site
	NoFly     []geom.Zone
	Fence     *geom.Zone
	Objective Objective
	Vehicles  int
	Vehicle   Vehicle
	// PayloadKg is nil if the job leaves it to the config or the model.
	PayloadKg *float64
	GridM     float64
	Radio     Radio
	Path      []geom.Point
	// BeaconLeadM is how far before its data range a node is first heard.
	BeaconLeadM float64
	// Terrain is nil over flat ground. With it, AltitudeM is above the ground.
	Terrain *Terrain
	// Ideal plans in the papers' world: no acceleration, margins, battery, take-off or landing.
	Ideal bool
	// Settings holds a kind's own values that have no field above. The places to cover belong in Sites or Path,
	// by which the job's extent and progress are known.
	Settings any
}

// For these types' fields, see `go doc ./planner/internal/core`.
type (
	// Kind is what a job asks for.
	Kind core.Kind
	// Objective is what a plan minimises; for a fleet, on its worst route.
	Objective core.Objective
	// Site is a place to serve.
	Site core.Site
	// Vehicle holds a job's statements about its aircraft.
	Vehicle core.Vehicle
	// Radio is the link of a gather job.
	Radio core.Radio
	// Terrain is the ground under a job, and the heights above it between which routes keep.
	Terrain core.Terrain
)

// The kinds of job, and the objectives.
const (
	Visit    = Kind(core.Visit)
	Gather   = Kind(core.Gather)
	Surveil  = Kind(core.Surveil)
	Corridor = Kind(core.Corridor)
	Survey   = Kind(core.Survey)

	Energy   = Objective(core.Energy)
	Time     = Objective(core.Time)
	Distance = Objective(core.Distance)
)

// Kinds lists the kinds of job.
func Kinds() []Kind { return each(core.Kinds(), func(k core.Kind) Kind { return Kind(k) }) }

// Of picks the objective's figure from a cost.
func (o Objective) Of(c energy.Cost) float64 { return core.Objective(o).Of(c) }

// AirtimeS is how long a corridor's node needs the radio.
func (s Site) AirtimeS() float64 { return core.Site(s).AirtimeS() }

// MissionItems is how many items the autopilot stores.
func (v Vehicle) MissionItems() int { return core.Vehicle(v).MissionItems() }

// RateBps is the rate at a distance from the sensor.
func (r Radio) RateBps(distanceM float64) float64 { return core.Radio(r).RateBps(distanceM) }

// Aircraft is the model with the job's statements about the vehicle and its payload applied.
func (j *Job) Aircraft(model *energy.Model) *energy.Model { return j.head().Aircraft(model) }

// Reach is where a site can be served from. For a gather job that is the radio's reach at the job's altitude.
func (j *Job) Reach(s Site) geom.Zone { return j.head().Reach(core.Site(s)) }

// SwathM is the greatest width between a survey's sweeps, and 0 for another kind of job.
func (j *Job) SwathM() float64 { return j.head().SwathM() }

// Pin gives the route with the points pinned that the job's kind wants in the mission. The job may be nil.
func (j *Job) Pin(r Route) Route { return routeOf(j.head().Pin(r.inner())) }

// MostMps is the fastest ground speed at which a stretch of a route, planned at plannedMps, still does its work.
func (j *Job) MostMps(from, to geom.Point, plannedMps float64) float64 {
	return j.inner().MostMps(from, to, plannedMps)
}

// Part is the job with only the sites that keep says. A surveil's other regions still may not be entered.
func (j *Job) Part(keep func(id string) bool) *Job { return jobOf(j.inner().Part(keep)) }

// Remaining is the job that is left once some sites, or pieces of sweep named by SweptID, are served.
func (j *Job) Remaining(served []string) *Job { return jobOf(j.inner().Remaining(served)) }

// SweptID names a piece of a survey's sweep that was flown.
func SweptID(from, to geom.LatLon) string { return core.SweptID(from, to) }

// Gaps gives the share of a survey's ground that some stretches and earlier flights cover, and points in the rest.
// A stretch whose ends are the same is one photo.
func (j *Job) Gaps(photographed [][2]geom.Point) (coveredPct float64, gaps []geom.Point) {
	return j.inner().Gaps(photographed)
}
