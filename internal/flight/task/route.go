package task

import (
	"math"

	"petrel/mavlink"
	"petrel/mission"
	"petrel/planner/geom"
)

// layRoute is for a route that the autopilot flies with no help. Its sites are judged by the track.
func layRoute(spec Spec) (*Layout, error) {
	return &Layout{
		Mission: mission.FromRoute(spec.Plan.Routes[0], spec.Home, spec.Pad, spec.Ending),
		Start:   func(_ Equipment, served []string) (Task, error) { return newSiteLog(spec.Plan, served), nil },
	}, nil
}

// layUncollected is for ground nodes without a radio. The user may have a collector of their own on board.
func layUncollected(spec Spec) (*Layout, error) {
	layout, err := layRoute(spec)
	layout.Uncollected = true
	return layout, err
}

// passive is the part of a Task that steers, for one that does not.
type passive struct{}

func (passive) Steer(mavlink.State, geom.Point) {}
func (passive) Reached(mavlink.State, int)      {}
func (passive) Suspend()                        {}
func (passive) ScheduledMps() float64           { return math.NaN() }
