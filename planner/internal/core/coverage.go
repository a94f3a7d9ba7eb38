package core

import (
	"math"

	"petrel/planner/geom"
)

// Coverage is what a survey's plan achieves.
type Coverage struct {
	// AreaM2 is that of the areas, less their holes and the no-fly zones.
	AreaM2 float64 `json:"area_m2"`
	// CoveredPct counts what earlier flights swept too.
	CoveredPct float64 `json:"covered_pct"`
	SwathM     float64 `json:"swath_m"`
	// The rest are 0 without a camera. GSDCM is that of the highest vehicle.
	GSDCM  float64 `json:"gsd_cm,omitempty"`
	PhotoM float64 `json:"photo_m,omitempty"`
	Photos int     `json:"photos,omitempty"`
}

// Sweeping is how a job sweeps the ground.
type Sweeping struct {
	// SwathM is 0 for a job that does not, and PhotoM is 0 without a camera.
	SwathM, PhotoM float64
	// LimitMps is the fastest that the camera keeps up with.
	LimitMps   float64
	StayInside bool
}

// SweepingOf asks the job's kind.
func SweepingOf(j *Job) Sweeping {
	if of := TraitsOf(j.Kind).Sweeping; of != nil {
		return of(j)
	}
	return Sweeping{LimitMps: math.Inf(1)}
}

// SwathM is the greatest width between a survey's sweeps, and 0 for another kind of job.
func (j *Job) SwathM() float64 { return SweepingOf(j).SwathM }

// Coverage is nil unless the plan is a survey's.
func (p *Plan) Coverage() *Coverage {
	if p.Job == nil || p.Job.SwathM() == 0 {
		return nil
	}
	return TraitsOf(p.Job.Kind).Coverage(p)
}

// Gaps gives the share of a survey's ground that lies within half a swath of some stretches or of what earlier flights swept,
// and points in the rest, about half a swath apart. A stretch whose ends are the same is one photograph: it covers
// a disc that reaches the corners of its own share of a sweep, a swath wide and as long as photographs are apart.
func (j *Job) Gaps(photographed [][2]geom.Point) (coveredPct float64, gaps []geom.Point) {
	if j.SwathM() == 0 {
		return 0, nil
	}
	return TraitsOf(j.Kind).Gaps(j, photographed)
}
