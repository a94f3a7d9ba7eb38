package logs_test

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"petrel/energy"
	"petrel/internal/format/logs"
	"petrel/internal/testkit"
	"petrel/mavlink"
	"petrel/sensors"
	"petrel/telemetry"
)

// Every made-up log holds 100 s at 300 W and 5 m/s east.
const (
	logRecords = 1001
	logJoules  = 30000
)

func tlog(wallUS func(i int) uint64, extra ...mavlink.Frame) (data []byte) {
	for i := range logRecords {
		frames := slices.Clone(extra)
		for _, m := range []mavlink.Message{
			&mavlink.Heartbeat{Autopilot: mavlink.AutopilotArdupilotmega, BaseMode: mavlink.ModeFlagSafetyArmed},
			&mavlink.SysStatus{VoltageBattery: 20000, CurrentBattery: 1500},
			&mavlink.GlobalPositionInt{TimeBootMs: uint32(5000 + 100*i), Lat: 47e7, Lon: 8e7, Vy: 500, RelativeAlt: 30000},
		} {
			frames = append(frames, mavlink.Frame{V1: i%2 == 0, System: 7, Component: 1, Message: m})
		}
		for _, f := range frames {
			data = append(binary.BigEndian.AppendUint64(data, wallUS(i)), f.Bytes()...)
		}
	}
	return data
}

func steadyClock(i int) uint64 { return 1.7e15 + uint64(i)*1e5 }

func dataFlashRecord(kind byte, values ...any) []byte {
	data := append(slices.Clone(logs.DataFlashMagic), kind)
	for _, v := range values {
		data, _ = binary.Append(data, binary.LittleEndian, v)
	}
	return data
}

func formatRecord(kind byte, name, letters, columns string) []byte {
	size := logs.RecordHeaderBytes
	for _, letter := range []byte(letters) {
		size += logs.LetterBytes[letter]
	}
	text := make([]byte, 84)
	copy(text, name)
	copy(text[4:], letters)
	copy(text[20:], columns)
	return dataFlashRecord(logs.FormatType, kind, byte(size), text)
}

// dataFlash imitates the records of a firmware generation.
func dataFlash(version string) (data []byte) {
	for i := range logRecords {
		us, ms := uint64(5e6+1e5*i), uint32(5000+100*i)
		formats, records := map[string][][]byte{
			"3.2": {formatRecord(1, "GPS", "BILLeEefI", "Status,TimeMS,Lat,Lng,Alt,Spd,GCrs,VZ,T"),
				formatRecord(2, "CURR", "Ihh", "TimeMS,Volt,Curr")},
			"3.6": {formatRecord(9, "NKF1", "Qffff", "TimeUS,VN,VE,VD,PD"), formatRecord(8, "BAT", "Qfff", "TimeUS,Volt,VoltR,Curr")},
			"4.5": {formatRecord(3, "XKF1", "QBffff", "TimeUS,C,VN,VE,VD,PD"), formatRecord(4, "BAT", "QBff", "TimeUS,Inst,Volt,Curr")},
		}, map[string][][]byte{
			"3.2": {dataFlashRecord(1, byte(3), 4e8+ms, [3]int32{47e7, 8e7, 500}, [2]int32{500, 9000}, float32(0), ms),
				dataFlashRecord(2, ms, [2]int16{2000, 1500})},
			"3.6": {dataFlashRecord(9, us, [4]float32{0, 5, 0, -30}), dataFlashRecord(8, us, [3]float32{20, 21, 15})},
			"4.5": {
				dataFlashRecord(3, us, byte(0), [4]float32{0, 5, 0, -30}), dataFlashRecord(3, us, byte(1), [4]float32{9, 9, 9, 9}),
				dataFlashRecord(4, us, byte(1), [2]float32{5, 1}), dataFlashRecord(4, us, byte(0), [2]float32{20, 15}),
			},
		}
		if i == 0 {
			data = slices.Concat(formats[version]...)
		}
		data = append(data, slices.Concat(records[version]...)...)
	}
	return data
}

func csvLog() string {
	text := strings.Join(logs.LogColumns[:], ",") + "\n"
	for i := range logRecords {
		text += fmt.Sprintf("%.1f,47.5,8.5,30.5,5,0,0,20.0,15.0\n", float64(i)/10)
	}
	return text
}

func total(name string, data []byte) (m energy.Meter, damage logs.Damage, err error) {
	log, err := logs.ReadBytes(name, data, 0, m.Add)
	return m, log.Damage, err
}

func wantWhole(t *testing.T, name string, data []byte) {
	t.Helper()
	m, damage, err := total(name, data)
	testkit.OK(t, err)
	testkit.Near(t, name+" joules", m.EnergyJ, logJoules, 1)
	testkit.Near(t, name+" metres", m.DistanceM, 500, 0.1)
	if damage != (logs.Damage{}) {
		t.Errorf("%s: %+v", name, damage)
	}
}

func TestEveryFormatGivesTheSameFlight(t *testing.T) {
	european := "Flight 12\r\n\r\n" + strings.NewReplacer(",", ";", ".", ",", "\n", "\r\n", "voltage_v", "Voltage (V)").Replace(csvLog())
	for name, data := range map[string][]byte{
		"a.tlog": tlog(steadyClock), "renamed-tlog": tlog(steadyClock), "3.2.bin": dataFlash("3.2"),
		"3.6.BIN": dataFlash("3.6"), "renamed-bin": dataFlash("4.5"),
		"a.csv": []byte(csvLog()), "european.csv": []byte(european),
	} {
		wantWhole(t, name, data)
	}
}

func TestOtherSendersInATlogAreIgnored(t *testing.T) {
	wantWhole(t, "a.tlog", tlog(steadyClock,
		mavlink.Frame{System: 255, Component: 190, Message: &mavlink.Heartbeat{Autopilot: mavlink.AutopilotInvalid}},
		mavlink.Frame{System: 7, Component: 154, Message: &mavlink.GlobalPositionInt{TimeBootMs: 1}},
		mavlink.Frame{System: 1, Component: 1, Message: &mavlink.SysStatus{VoltageBattery: 5000, CurrentBattery: 1}},
	))
}

func TestWallClockStepsInATlogChangeNothing(t *testing.T) {
	const dayUS, hourUS = 86400e6, 3600e6
	wantWhole(t, "a.tlog", tlog(func(i int) uint64 { return steadyClock(i) + [3]uint64{0, 10 * dayUS, 10*dayUS - hourUS}[i/334] }))
}

func TestPetrelsOwnReadingsInATlogWin(t *testing.T) {
	m, _, err := total("a.tlog", tlog(steadyClock, logs.ReadingFrame(7, sensors.Reading{VoltageV: 20, CurrentA: 30})))
	testkit.OK(t, err)
	testkit.Near(t, "joules", m.EnergyJ, 2*logJoules, 0.02*logJoules)
}

func TestDamagedLogsKeepTheirGoodRecords(t *testing.T) {
	rng := rand.New(rand.NewPCG(17, 0))
	for name, whole := range map[string][]byte{"a.tlog": tlog(steadyClock), "a.bin": dataFlash("4.5")} {
		damaged := [][]byte{append(slices.Clone(whole), make([]byte, 5000)...)}
		for cut := 1; cut < 20; cut++ {
			damaged = append(damaged, whole[:len(whole)-cut])
		}
		for range 50 {
			data, at := slices.Clone(whole), len(whole)/2+rng.IntN(999)
			for i := range 100 {
				data[at+i] = byte(rng.Uint32())
			}
			damaged = append(damaged, data)
		}
		for i, data := range damaged {
			m, damage, err := total(name, data)
			testkit.OK(t, err)
			testkit.Near(t, fmt.Sprint(name, " case ", i), m.EnergyJ, logJoules, 0.003*logJoules)
			if !strings.Contains(damage.Warning(name), "skipped") {
				t.Errorf("%s case %d: no word of the damage", name, i)
			}
		}
		_, _, err := total(name, nil)
		testkit.Fails(t, err, name+": is empty")
		_, _, err = total(name, []byte("not a log at all"))
		testkit.Fails(t, err, name+": holds no flight data")
	}
}

func TestBadCSVRowsAreSkippedOnlyWhileFew(t *testing.T) {
	m, damage, err := total("a.csv", []byte(strings.Replace(csvLog(), "50.0,47.5", "50.0,oops", 1)+"100.1,47"))
	testkit.OK(t, err)
	if testkit.Near(t, "joules", m.EnergyJ, logJoules, 1); damage.SkippedRows != 2 || !strings.Contains(damage.First, "a.csv:502: lat") {
		t.Errorf("%+v", damage)
	}
	_, _, err = total("a.csv", []byte(strings.ReplaceAll(csvLog(), "20.0,15", "20 V,15")))
	testkit.Fails(t, err, "a.csv:2: voltage_v")
	_, _, err = total("a.csv", []byte("time_s,lat\n1,2\n"))
	testkit.Fails(t, err, "no column lon")
}

func TestRealLogsMatchPymavlinksTotals(t *testing.T) {
	table, err := os.ReadFile(testkit.Reference(t, "logs/reference.csv"))
	testkit.OK(t, err)
	for _, row := range strings.Fields(string(table))[1:] {
		var name string
		var joules float64
		_, err := fmt.Sscan(strings.Replace(row, ",", " ", 1), &name, &joules)
		testkit.OK(t, err)
		var m energy.Meter
		_, err = logs.Scan(t.Context(), testkit.Reference(t, "logs/"+name), logs.ScanOptions{Sample: m.Add})
		testkit.OK(t, err)
		testkit.Near(t, name, m.EnergyJ, joules, 0.02*joules)
	}
}

func TestWindIsFoundInARealSITLLog(t *testing.T) {
	var dataset energy.Dataset
	blocker := energy.Blocker{Emit: dataset.Add}
	_, err := logs.Scan(t.Context(), testkit.Reference(t, "logs/sitl-sweep-wind.tlog"), logs.ScanOptions{Sample: blocker.Add})
	testkit.OK(t, err)
	fit, err := dataset.Fit(nil)
	testkit.OK(t, err)
	testkit.Near(t, "speed", fit.Wind.SpeedMps(), 4, 1)
	testkit.Near(t, "bearing", fit.Wind.FromDeg(), 60, 20)
}

func fuzzLog(f *testing.F, name string, seeds ...[]byte) {
	for _, seed := range seeds {
		f.Add(seed[:600])
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		review := telemetry.NewReview(energy.Builtin(energy.DefaultModel), energy.Wind{}, nil)
		_, err := logs.ReadBytes(name, data, 0, review.Add)
		review.Finish()
		if sum := review.Measured.EnergyJ + review.Measured.DistanceM + review.Expected.EnergyJ; err == nil &&
			(math.IsNaN(sum) || math.IsInf(sum, 0)) {
			t.Errorf("totals %+v", review.Measured)
		}
	})
}

func FuzzTlog(f *testing.F)      { fuzzLog(f, "a.tlog", tlog(steadyClock)) }
func FuzzDataFlash(f *testing.F) { fuzzLog(f, "a.bin", dataFlash("3.2"), dataFlash("4.5")) }
func FuzzCSVLog(f *testing.F)    { fuzzLog(f, "a.csv", []byte(csvLog())) }
