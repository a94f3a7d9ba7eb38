package mission

import (
	"petrel/internal/format/jobfile"
	"petrel/internal/format/places"
	"petrel/planner"
)

// JobFile is a job as it was written. Its Job method checks it, and places it once home is known.
// For its methods, see `go doc ./internal/format/jobfile JobFile`.
type JobFile struct{ *jobFile }

type jobFile = jobfile.JobFile

// Opener gives the content of a file that a job names, and the name by which errors should call it.
type Opener func(named string) (name string, data []byte, err error)

// The versions of the job and plan file formats.
const (
	JobVersion  = jobfile.JobVersion
	PlanVersion = jobfile.PlanVersion
)

// EncodePlan gives a plan as JSON.
func EncodePlan(plan *planner.Plan) ([]byte, error) { return jobfile.EncodePlan(plan) }

// NamedFiles lists the files that a job names, without opening them.
// For a faulty job it lists what look like such names.
func NamedFiles(data []byte) []string { return jobfile.NamedFiles(data) }

// HoldsPlaces reports whether a file's name is that of a spreadsheet or a map.
func HoldsPlaces(name string) bool { return places.HoldsPlaces(name) }
