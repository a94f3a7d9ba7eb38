package planner

import "petrel/internal/schema"

// visitFields are a visit job's own fields in its file.
type visitFields struct {
	GridM float64 `json:"grid_m,omitempty"`
}

func newVisitFields() schema.Fields[Job] { return &visitFields{} }

func (f *visitFields) ToJob(c schema.Checker, job *Job) {
	if f.GridM != 0 {
		job.GridM = c.Within("grid_m", f.GridM, 0.1, 10_000)
	}
}

func (f *visitFields) FromJob(job *Job) { f.GridM = job.GridM }
