package flight

import (
	"context"
	"errors"
	"math"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"petrel/energy"
	"petrel/internal/config"
	"petrel/internal/store"
	"petrel/mavlink"
	"petrel/planner/geom"
	"petrel/sensors"
	"petrel/sensors/groundnode"
	"petrel/telemetry"
)

// stalePosition is the age past which a position decides nothing, and the streams are asked for again.
const stalePosition = 2 * time.Second

// Setup is what a flight needs besides its aircraft and assignment.
type Setup struct {
	Config config.Config
	Store  store.Store
	Log    zerolog.Logger
	// Model prices the flight; it has been Tuned to the aircraft.
	Model *energy.Model
	// Sampler reads the ACS712; it is nil if there is none.
	Sampler *sensors.Sampler
	// Radio reaches ground nodes, and may be nil. If Ground is set, the job's sites are simulated behind it.
	Radio, Ground groundnode.Radio
	Key           groundnode.Key
	NodeLoss      float64
	// Relearn fits the flight alone, without the saved model.
	Relearn bool
	// LinkPatience is how long a lost link is waited for; 0 is for ever.
	LinkPatience time.Duration
	// Watch, if set, is given the flight's status about once a second of flight. It must not block.
	Watch func(Status)
	// Alive, if set, is called twice a second for as long as the flight's goroutine is running.
	Alive func()
}

// supervisor owns the state of one flight, from before arming until after disarming. Only its run goroutine touches it.
type supervisor struct {
	Setup
	aircraft *Aircraft
	// events carries work from other goroutines onto this one.
	events  chan func()
	workers sync.WaitGroup
	stopped chan struct{}

	state      mavlink.State
	positionAt time.Time
	frame      *geom.Frame
	at         geom.Point
	reading    sensors.Reading
	linkLost   bool
	streams    streamWatch
	said       map[string]bool
	warnings   []string
	notice     string
	refused    map[string]time.Time

	// These belong to the assignment, and are nil without one.
	control   *control
	sites     *siteLog
	collector *groundnode.Collector
	simulated *simulatedNodes
	dismiss   func()

	guard  guard
	memory memory
	// servedEarlier are the sites that this flight served before Petrel restarted.
	servedEarlier []string

	power   sensors.Power
	logbook logbook
	review  *telemetry.Review
	dataset energy.Dataset
	live    liveModel

	flown, finished bool
	// interruption is the last reason why the vehicle was not flying the assignment.
	interruption string
	landedS      float64
	watchedS     float64
	// failure ends the run.
	failure error
}

func newSupervisor(aircraft *Aircraft, setup Setup) *supervisor {
	s := &supervisor{
		Setup: setup, aircraft: aircraft, events: make(chan func()), stopped: make(chan struct{}), said: map[string]bool{}, refused: map[string]time.Time{},
		state: aircraft.State(), positionAt: time.Now(), dismiss: func() {},
	}
	s.power = sensors.Power{
		Sampler: setup.Sampler, CheckOnly: setup.Config.Sensor.Source != config.SourceACS712, IdleA: setup.Config.Sensor.IdleA, Warn: s.warn,
	}
	s.logbook = logbook{store: setup.Store, recorder: aircraft.recorder, warn: func(err error) { s.post(func() { s.warn(err.Error()) }) }}
	s.guard.homeJ = math.NaN()
	s.memory = newMemory(setup.Store, s.logbook.warn)
	s.live = newLiveModel(setup.Model)
	s.review = telemetry.NewReview(setup.Model, energy.Wind{}, func(b energy.Block) {
		s.dataset.Add(b)
		s.live.add(b)
	})
	return s
}

// post runs event on the supervisor's goroutine, and reports false if that has stopped.
func (s *supervisor) post(event func()) bool {
	select {
	case s.events <- event:
		return true
	case <-s.stopped:
		return false
	}
}

// run supervises until the vehicle has flown and disarmed. beside runs on another goroutine meanwhile.
func (s *supervisor) run(ctx context.Context, beside func(context.Context)) error {
	updates, unsubscribe := s.aircraft.Subscribe()
	defer unsubscribe()
	work, stopWork := context.WithCancel(ctx)
	defer func() {
		close(s.stopped)
		stopWork()
		s.dismiss()
		s.workers.Wait()
		s.memory.close()
	}()
	s.workers.Go(func() { beside(work) })
	tick := time.NewTicker(500 * time.Millisecond)
	defer tick.Stop()
	for s.failure == nil && !s.over() {
		var transferred <-chan func()
		var beacons <-chan struct{}
		if s.control != nil {
			transferred = s.control.custody.done
		}
		if s.collector != nil {
			beacons = s.collector.Changed()
		}
		select {
		case <-ctx.Done():
			s.handOver(updates)
			return ctx.Err()
		case u := <-updates:
			s.hear(work, u, len(updates) == 0)
		case event := <-s.events:
			event()
		case then := <-transferred:
			then()
		case <-beacons:
			if time.Since(s.positionAt) < stalePosition {
				s.steer(work)
			}
		case <-tick.C:
			if s.watchLink(work); s.Alive != nil {
				s.Alive()
			}
		}
	}
	return s.failure
}

// over waits a few seconds after disarming if the current sensor has its drift to measure.
func (s *supervisor) over() bool {
	const settleS = 5
	return s.flown && !s.state.Armed && (!s.power.Settling() || s.state.ClockS-s.landedS > settleS || time.Since(s.positionAt) > stalePosition)
}

// hear takes one message. newest is false while more are queued, when a decision would rest on old news.
func (s *supervisor) hear(ctx context.Context, u mavlink.Update, newest bool) {
	before := s.state
	s.state = u.State
	if s.state.Reboots != before.Reboots {
		s.rebooted(ctx)
	}
	if s.state.Armed && !s.flown {
		s.flown = true
		s.logbook.open()
		s.Log.Info().Msg("armed")
	}
	if !s.flown && !before.Armed {
		s.guard.rest(s.state)
	}
	if s.state.Armed {
		s.landedS = s.state.ClockS
	}
	if s.control != nil {
		s.control.hear(u)
	}
	s.streams.hear(u.Message)
	switch m := u.Message.(type) {
	case *mavlink.Attitude:
		s.live.lean(m)
	case *mavlink.Statustext:
		s.relay(m)
	case *mavlink.GlobalPositionInt:
		if s.state.PositionS > before.PositionS {
			s.positionAt = time.Now()
			s.measure()
			s.watchEnergy()
			// Under a backlog the vehicle's latest state must agree, or a takeover still in the queue would be fought.
			if now := s.aircraft.State(); newest || now.Mode == s.state.Mode && now.Failsafe == s.state.Failsafe && now.ClockS-s.state.ClockS < 1 {
				s.steer(ctx)
			}
			s.followMission()
			s.remember(false)
			s.report(ctx)
		}
	}
}

func (s *supervisor) measure() {
	if located(s.state) {
		if s.frame == nil {
			s.frame = new(geom.NewFrame(position(s.state)))
		}
		s.at = s.frame.Point(position(s.state))
	}
	if s.reading = s.power.Read(s.state); s.Sampler != nil {
		s.aircraft.recorder.Record(telemetry.ReadingFrame(s.state.System, s.reading))
	}
	if !s.state.Armed {
		return
	}
	sample := telemetry.SampleOf(s.state, s.at, s.reading)
	if s.review.ScheduledMps = math.NaN(); s.control != nil && s.control.steering != nil && s.control.steering.active {
		s.review.ScheduledMps = s.control.steering.scheduledMps()
	}
	s.review.Add(sample)
	if s.sites != nil && located(s.state) {
		s.sites.add(sample.TimeS, s.at, sample.AltM)
	}
	if s.simulated != nil {
		s.simulated.tick(sample.TimeS, s.at, sample.AltM)
	}
	if s.collector != nil {
		atM := math.Inf(1)
		if st := s.control.steering; st != nil && st.locate(s.state, s.at) {
			atM = st.atM
		}
		s.collector.Tick(sample.TimeS, s.control.nodes.pass(sample.TimeS, s.at, geom.Point{X: sample.EastMps, Y: sample.NorthMps}, atM))
	}
}

func (s *supervisor) steer(ctx context.Context) {
	if s.control == nil {
		return
	}
	if s.collector != nil {
		s.control.nodes.hear(s.collector.Snapshot())
	}
	s.control.step(ctx, s.state, s.at)
}

// followMission notes takeovers and the end of the job.
func (s *supervisor) followMission() {
	if s.control == nil {
		return
	}
	if lost := s.control.custody.lost; lost != nil {
		s.warn(lost.Error() + "; Petrel no longer steers")
	}
	obstacle := s.control.obstacle(s.state)
	switch {
	case !s.state.Armed || s.finished:
	case obstacle == "":
		s.interruption, s.finished = "", s.state.MissionSeq >= s.control.landing && s.control.custody.ours() && !s.control.retreat.wanted
	case obstacle != s.interruption:
		// Until the mission has begun, another mode is only the pilot getting ready.
		if s.interruption = obstacle; s.state.MissionSeq > 1 || s.state.Failsafe {
			s.inform("standing by: " + obstacle)
		}
	}
}

// handOver leaves the vehicle at the mission's own speed when Petrel is told to stop.
func (s *supervisor) handOver(updates <-chan mavlink.Update) {
	c := s.control
	if c == nil {
		return
	}
	c.yield(s.aircraft.State())
	for giveUp := time.After(time.Second); c.undoing && !c.link.acked; {
		select {
		case u := <-updates:
			c.link.hear(u)
			c.yield(u.State)
		case <-giveUp:
			return
		}
	}
}

// unassign stops supervising a mission.
func (s *supervisor) unassign() {
	s.dismiss()
	if s.control != nil && s.control.custody.busy() {
		s.control.custody.cancel()
	}
	s.control, s.sites, s.collector, s.simulated, s.dismiss = nil, nil, nil, nil, func() {}
}

// assign makes a verified mission the one to supervise, in place of any before it.
func (s *supervisor) assign(ctx context.Context, a *Assignment) error {
	s.unassign()
	s.frame = new(geom.NewFrame(a.Home))
	c := &control{aircraft: s.aircraft, Assignment: a, custody: newCustody(s.aircraft.Vehicle, a.Mission), warn: s.warn}
	s.control, s.sites = c, newSiteLog(a.Plan)
	c.custody.checkedS = s.state.ClockS
	if a.Course != nil {
		c.steering = newSteering(a, &c.link)
	}
	if len(s.guard.restV) > 0 && !s.state.Armed {
		s.guard.supply = s.supplyFor(a.Plan.Job)
	}
	if !a.collects() || s.Radio == nil {
		return nil
	}
	ctx, cancel := context.WithCancel(ctx)
	var radios sync.WaitGroup
	s.dismiss = func() {
		cancel()
		radios.Wait()
	}
	c.nodes, s.sites = newNodeLog(a, s.Config.Nodes), nil
	if c.steering == nil {
		c.holds = newHolds(a)
	}
	dir := s.Store.DataDir()
	if s.Ground != nil {
		// Made-up data stays with its flight, apart from the real.
		var folderErr, err error
		dir, folderErr = s.logbook.path("data")
		if s.simulated, err = newSimulatedNodes(a, s.Key, s.NodeLoss, 1); err != nil || folderErr != nil {
			return errors.Join(err, folderErr)
		}
		field := s.simulated
		radios.Go(func() { field.Run(ctx, s.Ground) })
	}
	collector := groundnode.NewCollector(s.Radio, s.Key, dir, s.Log)
	s.collector = collector
	radios.Go(func() { collector.Run(ctx) })
	return nil
}
