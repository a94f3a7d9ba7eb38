package flight

import (
	"context"
	"strings"
	"unicode"

	"petrel/energy"
	"petrel/planner/geom"
	"petrel/telemetry"
)

// refitEveryS is how often the live model is fitted again.
const refitEveryS = 15

// liveModel is the model that follows the flight. Its fits run beside the flight, one at a time.
type liveModel struct {
	live *energy.Live
	*energy.Fit
	fitting bool
	fittedS float64
}

func newLiveModel(prior *energy.Model) liveModel {
	return liveModel{live: energy.NewLive(prior), Fit: &energy.Fit{Model: prior}}
}

func (l *liveModel) add(b energy.Block) { l.live.Add(b) }

// Status is a moment of a flight, for a progress line or a page. Unknown numbers are NaN.
type Status struct {
	Armed                  bool
	Mode                   string
	At                     geom.Point
	AltM                   float64
	SpeedMps, ScheduledMps float64
	PowerW                 float64
	Used, Predicted        energy.Cost
	Served, Total          int
	Nodes                  []telemetry.NodeVisit
	// Live is the model as the flight so far has shown it.
	Live     *energy.Fit
	Warnings []string
}

func (s *supervisor) report(ctx context.Context) {
	if l := &s.live; s.state.Armed && !l.fitting && s.state.ClockS-l.fittedS >= refitEveryS {
		l.fitting, l.fittedS = true, s.state.ClockS
		snapshot := l.live.Snapshot()
		s.workers.Go(func() {
			if ctx.Err() == nil {
				fit := snapshot.Fit()
				s.post(func() { l.Fit, l.fitting = fit, false })
			}
		})
	}
	if s.Watch != nil && s.state.ClockS-s.watchedS >= 0.95 {
		s.watchedS = s.state.ClockS
		s.Watch(s.status())
	}
}

func (s *supervisor) status() Status {
	served, missed := s.tally()
	status := Status{
		Armed: s.state.Armed, Mode: s.state.Mode.String(), At: s.at, AltM: float64(s.state.Position.RelativeAlt) / 1000,
		SpeedMps: groundSpeedMps(s.state), ScheduledMps: s.review.ScheduledMps, PowerW: s.reading.PowerW(),
		Used: s.review.Measured.Cost, Served: len(served), Total: len(served) + len(missed), Live: s.live.Fit,
		Warnings: s.warnings[:len(s.warnings):len(s.warnings)],
	}
	if c := s.control; c != nil {
		if status.Predicted = c.predicted(); c.nodes != nil {
			status.Nodes = c.nodes.visits()
		}
	}
	return status
}

func (s *supervisor) tally() (served, missed []string) {
	switch {
	case s.sites != nil:
		return s.sites.outcome()
	case s.control != nil && s.control.nodes != nil:
		return s.control.nodes.tally()
	}
	return nil, nil
}

// printable keeps a peer's text from driving the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return '?'
	}, text)
}
