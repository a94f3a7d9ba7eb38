package daemon

import (
	"context"
	"errors"
	"fmt"
	"time"

	"petrel/internal/autopilot"
	"petrel/internal/flight"
	"petrel/internal/flight/preflight"
	"petrel/internal/queue"
	"petrel/mavlink"
	"petrel/mission"
	"petrel/planner"
)

var (
	errJobGone    = errors.New("the job was taken away")
	errAnotherJob = errors.New("another job is being loaded")
)

// dispatcher keeps the right mission on the vehicle until it arms. It runs beside the supervisor.
type dispatcher struct {
	*Daemon
	*connection
	modelErr error
	lookout  flight.Lookout

	// path and digest are those of the job last tried, and triedOn the vehicle as it then stood.
	path    string
	digest  string
	triedOn preflight.Snapshot
	// loaded is nil if that failed, and it is then tried again at retryAt.
	loaded  *flight.UploadedFlight
	retryAt time.Time
	// tidy means that the vehicle has been asked, and holds no mission of Petrel's but that of the job in turn.
	tidy bool
}

func (d *dispatcher) run(ctx context.Context) error {
	d.lookout.Supervisor = d.Supervisor
	if d.held != "" {
		d.Refuse(fmt.Errorf("%s is set aside, as flying it again would not serve what is left; put it back or cancel it", d.held))
		d.held = ""
	}
	reboots := d.aircraft.State().Reboots
	for !d.aircraft.State().Armed {
		if d.aircraft.State().Reboots != reboots {
			return errStartOver
		}
		d.look(ctx)
		if err := autopilot.Sleep(ctx, flight.LookEvery); err != nil {
			return err
		}
	}
	// The next flight is on another pack, which must not be learned under this one's name.
	d.pack.Store(nil)
	d.recognise(ctx)
	return nil
}

func (d *dispatcher) look(ctx context.Context) {
	if d.loaded != nil && d.Replaced() {
		d.displaced = d.digest
	}
	if d.cancelled.Swap(false) {
		d.drop(errJobGone)
		d.tidy = false
		d.unload(ctx, "")
		d.Inform("the job was cancelled")
	}
	if d.again.Swap(false) {
		d.displaced = ""
		d.drop(errAnotherJob)
	}
	job, settled := d.jobs().Next(d.Refuse)
	if job == nil && settled || d.loaded != nil && d.jobs().NamedByAJob(d.path) {
		d.drop(errJobGone)
	}
	if job == nil {
		if settled {
			d.unload(ctx, "")
		}
		return
	}
	if job.File.Digest == d.displaced {
		return
	}
	snapshot, seen := d.lookout.Look(ctx)
	if d.lookout.Err != nil && d.loaded == nil && ctx.Err() == nil {
		d.Refuse(d.lookout.Err)
	}
	if seen && d.due(job, snapshot) {
		d.load(ctx, job, snapshot)
	}
	if d.loaded == nil {
		d.unload(ctx, job.File.Digest)
	}
}

// drop withdraws whatever was loaded, so that the next job is tried at once.
func (d *dispatcher) drop(why error) {
	if d.loaded != nil {
		d.Withdraw(why)
		d.tidy = false
	}
	d.loaded = nil
	d.digest = ""
}

// unload takes off the vehicle a mission that has been flown, cancelled or passed over, which AUTO would still fly.
// It is tried at every look until it has succeeded.
func (d *dispatcher) unload(ctx context.Context, wanted string) {
	if _, silent := d.aircraft.Silence(); d.tidy || silent {
		return
	}
	err := d.Unload(ctx, wanted)
	d.tidy = err == nil
	if err != nil && ctx.Err() == nil && !errors.Is(err, autopilot.ErrArmed) {
		d.Refuse(fmt.Errorf("an earlier mission may still be on the vehicle: %w", err))
	}
}

// due reports whether a job must be loaded, and withdraws the mission that it will replace.
func (d *dispatcher) due(job *queue.Job, snapshot preflight.Snapshot) bool {
	if job.File.Digest != d.digest {
		d.drop(errAnotherJob)
		return true
	}
	if d.loaded == nil {
		return time.Now().After(d.retryAt) || snapshot.Outdates(d.triedOn) != nil
	}
	why := d.loaded.Outdates(snapshot)
	if why != nil {
		d.drop(why)
	}
	return why != nil
}

func (d *dispatcher) load(ctx context.Context, job *queue.Job, snapshot preflight.Snapshot) {
	const retryAfter = 20 * time.Second
	d.tidy = false
	d.path = job.Path
	d.digest = job.File.Digest
	d.triedOn = snapshot
	err := d.modelErr
	if err == nil {
		err = d.upload(ctx, job, snapshot)
	}
	if err != nil && ctx.Err() == nil {
		d.loaded = nil
		d.retryAt = time.Now().Add(retryAfter)
		d.Withdraw(err)
		d.Refuse(err)
	}
}

func (d *dispatcher) upload(ctx context.Context, job *queue.Job, snapshot preflight.Snapshot) (err error) {
	d.Log.Info().Msg("planning " + job.Path)
	for _, note := range job.File.Notes {
		d.Log.Warn().Msg(note)
	}
	request := d.request(queue.TitleOf(job.Path), job.File)
	d.loaded, err = d.Load(ctx, snapshot, request)
	if !errors.Is(err, flight.ErrAlreadyFlown) {
		return err
	}
	d.Log.Info().Msg(job.Path + " was finished by the last flight")
	d.digest = ""
	if err := d.jobs().Finish(job.File.Digest); err != nil {
		return err
	}
	return d.ForgetFlown(request)
}

func (d *Daemon) request(name string, file mission.File) flight.Request {
	r := flight.Request{Name: name, File: file, Vehicle: d.Config.Vehicle, Sorties: true}
	r.Seed = 1
	if file.Job != nil && planner.CheckSolver(file.Job.Kind(), d.Config.Solver) == nil {
		r.Solver = d.Config.Solver
	}
	return r
}

// recognise takes up a flight that the service did not start, if its mission is Petrel's.
func (d *dispatcher) recognise(ctx context.Context) {
	err := d.Resume(ctx, d.Config.Vehicle, "")
	for errors.Is(err, mavlink.ErrNoAnswer) && autopilot.Sleep(ctx, flight.LookEvery) == nil {
		err = d.Resume(ctx, d.Config.Vehicle, "")
	}
	if err != nil {
		d.Inform("recording a flight that Petrel did not plan")
	}
}
