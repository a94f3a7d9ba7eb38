package flight

import (
	"context"
	"fmt"
	"time"

	"petrel/mavlink"
)

// streamWatch notices a stream that stops while positions go on: old firmware does not acknowledge a request, and a ground station can overwrite one.
type streamWatch struct {
	requesting                 bool
	since                      time.Time
	mission, battery, attitude bool
}

func (w *streamWatch) hear(m mavlink.Message) {
	switch m.(type) {
	case *mavlink.MissionCurrent:
		w.mission = true
	case *mavlink.BatteryStatus:
		w.battery = true
	case *mavlink.Attitude:
		w.attitude = true
	}
}

// lapsed reports a silent stream at the end of each period. The period is long, as a vehicle without a battery monitor is asked for ever.
func (w *streamWatch) lapsed() bool {
	const period = 5 * time.Second
	if w.requesting || time.Since(w.since) < period {
		return false
	}
	whole := w.since.IsZero() || w.mission && w.battery && w.attitude
	*w = streamWatch{since: time.Now()}
	return !whole
}

func (s *supervisor) rebooted(ctx context.Context) {
	s.warn("the autopilot rebooted")
	s.requestStreams(ctx)
	if s.flown {
		s.logbook.nextSegment()
	} else {
		s.guard.restV = nil
	}
	if s.control != nil {
		s.control.custody.doubted = true
		s.control.yield(s.state)
	}
}

func (s *supervisor) requestStreams(ctx context.Context) {
	if s.streams.requesting {
		return
	}
	s.streams = streamWatch{requesting: true, since: time.Now()}
	s.workers.Go(func() {
		_ = s.aircraft.RequestStreams(ctx) // While data is still missing, watchLink asks again.
		s.post(func() { s.streams.requesting = false })
	})
}

func (s *supervisor) watchLink(ctx context.Context) {
	quiet, lost := s.aircraft.Silence()
	switch {
	case lost && !s.linkLost:
		s.warn("the link to the autopilot is lost; it flies on by itself")
	case !lost && s.linkLost:
		s.Log.Info().Msg("the link to the autopilot is back")
		if s.control != nil {
			// Anything may have happened meanwhile.
			s.control.custody.doubted = true
			if s.control.steering != nil {
				s.control.steering.suspend()
			}
		}
	case lost && s.LinkPatience > 0 && quiet > s.LinkPatience:
		s.failure = fmt.Errorf("%w for %v", mavlink.ErrNoAnswer, s.LinkPatience)
	}
	if s.linkLost = lost; !lost && (time.Since(s.positionAt) > stalePosition || s.streams.lapsed()) {
		s.requestStreams(ctx)
	}
}
