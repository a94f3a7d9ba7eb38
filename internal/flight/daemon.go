package flight

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"runtime/debug"
	"strings"
	"sync/atomic"
	"time"

	"petrel/energy"
	"petrel/mavlink"
	"petrel/mission"
	"petrel/planner"
	"petrel/planner/geom"
)

const lookEvery = time.Second

// errStartOver ends a wait on the ground whose assumptions no longer hold.
var errStartOver = errors.New("starting over")

// Daemon serves an aircraft flight after flight. It never arms it: it keeps the next job uploaded, and supervises whatever the pilot starts.
type Daemon struct {
	Setup
	// Open reaches the autopilot's link, which reconnects by itself from then on. It is tried until it succeeds.
	Open func(context.Context) (mavlink.Conn, error)
	// Choose gives the model for the next flight.
	Choose func(*Aircraft) (*energy.Model, error)
	// Landed, if set, is given each flight's result.
	Landed func(*Result)

	inbox   inbox
	current atomic.Pointer[supervisor]
	// again asks for the job to be uploaded even if it has been before.
	again atomic.Bool
	// displaced is the digest of a job whose mission the pilot replaced. It is not put back until asked for.
	displaced string
	trouble   string
}

// JobsDir is the watched folder.
func (d *Daemon) JobsDir() string {
	return cmp.Or(d.Config.JobsDir, filepath.Join(d.Store.Dir, "jobs"))
}

// Run returns only when ctx ends.
func (d *Daemon) Run(ctx context.Context) {
	d.inbox = inbox{dir: d.JobsDir(), standing: d.Config.Job, seen: map[string]*letter{}, done: map[string]string{}}
	d.LinkPatience = 0
	var conn mavlink.Conn
	for ctx.Err() == nil {
		var err error
		if d.Alive != nil {
			d.Alive()
		}
		if conn == nil {
			conn, err = d.Open(ctx)
		}
		if err == nil {
			err = d.serve(ctx, conn)
		}
		if err != nil && ctx.Err() == nil {
			d.waiting(err)
			sleep(ctx, lookEvery)
		}
	}
}

func sleep(ctx context.Context, d time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
}

// waiting reports why there is no vehicle, once for each reason in a row.
func (d *Daemon) waiting(err error) {
	if d.trouble != err.Error() {
		d.trouble = err.Error()
		d.Log.Warn().Msg("waiting: " + d.trouble)
	}
	if nan := math.NaN(); d.Watch != nil {
		d.Watch(Status{Notice: "waiting: " + d.trouble, PowerW: nan, ScheduledMps: nan, LeftJ: nan, HomeJ: nan})
	}
}

// serve sees one flight through. It connects afresh each time, since parameters may have changed.
func (d *Daemon) serve(ctx context.Context, conn mavlink.Conn) error {
	aircraft, err := Connect(ctx, conn)
	if err != nil {
		return err
	}
	defer aircraft.Close()
	d.trouble = ""
	d.Log.Info().Msgf("connected to ArduCopter %v", aircraft.Firmware)
	setup := d.Setup
	// A damaged model must not stop the recording of flights, but nothing is planned on a stand-in.
	model, modelErr := d.Choose(aircraft)
	if setup.Model = model; modelErr != nil {
		setup.Model = aircraft.Tuned(energy.Builtin(energy.DefaultModel))
	}
	s := newSupervisor(aircraft, setup)
	d.current.Store(s)
	err = s.run(ctx, func(ctx context.Context) { d.dispatch(ctx, s, modelErr) })
	d.current.Store(nil)
	if result := s.conclude(err); result != nil {
		d.landed(s, result)
	}
	if errors.Is(err, errStartOver) {
		return nil
	}
	return err
}

func (d *Daemon) landed(s *supervisor, r *Result) {
	d.Log.Info().Bool("completed", r.Completed).Float64("measured_j", math.Round(r.MeasuredJ)).Str("log", r.Log).Msg("flight over")
	if c := s.control; c != nil && !s.state.Armed {
		s.aircraft.Tell(mavlink.SeverityInfo, fmt.Sprintf("landed: %d of %d served, %.1f Wh", r.SitesServed, r.SitesTotal, r.MeasuredJ/3600))
		if c.custody.lost != nil {
			d.displaced = c.recipe.Digest
		}
		if r.SitesLeft == 0 && (r.Completed || c.recipe.Pending > 0) {
			// After a restart in flight the inbox has not been read yet.
			for range 2 {
				d.inbox.next(func(error) {})
			}
			if err := d.inbox.finish(c.recipe.Digest); err != nil {
				d.Log.Warn().Msg(err.Error())
			}
		}
	}
	if d.Landed != nil {
		d.Landed(r)
	}
	// The fit and the plot are the only large things that the daemon ever holds.
	debug.FreeOSMemory()
}

// circumstances are what an upload was made for. When they change, it is made again.
type circumstances struct {
	digest  string
	at      geom.LatLon
	chargeJ float64
}

func (c circumstances) like(o circumstances) bool {
	const movedM, swappedShare = 10, 0.1
	return c.digest == o.digest && geom.NewFrame(c.at).Point(o.at).Len() < movedM && math.Abs(c.chargeJ-o.chargeJ) <= swappedShare*c.chargeJ
}

// dispatch keeps the right mission on the vehicle until it arms. It runs beside the supervisor.
func (d *Daemon) dispatch(ctx context.Context, s *supervisor, modelErr error) {
	const retryAfter = 20 * time.Second
	refuse := func(err error) { s.post(func() { s.refuse(err) }) }
	var tried circumstances
	var retryAt time.Time
	for reboots := s.aircraft.State().Reboots; ctx.Err() == nil; sleep(ctx, lookEvery) {
		state := s.aircraft.State()
		if state.Armed {
			d.recognise(ctx, s)
			return
		}
		if state.Reboots != reboots {
			s.post(func() { s.failure = errStartOver })
			return
		}
		if lost, _ := ask(s, func() bool { return s.control != nil && s.control.custody.lost != nil }); lost {
			d.displaced = tried.digest
		}
		if d.again.Swap(false) {
			d.displaced, tried = "", circumstances{}
			s.post(func() { s.notice = "uploading" })
		}
		l := d.inbox.next(refuse)
		if _, silent := s.aircraft.Silence(); l == nil || l.file.Digest == d.displaced || !located(state) || silent {
			continue
		}
		now := circumstances{digest: l.file.Digest, at: position(state)}
		if have, _ := ask(s, func() supply { return s.supplyFor(nil) }); have.battery != nil {
			now.chargeJ = have.battery.StartJ
		}
		if now.like(tried) && (retryAt.IsZero() || time.Now().Before(retryAt)) {
			continue
		}
		tried, retryAt = now, time.Time{}
		err := modelErr
		if err == nil {
			err = d.upload(ctx, s, l)
		}
		if err != nil && ctx.Err() == nil {
			retryAt = time.Now().Add(retryAfter)
			refuse(err)
		}
	}
}

func (d *Daemon) request(name string, file mission.File) Request {
	r := Request{Name: name, File: file, Vehicle: d.Config.Vehicle, Sorties: true}
	if r.Seed = 1; file.Job != nil && planner.CheckSolver(file.Job.Kind(), d.Config.Solver) == nil {
		r.Solver = d.Config.Solver
	}
	return r
}

func (d *Daemon) upload(ctx context.Context, s *supervisor, l *letter) error {
	s.Log.Info().Msg("planning " + l.path)
	for _, note := range l.file.Notes {
		s.Log.Warn().Msg(note)
	}
	a, err := s.prepare(ctx, d.request(strings.TrimPrefix(filepath.Base(l.path), submittedPrefix), l.file))
	if err != nil {
		return err
	}
	if s.aircraft.State().Armed {
		return errArmed
	}
	// From the first item on, the vehicle no longer holds the mission before.
	s.post(s.unassign)
	if err := s.load(ctx, a); err != nil {
		return err
	}
	s.post(s.announceReady)
	return nil
}

// recognise takes up a flight that began without an assignment, if its mission is Petrel's.
func (d *Daemon) recognise(ctx context.Context, s *supervisor) {
	for assigned, _ := ask(s, func() bool { return s.control != nil }); !assigned && ctx.Err() == nil; sleep(ctx, lookEvery) {
		err := s.resume(ctx, d.Config.Vehicle, "")
		if errors.Is(err, mavlink.ErrNoAnswer) {
			continue
		}
		if err != nil {
			s.post(func() { s.inform("recording a flight that Petrel did not plan") })
		}
		return
	}
}
