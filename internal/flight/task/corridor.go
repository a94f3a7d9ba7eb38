package task

import (
	"errors"
	"math"

	"petrel/mavlink"
	"petrel/mission"
	"petrel/planner"
	"petrel/planner/geom"
)

// corridor slows the vehicle along a path for as long as each ground node needs.
type corridor struct {
	*collection
	steering *steering
}

func layCorridor(spec Spec) (*Layout, error) {
	plan := spec.Plan
	if !spec.Radio && plan.Solver == "online" {
		return nil, errors.New("the online solver steers by beacons, and there is no radio; set nodes.link in the config, " +
			"or use --simulate-nodes")
	}
	if !spec.Radio {
		return layUncollected(spec)
	}
	course, err := planner.NewCourse(plan.Job, planner.Options{Solver: plan.Solver, Model: spec.Model, Wind: spec.Wind})
	if err != nil {
		return nil, err
	}
	steered := mission.FromCourse(course, spec.Home, spec.Pad, spec.Ending, spec.ClaimS)
	return &Layout{Mission: &steered.Mission, Course: course, Start: func(e Equipment, served []string) (Task, error) {
		nodes := newNodeLog(spec, plan.Job.Sites, course, e.Limits, served)
		collection, err := startCollection(e, spec, nodes, plan.Job.Sites)
		return &corridor{collection, newSteering(course, steered, e)}, err
	}}, nil
}

func (c *corridor) Observe(s mavlink.State, at geom.Point) {
	atM := math.Inf(1)
	if s.Armed && c.steering.locate(s, at) {
		atM = c.steering.atM
	}
	c.tick(s, at, atM)
}

func (c *corridor) Steer(s mavlink.State, at geom.Point) {
	if !c.steering.locate(s, at) {
		c.Suspend()
		c.steering.controls.Release(s)
		return
	}
	c.nodes.update(c.collector.Snapshot())
	c.steering.step(s, c.nodes.needs(c.steering.atM))
}

func (c *corridor) Reached(s mavlink.State, seq int) { c.steering.reached(s, seq) }
func (c *corridor) Suspend()                         { c.steering.suspend() }
func (c *corridor) ScheduledMps() float64            { return c.steering.scheduledMps() }
