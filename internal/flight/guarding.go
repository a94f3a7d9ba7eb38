package flight

import (
	"fmt"
	"math"

	"petrel/internal/autopilot"
	"petrel/internal/flight/guard"
	"petrel/internal/units"
)

// guardBattery prices the ways out, and acts on the guard's verdict or passes it to the pilot.
func (c *controller) guardBattery() {
	b, s := &c.battery, c.sortie
	c.notices.degraded(c.guardDoubts(), c.state.ClockS)
	if s.Mission.WayOut.Landing > 0 && c.state.MissionSeq >= s.Mission.WayOut.Landing && c.phase != PilotInControl {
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
		c.order(b.verdict.Action, batteryOrder(b.verdict.Action, situation))
		c.countDown(b.verdict, situation)
	case c.authority() != autopilot.Unknown:
		c.advise(b.verdict)
		c.countDown(b.verdict, situation)
	}
	if s.ordered != "" && c.mayOrder() {
		c.notices.alert(s.ordered, c.state.ClockS)
	}
}

// decide gives a verdict if anything is known of the battery. A voltage at the cut-off needs no capacity.
func (c *controller) decide() (situation guard.Situation, decided bool) {
	b := &c.battery
	if !b.gauge.Known() && !b.gauge.Exhausted() {
		return situation, false
	}
	situation = c.situation()
	b.decide(situation, c.state.ClockS)
	return situation, true
}

// mayOrder reports whether the guard can act, and not only warn.
func (c *controller) mayOrder() bool {
	return c.authority().MayGuard() && c.sortie.Mission.Homeward > 0
}

func (c *controller) fix() guard.Fix {
	fix := guard.Fix{At: c.sortie.at, Velocity: autopilot.Velocity(c.state), AltM: autopilot.AltM(c.state) + c.home.raisedM}
	if c.phase != PilotInControl {
		fix.Toward = c.sortie.toward(c.state.MissionSeq)
	}
	if fix.Toward != nil {
		fix.TowardAltM = float64(c.sortie.items[c.state.MissionSeq].AltM) + c.home.raisedM
	}
	return fix
}

// air is the aircraft as the guard counts it, so that a way's price is in the same joules as the battery's level.
func (c *controller) air() guard.Air {
	live, gauge := &c.meter.live, c.battery.gauge
	prior, cruiseMps := c.model(), c.sortie.Map.SpeedMps
	// The live fit takes a minute to follow an aircraft that is much heavier than its model.
	lag := gauge.Shown() * (prior.LevelW(0) + prior.LevelW(cruiseMps)) / (live.Model.LevelW(0) + live.Model.LevelW(cruiseMps))
	model := *live.Model.Scaled(max(1, lag))
	if gauge.CurrentDoubted() {
		model = *prior.Scaled(gauge.StandIn())
	}
	model.Motion = prior.Motion
	model.Motion.TopSpeedMps = live.topSpeedMps(prior, c.limits.LeanDeg)
	return guard.Air{Model: &model, Wind: live.wind()}
}

func (c *controller) situation() guard.Situation {
	s, fix, air := c.sortie, c.fix(), c.air()
	// The speed that is really being made counts only for the way that is being flown.
	flown := air
	flown.HeadwayMps = s.headway.mps()
	situation := guard.Situation{
		Level: c.battery.gauge.Level(), HoverW: air.Model.LevelW(0), GroundJ: s.Map.Ground(fix, air).EnergyJ, FinishJ: math.Inf(1),
		Committed: s.committed, MayLandOut: c.battery.settings.LandOut && (s.Mission.WayOut.Landing > 0 || c.phase == PilotInControl),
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
	rest := s.Remainder(c.state.MissionSeq)
	if c.home.awayM > 0 && s.Return() != 0 {
		rest = nil
	}
	if c.phase == Flying && len(rest) > 0 && (len(rest) <= quickWaypoints || guard.Decide(situation).Action > guard.GoOn) {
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
		return fmt.Sprintf("home is out of reach; making for a rally point with %.1f Wh left", leftWh)
	}
	return fmt.Sprintf("home is out of reach; landing now with %.1f Wh left", leftWh)
}

// order carries out an action that is graver than any before, and tells the pilot why.
func (c *controller) order(action guard.Action, why string) {
	if action <= c.sortie.committed {
		return
	}
	c.sortie.ordered = why
	c.notices.alert(why, c.state.ClockS)
	c.sortie.verifier.AbandonWrite()
	c.commit(action)
	c.saveCheckpoint(c.sortie.taskReport())
}

// abort is order for another cause than the battery.
func (c *controller) abort(action guard.Action, why string) {
	c.sortie.unsafe = c.sortie.unsafe || action > c.sortie.committed
	c.order(action, why)
}

func (c *controller) commit(action guard.Action) {
	s := c.sortie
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
func (c *controller) advise(v guard.Verdict) {
	switch {
	case v.Stranded && v.LandOutInS == 0:
		c.notices.alert("home is out of reach and the battery is nearly flat; land now", c.state.ClockS)
	case v.Action > guard.GoOn:
		c.notices.alert("the battery is down to what it takes to get home with its reserve; return now", c.state.ClockS)
	}
}

// countDown tells the pilot how long there is before each threshold, as each mark is passed.
func (c *controller) countDown(v guard.Verdict, situation guard.Situation) {
	if v.Action == guard.GoOn {
		c.notices.countDown("the turn back", v.TurnBackInS)
	}
	const thinShare = 0.75
	switch {
	case v.Action >= guard.LandOut:
	case v.Stranded && situation.MayLandOut:
		c.notices.countDown("a landing short of home", v.LandOutInS)
		c.notices.alert("home is out of reach at this rate", c.state.ClockS)
	case v.Stranded:
		c.notices.alert("home is out of reach at this rate, and Petrel will not land by itself; take over", c.state.ClockS)
	case v.ArrivalJ < thinShare*situation.ReserveJ && c.phase != PilotInControl:
		c.notices.warn("the flight will land with less than its reserve")
	}
}

// guardDoubts are the reasons why the guard knows less, or can do less, than it should.
func (c *controller) guardDoubts() (doubts []string) {
	s, gauge := c.sortie, c.battery.gauge
	// A restart takes some seconds to know its mission and its battery again, and a read-back as long.
	const patienceS = 10
	nowS := c.state.ClockS
	if !s.Planned() && nowS-c.battery.armedS < patienceS {
		return nil
	}
	if !gauge.Known() {
		doubts = append(doubts, "the energy guard is off: the battery's capacity or its charge at take-off is not known")
	}
	for _, doubt := range gauge.Doubts() {
		doubts = append(doubts, string(doubt))
	}
	if c.limits.Battery(c.state).Unhealthy {
		doubts = append(doubts, "the autopilot calls a battery monitor unhealthy; the guard goes by those whose readings still move")
	}
	if !autopilot.Located(c.state) {
		doubts = append(doubts, "there is no position; the guard goes by the last one")
	}
	switch {
	case s.verifier.Standing() == autopilot.Foreign:
		doubts = append(doubts, "this is not Petrel's mission, so the guard can only warn")
	case s.Mission.Homeward == 0:
		doubts = append(doubts, "this mission has no way out, so the guard can only warn")
	case nowS-c.unknownSinceS > patienceS:
		doubts = append(doubts, "the mode or the mission cannot be confirmed, so the guard cannot act")
	}
	return doubts
}
