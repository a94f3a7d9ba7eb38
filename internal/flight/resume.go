package flight

import (
	"context"

	"petrel/internal/flight/control"
)

// Resume carries on with the flight in progress if it is the one last uploaded, and of the file with this digest unless that is empty.
// It does nothing if the flight is being supervised already.
func (s *Supervisor) Resume(ctx context.Context, vehicle int, digest string) error {
	// The controller starts its own count when it sees the arming, so it must have seen that before it is given a better one.
	s.awaitCore(ctx, stalePosition, func(c *control.Controller) bool { return c.Phase.Armed() })
	if planned, err := ask(s, func(c *control.Controller) bool { return c.Sortie.Planned() }); planned || err != nil {
		return err
	}
	r, point, found, err := s.progress.Active(vehicle)
	if err != nil {
		return err
	}
	if !found || digest != "" && digest != r.Digest || r.Radio && s.setup.Radio == nil {
		return control.ErrNotOurs
	}
	a, _, err := r.Build()
	if err != nil {
		return err
	}
	stored, err := s.aircraft.Download(ctx)
	if err != nil {
		return err
	}
	if a.Mission.Matches(stored) != nil {
		return control.ErrNotOurs
	}
	return s.do(func(c *control.Controller) error { return c.Resume(a, point, stored) })
}
