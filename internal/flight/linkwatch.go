package flight

import (
	"fmt"
	"time"

	"petrel/internal/autopilot"
	"petrel/mavlink"
)

// linkWatch is what the supervisor knows of the link, by the monotonic clock.
type linkWatch struct {
	// positionAt is when the last position came, and foundAt when the link last came back.
	positionAt, foundAt time.Time
	lost                bool
	streams             autopilot.StreamWatch
	requesting          bool
}

// observeLink must see each message before the controller does.
func (s *Supervisor) observeLink(u mavlink.Update) {
	before := s.core.State
	s.link.streams.Observe(u.Message)
	if u.State.PositionS > before.PositionS {
		s.link.positionAt = time.Now()
	}
	if before.Found && u.State.Reboots != before.Reboots {
		s.requestStreams()
		if s.core.Phase.Armed() {
			s.logbook.Open()
		}
	}
	if s.link.lost {
		s.link.lost = false
		s.link.foundAt = time.Now()
		s.setup.Log.Info().Msg("the link to the autopilot is back")
		s.core.DoubtMission()
	}
}

func (s *Supervisor) requestStreams() {
	if s.link.requesting {
		return
	}
	s.link.requesting = true
	// While data is still missing, watchLink asks again.
	s.runBeside(s.aircraft.RequestStreams, func(error) { s.link.requesting = false })
}

func (s *Supervisor) watchLink() {
	c := s.core
	quiet, lost := s.aircraft.Silence()
	switch {
	case lost && !s.link.lost:
		s.link.lost = true
		c.LoseLink()
	case lost && s.setup.LinkPatience > 0 && quiet > s.setup.LinkPatience:
		s.failure = fmt.Errorf("%w for %v", mavlink.ErrNoAnswer, s.setup.LinkPatience)
	}
	if lost {
		return
	}
	const blindAfter = 3 * stalePosition
	age := time.Since(s.link.positionAt)
	if age > stalePosition || !s.link.requesting && s.link.streams.Lapsed(time.Now()) {
		s.requestStreams()
	}
	if c.Phase.Armed() && age > blindAfter && time.Since(s.link.foundAt) > blindAfter {
		c.Notices.Warn("the autopilot sends no positions, so the guard cannot act")
	}
	if !c.State.Armed {
		s.aircraft.PollParam()
	} else if now, _ := s.aircraft.Limits(); c.Sortie.Planned() && c.Sortie.Inputs.WayOut && now.Fence != c.Limits.Fence {
		c.Notices.Warn("the fence's parameters have changed since the upload, " +
			"and the route and the return paths were checked against the old ones")
	}
}
