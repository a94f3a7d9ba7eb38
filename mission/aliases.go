package mission

import (
	"petrel/internal/format/jobfile"
	"petrel/internal/format/places"
	"petrel/internal/format/station"
	"petrel/internal/trace"
	"petrel/mavlink"
	"petrel/planner"
)

type (
	// JobFile is a job as it was written. Its Job method checks it, and places it once home is known.
	JobFile = jobfile.JobFile
	// Opener gives the content of a file that a job names, and the name by which errors should call it.
	Opener = jobfile.Opener
	// Fence is a zone as autopilots and ground stations hold it: a polygon, or one point with a radius.
	Fence = station.Fence
	// Track is a mission as ArduCopter would fly it. Its Cost method estimates the flight.
	Track = trace.Track
	// TraceOptions say where, and on what autopilot, a mission is flown.
	TraceOptions = trace.Options
	// RTL is how an autopilot flies a return item.
	RTL = trace.RTL
	// Habits are the autopilot's settings for circles and for placing a payload.
	Habits = trace.Habits
	// MovedHome is where an item puts home, in metres from the first one.
	MovedHome = trace.MovedHome
)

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

// FenceItems are fences as the autopilot stores them.
func FenceItems(fences []Fence) []mavlink.Item { return station.FenceItems(fences) }

// FencesOf is the inverse of FenceItems. Other items, such as a return point, bound nothing and are passed over.
func FencesOf(items []mavlink.Item) ([]Fence, error) { return station.FencesOf(items) }

// SpeedItem sets the ground speed for the legs that follow.
func SpeedItem(mps float64) mavlink.Item { return station.SpeedItem(mps) }
