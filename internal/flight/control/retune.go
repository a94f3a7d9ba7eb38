package control

import (
	"petrel/internal/autopilot"
	"petrel/internal/flight/guard"
	"petrel/mission"
	"petrel/planner"
	"petrel/planner/geom"
)

const (
	// A speed is chosen at most every retuneEveryS, and changed only to save worthShare of the energy a metre.
	retuneEveryS, worthShare = 4, 0.004
	// The speed stays between these shares of the mission's own, so that a wrong wind or model orders neither a crawl nor a dash.
	leastShare, mostShare = 0.6, 1.3
	// In a wind of over galeShare of the top speed, the model is far from what it has seen.
	galeShare = 0.6
	// Within soonS of a turn back, the vehicle is not hurried away from home: it would also take longer to stop.
	soonS = 60
)

// tuning is the speed chosen for the leg being flown.
type tuning struct {
	seq int
	// mps is 0 while the mission's own speed stands.
	mps      float64
	decidedS float64
}

// mayRetune reports whether the speed is Petrel's to choose for the wind. The authority is that of a task.
func (c *Controller) mayRetune() bool {
	s, seq := c.Sortie, c.State.MissionSeq
	switch {
	case !s.Inputs.Retune || c.authority() != autopilot.Companion || !autopilot.Located(c.State):
		return false
	case c.Phase == Returning || c.Phase == LandingOut:
		return s.exit.underway
	case c.Phase != Flying || s.Job() == nil || s.Job().Objective != planner.Energy:
		return false
	}
	return s.Course == nil && s.Retunable || seq >= s.Mission.Homeward
}

// retune sets the speed of least energy for the rest of the leg, in the wind that the aircraft's lean shows.
func (c *Controller) retune() {
	s, nowS := c.Sortie, c.State.ClockS
	if !c.mayRetune() {
		return
	}
	t := &s.tuning
	if t.seq != c.State.MissionSeq {
		// The mission restates its speed, but not on a way out, nor if a task has selected this item.
		if t.mps > 0 {
			s.Controls.Restore(c.State)
		}
		*t = tuning{seq: c.State.MissionSeq}
	}
	if nowS-t.decidedS >= retuneEveryS {
		t.decidedS = nowS
		if mps, better := c.betterMps(); better {
			t.mps = mps
			s.Controls.Tune(c.State, mps)
		}
	}
	if t.mps > 0 {
		s.Controls.Resend(c.State)
	}
}

// endRetuning gives up the speed if it is no longer Petrel's to choose, and reports whether one was in force.
// The controls' next Release restores the mission's own.
func (c *Controller) endRetuning() (wasTuned bool) {
	if c.mayRetune() {
		return false
	}
	s := c.Sortie
	wasTuned = s.tuning.mps > 0
	s.tuning = tuning{}
	s.Controls.EndTuning()
	return wasTuned
}

func (c *Controller) betterMps() (mps float64, better bool) {
	s := c.Sortie
	toward := s.toward(c.State.MissionSeq)
	if toward == nil || c.Meter.Live.VaneWind == nil || c.Battery.Gauge.CurrentDoubted() || !c.aloft() {
		return 0, false
	}
	if s.committed == guard.GoOn && s.LegM(c.State.MissionSeq) < mission.RetunedLegM {
		return 0, false
	}
	leg := legAhead{air: c.air(), way: toward.Sub(s.at), ownMps: s.ownMps(c.State, c.Limits), setMps: s.tuning.mps}
	if leg.air.Wind.SpeedMps() > galeShare*leg.air.Model.Motion.TopSpeedMps {
		return leg.ownMps, leg.setMps > 0 && leg.setMps != leg.ownMps
	}
	leg.mostMps = leg.ownMps
	outward := leg.way.Dot(s.Map.Pad.Sub(s.at)) < 0
	if job := s.Job(); job != nil && !(outward && c.Battery.Verdict.TurnBackInS < soonS) {
		leg.mostMps = min(mostShare*leg.ownMps, job.MostMps(s.at, s.at.Add(leg.foreseen()), leg.ownMps))
	}
	return leg.betterMps()
}

// legAhead is the rest of a leg.
type legAhead struct {
	air guard.Air
	way geom.Point
	// ownMps is the mission's speed, setMps the retuned one in force or 0, and mostMps the job's limit.
	ownMps, setMps, mostMps float64
}

// foreseen is as much of the way as the aircraft could fly before it has chosen again and slowed down.
func (l legAhead) foreseen() geom.Point {
	fastestMps := max(l.ownMps, l.air.Model.Track(l.way.X, l.way.Y, l.air.Wind).TopMps())
	metres := 2*retuneEveryS*fastestMps + l.air.Model.Motion.RampM(fastestMps, 0)
	return l.way.Unit().Scale(min(metres, l.way.Len()))
}

// betterMps is false if the speed in force should stand.
func (l legAhead) betterMps() (mps float64, better bool) {
	motion := l.air.Model.Motion
	track := l.air.Model.Track(l.way.X, l.way.Y, l.air.Wind)
	joulesAMetre := func(mps float64) float64 { return track.PowerW(mps) / mps }
	inForceMps := l.ownMps
	if l.setMps > 0 {
		inForceMps = l.setMps
	}
	mps = max(track.BestMps(l.mostMps), min(leastShare*l.ownMps, l.mostMps))
	// A speed that was chosen for an earlier wind or place may be past a limit by now.
	const overMps = 0.5
	if l.setMps > l.mostMps || l.setMps > max(l.ownMps, track.TopMps()+overMps) {
		return mps, true
	}
	rampsM := motion.RampM(inForceMps, mps) + motion.RampM(max(mps, inForceMps), 0)
	return mps, l.way.Len() > rampsM+retuneEveryS*mps && joulesAMetre(mps) < (1-worthShare)*joulesAMetre(inForceMps)
}
