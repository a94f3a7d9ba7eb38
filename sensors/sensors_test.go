package sensors

import (
	"errors"
	"math"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"periph.io/x/conn/v3/i2c/i2ctest"

	"petrel/internal/sim"
	"petrel/internal/testkit"
	"petrel/mavlink"
)

func start(high byte) i2ctest.IO { return i2ctest.IO{Addr: 0x48, W: []byte{1, high, 0xC3}} }
func status(high byte) i2ctest.IO {
	return i2ctest.IO{Addr: 0x48, W: []byte{1}, R: []byte{high, 0xC3}}
}
func result(code uint16) i2ctest.IO {
	return i2ctest.IO{Addr: 0x48, W: []byte{0}, R: []byte{byte(code >> 8), byte(code)}}
}

func playback(t *testing.T, ops ...i2ctest.IO) *ADS1115 {
	bus := &i2ctest.Playback{Ops: ops}
	t.Cleanup(func() { testkit.OK(t, bus.Close()) })
	return NewADS1115(bus, 0x48, func(time.Duration) {})
}

func TestADS1115ByteForByte(t *testing.T) {
	adc := playback(t, start(0xC3), status(0x43), status(0xC3), result(0x2EE0), start(0xF3),
		status(0xF3), result(0xFFF8), start(0xD3), status(0xD3), result(0x7FFF))
	for _, want := range []struct {
		channel int
		volts   float64
		clipped bool
	}{{0, 1.5, false}, {3, -0.001, false}, {1, 4.095875, true}} {
		volts, clipped, err := adc.Volts(want.channel)
		if testkit.Near(t, "volts", volts, want.volts, 1e-9); err != nil || clipped != want.clipped {
			t.Errorf("clipped %v, %v", clipped, err)
		}
	}
}

func TestNoStaleConversionIsReturned(t *testing.T) {
	ops := []i2ctest.IO{start(0xC3), {Addr: 0x48, W: []byte{1}, R: []byte{0x85, 0x83}}, start(0xC3)}
	for range readyPolls {
		ops = append(ops, status(0x43))
	}
	adc := playback(t, ops...)
	_, _, err := adc.Volts(0)
	testkit.Fails(t, err, "was reset")
	if _, _, err := adc.Volts(0); !errors.Is(err, ErrNotReady) {
		t.Errorf("got %v", err)
	}
}

func TestACS712FollowsItsSupplyAndFlagsSaturation(t *testing.T) {
	code := func(volts float64) uint16 { return uint16(math.Round(volts * 0.6 / 4.096 * 32768)) }
	for rating, slope := range map[int]float64{5: 0.185, 20: 0.1, 30: 0.066} {
		wiring := DefaultWiring()
		wiring.RatingA = rating
		output := func(amps float64) i2ctest.IO { return result(code((2.5 + amps*slope) * 4.8 / 5)) }
		sensor := NewACS712(playback(t, start(0xD3), status(0xD3), result(code(4.8)),
			start(0xC3), status(0xC3), output(4), start(0xC3), status(0xC3), output(float64(rating)+0.5)), wiring)
		amps, saturated, err := sensor.Amps()
		testkit.OK(t, err)
		testkit.Near(t, "amps", amps, 4, 0.01)
		if _, over, _ := sensor.Amps(); saturated || !over {
			t.Errorf("%d A part: saturated %v, then %v", rating, saturated, over)
		}
	}
}

// bench is the real driver on the simulated converter, read at 10 Hz on a fake clock.
type bench struct {
	Power
	adc      *sim.ADC
	state    mavlink.State
	warnings []string
}

func withBench(t *testing.T, test func(*testing.T, *bench)) {
	synctest.Test(t, func(t *testing.T) {
		b := &bench{adc: sim.New(sim.Config{}).ADC(), state: mavlink.State{VoltageV: 24, CurrentA: math.NaN()}}
		b.Power = Power{Sampler: &Sampler{}, IdleA: 0.4, Warn: func(text string) { b.warnings = append(b.warnings, text) }}
		done := make(chan struct{})
		t.Cleanup(func() { <-done })
		go func() {
			defer close(done)
			b.Sampler.Run(t.Context(), SampleInterval, func() (*ACS712, error) {
				return NewACS712(NewADS1115(b.adc, 0x48, time.Sleep), DefaultWiring()), nil
			})
		}()
		test(t, b)
	})
}

func (b *bench) run(seconds int, armed bool, faults sim.ADCFaults) (readings []Reading) {
	b.adc.SetFaults(faults)
	b.state.Armed = armed
	for range 10 * seconds {
		time.Sleep(100 * time.Millisecond)
		b.state.ClockS += 0.1
		readings = append(readings, b.Read(b.state))
	}
	return readings[7:]
}

func (b *bench) warnedOnce(t *testing.T, part string) {
	t.Helper()
	if strings.Count(strings.Join(b.warnings, "\n"), part) != 1 {
		t.Errorf("want one warning with %q, got %q", part, b.warnings)
	}
}

func wantAmps(t *testing.T, readings []Reading, amps float64, suspect bool) {
	t.Helper()
	for _, r := range readings {
		if r.Suspect != suspect || math.IsNaN(r.CurrentA) != math.IsNaN(amps) || math.Abs(r.CurrentA-amps) > 0.35 {
			t.Fatalf("read %+v; want %g A, suspect %v", r, amps, suspect)
		}
	}
}

func TestSamplesAtFiftyHertzOrMore(t *testing.T) {
	withBench(t, func(t *testing.T, b *bench) {
		time.Sleep(time.Second)
		if count := b.Sampler.take().count; count < 50 {
			t.Errorf("%d readings in a second", count)
		}
	})
}

func TestAFailingConverterLeavesGapsNeverZeros(t *testing.T) {
	withBench(t, func(t *testing.T, b *bench) {
		b.run(5, false, sim.ADCFaults{ExtraA: 0.4})
		wantAmps(t, b.run(20, true, sim.ADCFaults{ExtraA: 15, FailShare: 0.05}), 15, false)
		wantAmps(t, b.run(10, true, sim.ADCFaults{Absent: true}), math.NaN(), false)
		wantAmps(t, b.run(2, true, sim.ADCFaults{ExtraA: 15}), 15, false)
		wantAmps(t, b.run(2, true, sim.ADCFaults{NeverReady: true}), math.NaN(), false)
		b.state.CurrentA = 14
		wantAmps(t, b.run(2, true, sim.ADCFaults{Absent: true}), 14, false)
		b.warnedOnce(t, "no reading")
	})
}

func TestZeroIsFoundOnTheGroundOnly(t *testing.T) {
	withBench(t, func(t *testing.T, b *bench) {
		b.run(5, false, sim.ADCFaults{ZeroShiftV: -0.1, ExtraA: 0.4})
		// The motors spin up before the heartbeat says so.
		b.run(1, false, sim.ADCFaults{ZeroShiftV: -0.1, ExtraA: 6})
		wantAmps(t, b.run(30, true, sim.ADCFaults{ZeroShiftV: -0.1, SupplyShiftV: -0.2, ExtraA: 15}), 15, false)
		wantAmps(t, b.run(2, true, sim.ADCFaults{ZeroShiftV: -0.1, ExtraA: 34}), 34, true)
		wantAmps(t, b.run(2, true, sim.ADCFaults{ZeroShiftV: -0.1, ExtraA: -8}), -8, true)
		b.run(5, false, sim.ADCFaults{ZeroShiftV: -0.05, ExtraA: 0.4})
		testkit.Near(t, "drift", b.DriftA, 0.05/0.066, 0.1)
		for _, part := range []string{"drifted", "at its limit", "wired backwards"} {
			b.warnedOnce(t, part)
		}
	})
}

func TestDisagreeingSourcesAreReported(t *testing.T) {
	withBench(t, func(t *testing.T, b *bench) {
		b.run(5, false, sim.ADCFaults{ExtraA: 0.4})
		b.state.CurrentA, b.CheckOnly = 12, true
		wantAmps(t, b.run(30, true, sim.ADCFaults{ExtraA: 15}), 12, false)
		b.warnedOnce(t, "and the autopilot 12.0 A")
	})
}
