package flight

import (
	"context"
	"errors"

	"petrel/internal/flight/preflight"
	"petrel/internal/flight/record"
	"petrel/mavlink"
)

var errNotOurs = errors.New("the vehicle is armed, and not flying this mission; Petrel uploads one only while it is disarmed")

// Resume carries on with the flight in progress if it is the one last uploaded, and of the file with this digest unless that is empty.
// It does nothing if the flight is being supervised already.
func (s *Supervisor) Resume(ctx context.Context, vehicle int, digest string) error {
	// The controller starts its own count when it sees the arming, so it must have seen that before it is given a better one.
	s.awaitCore(ctx, stalePosition, func(c *controller) bool { return c.phase.Armed() })
	if planned, err := ask(s, func(c *controller) bool { return c.sortie.Planned() }); planned || err != nil {
		return err
	}
	r, point, found, err := s.progress.Active(vehicle)
	if err != nil {
		return err
	}
	if !found || digest != "" && digest != r.Digest || r.Radio && s.setup.Radio == nil {
		return errNotOurs
	}
	a, _, err := r.Assign()
	if err != nil {
		return err
	}
	stored, err := s.aircraft.Download(ctx)
	if err != nil {
		return err
	}
	if a.Mission.Matches(stored) != nil {
		return errNotOurs
	}
	return s.do(func(c *controller) error { return c.resume(a, point, stored) })
}

func (c *controller) resume(a *preflight.Assignment, point record.Checkpoint, stored []mavlink.Item) error {
	if !c.phase.Armed() {
		return errNotOurs
	}
	c.notices.inform("carrying on with " + a.Recipe.Name)
	// On old firmware the parameters now show Petrel's own last speed. The model holds the flight's payload and air.
	if a.Recipe.WayOut {
		c.limits = a.Recipe.Limits
		c.meter.use(a.Recipe.Model)
	}
	point = point.For(c.state.BootS(), c.limits.Battery(c.state).WeakestV)
	if err := c.assign(a, point); err != nil {
		return err
	}
	c.sortie.items = stored
	c.sortie.resumed = true
	c.sortie.finished = point.Done && a.Recipe.Pending == 0
	// A gauge that saw the battery at rest knows more than any checkpoint, which may be of an earlier flight.
	if point.Gauge != nil && !c.battery.gauge.Known() {
		c.battery.resume(point, c.state, c.model().LevelW(0))
		c.meter.live.vane.Recall(point.Drag)
	}
	return nil
}
