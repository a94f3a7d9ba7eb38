// Package core holds jobs and plans as the solvers see them, and what each kind of job means. Package planner has a
// public twin of each type: it imports the kinds of job, so they cannot import it.
package core

import (
	"cmp"
	"math"

	"petrel/energy"
	"petrel/planner/geom"
	"petrel/planner/terrain"
)

// DefaultBeaconLeadM is the beacon range in "Looking before Crossing".
const DefaultBeaconLeadM = 50

// Objective is what a plan minimises; for a fleet, on its worst route.
type Objective string

// The objectives.
const (
	Energy   Objective = "energy"
	Time     Objective = "time"
	Distance Objective = "distance"
)

// Of picks the objective's figure from a cost.
func (o Objective) Of(c energy.Cost) float64 {
	switch o {
	case Time:
		return c.DurationS
	case Distance:
		return c.DistanceM
	}
	return c.EnergyJ
}

// Site is a place to serve.
type Site struct {
	ID string
	geom.Zone
	DwellS    float64
	DataBytes int64
	RateBps   float64
	// Holes are parts of a survey's area that need no covering.
	Holes []geom.Zone
}

// AirtimeS is how long a corridor's node needs the radio.
func (s Site) AirtimeS() float64 {
	if s.DwellS > 0 || s.RateBps == 0 {
		return s.DwellS
	}
	return 8 * float64(s.DataBytes) / s.RateBps
}

// Vehicle holds a job's statements about its aircraft. Zero leaves a figure to the model.
type Vehicle struct {
	MaxSpeedMps float64 `json:"max_speed_mps,omitempty"`
	ClimbMps    float64 `json:"climb_mps,omitempty"`
	AccelMps2   float64 `json:"accel_mps2,omitempty"`
	BatteryWh   float64 `json:"battery_wh,omitempty"`
	// MaxItems is how many mission items the autopilot stores.
	MaxItems int `json:"max_items,omitempty"`
	// ReservePct is nil for the default; 0 is a choice.
	ReservePct *float64 `json:"reserve_pct,omitempty"`
}

// Radio is the link of a gather job.
type Radio struct {
	RangeM           float64 `json:"range_m"`
	MinAltitudeM     float64 `json:"min_altitude_m"`
	BandwidthHz      float64 `json:"bandwidth_hz"`
	SNRRefDB         float64 `json:"snr_ref_db"`
	PathLossExponent float64 `json:"path_loss_exponent"`
}

// SpeedLimitMps bounds the ground speed.
func SpeedLimitMps(j *Job) float64 { return cmp.Or(j.Vehicle.MaxSpeedMps, math.Inf(1)) }

// Aircraft is the model with the job's statements about the vehicle and its payload applied. A
// fitted model's top speed is never raised: nothing is known of the curve beyond it.
func (j *Job) Aircraft(model *energy.Model) *energy.Model {
	m := model.InUnlessPinned(energy.Conditions{PayloadKg: j.PayloadKg})
	m.Motion.AccelMps2 = cmp.Or(j.Vehicle.AccelMps2, m.Motion.AccelMps2)
	if climb := j.Vehicle.ClimbMps; climb > 0 {
		m.Motion.ClimbMps, m.Motion.DescentMps = climb, min(climb, m.Motion.DescentMps)
	}
	if j.Ideal {
		m.Motion.DescentMps = m.Motion.ClimbMps
	}
	if j.Ideal && m.Evidence == nil {
		m.Motion.TopSpeedMps = cmp.Or(j.Vehicle.MaxSpeedMps, m.Motion.TopSpeedMps)
	}
	return m
}

// Reach is where a site can be served from. For a gather job that is the radio's reach at the job's altitude.
func (j *Job) Reach(s Site) geom.Zone {
	if reach := TraitsOf(j.Kind).Reach; reach != nil {
		return reach(j, s)
	}
	return s.Zone
}

// RateBps is the data rate at a distance from a sensor, whatever the range.
func (r Radio) RateBps(distanceM float64) float64 {
	return r.BandwidthHz / 2 * math.Log1p(math.Pow(10, r.SNRRefDB/10)/math.Pow(distanceM, r.PathLossExponent)) / math.Ln2
}

// Terrain is the ground under a job, and the heights above it between which routes keep.
type Terrain struct {
	Ground               *terrain.Ground
	ClearanceM, CeilingM float64
	// Notes say what was assumed in reading the ground.
	Notes []string
}

// MostMps is the fastest ground speed at which a stretch of a route, planned at plannedMps, still does its work.
// It bounds the speed that a flight may choose for the wind that it finds.
func (j *Job) MostMps(from, to geom.Point, plannedMps float64) float64 {
	// Work goes on a little outside a site's reach: a surveil keeps its distance.
	const nearM = 15
	workMps := plannedMps
	if limit := TraitsOf(j.Kind).WorkLimitMps; limit != nil {
		workMps = limit(j)
	}
	if workMps >= SpeedLimitMps(j) {
		return SpeedLimitMps(j)
	}
	for _, site := range j.Sites {
		reach := j.Reach(site)
		if reach.Gap(from, to) < nearM {
			return workMps
		}
	}
	return SpeedLimitMps(j)
}

// Job is planner.Job, which says what its fields mean.
type Job struct {
	Kind        Kind
	Home        *geom.LatLon
	AltitudeM   float64
	Sites       []Site
	NoFly       []geom.Zone
	Fence       *geom.Zone
	Objective   Objective
	Vehicles    int
	Vehicle     Vehicle
	PayloadKg   *float64
	GridM       float64
	Radio       Radio
	Path        []geom.Point
	BeaconLeadM float64
	Terrain     *Terrain
	Ideal       bool
	Settings    any
}
