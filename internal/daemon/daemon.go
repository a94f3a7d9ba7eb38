// Package daemon serves an aircraft flight after flight: it keeps the next job of a queue uploaded, and has each flight supervised.
package daemon

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"petrel/energy"
	"petrel/internal/autopilot"
	"petrel/internal/flight"
	"petrel/internal/flight/control"
	"petrel/internal/queue"
	"petrel/internal/units"
	"petrel/mavlink"
)

// errStartOver ends a wait on the ground whose assumptions no longer hold.
var errStartOver = errors.New("starting over")

// Daemon never arms the aircraft: it supervises whatever the pilot starts.
type Daemon struct {
	flight.Setup
	// Open reaches the autopilot's link, which reconnects by itself from then on. It is tried until it succeeds.
	Open func(context.Context) (mavlink.Conn, error)
	// Choose gives the model for the next flight, or for a plan without a vehicle if that is nil.
	Choose func(*flight.Aircraft) (*energy.Model, error)
	// Landed, if set, is given each flight's result.
	Landed func(*flight.Result)

	queue     *queue.Queue
	openQueue sync.Once
	current   atomic.Pointer[connection]
	// concluding is true from a landing until all of its flight is saved.
	concluding atomic.Bool
	// opened is true once the link has been, and trouble is why there is no vehicle.
	opened  atomic.Bool
	trouble atomic.Pointer[error]
	// cancelled is true from the cancelling of the next job until the pilot has been told.
	cancelled atomic.Bool
	// again asks for the job to be uploaded even if it has been before.
	again atomic.Bool
	// pack is the name given for the next flight's pack, if any has been.
	pack atomic.Pointer[string]
	// displaced is the digest of a job whose mission the pilot replaced. It is not put back until asked for.
	displaced string
	// held is the job that the last flight set aside, until the pilot has been told.
	held string
}

// connection is the aircraft, and the supervisor of its next or present flight.
type connection struct {
	*flight.Supervisor
	aircraft *flight.Aircraft
}

// JobsDir is the watched folder.
func (d *Daemon) JobsDir() string {
	return cmp.Or(d.Config.JobsDir, filepath.Join(d.Store.Dir, "jobs"))
}

func (d *Daemon) jobs() *queue.Queue {
	d.openQueue.Do(func() {
		d.queue = queue.New(d.JobsDir(), d.Config.Job, d.Config.ListAltitudeM, d.Store, func(text string) { d.Log.Warn().Msg(text) })
	})
	return d.queue
}

// Run returns only when ctx ends.
func (d *Daemon) Run(ctx context.Context) {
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
			d.opened.Store(true)
			err = d.serve(ctx, conn)
		}
		if err != nil && ctx.Err() == nil {
			d.waiting(err)
			_ = autopilot.Sleep(ctx, flight.LookEvery) // The loop sees the end of ctx.
		}
	}
}

// waiting reports why there is no vehicle, once for each reason in a row.
func (d *Daemon) waiting(err error) {
	notice := "waiting: " + err.Error()
	if last := d.trouble.Swap(&err); last == nil || (*last).Error() != err.Error() {
		d.Log.Warn().Msg(notice)
	}
	if d.Watch != nil {
		d.Watch(control.Absent(notice))
	}
}

// serve sees one flight through. It connects afresh each time, since the vehicle may be another.
func (d *Daemon) serve(ctx context.Context, conn mavlink.Conn) error {
	aircraft, err := flight.Connect(ctx, conn, d.Config.SystemID)
	if err != nil {
		return err
	}
	defer aircraft.Close()
	d.trouble.Store(nil)
	d.Log.Info().Msgf("connected to ArduCopter %v", aircraft.Firmware)
	setup := d.Setup
	setup.LinkPatience = 0
	setup.Config.Battery.Pack = d.fittedPack()
	// A damaged model must not stop the recording of flights, but nothing is planned on a stand-in.
	model, modelErr := d.Choose(aircraft)
	setup.Model = model
	if modelErr != nil {
		setup.Model = energy.Builtin(energy.DefaultModel)
	}
	c := &connection{flight.NewSupervisor(aircraft, setup), aircraft}
	d.current.Store(c)
	err = c.Run(ctx, (&dispatcher{Daemon: d, connection: c, modelErr: modelErr}).run)
	d.concluding.Store(true)
	defer d.concluding.Store(false)
	d.current.Store(nil)
	if result := c.Conclude(err, d.putAway); result != nil {
		d.landed(result)
	}
	d.Recovery = c.Recovery()
	if errors.Is(err, errStartOver) {
		return nil
	}
	return err
}

func (d *Daemon) putAway(outcome flight.Outcome) error {
	if outcome.Replaced {
		d.displaced = outcome.Digest
	}
	switch {
	case outcome.Done:
		return d.jobs().Finish(outcome.Digest)
	case outcome.Stuck:
		return d.setAside(outcome.Digest)
	}
	return nil
}

// setAside keeps a job that cannot be finished from being uploaded for ever. The config's job starts afresh instead.
func (d *Daemon) setAside(digest string) (err error) {
	d.held, err = d.jobs().Hold(digest)
	if d.held == "" && err == nil {
		return d.forget(digest)
	}
	return err
}

func (d *Daemon) landed(r *flight.Result) {
	d.Log.Info().Bool("completed", r.Completed).Str("log", r.Log).Msg("flight over: " + units.Energy(r.MeasuredJ))
	// The fit and the plots have had their turn of the watchdog's patience, and the report gets its own.
	if d.Alive != nil {
		d.Alive()
	}
	if d.Landed != nil {
		d.Landed(r)
	}
	// The fit and the plot are the only large things that the daemon ever holds.
	if !d.SkipPlot {
		debug.FreeOSMemory()
	}
}

func (d *Daemon) fittedPack() string {
	if name := d.pack.Load(); name != nil {
		return *name
	}
	return d.Config.Battery.Pack
}
