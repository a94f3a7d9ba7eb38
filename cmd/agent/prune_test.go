package main

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"testing"
	"time"

	"petrel/internal/sim"
	"petrel/internal/testkit"
)

// oldFlight leaves a flight with a log of 2 MB, and gives a function that reports whether the log has gone.
func (u user) oldFlight() (pruned func() bool) {
	log := u.path("state/flights/00001-old/flight.tlog")
	testkit.OK(u, os.MkdirAll(filepath.Dir(log), 0o755))
	testkit.OK(u, os.WriteFile(log, make([]byte, 2e6), 0o644))
	return func() bool {
		_, err := os.Stat(log)
		return err != nil
	}
}

func TestFlyPrunesOldLogsUnlessToldNever(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	u := newUser(t)
	pruned := u.oldFlight()
	for _, limitMB := range []int{0, 1} {
		config := testkit.File(t, "c.yaml", fmt.Sprintf("version: 1\nmax_logs_mb: %d\nlink: %s\n", limitMB, u.simulator(sim.Config{Speedup: 30})))
		result := u.figures("fly", testkit.File(t, "job.yaml", shortJob), "--config", config, "--arm")
		u.wantFile(result["log"], "")
		if pruned() != (limitMB > 0) {
			t.Errorf("max_logs_mb %d: pruned is %v", limitMB, pruned())
		}
	}
}

func TestTheDaemonPrunesOldLogsAfterAFlight(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	u := newUser(t)
	pruned := u.oldFlight()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	testkit.OK(t, err)
	autopilot := sim.New(sim.Config{Speedup: 30})
	go autopilot.Accept(t.Context(), listener)
	go autopilot.Run(t.Context())
	u.daemon(fmt.Sprintf("max_logs_mb: 1\nlink: tcp:%s\njob: %s", listener.Addr(), testkit.File(t, "job.yaml", shortJob)))
	await := func(what string, holds func() bool) {
		for deadline := time.Now().Add(30 * time.Second); !holds(); time.Sleep(50 * time.Millisecond) {
			if time.Now().After(deadline) {
				t.Fatal("gave up waiting for " + what)
			}
		}
	}
	await("the start", func() bool { return len(autopilot.Mission()) > 1 && autopilot.Launch() })
	await("the pruning", pruned)
}
