package flight

import (
	"math"
	"slices"

	"petrel/energy"
	"petrel/internal/autopilot"
	"petrel/internal/battery"
	"petrel/internal/config"
	"petrel/internal/flight/guard"
	"petrel/internal/flight/preflight"
	"petrel/internal/flight/record"
	"petrel/mavlink"
	"petrel/sensors"
)

// The resting voltage is the median of the last restKept readings, and known after restReadings.
const restReadings, restKept = 5, 30

// batteryWatch follows the battery on the ground and in the air.
type batteryWatch struct {
	settings config.Battery
	history  battery.History
	// fitted is true if the model is this aircraft's. calibrating means that it is being replaced, perhaps as the aircraft has changed.
	fitted, calibrating bool

	restV   []float64
	resting battery.Rest

	gauge            *battery.Gauge
	armedS, countedS float64
	verdict          guard.Verdict
	// supply is what the pack offered at take-off.
	supply battery.Supply
	shown  battery.Display
	// homeJ is the last price of the way home.
	homeJ float64
	// soundS is when the last verdict was given that was not Stranded.
	soundS float64
}

func newBatteryWatch(settings config.Battery, fitted bool) batteryWatch {
	return batteryWatch{
		settings: settings, fitted: fitted, gauge: battery.NewGauge(battery.Start{}, 0, fitted), homeJ: math.NaN(),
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
func (c *controller) supply() battery.Supply {
	b := &c.battery
	// A Petrel that starts in flight has never seen the battery at rest.
	if b.resting == (battery.Rest{}) {
		return battery.Supply{}
	}
	return battery.Assess(c.label(), b.resting, b.history, c.model())
}

func (c *controller) label() battery.Label {
	return preflight.LabelFor(c.battery.settings, c.sortie.Job())
}

func (b *batteryWatch) takeOff(supply battery.Supply, nowS float64) {
	b.gauge = battery.NewGauge(supply.Start, supply.ReserveShare, b.trustsModel())
	b.supply = supply
	b.shown = battery.NewDisplay(supply.Level())
	b.armedS = nowS
	b.countedS = nowS
	b.soundS = nowS
	b.forgetRest()
}

// resume takes up the count of a checkpoint. After a reboot even the time since then is not known, so it is taken long.
func (b *batteryWatch) resume(point record.Checkpoint, state mavlink.State, hoverW float64) {
	const longestRebootS = 60
	awayS := state.BootS() - point.BootS
	if awayS < 0 {
		awayS = state.BootS() + longestRebootS
	}
	b.gauge = point.Gauge.Resume(awayS, hoverW, b.trustsModel())
	b.shown = battery.NewDisplay(b.gauge.Level())
	b.countedS = state.ClockS
}

// count adds the time since the last position, and reports whether the current could be believed.
func (b *batteryWatch) count(s mavlink.State, stage battery.Stage, pack autopilot.Battery, power sensors.Reading, m *meter) bool {
	velocity := autopilot.Velocity(s)
	movement := energy.Movement{EastMps: velocity.X, NorthMps: velocity.Y, UpMps: -float64(s.Position.Vz) / 100}
	r := battery.Reading{
		Seconds: max(0, s.ClockS-b.countedS), Stage: stage, Strained: m.live.strained(m.model),
		VoltageV: power.VoltageV, WeakestV: pack.WeakestV, CurrentA: power.CurrentA, SmartCharge: math.NaN(),
	}
	r.Expect(m.model, m.enduranceMps, movement, m.live.wind())
	b.countedS = s.ClockS
	if power.Suspect {
		r.CurrentA = math.NaN()
	}
	if pack.Cells > 0 {
		r.SmartCharge = pack.Charge
	}
	credible := b.gauge.Add(r)
	b.shown.Follow(b.gauge, r.Seconds)
	return credible
}

func (c *controller) stage() battery.Stage {
	switch {
	case c.state.Landed:
		return battery.Landed
	case !c.aloft() || c.footing.NearGround(c.state):
		return battery.NearGround
	}
	return battery.Aloft
}

func (b *batteryWatch) decide(situation guard.Situation, nowS float64) {
	situation.StrandedS = nowS - b.soundS
	b.verdict = guard.Decide(situation)
	b.homeJ = situation.HomeJ
	if !b.verdict.Stranded {
		b.soundS = nowS
	}
}
