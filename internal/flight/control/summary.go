package control

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"petrel/internal/autopilot"
	"petrel/internal/flight/guard"
	"petrel/internal/flight/record"
	"petrel/internal/flight/task"
	"petrel/internal/units"
	"petrel/mavlink"
)

// Summarise is the flight's result, as far as the controller knows it.
func (c *Controller) Summarise(report task.Report, ended error) *record.Result {
	s, measured := c.Sortie, c.Meter.Review.Measured
	if !measured.Metered {
		c.Notices.Warn("no battery current was measured; set BATT_MONITOR, or fit an ACS712")
	}
	r := &record.Result{
		Version: record.ResultVersion, Job: s.Inputs.Name, Ending: c.ending(ended),
		PredictedJ: s.Predicted().EnergyJ, PredictedS: s.Predicted().DurationS,
		MeasuredJ: measured.EnergyJ, DurationS: measured.DurationS, DistanceM: measured.DistanceM,
		SitesServed: len(report.Served), SitesTotal: len(report.Served) + len(report.Missed),
		SitesMissed: report.Missed, SitesLeft: s.sitesLeft(report.Served),
		NothingCollected: s.Uncollected, Nodes: report.Nodes, Dropped: report.Dropped, Data: report.DataDir,
	}
	r.Completed = r.Ending == ""
	r.TakeoffPowerRatio = c.Meter.Weighing.Ratio
	r.Wind = c.Meter.Live.SteadyWind
	low, high := s.low, s.high
	r.PredictedLowJ, r.PredictedHighJ = low.EnergyJ, high.EnergyJ
	if r.Completed && measured.Metered && c.Battery.Gauge.Measured() && !s.resumed {
		r.InsideInterval = new(low.EnergyJ <= r.MeasuredJ && r.MeasuredJ <= high.EnergyJ)
	}
	if c.Phase != Landed || !s.Planned() {
		return r
	}
	text := fmt.Sprintf("landed: %d of %d served, %.1f Wh", r.SitesServed, r.SitesTotal, r.MeasuredJ/units.JoulesPerWattHour)
	if s.Uncollected {
		text += "; no radio, so nothing was collected"
	}
	if s.committed >= guard.Divert {
		r.LandedAt = record.CoordinatesOf(autopilot.Position(c.State))
		text = fmt.Sprintf("landed at %.6f, %.6f", r.LandedAt.Lat, r.LandedAt.Lon)
	}
	c.Notices.SendStatusText(mavlink.SeverityInfo, text)
	return r
}

// ending says why the flight was not completed, or gives "".
func (c *Controller) ending(ended error) string {
	s := c.Sortie
	switch {
	case errors.Is(ended, context.Canceled) && c.Phase != Landed:
		return "Petrel was stopped, and the vehicle flies on by itself"
	case ended != nil && c.Phase != Landed, errors.Is(ended, ErrWrongHome):
		return ended.Error()
	case !s.Planned():
		return "Petrel did not plan this flight"
	case s.unsafe:
		return "the guard ended it, " + s.ordered
	case s.committed == guard.LandOut:
		return "home was out of reach, so it landed where it could"
	case s.committed == guard.Divert:
		return "home was out of reach, so it flew to a rally point"
	case s.finished:
		return ""
	case s.committed == guard.TurnBack:
		return "it turned back for low battery"
	}
	return cmp.Or(s.interruption, "the vehicle disarmed before the end of the mission")
}
