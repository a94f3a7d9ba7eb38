package corridor

import (
	"errors"

	"petrel/internal/schema"
	"petrel/planner/geom"
	"petrel/planner/internal/core"
)

// corridorFields are a corridor job's own fields in its file.
type corridorFields struct {
	Path        []schema.Position `json:"path,omitempty"`
	BeaconLeadM *float64          `json:"beacon_lead_m,omitempty"`
}

func newCorridorFields() schema.Fields[core.Job] { return &corridorFields{} }

func (f *corridorFields) ToJob(c schema.Checker, job *core.Job) {
	job.Path = c.Points("path", f.Path)
	if len(job.Path) == 0 || geom.NewPath(job.Path).LengthM() == 0 {
		c.Fault("path", "needs at least two different points")
	}
	job.BeaconLeadM = core.DefaultBeaconLeadM
	if f.BeaconLeadM != nil {
		job.BeaconLeadM = c.Within("beacon_lead_m", *f.BeaconLeadM, 0, schema.MaxRangeM)
	}
	if job.Vehicles > 1 {
		c.Fault("vehicles", "a corridor is flown by one vehicle")
	}
}

func (f *corridorFields) FromJob(job *core.Job) {
	f.Path = schema.Positions(job.Path)
	f.BeaconLeadM = &job.BeaconLeadM
}

func checkCorridorSite(s core.Site) error {
	if s.DataBytes > 0 && (s.RateBps == 0 || s.DwellS > 0) {
		return errors.New("give either dwell_s, or data_bytes with rate_bps")
	}
	return nil
}
