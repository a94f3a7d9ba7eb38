package control

import (
	"errors"

	"petrel/internal/flight/guard"
	"petrel/internal/flight/preflight"
	"petrel/internal/flight/record"
	"petrel/internal/flight/task"
	"petrel/mavlink"
)

// checkpointEveryS bounds how stale the saved battery count can be.
const checkpointEveryS = 10

// savedPoint describes the last checkpoint.
type savedPoint struct {
	atS      float64
	served   int
	finished bool
}

// checkpointDue is true when a site has been served or the mission finished, and every few seconds.
func (c *Controller) checkpointDue(r task.Report) bool {
	last := c.saved
	news := len(r.Served) != last.served || c.Sortie.finished != last.finished
	return news || last.atS == 0 || c.State.ClockS-last.atS >= checkpointEveryS
}

func (c *Controller) saveCheckpoint(r task.Report) {
	s := c.Sortie
	if s.Planned() {
		c.saved = savedPoint{atS: c.State.ClockS, served: len(r.Served), finished: s.finished}
		c.Checkpoint(s.Inputs, c.Point(r))
	}
}

// Point is how far the flight has got.
func (c *Controller) Point(r task.Report) record.Checkpoint {
	s := c.Sortie
	return record.Checkpoint{
		Served: r.Progress(), TurnedBack: s.committed > guard.GoOn, Action: s.committed, Done: s.done(r.Served),
		BootS: c.State.BootS(), Gauge: c.Battery.Gauge.Memory(), Drag: c.Meter.Live.Vane.Drag(),
	}
}

// Resume takes up a flight in the air, from its checkpoint and the mission that the vehicle holds.
func (c *Controller) Resume(a *preflight.Flight, point record.Checkpoint, stored []mavlink.Item) error {
	if !c.Phase.Armed() {
		return ErrNotOurs
	}
	c.Notices.Inform("carrying on with " + a.Inputs.Name)
	// On old firmware the parameters now show Petrel's own last speed. The model holds the flight's payload and air.
	if a.Inputs.WayOut {
		c.Limits = a.Inputs.Limits
		c.Meter.Use(a.Inputs.Model)
	}
	point = point.For(c.State.BootS(), c.Limits.Battery(c.State).WeakestV)
	if err := c.assign(a, point); err != nil {
		return err
	}
	c.Sortie.items = stored
	c.Sortie.resumed = true
	c.Sortie.finished = point.Done && a.Inputs.Pending == 0
	// A gauge that saw the battery at rest knows more than any checkpoint, which may be of an earlier flight.
	if point.Gauge != nil && !c.Battery.Gauge.Known() {
		c.Battery.Resume(point, c.State, c.Model().LevelW(0))
		c.Meter.Live.Vane.Recall(point.Drag)
	}
	return nil
}

// ErrNotOurs refuses to take up a flight that is not of this mission.
var ErrNotOurs = errors.New("the vehicle is armed, and not flying this mission; Petrel uploads one only while it is disarmed")
