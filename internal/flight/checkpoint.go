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
	ohms     float64
}

// checkpointDue is true when a site has been served, the mission finished or the sag measured, and every few seconds.
func (c *controller) checkpointDue(r task.Report) bool {
	last := c.saved
	news := len(r.Served) != last.served || c.sortie.finished != last.finished || c.battery.gauge.Battery.Ohms != last.ohms
	return news || last.atS == 0 || c.state.ClockS-last.atS >= checkpointEveryS
}

func (c *controller) saveCheckpoint(r task.Report) {
	s := c.sortie
	if s.Planned() {
		c.saved = savedPoint{atS: c.state.ClockS, served: len(r.Served), finished: s.finished, ohms: c.battery.gauge.Battery.Ohms}
		c.checkpoint(s.Recipe, c.point(r))
	}
}

// point is how far the flight has got.
func (c *controller) point(r task.Report) record.Checkpoint {
	s, gauge := c.sortie, c.battery.gauge
	point := record.Checkpoint{
		Served: r.Progress(), TurnedBack: s.committed > guard.GoOn, Action: s.committed, Done: s.done(r.Served),
		BootS: c.state.BootS(), Scales: gauge.Scales(), Drag: c.meter.live.vane.Drag(),
	}
	if gauge.Known() {
		point.Battery = new(gauge.Battery)
		point.Chemistry = gauge.Battery.Chemistry
		point.ReserveJ = gauge.ReserveShare * gauge.Battery.CapacityJ
	}
	return point
}
