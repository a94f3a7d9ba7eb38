package daemon

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"petrel/energy"
	"petrel/internal/config"
	"petrel/internal/flight"
	"petrel/internal/flight/control"
	"petrel/internal/sim"
	"petrel/internal/store"
	"petrel/internal/testkit"
	"petrel/mavlink"
)

const (
	nearJob = "{version: 1, kind: visit, altitude_m: 30, sites: [{id: a, x_m: 100, y_m: 0}]}"
	highJob = "{version: 1, kind: visit, altitude_m: 45, sites: [{id: b, x_m: 0, y_m: 150}]}"
	// farJob takes more than any pack here holds.
	farJob = "{version: 1, kind: visit, altitude_m: 30, sites: [{id: c, x_m: 30000, y_m: 0}]}"
)

// bench is a daemon beside a simulated vehicle on the ground, on a fake clock.
type bench struct {
	*testing.T
	*Daemon
	vehicle *sim.Autopilot
	wire    *testkit.Wire
	dir     string
	absent  atomic.Bool
	status  atomic.Pointer[control.Status]
	stop    func()
}

func onBench(t *testing.T, test func(*bench)) {
	synctest.Test(t, func(t *testing.T) {
		b := &bench{T: t, vehicle: sim.New(sim.Config{}), dir: t.TempDir(), stop: func() {}}
		link := b.vehicle.Connect()
		defer link.Close()
		b.wire = testkit.NewWire(link)
		go b.vehicle.Run(t.Context())
		b.restart()
		defer func() { b.stop() }()
		test(b)
	})
}

func (b *bench) restart() {
	b.stop()
	d := &Daemon{Setup: flight.Setup{Config: config.Default(), Store: store.Store{Dir: b.dir}, SkipPlot: true}}
	d.Watch = func(s control.Status) { b.status.Store(&s) }
	d.Choose = func(*flight.Aircraft) (*energy.Model, error) { return energy.Builtin(energy.DefaultModel), nil }
	d.Open = func(context.Context) (mavlink.Conn, error) {
		if b.absent.Load() {
			return nil, errors.New("no such device")
		}
		return b.wire, nil
	}
	ctx, cancel := context.WithCancel(b.Context())
	done := make(chan struct{})
	go func() {
		defer close(done)
		d.Run(ctx)
	}()
	b.Daemon = d
	b.stop = func() {
		cancel()
		<-done
	}
}

func (b *bench) put(name, job string) {
	testkit.OK(b.T, os.MkdirAll(b.JobsDir(), 0o755))
	testkit.OK(b.T, os.WriteFile(filepath.Join(b.JobsDir(), name), []byte(job), 0o644))
}

func (b *bench) until(what string, holds func() bool) {
	b.Helper()
	for range 600 {
		if holds() {
			return
		}
		time.Sleep(200 * time.Millisecond)
	}
	b.Fatalf("never saw %s: %+v", what, b.status.Load())
}

func (b *bench) ready() bool {
	s := b.status.Load()
	return s != nil && s.Phase == control.Ready
}

// untilReady waits for a mission that takes off to a height.
func (b *bench) untilReady(altM float32) {
	b.Helper()
	b.until("ready", func() bool {
		items := b.vehicle.Mission()
		return b.ready() && len(items) > 1 && items[1].AltM == altM
	})
}

func (b *bench) wantNoMissionAboard() {
	b.Helper()
	time.Sleep(time.Minute)
	if items := b.vehicle.Mission(); len(items) > 1 || b.ready() {
		b.Errorf("the vehicle holds %d items, and the status is %+v", len(items), b.status.Load())
	}
}

func TestTheFirstJobIsUploadedAndTheNextWhenThatIsCancelled(t *testing.T) {
	onBench(t, func(b *bench) {
		b.put("a.yaml", nearJob)
		b.put("b.yaml", highJob)
		b.untilReady(30)
		testkit.OK(b.T, b.Cancel(""))
		b.untilReady(45)
		if b.vehicle.Truth().Armed {
			b.Error("the daemon armed the vehicle")
		}
	})
}

func TestAJobThatIsEditedIsUploadedAgain(t *testing.T) {
	onBench(t, func(b *bench) {
		b.put("a.yaml", nearJob)
		b.untilReady(30)
		b.put("a.yaml", highJob+"\n")
		b.untilReady(45)
	})
}

func TestAJobCancelledWhileTheVehicleIsAwayLeavesItOnceItIsBack(t *testing.T) {
	onBench(t, func(b *bench) {
		b.put("a.yaml", nearJob)
		b.untilReady(30)
		b.absent.Store(true)
		b.restart()
		testkit.OK(b.T, b.Cancel(""))
		b.restart()
		b.absent.Store(false)
		b.wantNoMissionAboard()
	})
}

func TestTwoCancelsInASecondLeaveNeitherJobAboard(t *testing.T) {
	onBench(t, func(b *bench) {
		b.put("a.yaml", nearJob)
		b.put("b.yaml", highJob)
		b.untilReady(30)
		testkit.OK(b.T, b.Cancel(""))
		testkit.OK(b.T, b.Cancel(""))
		b.wantNoMissionAboard()
	})
}

func TestACancelOnALostLinkIsCarriedOutWhenItReturns(t *testing.T) {
	onBench(t, func(b *bench) {
		b.put("a.yaml", nearJob)
		b.untilReady(30)
		never := func(*mavlink.Frame) bool { return false }
		b.wire.Rules(never, never)
		testkit.OK(b.T, b.Cancel(""))
		time.Sleep(time.Minute)
		b.wire.Rules(nil, nil)
		b.wantNoMissionAboard()
	})
}

func TestAJobPassedOverForOneThatIsRefusedIsTakenOffTheVehicle(t *testing.T) {
	onBench(t, func(b *bench) {
		b.put("b.yaml", nearJob)
		b.untilReady(30)
		b.put("a.yaml", farJob)
		b.wantNoMissionAboard()
	})
}
