package flight

import (
	"petrel/internal/flight/guard"
	"petrel/internal/flight/record"
	"petrel/internal/flight/task"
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
func (c *controller) checkpointDue(r task.Report) bool {
	last := c.saved
	news := len(r.Served) != last.served || c.sortie.finished != last.finished
	return news || last.atS == 0 || c.state.ClockS-last.atS >= checkpointEveryS
}

func (c *controller) saveCheckpoint(r task.Report) {
	s := c.sortie
	if s.Planned() {
		c.saved = savedPoint{atS: c.state.ClockS, served: len(r.Served), finished: s.finished}
		c.checkpoint(s.Recipe, c.point(r))
	}
}

// point is how far the flight has got.
func (c *controller) point(r task.Report) record.Checkpoint {
	s := c.sortie
	return record.Checkpoint{
		Served: r.Progress(), TurnedBack: s.committed > guard.GoOn, Action: s.committed, Done: s.done(r.Served),
		BootS: c.state.BootS(), Gauge: c.battery.gauge.Memory(), Drag: c.meter.live.vane.Drag(),
	}
}
