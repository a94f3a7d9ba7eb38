package flight_test

import (
	"context"
	"fmt"
	"net/netip"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"petrel/energy"
	"petrel/internal/autopilot"
	"petrel/internal/config"
	"petrel/internal/flight"
	"petrel/internal/sim"
	"petrel/internal/store"
	"petrel/internal/testkit"
	"petrel/mavlink"
	"petrel/mission"
	"petrel/planner"
	"petrel/planner/geom"
	"petrel/sensors/groundnode"
)

// boastful is a node's store that claims data and delivers none.
type boastful struct{ groundnode.Memory }

func (*boastful) Next() (*groundnode.File, int64) { return nil, 1e6 }

// stampedRadio keeps the first beacon back until it is due, and notes when it leaves.
type stampedRadio struct {
	groundnode.Radio
	due  func() bool
	sent atomic.Pointer[time.Time]
}

func (r *stampedRadio) Send(data []byte, to netip.AddrPort) {
	for !r.due() {
		time.Sleep(200 * time.Microsecond)
	}
	r.sent.CompareAndSwap(nil, new(time.Now()))
	r.Radio.Send(data, to)
}

// BenchmarkBeaconToSpeedCommand flies past 200 nodes that it knows from the job. Each round, a beacon announces
// data just ahead; the time is from its sending on loopback UDP to the speed command reaching the link.
func BenchmarkBeaconToSpeedCommand(b *testing.B) {
	ctx, stop := context.WithCancel(b.Context())
	defer stop()
	simulator := sim.New(sim.Config{Speedup: 40, BatteryWh: 1e5})
	go simulator.Run(ctx)
	link := simulator.Connect()
	defer link.Close()
	wire, slowed := testkit.NewWire(link), make(chan time.Time, 100)
	wire.Rules(func(f *mavlink.Frame) bool {
		if mps, isSpeed := speedOf(f.Message); isSpeed && mps < 10 && len(slowed) == 0 {
			slowed <- time.Now()
		}
		return true
	}, nil)
	aircraft, err := flight.Connect(ctx, wire, 0)
	testkit.OK(b, err)
	defer aircraft.Close()

	var known [][3]float64
	for i := range 200 {
		known = append(known, [3]float64{float64(450 * i), 60, 1})
	}
	file, err := mission.Parse("job", []byte(corridorJob(99_000, known...)))
	testkit.OK(b, err)
	setup := flight.Setup{
		Config: config.Default(), Store: store.Store{Dir: b.TempDir()}, Log: zerolog.Nop(), Model: energy.Builtin(energy.DefaultModel),
	}
	setup.Config.Nodes.MaxTotalS = 20_000
	air, ground, err := groundnode.Loopback(ctx)
	testkit.OK(b, err)
	setup.Radio = air
	done := make(chan struct{})
	var ended error
	go func() {
		defer close(done)
		_, ended = flight.Fly(ctx, aircraft, setup, flight.Request{File: file, Options: planner.Options{Solver: "best"}}, true)
	}()

	frame := geom.NewFrame(geom.LatLon{Lat: -35.363261, Lon: 149.165230})
	var latencies []time.Duration
	for round := 0; b.Loop(); round++ {
		giveUp := time.After(10 * time.Second)
		for steadyS := 0.0; steadyS < 1; steadyS += 0.2 {
			select {
			case <-done:
				b.Fatal("the flight ended: ", ended)
			case <-giveUp:
				b.Fatalf("round %d never cruised: %+v", round, simulator.Truth())
			case <-time.After(5 * time.Millisecond):
			}
			if simulator.Truth().SpeedMps < 9.95 {
				steadyS = 0
			}
		}
		for len(slowed) > 0 {
			<-slowed
		}
		// The beacon comes inside the node's range, where only braking at once will do.
		// It is placed by the reported position: kilometres out, the simulator's metres are not quite Petrel's.
		here := func() geom.Point { return frame.Point(autopilot.Position(aircraft.State())) }
		centre := here().Add(geom.Point{X: 300})
		at := frame.LatLon(centre)
		radio := &stampedRadio{Radio: ground, due: func() bool { return here().X > centre.X+5 }}
		life, end := context.WithCancel(ctx)
		go (&groundnode.Node{Identity: groundnode.Identity{
			ID: fmt.Sprint("x", round), Lat: at.Lat, Lon: at.Lon, RangeM: 45, RateBps: 1e5,
		}, Store: &boastful{}}).Run(life, radio)
		select {
		case written := <-slowed:
			if sent := radio.sent.Load(); sent != nil {
				latencies = append(latencies, written.Sub(*sent))
			}
		case <-giveUp:
			b.Fatalf("round %d never slowed: %+v", round, simulator.Truth())
		}
		end()
	}
	slices.Sort(latencies)
	b.ReportMetric(latencies[len(latencies)/2].Seconds()*1000, "median-ms")
	b.ReportMetric(latencies[len(latencies)*99/100].Seconds()*1000, "p99-ms")
	stop()
	<-done
}
