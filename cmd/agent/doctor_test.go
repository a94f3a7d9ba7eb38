package main

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"petrel/internal/sim"
	"petrel/internal/testkit"
)

func TestDoctorPassesASimulatorAndNamesItsRisks(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	link := u.simulator(sim.Config{Firmware: "3.6.5", Speedup: 10, Params: map[string]float64{"ARMING_CHECK": 0}})
	report := fmt.Sprint(u.figures("doctor", "--link", link))
	for _, want := range []string{"ArduCopter 3.6.5", "ARMING_CHECK is 0", "RTL_SPEED is 0", "agent calibrate", "ok:true"} {
		if !strings.Contains(report, want) {
			t.Errorf("no %q in %s", want, report)
		}
	}
}

func TestDoctorGivesACureForEachFailure(t *testing.T) {
	u := newUser(t)
	testkit.OK(t, os.MkdirAll(u.path("state/models"), 0o755))
	testkit.OK(t, os.WriteFile(u.path("state/models/default.json"), nil, 0o644))
	config := testkit.File(t, "c.yaml",
		fmt.Sprintf("version: 1\nlink: %s:57600\nsensor: {source: acs712, bus: %s}\n", u.path("tty"), u.path("i2c")))
	status, stdout, _ := u.run("doctor", "--config", config)
	for _, want := range []string{"tty does not exist", "raspi-config", "default.json"} {
		if status != 1 || strings.Count(stdout, "failed") < 3 || !strings.Contains(stdout, want) {
			t.Errorf("status %d; want %q in\n%s", status, want, stdout)
		}
	}
}
