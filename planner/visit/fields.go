package visit

import (
	"petrel/internal/schema"
	"petrel/planner/internal/core"
)

// visitFields are a visit job's own fields in its file.
type visitFields struct {
	GridM float64 `json:"grid_m,omitempty"`
}

func newVisitFields() schema.Fields[core.Job] { return &visitFields{} }

func (f *visitFields) ToJob(c schema.Checker, job *core.Job) {
	if f.GridM != 0 {
		job.GridM = c.Within("grid_m", f.GridM, 0.1, 10_000)
	}
}

func (f *visitFields) FromJob(job *core.Job) { f.GridM = job.GridM }
