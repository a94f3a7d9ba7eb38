package estimate

import (
	"math"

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

// RestReadings make the resting voltage known.
const RestReadings = 5

// Battery follows the battery on the ground and in the air.
type Battery struct {
	Settings config.Battery
	History  battery.History
	// fitted is true if the model is this aircraft's. calibrating means that it is being replaced, perhaps as the aircraft has changed.
	fitted, Calibrating bool

	RestV   battery.Latest
	Resting battery.Rest

	Gauge            *battery.Gauge
	ArmedS, countedS float64
	Verdict          guard.Verdict
	// Supply is what the pack offered at take-off.
	Supply battery.Supply
	Shown  battery.Display
	// HomeJ is the last price of the way home.
	HomeJ float64
	// soundS is when the last verdict was given that was not Stranded.
	soundS float64
}

// NewBattery has not yet seen the pack.
func NewBattery(settings config.Battery, fitted bool) Battery {
	return Battery{
		Settings: settings, fitted: fitted, Gauge: battery.NewGauge(battery.Start{}, 0, fitted), HomeJ: math.NaN(),
		Verdict: guard.Verdict{TurnBackInS: math.NaN(), LandOutInS: math.NaN()},
	}
}

// trustsModel reports whether the model says what the current should be.
func (b *Battery) trustsModel() bool { return b.fitted && !b.Calibrating }

// Rest notes the battery while the vehicle is disarmed.
func (b *Battery) Rest(pack autopilot.Battery, limits autopilot.Limits) {
	b.Resting = preflight.RestOf(pack, limits)
	if !(pack.WeakestV > 0) {
		b.ForgetRest()
		return
	}
	b.RestV.Add(pack.WeakestV, battery.RestKept)
	b.Resting.VoltageV = b.RestV.Median()
}

// ForgetRest drops the resting readings, which may be of another pack.
func (b *Battery) ForgetRest() { b.RestV = nil }

// TakeOff starts the gauge from what the resting pack showed.
func (b *Battery) TakeOff(supply battery.Supply, nowS float64) {
	b.Gauge = battery.NewGauge(supply.Start, supply.ReserveShare, b.trustsModel())
	b.Supply = supply
	b.Shown = battery.NewDisplay(supply.Level())
	b.ArmedS = nowS
	b.countedS = nowS
	b.soundS = nowS
	b.ForgetRest()
}

// Resume takes up the count of a checkpoint. After a reboot even the time since then is not known, so it is taken long.
func (b *Battery) Resume(point record.Checkpoint, state mavlink.State, hoverW float64) {
	const longestRebootS = 60
	awayS := state.BootS() - point.BootS
	if awayS < 0 {
		awayS = state.BootS() + longestRebootS
	}
	b.Gauge = point.Gauge.Resume(awayS, hoverW, b.trustsModel())
	b.Shown = battery.NewDisplay(b.Gauge.Level())
	b.countedS = state.ClockS
}

// Count adds the time since the last position, and reports whether the current could be believed.
func (b *Battery) Count(s mavlink.State, stage battery.Stage, pack autopilot.Battery, power sensors.Reading, m *Meter) bool {
	velocity := autopilot.Velocity(s)
	movement := energy.Movement{EastMps: velocity.X, NorthMps: velocity.Y, UpMps: -float64(s.Position.Vz) / 100}
	r := battery.Reading{
		Seconds: max(0, s.ClockS-b.countedS), Stage: stage, Strained: m.Live.strained(m.Model),
		VoltageV: power.VoltageV, WeakestV: pack.WeakestV, CurrentA: power.CurrentA, SmartCharge: math.NaN(),
	}
	r.Expect(m.Model, m.enduranceMps, movement, m.Live.Wind())
	b.countedS = s.ClockS
	if power.Suspect {
		r.CurrentA = math.NaN()
	}
	if pack.Cells > 0 {
		r.SmartCharge = pack.Charge
	}
	credible := b.Gauge.Add(r)
	b.Shown.Follow(b.Gauge, r.Seconds)
	return credible
}

// Decide asks the guard, and keeps its verdict.
func (b *Battery) Decide(situation guard.Situation, nowS float64) {
	situation.StrandedS = nowS - b.soundS
	b.Verdict = guard.Decide(situation)
	b.HomeJ = situation.HomeJ
	if !b.Verdict.Stranded {
		b.soundS = nowS
	}
}
