package control

import (
	"fmt"
	"math"

	"petrel/internal/autopilot"
	"petrel/internal/flight/guard"
	"petrel/internal/units"
)

// guardBattery prices the ways out, and acts on the guard's verdict or passes it to the pilot.
func (c *Controller) guardBattery() {
	b, s := &c.Battery, c.Sortie
	c.Notices.degraded(c.guardDoubts(), c.State.ClockS)
	if s.Mission.WayOut.Landing > 0 && c.State.MissionSeq >= s.Mission.WayOut.Landing && c.Phase != PilotInControl {
		c.decide()
		return
	}
	c.guardHome()
	c.guardLeg()
	situation, decided := c.decide()
	if !c.aloft() {
		return
	}
	switch {
	case !decided:
	case c.mayOrder():
		c.order(b.Verdict.Action, batteryOrder(b.Verdict.Action, situation))
		c.countDown(b.Verdict, situation)
	case c.authority() != autopilot.Unknown:
		c.advise(b.Verdict)
		c.countDown(b.Verdict, situation)
	}
	if s.ordered != "" && c.mayOrder() {
		c.Notices.alert(s.ordered, c.State.ClockS)
	}
}

// decide gives a verdict if anything is known of the battery. A voltage at the cut-off needs no capacity.
func (c *Controller) decide() (situation guard.Situation, decided bool) {
	b := &c.Battery
	if !b.Gauge.Known() && !b.Gauge.Exhausted() {
		return situation, false
	}
	situation = c.situation()
	b.Decide(situation, c.State.ClockS)
	return situation, true
}

// mayOrder reports whether the guard can act, and not only warn.
func (c *Controller) mayOrder() bool {
	return c.authority().MayGuard() && c.Sortie.Mission.Homeward > 0
}

func (c *Controller) fix() guard.Fix {
	fix := guard.Fix{At: c.Sortie.at, Velocity: autopilot.Velocity(c.State), AltM: autopilot.AltM(c.State) + c.Home.raisedM}
	if c.Phase != PilotInControl {
		fix.Toward = c.Sortie.toward(c.State.MissionSeq)
	}
	if fix.Toward != nil {
		fix.TowardAltM = float64(c.Sortie.items[c.State.MissionSeq].AltM) + c.Home.raisedM
	}
	return fix
}

// air is the aircraft as the guard counts it, so that a way's price is in the same joules as the battery's level.
func (c *Controller) air() guard.Air {
	live, gauge := &c.Meter.Live, c.Battery.Gauge
	prior, cruiseMps := c.Model(), c.Sortie.Map.SpeedMps
	// The live fit takes a minute to follow an aircraft that is much heavier than its model.
	lag := gauge.Shown() * (prior.LevelW(0) + prior.LevelW(cruiseMps)) / (live.Model.LevelW(0) + live.Model.LevelW(cruiseMps))
	model := *live.Model.Scaled(max(1, lag))
	if gauge.CurrentDoubted() {
		model = *prior.Scaled(gauge.StandIn())
	}
	model.Motion = prior.Motion
	model.Motion.TopSpeedMps = live.TopSpeedMps(prior, c.Limits.LeanDeg)
	return guard.Air{Model: &model, Wind: live.Wind()}
}

func (c *Controller) situation() guard.Situation {
	s, fix, air := c.Sortie, c.fix(), c.air()
	// The speed that is really being made counts only for the way that is being flown.
	flown := air
	flown.HeadwayMps = s.headway.mps()
	situation := guard.Situation{
		Level: c.Battery.Gauge.Level(), HoverW: air.Model.LevelW(0), GroundJ: s.Map.Ground(fix, air).EnergyJ, FinishJ: math.Inf(1),
		Committed: s.committed, MayLandOut: c.Battery.Settings.LandOut && (s.Mission.WayOut.Landing > 0 || c.Phase == PilotInControl),
	}
	home := s.Map.Home(fix, flown)
	situation.HomeJ = home.EnergyJ
	situation.HomeBlocked = home.Blocked && !s.exit.underway
	situation.HomeUntried = flown.HeadwayMps == 0
	situation.OutwardW = s.Map.OutwardW(fix, air)
	rally, _ := s.Map.NearestRally(fix, air)
	if s.committed == guard.Divert && s.exit.underway {
		rally = s.Map.To(fix, flown, s.exit.rally)
	}
	situation.RallyJ = rally.EnergyJ
	// A long remainder is slow to price, and matters only once it could spare a turn back.
	const quickWaypoints = 50
	rest := s.Remainder(c.State.MissionSeq)
	if c.Home.awayM > 0 && s.Return() != 0 {
		rest = nil
	}
	if c.Phase == Flying && len(rest) > 0 && (len(rest) <= quickWaypoints || guard.Decide(situation).Action > guard.GoOn) {
		situation.FinishJ = guard.FinishJ(fix, flown, rest)
	}
	return situation
}

// batteryOrder tells the pilot of an action that the battery calls for.
func batteryOrder(action guard.Action, situation guard.Situation) string {
	leftWh, homeWh := situation.LeftJ/units.JoulesPerWattHour, situation.HomeJ/units.JoulesPerWattHour
	switch action {
	case guard.GoOn:
		return ""
	case guard.TurnBack:
		return fmt.Sprintf("turning back: %.1f Wh left, %.1f Wh to get home", leftWh, homeWh)
	case guard.Divert:
		return fmt.Sprintf("home is out of reach; flying to a rally point with %.1f Wh left", leftWh)
	}
	return fmt.Sprintf("home is out of reach; landing now with %.1f Wh left", leftWh)
}

// order carries out an action that is graver than any before, and tells the pilot why.
func (c *Controller) order(action guard.Action, why string) {
	if action <= c.Sortie.committed {
		return
	}
	c.Sortie.ordered = why
	c.Notices.alert(why, c.State.ClockS)
	c.Sortie.Verifier.AbandonWrite()
	c.commit(action)
	c.saveCheckpoint(c.Sortie.TaskReport())
}

// abort is order for another cause than the battery.
func (c *Controller) abort(action guard.Action, why string) {
	c.Sortie.unsafe = c.Sortie.unsafe || action > c.Sortie.committed
	c.order(action, why)
}

func (c *Controller) commit(action guard.Action) {
	s := c.Sortie
	s.committed = action
	s.exit = exit{}
	switch action {
	case guard.GoOn:
	case guard.TurnBack:
		c.fire(turnedBack)
	default:
		c.fire(landedOut)
	}
}

// advise is all that Petrel does while the vehicle is not its to steer.
func (c *Controller) advise(v guard.Verdict) {
	switch {
	case v.Stranded && v.LandOutInS == 0:
		c.Notices.alert("home is out of reach and the battery is nearly flat; land now", c.State.ClockS)
	case v.Action > guard.GoOn:
		c.Notices.alert("the battery is down to what it takes to get home with its reserve; return now", c.State.ClockS)
	}
}

// countDown tells the pilot how long there is before each threshold, as each mark is passed.
func (c *Controller) countDown(v guard.Verdict, situation guard.Situation) {
	if v.Action == guard.GoOn {
		c.Notices.countDown("the turn back", v.TurnBackInS)
	}
	const thinShare = 0.75
	switch {
	case v.Action >= guard.LandOut:
	case v.Stranded && situation.MayLandOut:
		c.Notices.countDown("a landing short of home", v.LandOutInS)
		c.Notices.alert("home is out of reach at this rate", c.State.ClockS)
	case v.Stranded:
		c.Notices.alert("home is out of reach at this rate, and Petrel will not land by itself; take over", c.State.ClockS)
	case v.ArrivalJ < thinShare*situation.ReserveJ && c.Phase != PilotInControl:
		c.Notices.Warn("the flight will land with less than its reserve")
	}
}

// guardDoubts are the reasons why the guard knows less, or can do less, than it should.
func (c *Controller) guardDoubts() (doubts []string) {
	s, gauge := c.Sortie, c.Battery.Gauge
	// A restart takes some seconds to know its mission and its battery again, and a read-back as long.
	const patienceS = 10
	nowS := c.State.ClockS
	if !s.Planned() && nowS-c.Battery.ArmedS < patienceS {
		return nil
	}
	if !gauge.Known() {
		doubts = append(doubts, "the battery guard is off: the battery's capacity or its charge at take-off is not known")
	}
	for _, doubt := range gauge.Doubts() {
		doubts = append(doubts, string(doubt))
	}
	if c.Limits.Battery(c.State).Unhealthy {
		doubts = append(doubts, "the autopilot calls a battery monitor unhealthy; Petrel uses the monitors whose readings still change")
	}
	if !autopilot.Located(c.State) {
		doubts = append(doubts, "there is no position; the guard goes by the last one")
	}
	switch {
	case s.Verifier.Standing() == autopilot.Foreign:
		doubts = append(doubts, "this is not Petrel's mission, so the guard can only warn")
	case s.Mission.Homeward == 0:
		doubts = append(doubts, "this mission has no return items, so Petrel can only warn of a low battery")
	case nowS-c.unknownSinceS > patienceS:
		doubts = append(doubts, "the mode or the mission cannot be confirmed, so the guard cannot act")
	}
	return doubts
}
