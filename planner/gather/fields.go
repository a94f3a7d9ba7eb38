package gather

import (
	"errors"

	"petrel/internal/schema"
	"petrel/planner/internal/core"
)

// gatherFields are a gather job's own fields in its file.
type gatherFields struct {
	Radio *core.Radio `json:"radio,omitempty"`
}

func newGatherFields() schema.Fields[core.Job] { return &gatherFields{} }

func (f *gatherFields) ToJob(c schema.Checker, job *core.Job) {
	if f.Radio == nil {
		c.Fault("radio", "is missing; a gather job needs range_m, min_altitude_m, bandwidth_hz, snr_ref_db and path_loss_exponent")
		return
	}
	job.Radio = *f.Radio
	job.BeaconLeadM = core.DefaultBeaconLeadM
	if job.Radio.RangeM <= job.AltitudeM {
		c.Fault("radio.range_m", "is %g, but must be more than altitude_m", job.Radio.RangeM)
	}
	c.Within("radio.range_m", job.Radio.RangeM, 1, schema.MaxRangeM)
	c.Within("radio.min_altitude_m", job.Radio.MinAltitudeM, 1, job.AltitudeM)
	c.Within("radio.bandwidth_hz", job.Radio.BandwidthHz, 1, 1e10)
	c.Within("radio.snr_ref_db", job.Radio.SNRRefDB, -50, 200)
	c.Within("radio.path_loss_exponent", job.Radio.PathLossExponent, 1, 6)
}

func (f *gatherFields) FromJob(job *core.Job) { f.Radio = &job.Radio }

func checkGatherSite(s core.Site) error {
	if s.DataBytes == 0 || s.DwellS > 0 {
		return errors.New("a gather job's site needs data_bytes, and no dwell_s")
	}
	return nil
}
