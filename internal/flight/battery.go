package flight

import (
	"math"
	"slices"

	"petrel/energy"
	"petrel/internal/autopilot"
	"petrel/internal/config"
	"petrel/internal/flight/guard"
	"petrel/internal/flight/preflight"
	"petrel/internal/flight/record"
	"petrel/mavlink"
	"petrel/planner/geom"
	"petrel/sensors"
)

// The resting voltage is the median of the last restKept readings, and known after restReadings.
const restReadings, restKept = 5, 30

// batteryWatch follows the battery on the ground and in the air.
type batteryWatch struct {
	settings config.Battery
	pack     guard.Pack
	// fitted is true if the model is this aircraft's. calibrating means that it is being replaced, perhaps as the aircraft has changed.
	fitted, calibrating bool

	restV   []float64
	resting guard.Rest

	gauge            *guard.Gauge
	armedS, countedS float64
	verdict          guard.Verdict
	// labelJ is the capacity that the pack should have, and homeJ the last price of the way home.
	labelJ, homeJ float64
	// soundS is when the last verdict was given that was not Stranded.
	soundS float64
	// lately is the velocity of about a second ago.
	lately geom.Point
}

func newBatteryWatch(settings config.Battery, fitted bool) batteryWatch {
	return batteryWatch{
		settings: settings, fitted: fitted, gauge: guard.NewGauge(energy.Battery{}, 0, fitted), homeJ: math.NaN(),
		verdict: guard.Verdict{TurnBackInS: math.NaN(), LandOutInS: math.NaN()},
	}
}

// trustsModel reports whether the model says what the current should be.
func (b *batteryWatch) trustsModel() bool { return b.fitted && !b.calibrating }

// rest notes the battery while the vehicle is disarmed.
func (b *batteryWatch) rest(pack autopilot.Battery, limits autopilot.Limits) {
	b.resting = preflight.RestOf(pack, limits)
	if !(pack.WeakestV > 0) {
		b.forgetRest()
		return
	}
	b.restV = append(b.restV[max(0, len(b.restV)-restKept+1):], pack.WeakestV)
	b.resting.VoltageV = slices.Sorted(slices.Values(b.restV))[len(b.restV)/2]
}

func (b *batteryWatch) forgetRest() { b.restV = nil }

// supply is what the resting battery offers the sortie.
func (c *controller) supply() guard.Supply {
	b := &c.battery
	// A Petrel that starts in flight has never seen the battery at rest.
	if b.resting == (guard.Rest{}) {
		return guard.Supply{}
	}
	return guard.Assess(c.label(), b.resting, b.pack, c.model())
}

func (c *controller) label() guard.Label {
	return preflight.LabelFor(c.battery.settings, c.sortie.Job())
}

func (b *batteryWatch) takeOff(supply guard.Supply, nowS float64) {
	b.gauge = guard.NewGauge(supply.Battery, supply.ReserveShare, b.trustsModel())
	b.labelJ = supply.LabelJ
	b.armedS = nowS
	b.countedS = nowS
	b.soundS = nowS
	b.forgetRest()
}

// resume takes up the count of a checkpoint. What was drawn meanwhile is not known, so it is taken high. After a reboot even the time is not.
func (b *batteryWatch) resume(point record.Checkpoint, state mavlink.State, hoverW float64) {
	const dearer, longestRebootS = 1.2, 60
	battery := *point.Battery
	awayS := state.BootS() - point.BootS
	if awayS < 0 {
		awayS = state.BootS() + longestRebootS
	}
	battery.UsedJ += dearer * awayS * hoverW * max(1, point.Scales.Lately)
	battery.Chemistry = point.Chemistry
	if battery.Chemistry == (energy.Chemistry{}) {
		battery.Chemistry = energy.Chemistries()[b.settings.Fitted().Chemistry]
	}
	if battery.Chemistry == (energy.Chemistry{}) {
		battery.Cells = 0
	}
	b.gauge = guard.NewGauge(battery, point.ReserveJ/battery.CapacityJ, b.trustsModel())
	b.gauge.Recall(point.Scales, hoverW)
	b.countedS = state.ClockS
}

// count adds the time since the last position, and reports whether the current could be believed.
func (b *batteryWatch) count(s mavlink.State, pack autopilot.Battery, power sensors.Reading, m *meter) bool {
	velocity, upMps := autopilot.Velocity(s), -float64(s.Position.Vz)/100
	movement := energy.Movement{EastMps: velocity.X, NorthMps: velocity.Y, UpMps: upMps}
	r := guard.Reading{
		Seconds: max(0, s.ClockS-b.countedS), VoltageV: power.VoltageV, WeakestV: pack.WeakestV, CurrentA: power.CurrentA, SmartCharge: math.NaN(),
		ExpectedW: m.model.PowerW(movement, m.live.wind()),
		LeastW:    m.model.PowerW(energy.Movement{EastMps: m.enduranceMps, UpMps: upMps}, energy.Wind{}),
		Aloft:     autopilot.Aloft(s), Landed: s.Landed, Strained: m.live.strained(m.model),
	}
	b.countedS = s.ClockS
	if b.keepsVelocity(velocity, r.Seconds) {
		r.Steady = &guard.Effort{LeanDeg: m.live.leanDeg, UpMps: upMps}
	}
	if power.Suspect {
		r.CurrentA = math.NaN()
	}
	if pack.Cells > 0 {
		r.SmartCharge = pack.Charge
	}
	// Through a gap the vehicle may have done anything.
	if r.Seconds > 1 {
		r.ExpectedW = max(r.ExpectedW, m.model.LevelW(0))
	}
	return b.gauge.Add(r)
}

// keepsVelocity takes the next velocity, and reports whether it is that of the last second or so.
func (b *batteryWatch) keepsVelocity(velocity geom.Point, seconds float64) bool {
	const memoryS, sameMps = 1, 0.3
	same := velocity.Dist(b.lately) < sameMps
	b.lately = b.lately.Lerp(velocity, min(1, seconds/memoryS))
	return same
}

func (b *batteryWatch) decide(situation guard.Situation, nowS float64) {
	situation.StrandedS = nowS - b.soundS
	b.verdict = guard.Decide(situation)
	b.homeJ = situation.HomeJ
	if !b.verdict.Stranded {
		b.soundS = nowS
	}
}
