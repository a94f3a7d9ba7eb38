// Package flight supervises one flight, from before arming until after disarming. A Supervisor runs the event loop and
// whatever is slow beside it; the controller that it feeds makes every decision, in one explicit Phase.
package flight

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"petrel/energy"
	"petrel/internal/autopilot"
	"petrel/internal/config"
	"petrel/internal/flight/control"
	"petrel/internal/flight/estimate"
	"petrel/internal/flight/preflight"
	"petrel/internal/flight/record"
	"petrel/internal/flight/task"
	"petrel/internal/store"
	"petrel/mavlink"
	"petrel/sensors"
	"petrel/telemetry"
)

// stalePosition is the age past which a position decides nothing, and the streams are asked for again.
const stalePosition = 2 * time.Second

// Request says how to turn a file into a flight.
type Request = preflight.Request

// Result is how a flight went.
type Result = record.Result

// Setup is what a flight needs besides its aircraft and request.
type Setup struct {
	Config config.Config
	Store  store.Store
	Log    zerolog.Logger
	// Model prices the flight, once it has been tuned to the aircraft's limits.
	Model *energy.Model
	// Sampler reads the ACS712; it is nil if there is none.
	Sampler *sensors.Sampler
	task.Radios
	// Recovery is the pack of the flight before, or nil.
	Recovery *Recovery
	// Relearn fits the flight alone, without the saved model.
	Relearn bool
	// SkipPlot leaves out flight.png, which takes longer to draw than a simulated flight does to fly.
	SkipPlot bool
	// LinkPatience is how long a lost link is waited for; 0 is for ever.
	LinkPatience time.Duration
	// Watch, if set, is given the flight's status about once a second of flight. It must not block.
	Watch func(control.Status)
	// Alive, if set, is called twice a second for as long as the flight's goroutine is running.
	Alive func()
}

// Aircraft is a connected vehicle whose every frame can be recorded.
type Aircraft struct {
	*autopilot.Vehicle
	recorder *telemetry.Recorder
}

// Connect finds the multicopter with a system id on conn, or with 0 the first one heard.
func Connect(ctx context.Context, conn mavlink.Conn, systemID int) (*Aircraft, error) {
	recorder := &telemetry.Recorder{}
	vehicle, err := autopilot.Connect(ctx, conn, mavlink.Options{Tap: recorder.Record, System: uint8(systemID)})
	if err != nil {
		return nil, err
	}
	return &Aircraft{vehicle, recorder}, nil
}

// Supervisor runs one flight. Only the goroutine of Run touches its controller; its other methods are for the goroutines beside that.
type Supervisor struct {
	setup    Setup
	aircraft *Aircraft
	core     *control.Controller

	// events carries work from other goroutines onto that of Run. life ends when that does.
	events  chan func()
	life    context.Context
	end     context.CancelFunc
	workers sync.WaitGroup
	// late holds the warnings that come after the run, such as that of the log's last sync.
	late chan error
	// failure ends the run.
	failure error

	link     linkWatch
	logbook  *record.Logbook
	progress record.Progress
	writer   *record.Writer
	// landedS is when the vehicle last disarmed.
	landedS float64
	// left is the pack that the flight has left, if it can be learned from.
	left *Recovery
}

// NewSupervisor is ready to Run.
func NewSupervisor(aircraft *Aircraft, setup Setup) *Supervisor {
	s := &Supervisor{
		setup: setup, aircraft: aircraft, events: make(chan func()), late: make(chan error, 8), link: linkWatch{positionAt: time.Now()},
	}
	s.life, s.end = context.WithCancel(context.Background())
	s.logbook = &record.Logbook{Store: setup.Store, Recorder: aircraft.recorder, Warn: s.Warn}
	s.progress = record.Progress{Store: setup.Store, Aircraft: setup.Config.Aircraft}

	limits, _ := aircraft.Limits()
	notices := control.NewNotices(setup.Log, aircraft.Send)
	sensor := setup.Config.Sensor
	power := sensors.Power{Sampler: setup.Sampler, CheckOnly: sensor.Source != config.SourceACS712, IdleA: sensor.IdleA, Warn: notices.Warn}
	meter := estimate.NewMeter(limits.Tune(setup.Model), power, aircraft.recorder.Record)
	watch := estimate.NewBattery(setup.Config.Battery, setup.Model.Evidence != nil && !setup.Relearn)
	// A record that cannot be read is refused by name when a flight is prepared.
	watch.History, _ = record.LoadHistory(setup.Store, setup.Config.Aircraft, setup.Config.Battery.Pack, limits.Simulated)
	s.core = control.NewController(s.ports(), limits, meter, watch, notices)
	return s
}

func (s *Supervisor) ports() control.Ports {
	p := control.Ports{
		Send: s.aircraft.Send, Missions: s.aircraft, Run: s.runBeside, Entered: s.entered, Watch: func(control.Status) {},
		Equipment: task.Equipment{
			Background: s.background, Log: s.setup.Log, Radios: s.setup.Radios, Limits: s.setup.Config.Nodes, DataDir: s.dataDir,
		},
		Checkpoint: func(r preflight.FlightInputs, point record.Checkpoint) {
			s.writer.Later(func() error { return s.progress.Save(r, point) })
		},
	}
	if s.setup.Watch != nil {
		p.Watch = s.setup.Watch
	}
	return p
}

// dataDir keeps made-up data with its flight, apart from the real.
func (s *Supervisor) dataDir() (string, error) {
	if s.setup.Ground != nil {
		return s.logbook.Path("data")
	}
	return s.setup.Store.DataDir(), nil
}

func (s *Supervisor) entered(from, to control.Phase) {
	s.setup.Log.Debug().Msgf("%v -> %v", from, to)
	switch {
	case from == control.Idle && to.Armed(), from == control.Ready && to.Armed():
		s.logbook.Open()
		s.setup.Log.Info().Msg("armed")
	case to == control.Flying:
		// A flight that a power cut ends is still reported with its job.
		inputs := s.core.Sortie.Inputs
		s.runBeside(func(context.Context) error { return s.logbook.SaveInputs(inputs) }, s.warnOf)
	case to == control.Landed:
		s.landedS = s.core.State.ClockS
	}
}

// Run supervises until the vehicle has flown and disarmed. beside runs on another goroutine meanwhile, and its error ends the run.
// If ctx ends first, the vehicle is left flying its mission.
func (s *Supervisor) Run(ctx context.Context, beside func(context.Context) error) error {
	updates, unsubscribe := s.aircraft.Subscribe()
	defer unsubscribe()
	s.writer = record.NewWriter(s.Warn)
	defer s.shutDown()
	s.runBeside(beside, s.besideEnded)
	tick := time.NewTicker(500 * time.Millisecond)
	defer tick.Stop()
	for s.failure == nil && !s.over() {
		select {
		case <-ctx.Done():
			s.handOver(updates)
			return ctx.Err()
		case u := <-updates:
			s.receive(u, len(updates) == 0)
		case event := <-s.events:
			event()
		case <-s.core.Sortie.Task.News():
			if len(updates) == 0 && time.Since(s.link.positionAt) < stalePosition {
				s.core.Steer()
			}
		case <-tick.C:
			s.watchLink()
			if s.setup.Alive != nil {
				s.setup.Alive()
			}
		}
	}
	return s.failure
}

// besideEnded ends the run on an error, unless the vehicle is in the air on Petrel's mission all the same.
func (s *Supervisor) besideEnded(err error) {
	switch {
	case err == nil:
	case s.core.Phase.Armed() && s.core.Sortie.Planned() && s.aircraft.State().Armed:
		s.core.Notices.Warn(err.Error())
	default:
		s.failure = err
	}
}

func (s *Supervisor) shutDown() {
	s.end()
	s.core.Sortie.Close()
	s.workers.Wait()
	s.writer.Close()
}

// over waits a few seconds after disarming if the current sensor has its drift to measure.
func (s *Supervisor) over() bool {
	const settleS = 5
	c := s.core
	settling := c.Meter.Power.Settling()
	return c.Phase == control.Landed && (!settling || c.State.ClockS-s.landedS > settleS || time.Since(s.link.positionAt) > stalePosition)
}

// receive takes one message. newest is false while more are queued, when a decision might rest on old news.
func (s *Supervisor) receive(u mavlink.Update, newest bool) {
	s.observeLink(u)
	s.followRecovery(u)
	s.core.Handle(u, newest || agree(u.State, s.aircraft.State()))
}

// agree reports whether a queued state is still the vehicle's latest. If not, a takeover further back in the queue might be fought.
func agree(queued, latest mavlink.State) bool {
	const mostLagS = 1
	return latest.Mode == queued.Mode && latest.Failsafe == queued.Failsafe && latest.ClockS-queued.ClockS < mostLagS
}

// handOver leaves the vehicle at the mission's own speed when Petrel is told to stop.
func (s *Supervisor) handOver(updates <-chan mavlink.Update) {
	sortie := s.core.Sortie
	sortie.Verifier.AbandonWrite()
	sortie.Controls.Release(s.aircraft.State())
	giveUp := time.After(time.Second)
	for sortie.Controls.Restoring() {
		select {
		case u := <-updates:
			sortie.Controls.Observe(u)
			sortie.Controls.Release(u.State)
		case <-giveUp:
			return
		}
	}
}

// Warn tells the user and the pilot of a trouble that does not end the flight.
func (s *Supervisor) Warn(err error) {
	if s.post(func() { s.core.Notices.Warn(err.Error()) }) {
		return
	}
	select {
	case s.late <- err:
	default:
	}
}

// Inform tells them of something that is no trouble.
func (s *Supervisor) Inform(format string, args ...any) {
	s.post(func() { s.core.Notices.Inform(fmt.Sprintf(format, args...)) })
}

// Refuse tells them why a job is not flown. If another is ready, the page goes on saying so.
func (s *Supervisor) Refuse(err error) {
	s.post(func() {
		if c := s.core; c.Phase == control.Idle {
			c.Notices.Refuse(err, c.State.ClockS)
		} else {
			c.Notices.RepeatRefusal(err, c.State.ClockS)
		}
	})
}
