package daemon

import (
	"context"
	"errors"
	"fmt"
	"math"

	"petrel/internal/autopilot"
	"petrel/internal/doctor"
	"petrel/internal/flight/record"
	"petrel/internal/queue"
	"petrel/internal/store"
)

var (
	// ErrBusy means that the vehicle is in no state to take a job.
	ErrBusy = errors.New("the vehicle is not connected, or has no GPS fix")
	// ErrArmed means that a flight has the daemon's whole attention.
	ErrArmed = errors.New("nothing can be planned or changed until the vehicle has disarmed and its flight is saved")
)

// Busy reports whether the vehicle was armed when last heard, or its flight is still being saved.
func (d *Daemon) Busy() bool {
	c := d.current.Load()
	return d.concluding.Load() || c != nil && c.aircraft.State().Armed
}

func (d *Daemon) idle() (*connection, error) {
	if d.Busy() {
		return nil, ErrArmed
	}
	c := d.current.Load()
	if c == nil {
		return nil, ErrBusy
	}
	if _, silent := c.aircraft.Silence(); silent || !autopilot.Located(c.aircraft.State()) {
		return nil, ErrBusy
	}
	return c, nil
}

// FitPack names the pack for the next flight, or with "" makes it one without a name.
func (d *Daemon) FitPack(name string) error {
	if err := store.CheckPack(name); name != "" && err != nil {
		return fmt.Errorf("the name %w", err)
	}
	c := d.current.Load()
	if c != nil && c.aircraft.State().Armed {
		return ErrArmed
	}
	if c != nil {
		if err := c.FitPack(name); err != nil && !errors.Is(err, context.Canceled) {
			return err
		}
	}
	d.pack.Store(&name)
	return nil
}

// Examination checks the installation through the link and the sensor that the daemon holds.
func (d *Daemon) Examination() doctor.Examination {
	running := &doctor.Running{Sampler: d.Sampler, Opened: d.opened.Load()}
	if c := d.current.Load(); c != nil {
		running.Aircraft = c.aircraft
	}
	if trouble := d.trouble.Load(); trouble != nil {
		running.Trouble = *trouble
	}
	e := doctor.Examination{Config: d.Config, Store: d.Store, Running: running}
	e.Config.Battery.Pack = d.fittedPack()
	return e
}

// Queue lists the jobs in the order in which they will be flown, and then those that are held.
func (d *Daemon) Queue() []queue.Entry { return d.jobs().Entries() }

// Enqueue puts a proposal at the end of the queue.
func (d *Daemon) Enqueue(p *Proposal) error { return d.jobs().Add(p.Name, p.Content, math.MaxInt) }

// Reorder gives a job a turn, counted from 0. The first is uploaded afresh, also over a mission of the pilot's own.
func (d *Daemon) Reorder(name string, turn int) error {
	before := d.next()
	if err := d.jobs().Reorder(name, turn); err != nil {
		return err
	}
	if next := d.next(); next != before || next == name {
		d.reload(errAnotherJob)
	}
	return nil
}

// next names the job that is to be flown, or gives "".
func (d *Daemon) next() string {
	for _, entry := range d.Queue() {
		if !entry.Held && entry.Fault == "" {
			return entry.Name
		}
	}
	return ""
}

// reload has the next job uploaded afresh. The mission before it stops being ready at once, and not at the next look.
func (d *Daemon) reload(why error) {
	if c := d.current.Load(); c != nil {
		c.Withdraw(why)
	}
	d.again.Store(true)
}

// Cancel takes a job out of the queue, or with "" the next one, and forgets its sorties. Its mission is taken off the vehicle.
func (d *Daemon) Cancel(name string) error {
	next := d.next()
	if name == "" {
		name = next
	}
	digest, err := d.jobs().Cancel(name)
	if err != nil {
		return err
	}
	if name == next {
		d.cancelled.Store(true)
		d.reload(errJobGone)
	} else if d.jobs().Holds(digest) {
		// The sorties are those of the same job, queued twice.
		return nil
	}
	return d.forget(digest)
}

func (d *Daemon) forget(digest string) error {
	return record.Progress{Store: d.Store, Aircraft: d.Config.Aircraft}.ForgetSorties(digest)
}
