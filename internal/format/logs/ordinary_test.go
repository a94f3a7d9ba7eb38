package logs_test

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"petrel/energy"
	"petrel/internal/format/logs"
	"petrel/internal/testkit"
	"petrel/mavlink"
	"petrel/telemetry"
)

// reviewed gives a log's review and its warnings.
func reviewed(t *testing.T, name string, system uint8, data []byte) (*telemetry.Review, string) {
	t.Helper()
	review := telemetry.NewReview(energy.Builtin(energy.DefaultModel), energy.Wind{}, nil)
	log, err := logs.ReadBytes(name, data, system, review.Add)
	testkit.OK(t, err)
	review.Finish()
	return review, strings.Join(log.Warnings(name), "\n")
}

func wantWords(t *testing.T, text string, words ...string) {
	t.Helper()
	for _, word := range words {
		if !strings.Contains(text, word) {
			t.Errorf("no %q in %q", word, text)
		}
	}
}

func wantFlights(t *testing.T, name string, review *telemetry.Review, seconds ...float64) {
	t.Helper()
	flights := review.Flights()
	if len(flights) != len(seconds) {
		t.Fatalf("%s: %+v", name, flights)
	}
	for i, flight := range flights {
		testkit.Near(t, name, flight.DurationS, seconds[i], 2.5)
	}
}

func sent(system uint8, messages ...mavlink.Message) (data []byte) {
	for _, m := range messages {
		data = append(binary.BigEndian.AppendUint64(data, steadyClock(0)), mavlink.Frame{System: system, Component: 1, Message: m}.Bytes()...)
	}
	return data
}

func armedBeat(mavType, status uint8) *mavlink.Heartbeat {
	return &mavlink.Heartbeat{
		Type: mavType, Autopilot: mavlink.AutopilotArdupilotmega, BaseMode: mavlink.ModeFlagSafetyArmed, SystemStatus: status,
	}
}

// cruise is a minute of flight, with the given messages every second.
func cruise(system, mavType uint8, messages ...mavlink.Message) (data []byte) {
	for second := range 61 {
		position := &mavlink.GlobalPositionInt{TimeBootMs: uint32(50_000 + 1000*second), Vx: 500, RelativeAlt: 20_000}
		data = slices.Concat(data, sent(system, armedBeat(mavType, 0)), sent(system, messages...), sent(system, position))
	}
	return data
}

// hop stands for 10 s, climbs to topM, hovers for 30 s, comes down as fast, and stands for 10 s.
func hop(rateMps, topM float64, each func(timeS, altM, upMps float64, flying bool)) (airborneS float64) {
	climbS := topM / rateMps
	airborneS = 2*climbS + 30
	height := func(timeS float64) float64 {
		return max(0, min(topM, rateMps*(timeS-10), rateMps*(10+airborneS-timeS)))
	}
	for timeS := 0.0; timeS < airborneS+20; timeS += 0.25 {
		each(timeS, height(timeS), (height(timeS+0.01)-height(timeS))/0.01, timeS >= 10 && timeS < 10+airborneS)
	}
	return airborneS
}

func TestGentleTakeOffsAreFlightInEveryFormat(t *testing.T) {
	for _, c := range [][2]float64{{2, 30}, {0.2, 4}, {0.1, 1}, {0.05, 1.5}} {
		logs := map[string][]byte{
			"a.csv": []byte(strings.Join(logs.LogColumns[:], ",") + "\n"),
			"a.log": []byte("FMT, 1, 0, EV, QB, TimeUS,Id\nFMT, 2, 0, BAT, Qff, TimeUS,Volt,Curr\nFMT, 3, 0, XKF1, Qffff, " +
				"TimeUS,VN,VE,VD,PD\nEV, 0, 10\n"),
			"a.bin": slices.Concat(formatRecord(1, "EV", "QB", "TimeUS,Id"),
				formatRecord(2, "BAT", "Qff", "TimeUS,Volt,Curr"), formatRecord(3, "XKF1", "Qffff", "TimeUS,VN,VE,VD,PD")),
		}
		flew := false
		airborneS := hop(c[0], c[1], func(timeS, altM, upMps float64, flying bool) {
			us := uint64(timeS * 1e6)
			event, status := byte(18), uint8(mavlink.StateStandby)
			if flying {
				event, status = 28, mavlink.StateStandby+1
			}
			if flying != flew {
				logs["a.log"] = fmt.Appendf(logs["a.log"], "EV, %d, %d\n", us, event)
				logs["a.bin"] = append(logs["a.bin"], dataFlashRecord(1, us, event)...)
			}
			flew = flying
			logs["a.csv"] = fmt.Appendf(logs["a.csv"], "%g,47,8,%.3f,0,0,%.3f,16,25\n", timeS, altM, upMps)
			logs["a.log"] = fmt.Appendf(logs["a.log"], "XKF1, %d, 0, 0, %g, %g\nBAT, %d, 16, 25\n", us, -upMps, -altM, us)
			logs["a.bin"] = slices.Concat(logs["a.bin"], dataFlashRecord(3, us, [4]float32{0, 0, float32(-upMps), float32(-altM)}),
				dataFlashRecord(2, us, [2]float32{16, 25}))
			position := mavlink.GlobalPositionInt{
				TimeBootMs: uint32(us / 1000), RelativeAlt: int32(altM * 1000), Vz: int16(math.Round(-100 * upMps)),
			}
			logs["landed-state.tlog"] = append(logs["landed-state.tlog"], sent(1, armedBeat(2, status), &position)...)
			logs["height.tlog"] = append(logs["height.tlog"], sent(1, armedBeat(2, 0), &position)...)
			position.Vz = -position.Vz
			logs["upward-vz.tlog"] = append(logs["upward-vz.tlog"], sent(1, armedBeat(2, 0), &position)...)
		})
		for name, data := range logs {
			review, _ := reviewed(t, name, 0, data)
			wantFlights(t, fmt.Sprint(name, c), review, airborneS)
		}
	}
}

func TestDriftOnTheGroundIsNoFlight(t *testing.T) {
	rng := rand.New(rand.NewPCG(13, 0))
	for range 20 {
		text := strings.Join(logs.LogColumns[:], ",") + "\n"
		upMps := 0.03 + 0.06*rng.Float64()
		for second := range 30 {
			text += fmt.Sprintf("%d,47,8,%g,0,0,%g,16,1\n", second, 2*upMps*float64(second), upMps)
		}
		review, _ := reviewed(t, "a.csv", 0, []byte(text))
		wantFlights(t, "drift", review)
	}
}

func TestEachPackCountsOnceAndTheRestAreNamed(t *testing.T) {
	type monitor struct{ volts, amps, kind float64 }
	none := math.NaN()
	for _, c := range []struct {
		monitors []monitor
		joules   float64
		warning  string
	}{
		{[]monitor{{16, 15, 0}, {16, 14, 0}}, 27840, "lacks BATTn_MONITOR"},
		{[]monitor{{16, 15, 4}, {16, 14, 4}, {5, 2, 4}}, 27840, "left out battery 3 (5.0 V, 2.0 A)"},
		{[]monitor{{5, 2, 0}, {16, 15, 0}}, 14400, "left out battery 1"},
		{[]monitor{{16, 15, 0}, {25, 1, 0}}, 14400, "left out battery 2"},
		{[]monitor{{16, none, 3}, {16, 15, 4}}, 14400, "battery 1 (16.0 V): it measures no current"},
		{[]monitor{{16, none, 3}, {0, 15, 4}}, 14400, "battery 1"},
		{[]monitor{{16, 29, 10}, {16, 15, 4}, {16, 14, 4}}, 27840, "sum"},
		{[]monitor{{16, 29, 0}, {16, 15, 0}, {16, 14, 0}}, 27840, "sum"},
		{[]monitor{{16, 14, 9}, {16, 15, 4}}, 14400, "ESC telemetry"},
		{[]monitor{{16, 15, 4}, {16, 3, 11}}, 14400, "fuel"},
	} {
		var messages []mavlink.Message
		text := "FMT, 1, 0, PARM, QNf, TimeUS,Name,Value\nFMT, 2, 0, BAT, QBff, TimeUS,Inst,Volt,Curr\n"
		var parameters []byte
		for i, m := range c.monitors {
			status := &mavlink.BatteryStatus{ID: uint8(i), CurrentBattery: -1, Voltages: [10]uint16{uint16(1000 * m.volts)}}
			if !math.IsNaN(m.amps) {
				status.CurrentBattery = int16(100 * m.amps)
			}
			messages = append(messages, status)
			if name := []string{"BATT", "BATT2", "BATT3"}[i] + "_MONITOR"; m.kind != 0 {
				parameters = append(parameters, sent(1, &mavlink.ParamValue{ParamID: name, ParamValue: float32(m.kind)})...)
				text += fmt.Sprintf("PARM, 0, %s, %g\n", name, m.kind)
			}
		}
		for second := range 61 {
			for i, m := range c.monitors {
				text += fmt.Sprintf("BAT, %d, %d, %g, %g\n", second*1e6, i, m.volts, m.amps)
			}
		}
		for name, data := range map[string][]byte{"a.tlog": append(cruise(1, 2, messages...), parameters...), "a.log": []byte(text)} {
			review, warnings := reviewed(t, name, 0, data)
			testkit.Near(t, fmt.Sprint(name, c.monitors), review.Measured.EnergyJ, c.joules, 1)
			wantWords(t, warnings, c.warning)
		}
	}
}

func TestOneVehicleIsReadAndTheOthersAreNamed(t *testing.T) {
	draw := func(amps int16) mavlink.Message {
		return &mavlink.SysStatus{VoltageBattery: 16000, CurrentBattery: 100 * amps}
	}
	data := slices.Concat(cruise(1, 5, draw(1)), cruise(2, 2, draw(15)), cruise(3, 13, draw(10)))
	review, warnings := reviewed(t, "a.tlog", 0, data)
	testkit.Near(t, "chosen", review.Measured.EnergyJ, 14400, 1)
	wantWords(t, warnings, "left out system 1 (an antenna tracker), system 3 (a multicopter)")
	review, _ = reviewed(t, "a.tlog", 3, data)
	testkit.Near(t, "asked for", review.Measured.EnergyJ, 9600, 1)
	_, err := logs.ReadBytes("a.tlog", data, 9, review.Add)
	testkit.Fails(t, err, "system 9", "system 2 (a multicopter)")
}

func TestARebootInTheAirOrALongSilenceEndsAFlight(t *testing.T) {
	minute := cruise(1, 2, &mavlink.SysStatus{VoltageBattery: 16000, CurrentBattery: 1500})
	review, warnings := reviewed(t, "a.tlog", 0, slices.Concat(minute, minute))
	wantFlights(t, "reboot", review, 60, 60)
	testkit.Near(t, "first flight", review.Flights()[0].MeasuredJ, 14400, 1)
	wantWords(t, warnings, "restarts at 1 min 00 s")

	text := csvLog()
	for second := range 21 {
		text += fmt.Sprintf("%d,47.5,8.5,30.5,5,0,0,20,15\n", 400+second)
	}
	review, warnings = reviewed(t, "a.csv", 0, []byte(text))
	wantFlights(t, "silence", review, 100, 20)
	wantWords(t, warnings, "left out 1 min 40 s to 6 min 40 s")
}

func dataFlashText() string {
	text := "1\n\nArduCopter V3.2\nFMT, 128, 89, FMT, BBnNZ, Type,Length,Name,Format,Columns\nFMT, 9, 11, CURR, Ihh, TimeMS,Volt,Curr\n" +
		"FMT, 7, 40, GPS, BILLeEefI, Status,TimeMS,Lat,Lng,Alt,Spd,GCrs,VZ,T\nFMT, 8, 67, MSG, Z, Message\nMSG, one, two\n"
	for i := range logRecords {
		text += fmt.Sprintf("GPS, 3, 400000000, 47.0, 8.0, 500.0, 5.00, 90.00, 0, %d\nCURR, %[1]d, 2000, 1500\n", 100*i)
	}
	return text
}

func TestDataFlashAsText(t *testing.T) {
	text := dataFlashText()
	wantWhole(t, "a.log", []byte(text))
	wantWhole(t, "windows.txt", []byte("\ufeff"+strings.NewReplacer("\n", "\r\n", ", ", ",").Replace(text)))
	_, warnings := reviewed(t, "a.log", 0, []byte(text+"CURR, 100100, 20"))
	wantWords(t, warnings, "a.log:2011: CURR is cut short")
}

func TestTimeInOtherUnits(t *testing.T) {
	timed := func(heading string, step int) []byte {
		text := heading + "," + strings.Join(logs.LogColumns[1:], ",") + "\n"
		for i := range int64(logRecords) {
			text += fmt.Sprintf("%d,47,%.7f,30,5,0,0,20,15\n", (1.7e10+i)*int64(step), 8+float64(i)*6.6e-6)
		}
		return []byte(text)
	}
	for heading, step := range map[string]int{"time_ms": 100, "Time (ms)": 100, "TimeUS": 1e5, "time_ns": 1e8, "time": 100, "timestamp": 1e5} {
		wantWhole(t, heading+".csv", timed(heading, step))
	}
	_, _, err := total("a.csv", timed("time_s", 100))
	testkit.Fails(t, err, "time_ms")
}

func TestWhatCannotBeTrueOrReadIsRefusedWithItsCause(t *testing.T) {
	for cause, text := range map[string]string{
		"below zero":     strings.ReplaceAll(csvLog(), ",15.0", ",-15.0"),
		"not in amperes": strings.ReplaceAll(csvLog(), ",15.0", ",1500"),
		"PX4 ULog":       "ULog\x01\x12\x35\x01",
	} {
		_, _, err := total("log", []byte(text))
		testkit.Fails(t, err, cause)
	}
}

func FuzzDataFlashText(f *testing.F) { fuzzLog(f, "a.log", []byte(dataFlashText())) }
