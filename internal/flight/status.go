package flight

import (
	"context"
	"math"
	"slices"
	"strings"
	"unicode"

	"petrel/energy"
	"petrel/mavlink"
	"petrel/planner"
	"petrel/planner/geom"
	"petrel/telemetry"
)

// refitEveryS is how often the live model is fitted again.
const refitEveryS = 15

// liveModel is the model that follows the flight. Its fits run beside the flight, one at a time.
type liveModel struct {
	live *energy.Live
	*energy.Fit
	vane energy.Vane
	// tilt sums the attitude reports since the last block.
	tilt    energy.Lean
	tilts   float64
	fitting bool
	fittedS float64
}

func newLiveModel(prior *energy.Model) liveModel {
	return liveModel{live: energy.NewLive(prior), Fit: &energy.Fit{Model: prior}}
}

func (l *liveModel) lean(m *mavlink.Attitude) {
	if east, north := energy.Tilt(float64(m.Roll), float64(m.Pitch), float64(m.Yaw)); math.Hypot(east, north) < 20 {
		l.tilt.TiltEastMps2, l.tilt.TiltNorthMps2, l.tilts = l.tilt.TiltEastMps2+east, l.tilt.TiltNorthMps2+north, l.tilts+1
	}
}

func (l *liveModel) add(b energy.Block) {
	// Near the ground the air is neither free nor the wind that matters.
	const lowestM = 5
	if l.live.Add(b); b.Airborne && b.AltM > lowestM && l.tilts > 0 {
		l.vane.Add(energy.Lean{Movement: b.Movement, TiltEastMps2: l.tilt.TiltEastMps2 / l.tilts, TiltNorthMps2: l.tilt.TiltNorthMps2 / l.tilts})
	}
	l.tilt, l.tilts = energy.Lean{}, 0
}

// wind is the present wind by the vane, else by the fit.
func (l *liveModel) wind() energy.Wind {
	if wind, known := l.vane.Wind(); known {
		return wind
	}
	return l.Wind
}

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
	// Job and Plan are those of the assignment, if there is one. Notice is the last thing told to the pilot.
	Job, Notice string
	Plan        *planner.Plan
	// Position is nil without a GPS fix.
	Position *geom.LatLon
	// LeftJ is in the battery, HomeJ would get the vehicle home, and ReserveJ is to be landed with.
	LeftJ, HomeJ, ReserveJ float64
}

func (s *supervisor) report(ctx context.Context) {
	if l := &s.live; s.state.Armed && !l.fitting && s.state.ClockS-l.fittedS >= refitEveryS {
		l.fitting, l.fittedS = true, s.state.ClockS
		snapshot := l.live.Snapshot()
		var wind *energy.Wind
		if present, known := l.vane.Wind(); known {
			wind = &present
		}
		s.workers.Go(func() {
			if ctx.Err() == nil {
				fit := snapshot.Fit(wind)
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
		Warnings: s.warnings[:len(s.warnings):len(s.warnings)], Notice: s.notice, LeftJ: math.NaN(), HomeJ: s.guard.homeJ, ReserveJ: s.guard.reserveJ,
	}
	if s.guard.battery != nil {
		status.LeftJ = s.guard.battery.LeftJ()
	}
	if located(s.state) {
		status.Position = new(position(s.state))
	}
	if c := s.control; c != nil {
		status.Job, status.Plan = c.recipe.Name, c.Plan
		if status.Predicted = c.predicted(); c.nodes != nil {
			status.Nodes = c.nodes.visits()
		}
	}
	return status
}

// tally lists the flight's sites, counting those that were served before a restart.
func (s *supervisor) tally() (served, missed []string) {
	switch {
	case s.sites != nil:
		served, missed = s.sites.outcome()
	case s.control != nil && s.control.nodes != nil:
		served, missed = s.control.nodes.tally()
	}
	missed = slices.DeleteFunc(missed, func(id string) bool {
		earlier := slices.Contains(s.servedEarlier, id)
		if earlier {
			served = append(served, id)
		}
		return earlier
	})
	return served, missed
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
