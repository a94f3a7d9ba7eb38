package telemetry

import (
	"bytes"
	"io"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"petrel/internal/format/logs"
	"petrel/internal/testkit"
	"petrel/mavlink"
)

type disk struct{ write func([]byte) (int, error) }

func (d disk) Write(p []byte) (int, error) { return d.write(p) }
func (d disk) Close() error                { return nil }

// cachingDisk takes every write, as the kernel's cache does.
type cachingDisk struct{ sync func() error }

func (d cachingDisk) Write(p []byte) (int, error) { return len(p), nil }
func (d cachingDisk) Sync() error                 { return d.sync() }
func (d cachingDisk) Close() error                { return nil }

// recordTo writes frames to a disk for ten seconds, and gives the warnings.
func recordTo(t *testing.T, d io.WriteCloser) (warnings chan error) {
	warnings = make(chan error, 10)
	var r Recorder
	frame := mavlink.Frame{Message: &mavlink.Statustext{Text: "a line of about forty characters, or so"}}
	r.Record(frame)
	stop := r.Start(func() (io.WriteCloser, error) { return d, nil }, func(err error) { warnings <- err })
	for range 10 {
		before := time.Now()
		for range 10_000 {
			r.Record(frame)
		}
		if time.Since(before) > 0 {
			t.Error("recording waited for the disk")
		}
		time.Sleep(time.Second + time.Millisecond)
	}
	stop()
	synctest.Wait()
	return warnings
}

func TestRecorderKeepsEveryFrameFromBeforeTheStart(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		bytes := 0
		warnings := recordTo(t, disk{func(p []byte) (int, error) {
			bytes += len(p)
			return len(p), nil
		}})
		if bytes != 100_001*60 || len(warnings) > 0 {
			t.Errorf("%d bytes, %d warnings", bytes, len(warnings))
		}
	})
}

func TestAFullOrStuckDiskCostsOneWarning(t *testing.T) {
	for cause, stuck := range map[string]bool{"no space": false, "does not answer": true} {
		synctest.Test(t, func(t *testing.T) {
			warnings := recordTo(t, disk{func([]byte) (int, error) {
				if stuck {
					<-t.Context().Done()
				}
				return 0, syscall.ENOSPC
			}})
			if len(warnings) != 1 {
				t.Fatalf("%d warnings", len(warnings))
			}
			testkit.Fails(t, <-warnings, "log is incomplete", cause)
		})
	}
}

func TestTheLogIsSyncedEveryFewSecondsWithoutHoldingUpTheFlight(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		syncedAt := time.Now()
		var longest time.Duration
		warnings := recordTo(t, cachingDisk{func() error {
			longest = max(longest, time.Since(syncedAt))
			syncedAt = time.Now()
			time.Sleep(1500 * time.Millisecond)
			return nil
		}})
		if longest == 0 || longest > 5*time.Second || len(warnings) > 0 {
			t.Errorf("%v without a sync, %d warnings", longest, len(warnings))
		}
	})
}

func TestAFailingSyncIsReported(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		warnings := recordTo(t, cachingDisk{func() error { return syscall.EIO }})
		if len(warnings) != 1 {
			t.Fatalf("%d warnings", len(warnings))
		}
		testkit.Fails(t, <-warnings, "log is incomplete", "input/output error")
	})
}

func TestASimulatorsLogShowsItAfterALongWaitOnTheGround(t *testing.T) {
	paramFrame := func(system uint8, name string) mavlink.Frame {
		return mavlink.Frame{System: system, Component: 1, Message: &mavlink.ParamValue{ParamID: name}}
	}
	var r Recorder
	r.Record(paramFrame(7, "SIM_SPEEDUP"))
	for range preRollBytes {
		r.Record(paramFrame(7, "RTL_ALT"))
	}
	for segment := range 2 {
		var file bytes.Buffer
		stop := r.Start(func() (io.WriteCloser, error) { return disk{file.Write}, nil }, func(err error) { t.Error(err) })
		stop()
		for second := range uint32(3) {
			heartbeat := &mavlink.Heartbeat{Type: mavlink.TypeHexarotor, Autopilot: mavlink.AutopilotArdupilotmega}
			for _, m := range []mavlink.Message{heartbeat, &mavlink.GlobalPositionInt{TimeBootMs: 1000 * (1 + second)}} {
				file.Write(make([]byte, 8))
				file.Write(mavlink.Frame{System: 7, Component: 1, Message: m}.Bytes())
			}
		}
		log, err := logs.Scan(t.Context(), testkit.File(t, "flight.tlog", file.String()), logs.ScanOptions{})
		testkit.OK(t, err)
		if !log.Simulated {
			t.Errorf("log %d passes for a real one", segment)
		}
	}
}
