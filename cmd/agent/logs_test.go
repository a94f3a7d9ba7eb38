package main

import (
	"encoding/binary"
	"os"
	"strings"
	"testing"

	"petrel/internal/testkit"
	"petrel/mavlink"
)

// minuteOfFlight is a .tlog of 14400 J.
func minuteOfFlight(startS int) (data []byte) {
	for second := range 61 {
		for _, m := range []mavlink.Message{
			&mavlink.Heartbeat{Type: mavlink.TypeHexarotor, Autopilot: mavlink.AutopilotArdupilotmega, BaseMode: mavlink.ModeFlagSafetyArmed},
			&mavlink.SysStatus{VoltageBattery: 16000, CurrentBattery: 1500},
			&mavlink.GlobalPositionInt{TimeBootMs: uint32(1000 * (startS + second)), Vx: 500, RelativeAlt: 20_000},
		} {
			data = append(binary.BigEndian.AppendUint64(data, 1.7e15), mavlink.Frame{System: 1, Component: 1, Message: m}.Bytes()...)
		}
	}
	return data
}

func TestReportReadsEveryLogOfAFlightsFolder(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	for name, data := range map[string][]byte{"flight.tlog": minuteOfFlight(10), "flight-2.tlog": minuteOfFlight(200), "flight-10.tlog": nil} {
		testkit.OK(t, os.WriteFile(u.path(name), data, 0o600))
	}
	r := u.figures("report", u.dir)
	testkit.Near(t, "joules", number(r, "measured_j"), 28800, 1)
	_, stdout, stderr := u.run("report", u.dir)
	if !strings.Contains(stdout, "flight 2        from 3 min 10 s: 300 m in 1 min 00 s, measured 4.0 Wh") ||
		!strings.Contains(stderr, "flight-10.tlog: left out") {
		t.Error(stdout, stderr)
	}
}

func TestFitAndReportRefuseAnOutputThatIsAnInputOrMisnamed(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	log := u.path("flight.tlog")
	testkit.OK(t, os.WriteFile(log, minuteOfFlight(10), 0o600))
	testkit.OK(t, os.Symlink(log, u.path("link.png")))
	for _, c := range [][]string{
		{"overwrite", "fit", log, "-o", log},
		{"overwrite", "fit", u.dir, "--plot", u.path("link.png")},
		{"overwrite", "report", log, "-o", u.path("link.png")},
		{"must end in .json", "fit", log, "-o", u.path("model.png")},
		{"must end in .png or .svg", "report", log, "-o", u.path("plot.csv")},
	} {
		if status, _, stderr := u.run(c[1:]...); status == 0 || !strings.Contains(stderr, c[0]) {
			t.Error(c, status, stderr)
		}
	}
}
