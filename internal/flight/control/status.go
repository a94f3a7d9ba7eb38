package control

import (
	"cmp"
	"math"
	"slices"

	"petrel/energy"
	"petrel/internal/autopilot"
	"petrel/internal/battery"
	"petrel/internal/flight/guard"
	"petrel/internal/flight/task"
	"petrel/planner"
	"petrel/planner/geom"
	"petrel/telemetry"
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

	// Job and Plan are those of the flight, if there is one.
	Job             string
	Plan            *planner.Plan
	Used, Predicted energy.Cost
	// Low and High bracket Predicted.
	Low, High     energy.Cost
	Served, Total int
	Nodes         []telemetry.NodeVisit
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

func (c *Controller) report() {
	r := c.Sortie.TaskReport()
	if c.Phase.Armed() && c.checkpointDue(r) {
		c.saveCheckpoint(r)
	}
	c.Watch(c.status(r))
}

func (c *Controller) status(r task.Report) Status {
	s, m := c.Sortie, c.Meter
	status := Status{
		Phase: c.Phase, Armed: c.State.Armed, Mode: c.State.Mode.String(), AltM: autopilot.AltM(c.State),
		SpeedMps: autopilot.Velocity(c.State).Len(), ScheduledMps: m.Review.ScheduledMps, PowerW: m.Reading.PowerW(),
		Job: s.Inputs.Name, Plan: s.Plan, Used: m.Review.Measured.Cost, Predicted: s.Predicted(),
		Served: len(r.Served), Total: len(r.Served) + len(r.Missed), Nodes: r.Nodes, Live: m.Live.Fit,
		Notice: c.Notices.Notice, Warnings: slices.Clip(c.Notices.Warnings), Guard: c.guardStatus(),
		PreArmFailing: c.State.PreArmFailing, PreArm: c.Notices.preArm,
		HeadingDeg: autopilot.HeadingDeg(c.State), Simulated: c.Limits.Simulated, Model: c.Model(), Wind: s.Inputs.Wind,
	}
	if c.Phase.Armed() {
		status.Wind = m.Live.Wind()
	}
	status.Low, status.High = s.low, s.high
	if autopilot.Located(c.State) {
		status.Position = new(autopilot.Position(c.State))
	}
	return status
}

func (c *Controller) guardStatus() GuardStatus {
	b := &c.Battery
	status := Absent("").Guard
	status.Pack = b.Settings.Pack
	switch {
	case c.Phase == Idle || c.Phase == Ready:
		if supply := c.supply(); supply.Known() {
			status.Level = supply.Level()
			status.Note = supply.Note()
			status.MarginJ = supply.MarginJ(c.Sortie.Predicted().EnergyJ)
		}
	case b.Gauge.Known():
		status.Level = b.Shown.Level
		status.Note = cmp.Or(b.Shown.Why, b.Supply.Note())
		status.HomeJ = b.HomeJ
	}
	if c.Phase.Armed() {
		status.TurnBackInS, status.LandOutInS = b.Verdict.TurnBackInS, b.Verdict.LandOutInS
		status.Doubts = c.Notices.doubts
	}
	if c.Phase.Armed() && !math.IsNaN(status.HomeJ) {
		status.Reach = c.Sortie.Map.Reach(c.fix(), c.air(), b.Gauge.Level(), status.HomeJ)
		status.Home = c.Sortie.Home
	}
	if !b.Settings.LandOut {
		status.LandOutInS = math.NaN()
	}
	return status
}
