package flight_test

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/rs/zerolog"

	"petrel/energy"
	"petrel/internal/config"
	"petrel/internal/flight"
	"petrel/internal/flight/control"
	"petrel/internal/flight/task"
	"petrel/internal/sim"
	"petrel/internal/store"
	"petrel/internal/testkit"
	"petrel/mavlink"
	"petrel/mission"
	"petrel/sensors/groundnode"
)

// rig flies Petrel against the simulator on a fake clock, so that a flight of minutes takes a moment and every time-out is real.
type rig struct {
	*testing.T
	autopilot *sim.Autopilot
	wire      *testkit.Wire
	setup     flight.Setup
	request   flight.Request

	mu     sync.Mutex
	sent   []sentMessage
	log    strings.Builder
	status control.Status
}

// sentMessage is something that steers, with the truth at the moment that Petrel sent it.
type sentMessage struct {
	mavlink.Message
	sim.Truth
}

func (r *rig) Write(p []byte) (int, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.log.Write(fmt.Appendf(nil, "%6.1f %s", r.autopilot.Truth().TimeS, p))
}

func (r *rig) logged() string {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.log.String()
}

func (r *rig) latest() control.Status {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.status
}

func steers(m mavlink.Message) bool {
	switch m := m.(type) {
	case *mavlink.CommandLong:
		return m.Command != mavlink.CmdSetMessageInterval && m.Command != mavlink.CmdRequestAutopilotCapabilities &&
			m.Command != mavlink.CmdRequestMessage
	case *mavlink.Heartbeat, *mavlink.Statustext, *mavlink.ParamRequestRead, *mavlink.RequestDataStream,
		*mavlink.MissionRequestList, *mavlink.MissionRequestInt, *mavlink.MissionAck:
		return false
	}
	return true
}

// spy is the rig as Petrel's link.
type spy struct{ *rig }

func (s spy) Frames() <-chan mavlink.Frame { return s.wire.Frames() }

func (s spy) Send(f mavlink.Frame) error {
	if steers(f.Message) {
		s.mu.Lock()
		s.sent = append(s.sent, sentMessage{f.Message, s.autopilot.Truth()})
		s.mu.Unlock()
	}
	return s.wire.Send(f)
}

func (r *rig) sentSince(timeS float64) (messages []sentMessage) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, m := range r.sent {
		if m.TimeS >= timeS {
			messages = append(messages, m)
		}
	}
	return messages
}

func speedOf(m mavlink.Message) (float32, bool) {
	if c, ok := m.(*mavlink.CommandLong); ok && c.Command == mavlink.CmdDoChangeSpeed {
		return c.Param2, true
	}
	return 0, false
}

// parseJob opens the files that a job names by their whole paths.
func parseJob(t *testing.T, job string) mission.File {
	t.Helper()
	file, err := mission.Decode("job", []byte(job), mission.DecodeOptions{Open: func(path string) (string, []byte, error) {
		data, err := os.ReadFile(path)
		return path, data, err
	}})
	testkit.OK(t, err)
	return file
}

func withRig(t *testing.T, cfg sim.Config, job string, test func(*rig)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		r := &rig{T: t, autopilot: sim.New(cfg)}
		link := r.autopilot.Connect()
		defer link.Close()
		r.wire = testkit.NewWire(link)
		go r.autopilot.Run(t.Context())
		r.setup = flight.Setup{
			Config: config.Default(), Store: store.Store{Dir: t.TempDir()}, Log: zerolog.New(r).Level(zerolog.InfoLevel),
			Model: energy.Builtin(energy.DefaultModel), LinkPatience: 30 * time.Second, SkipPlot: true,
			Watch: func(s control.Status) {
				r.mu.Lock()
				defer r.mu.Unlock()
				r.status = s
			},
		}
		r.setup.Radio, r.setup.Ground = groundnode.Pipe()
		file := parseJob(t, job)
		if r.request = (flight.Request{Name: "job", File: file}); strings.Contains(job, "corridor") {
			r.request.Solver = "online"
		}
		defer func() {
			if t.Failed() {
				t.Log("\n" + r.logged())
			}
		}()
		test(r)
	})
}

// agent is one run of Petrel.
type agent struct {
	stop   context.CancelFunc
	done   chan struct{}
	result *flight.Result
	err    error
}

func (r *rig) spawn(run func(context.Context, *flight.Aircraft, flight.Setup) (*flight.Result, error)) *agent {
	ctx, stop := context.WithCancel(r.Context())
	a, setup := &agent{stop: stop, done: make(chan struct{})}, r.setup
	r.Cleanup(func() { <-a.done })
	go func() {
		defer close(a.done)
		aircraft, err := flight.Connect(ctx, spy{r}, setup.Config.SystemID)
		if a.err = err; err == nil {
			defer aircraft.Close()
			a.result, a.err = run(ctx, aircraft, setup)
		}
	}()
	return a
}

func (r *rig) start(arm bool) *agent {
	return r.spawn(func(ctx context.Context, aircraft *flight.Aircraft, setup flight.Setup) (*flight.Result, error) {
		return flight.Fly(ctx, aircraft, setup, r.request, arm)
	})
}

func (a *agent) wait() (*flight.Result, error) {
	select {
	case <-a.done:
		return a.result, a.err
	case <-time.After(2 * time.Hour):
		a.stop()
		<-a.done
		return a.result, fmt.Errorf("still running after two hours: %w", a.err)
	}
}

// completes wants the flight to end well with every site served.
func (r *rig) completes(a *agent) *flight.Result {
	r.Helper()
	result, err := a.wait()
	testkit.OK(r, err)
	if !result.Completed || result.SitesServed != result.SitesTotal || result.SitesTotal == 0 {
		r.Fatalf("result %+v", result)
	}
	return result
}

func (r *rig) until(what string, holds func(sim.Truth) bool) sim.Truth {
	r.Helper()
	for range 20 * 1800 {
		if truth := r.autopilot.Truth(); holds(truth) {
			return truth
		}
		time.Sleep(50 * time.Millisecond)
	}
	r.Fatalf("never saw %s: %+v", what, r.autopilot.Truth())
	return sim.Truth{}
}

func (r *rig) untilLogged(text string) {
	r.Helper()
	r.until(text, func(sim.Truth) bool { return strings.Contains(r.logged(), text) })
}

func (r *rig) untilEast(eastM float64) sim.Truth {
	r.Helper()
	return r.until(fmt.Sprint(eastM, " m east"), func(t sim.Truth) bool { return t.EastM > eastM })
}

func (r *rig) untilLanded() sim.Truth {
	r.Helper()
	return r.until("a landing", func(t sim.Truth) bool { return !t.Armed })
}

// groundStation is a second client of the autopilot.
func (r *rig) groundStation() *mavlink.Vehicle {
	link := r.autopilot.Connect()
	wire := testkit.NewWire(link)
	wire.Rules(func(f *mavlink.Frame) bool {
		f.System, f.Component = 255, 190
		return true
	}, func(f *mavlink.Frame) bool {
		switch m := f.Message.(type) {
		case *mavlink.MissionRequest:
			m.TargetSystem, m.TargetComponent = 0, 0
		case *mavlink.MissionAck:
			m.TargetSystem, m.TargetComponent = 0, 0
		case *mavlink.MissionCount:
			m.TargetSystem, m.TargetComponent = 0, 0
		case *mavlink.MissionItemInt:
			m.TargetSystem, m.TargetComponent = 0, 0
		}
		return true
	})
	station, err := mavlink.Connect(r.Context(), wire, mavlink.Options{})
	testkit.OK(r, err)
	r.Cleanup(link.Close)
	r.Cleanup(station.Close)
	return station
}

// wantData compares what was collected with what the simulated nodes held.
func (r *rig) wantData(result *flight.Result) {
	r.Helper()
	for _, site := range r.job().Sites {
		file := task.SimulatedFile(site)
		want, _ := io.ReadAll(io.NewSectionReader(file.Content, 0, file.SizeBytes))
		if got, err := os.ReadFile(filepath.Join(result.Data, site.ID, file.Name)); err != nil || string(got) != string(want) {
			r.Errorf("%s: collected %d of %d bytes, %v", site.ID, len(got), len(want), err)
		}
	}
}

const jobHead = "version: 1\nhome: {lat: -35.363261, lon: 149.165230}\naltitude_m: 20\n"

// corridorJob has a node at each east, radius and dwell.
func corridorJob(lengthM float64, nodes ...[3]float64) string {
	job := fmt.Sprintf(jobHead+"kind: corridor\nvehicle: {max_speed_mps: 10}\npath: [{x_m: 0, y_m: 0}, {x_m: %g, y_m: 0}]\nsites:\n", lengthM)
	for i, n := range nodes {
		job += fmt.Sprintf("  - {id: n%d, x_m: %g, y_m: 3, radius_m: %g, dwell_s: %g}\n", i+1, n[0], n[1], n[2])
	}
	return job
}

const visitJob = jobHead + `kind: visit
sites:
  - {id: a, x_m: 150, y_m: 20, radius_m: 15, dwell_s: 2.5}
  - {id: b, x_m: 120, y_m: 160, radius_m: 6}
  - {id: c, x_m: -60, y_m: 90}
`

var slowNode = corridorJob(900, [3]float64{250, 50, 100}, [3]float64{600, 40, 20})
