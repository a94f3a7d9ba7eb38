// Package task is what each kind of job does in the air, behind one interface.
package task

import (
	"context"

	"github.com/rs/zerolog"

	"petrel/energy"
	"petrel/internal/autopilot"
	"petrel/internal/config"
	"petrel/mavlink"
	"petrel/mission"
	"petrel/planner"
	"petrel/planner/geom"
	"petrel/sensors/groundnode"
	"petrel/telemetry"
)

// kinds has a row for each kind of job.
var kinds = map[planner.Kind]func(Spec) (*Layout, error){
	planner.Visit:    layRoute,
	planner.Surveil:  layRoute,
	planner.Survey:   laySurvey,
	planner.Gather:   layGather,
	planner.Corridor: layCorridor,
}

// Task follows a flight, and steers it if its kind needs that. It belongs to the flight's goroutine.
type Task interface {
	// Observe takes each position report, whoever has authority.
	Observe(s mavlink.State, at geom.Point)
	// Steer is called with each fresh position and each piece of News, and Reached with each item
	// that the autopilot has run, but only while Petrel has full authority.
	Steer(s mavlink.State, at geom.Point)
	Reached(s mavlink.State, seq int)
	// Suspend says that something else has the vehicle, so that nothing assumed about it still holds.
	Suspend()
	// News signals what should not wait for the next position. It may be nil.
	News() <-chan struct{}
	// ScheduledMps is the speed that the vehicle is being asked for, or NaN.
	ScheduledMps() float64
	Report() Report
	// Close stops whatever the task started.
	Close()
}

// Report is how a task stands.
type Report struct {
	Served, Missed []string
	// Swept names the pieces of a survey that have been flown, and Survey is nil for any other job.
	Swept  []string
	Survey *Coverage
	// Nodes, Dropped and DataDir are set only where a radio collects.
	Nodes   []telemetry.NodeVisit
	Dropped *groundnode.Dropped
	DataDir string
}

// Coverage is what a flight has seen of a survey.
type Coverage struct {
	Stretches [][2]geom.Point
	Photos    []mavlink.CameraFeedback
}

// Progress is what a later flight, or a restart, need not do again.
func (r Report) Progress() []string {
	if r.Survey != nil {
		return r.Swept
	}
	return r.Served
}

// Spec is a route to lay out as a mission.
type Spec struct {
	// Plan holds just the route to fly.
	Plan *planner.Plan
	Home geom.LatLon
	// Pad is where the vehicle is.
	Pad    geom.Point
	Ending mission.Ending
	Model  *energy.Model
	Wind   energy.Wind
	// Radio is true if ground nodes can be heard in flight, and ClaimS is the most time that they may claim.
	Radio  bool
	ClaimS float64
	// Camera is true if the autopilot is known to trigger one.
	Camera bool
}

// Layout is a mission, and what Petrel does while it is flown.
type Layout struct {
	Mission *mission.Mission
	// Start makes the task. Sites in served were served before a restart.
	Start func(e Equipment, served []string) (Task, error)
	// Course is nil unless Petrel sets the speed in flight. Its cost is then the prediction, which the mission alone would not give.
	Course *planner.Course
	// Uncollected is true if the sites are ground nodes, and there is no radio to collect from them.
	Uncollected bool
}

// Equipment is what a task works with.
type Equipment struct {
	Controls *autopilot.Controls
	Warn     func(string)
	// Background runs work beside the flight until stop is called. stop waits for it.
	Background func(name string, work func(context.Context)) (stop func())
	Log        zerolog.Logger
	Radios
	Limits config.Nodes
	// DataDir gives the folder for collected files.
	DataDir func() (string, error)
}

// Radios reach ground nodes.
type Radios struct {
	// Radio may be nil. If Ground is set, the job's sites are simulated behind it, and lose NodeLoss of their packets.
	Radio, Ground groundnode.Radio
	Key           groundnode.Key
	NodeLoss      float64
}

// Lay makes the mission and the task for a route. A plan without a job is flown as a visit.
func Lay(spec Spec) (*Layout, error) {
	if job := spec.Plan.Job; job != nil {
		return kinds[job.Kind](spec)
	}
	return layRoute(spec)
}

// Watch is the layout of a mission that has no sites and needs no steering.
func Watch(m *mission.Mission) *Layout {
	return &Layout{Mission: m, Start: func(Equipment, []string) (Task, error) { return None(), nil }}
}

// None is the task of a flight without sites.
func None() Task { return &siteLog{} }
