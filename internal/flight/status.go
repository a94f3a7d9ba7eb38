package flight

import (
	"cmp"
	"math"
	"slices"

	"petrel/energy"
	"petrel/internal/autopilot"
	"petrel/internal/battery"
	"petrel/internal/flight/guard"
	"petrel/internal/flight/task"
	"petrel/internal/format/logs"
	"petrel/planner"
	"petrel/planner/geom"
)

// Status is a moment of a flight, for a progress line or a page. Unknown numbers are NaN.
type Status struct {
	Phase                  Phase
	Armed                  bool
	Mode                   string
	AltM                   float64
	SpeedMps, ScheduledMps float64
	PowerW                 float64
	// Position is nil without a GPS fix.
	Position   *geom.LatLon
	HeadingDeg float64
	// PreArmFailing is the autopilot's own word, and PreArm the last reason that it gave, if any.
	PreArmFailing bool
	PreArm        string
	Simulated     bool
	// Model prices the flight.
	Model *energy.Model
	// Wind is the one found in flight, and before that the one planned for.
	Wind energy.Wind

	// Job and Plan are those of the assignment, if there is one.
	Job             string
	Plan            *planner.Plan
	Used, Predicted energy.Cost
	// Low and High bracket Predicted.
	Low, High     energy.Cost
	Served, Total int
	Nodes         []logs.NodeVisit
	// Live is the model as the flight so far has shown it.
	Live *energy.Fit

	// Notice is the last thing told to the pilot.
	Notice   string
	Warnings []string
	Guard    GuardStatus
}

// GuardStatus is the battery as the guard sees it.
type GuardStatus struct {
	battery.Level
	// HomeJ would get the vehicle home.
	HomeJ float64
	// MarginJ is what a waiting mission must be able to cost beyond its prediction.
	MarginJ                 float64
	TurnBackInS, LandOutInS float64
	// Reach is nil on the ground, and while the guard is off. Its metres count from Home.
	Reach *guard.Reach
	Home  geom.LatLon
	// Pack is the fitted pack's name, if it has one.
	Pack string
	// Note says what the level rests on, or why it has jumped; it may be empty.
	Note string
	// Doubts are why the guard knows or can do less than it should, now.
	Doubts []string
}

// Absent is the status while there is no vehicle.
func Absent(notice string) Status {
	nan := math.NaN()
	return Status{
		Notice: notice, PowerW: nan, ScheduledMps: nan, HeadingDeg: nan,
		Guard: GuardStatus{Level: battery.Level{LeftJ: nan, CapacityJ: nan}, HomeJ: nan, MarginJ: nan, TurnBackInS: nan, LandOutInS: nan},
	}
}

func (c *controller) report() {
	r := c.sortie.taskReport()
	if c.phase.Armed() && c.checkpointDue(r) {
		c.saveCheckpoint(r)
	}
	c.watch(c.status(r))
}

func (c *controller) status(r task.Report) Status {
	s, m := c.sortie, c.meter
	status := Status{
		Phase: c.phase, Armed: c.state.Armed, Mode: c.state.Mode.String(), AltM: autopilot.AltM(c.state),
		SpeedMps: autopilot.Velocity(c.state).Len(), ScheduledMps: m.review.ScheduledMps, PowerW: m.reading.PowerW(),
		Job: s.Recipe.Name, Plan: s.Plan, Used: m.review.Measured.Cost, Predicted: s.Predicted(),
		Served: len(r.Served), Total: len(r.Served) + len(r.Missed), Nodes: r.Nodes, Live: m.live.Fit,
		Notice: c.notices.notice, Warnings: slices.Clip(c.notices.warnings), Guard: c.guardStatus(),
		PreArmFailing: c.state.PreArmFailing, PreArm: c.notices.preArm,
		HeadingDeg: autopilot.HeadingDeg(c.state), Simulated: c.limits.Simulated, Model: c.model(), Wind: s.Recipe.Wind,
	}
	if c.phase.Armed() {
		status.Wind = m.live.wind()
	}
	status.Low, status.High = s.low, s.high
	if autopilot.Located(c.state) {
		status.Position = new(autopilot.Position(c.state))
	}
	return status
}

func (c *controller) guardStatus() GuardStatus {
	b := &c.battery
	status := Absent("").Guard
	status.Pack = b.settings.Pack
	switch {
	case c.phase == Idle || c.phase == Ready:
		if supply := c.supply(); supply.Known() {
			status.Level = supply.Level()
			status.Note = supply.Note()
			status.MarginJ = supply.MarginJ(c.sortie.Predicted().EnergyJ)
		}
	case b.gauge.Known():
		status.Level = b.shown.Level
		status.Note = cmp.Or(b.shown.Why, b.supply.Note())
		status.HomeJ = b.homeJ
	}
	if c.phase.Armed() {
		status.TurnBackInS, status.LandOutInS = b.verdict.TurnBackInS, b.verdict.LandOutInS
		status.Doubts = c.notices.doubts
	}
	if c.phase.Armed() && !math.IsNaN(status.HomeJ) {
		status.Reach = c.sortie.Map.Reach(c.fix(), c.air(), b.gauge.Level(), status.HomeJ)
		status.Home = c.sortie.Home
	}
	if !b.settings.LandOut {
		status.LandOutInS = math.NaN()
	}
	return status
}
