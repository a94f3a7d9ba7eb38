package autopilot

import (
	"time"

	"petrel/mavlink"
)

// StreamWatch notices a stream that stops while positions go on: old firmware does not acknowledge a request,
// and a ground station can overwrite one. The zero value is ready.
type StreamWatch struct {
	since                      time.Time
	mission, battery, attitude bool
}

// Observe takes each message from the autopilot.
func (w *StreamWatch) Observe(m mavlink.Message) {
	switch m.(type) {
	case *mavlink.MissionCurrent:
		w.mission = true
	case *mavlink.BatteryStatus:
		w.battery = true
	case *mavlink.Attitude:
		w.attitude = true
	}
}

// Lapsed reports a silent stream at the end of each period. The period is long, as a vehicle without a battery monitor is asked for ever.
func (w *StreamWatch) Lapsed(now time.Time) bool {
	const period = 5 * time.Second
	if now.Sub(w.since) < period {
		return false
	}
	whole := w.since.IsZero() || w.mission && w.battery && w.attitude
	*w = StreamWatch{since: now}
	return !whole
}
