package task

import (
	"context"
	"slices"

	"petrel/internal/autopilot"
	"petrel/mavlink"
	"petrel/planner"
	"petrel/planner/geom"
	"petrel/sensors/groundnode"
)

// collection is the part of a Task that collects from ground nodes.
type collection struct {
	collector *groundnode.Collector
	nodes     *nodeLog
	// simulated is nil for real nodes.
	simulated *SimulatedNodes
	warn      func(string)
	stops     []func()
}

func startCollection(e Equipment, spec Spec, nodes *nodeLog, sites []planner.Site) (*collection, error) {
	dir, err := e.DataDir()
	if err != nil {
		return nil, err
	}
	c := &collection{collector: groundnode.NewCollector(e.Radio, e.Key, dir, e.Log), nodes: nodes, warn: e.Warn}
	if e.Ground != nil {
		c.simulated, err = Simulate(spec.Plan.Job, spec.Home, sites, e.Key, e.NodeLoss, nil)
		if err != nil {
			return nil, err
		}
		c.stops = append(c.stops, e.Background("the simulated nodes", func(ctx context.Context) { c.simulated.Run(ctx, e.Ground) }))
	}
	c.stops = append(c.stops, e.Background("the collector", c.collector.Run))
	return c, nil
}

// tick gives the collector the time, and the nodes in range. atM is the vehicle's place on a steered path, or +Inf.
func (c *collection) tick(s mavlink.State, at geom.Point, atM float64) {
	c.nodes.update(c.collector.Snapshot())
	if c.nodes.dropped.Unauthenticated > 0 {
		c.warn("a node's packets are not signed with this aircraft's key; check nodes.key_file here and on the node")
	}
	// On the ground the clock must run too, or honest beacons would add up to a flood.
	if !s.Armed {
		c.collector.Tick(s.ClockS, nil)
		return
	}
	if c.simulated != nil {
		c.simulated.Fly(s.ClockS, at, autopilot.AltM(s))
	}
	c.collector.Tick(s.ClockS, c.nodes.pass(s.ClockS, at, autopilot.Velocity(s), atM))
}

func (c *collection) News() <-chan struct{} { return c.collector.Changed() }

func (c *collection) Report() Report {
	c.nodes.update(c.collector.Snapshot())
	r := Report{Nodes: c.nodes.visits(), Dropped: new(c.nodes.dropped), DataDir: c.collector.Dir()}
	r.Served, r.Missed = c.nodes.tally()
	return r
}

func (c *collection) Close() {
	for _, stop := range c.stops {
		stop()
	}
}

// sitesOf are those of the job that the plan's route serves.
func sitesOf(plan *planner.Plan) []planner.Site {
	served := map[string]bool{}
	for _, p := range plan.Routes[0].Points {
		for _, id := range p.Serves {
			served[id] = true
		}
	}
	return slices.DeleteFunc(slices.Clone(plan.Job.Sites), func(s planner.Site) bool { return !served[s.ID] })
}
