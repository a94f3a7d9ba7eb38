// Package queue is the daemon's watched folder of jobs, and the order in which the pilot wants them flown.
package queue

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"petrel/internal/store"
	"petrel/mission"
)

// listPatience is how long a list waits for a job that names it, which may be copied in after it.
const listPatience = 5 * time.Second

// Queue is where the daemon gets its jobs: a watched folder, in the order that the pilot has given it, and then the config's job.
type Queue struct {
	// mu guards all of it, as the page changes it too.
	mu sync.Mutex
	folder
	store store.Store
	// order names the jobs that were given a turn. standingHeld means that the config's job was cancelled.
	order        []string
	standingHeld bool

	listAltitudeM float64
	// seen holds each file as it was when last read. done holds the stamps of finished ones that could not be moved away.
	seen map[string]*Job
	done map[string]string
}

// Job is a file of the queue, as it was last read.
type Job struct {
	Path, stamp string
	File        mission.File
	err         error
	// doubt is why a list is not flown unasked.
	doubt error
	// seenAt is when it was first seen with this stamp.
	seenAt, readAt time.Time
}

// New watches a folder. standing is the config's job, if it has one.
func New(dir, standing string, listAltitudeM float64, state store.Store, warn func(string)) *Queue {
	q := &Queue{
		folder: folder{
			dir: dir, standing: standing, warn: warn, namedBy: map[string]string{}, flyable: map[string]verdict{}, told: map[string]bool{},
		},
		store: state, listAltitudeM: listAltitudeM, seen: map[string]*Job{}, done: map[string]string{},
	}
	if _, err := state.Load(orderRecord, &q.order); err != nil {
		q.order = nil
		warn(err.Error())
	}
	return q
}

// Next is the job to fly, or nil. settled is false if a file is still being written. Files that cannot be read are passed to refuse.
func (q *Queue) Next(refuse func(error)) (job *Job, settled bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	paths := q.ordered()
	settled = true
	maps.DeleteFunc(q.seen, func(path string, _ *Job) bool { return !slices.Contains(paths, path) })
	for _, path := range paths {
		list := mission.IsList(path) && path != q.standing
		switch job := q.read(path); {
		case path == q.standing && q.standingHeld:
		case job == nil && q.placed(path):
			return nil, false
		case job == nil:
			settled = false
		case list && (!settled || time.Since(job.seenAt) < listPatience):
			settled = false
		case q.done[path] == job.stamp:
		case job.err != nil:
			refuse(job.err)
		case q.fault(job) != nil:
			q.passOver(path, job.doubt.Error())
		default:
			return job, settled
		}
	}
	return nil, settled
}

// read gives nil until a file has stayed the same between two looks: half of a job that is being copied can be a valid job.
func (q *Queue) read(path string) *Job {
	const rereadEvery = 30 * time.Second
	stamp := stampOf(path)
	job := q.seen[path]
	if job == nil || job.stamp != stamp {
		q.seen[path] = &Job{Path: path, stamp: stamp, seenAt: time.Now()}
		return nil
	}
	// The files that a job names may change while it does not.
	if job.readAt.IsZero() || time.Since(job.readAt) > rereadEvery {
		job.File, job.err = mission.LoadAny(path, mission.ListOptions{AltitudeM: q.listAltitudeM})
		job.readAt = time.Now()
		if job.err == nil && mission.IsList(path) {
			job.doubt = checkNotZones(path, job.File.Job)
		}
	}
	return job
}

// readNow is read for a file that is known to be whole. After a restart in flight it has not been looked at yet, and that takes two looks.
func (q *Queue) readNow(path string) *Job {
	return cmp.Or(q.read(path), q.read(path), &Job{Path: path})
}

// fault is why a job is passed over, or nil.
func (q *Queue) fault(job *Job) error {
	switch {
	case job == nil:
		return nil
	case job.Path == q.standing:
		return job.err
	}
	return cmp.Or(job.err, job.doubt)
}

// NamedByAJob reports whether a file that was taken for a job has since been named by one.
func (q *Queue) NamedByAJob(path string) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	return path != q.standing && q.owner(path) != ""
}

// flown is the first job of the folder with a digest, or nil. A job that is queued twice is flown twice.
func (q *Queue) flown(digest string) *Job {
	for _, path := range q.ordered() {
		if job := q.readNow(path); job.File.Digest == digest && path != q.standing && q.done[path] != job.stamp {
			return job
		}
	}
	return nil
}

// Holds reports whether the folder has a job with this digest.
func (q *Queue) Holds(digest string) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.flown(digest) != nil
}

// Finish moves a job that has been flown into done/. The config's job stays, to be flown again.
func (q *Queue) Finish(digest string) error {
	q.mu.Lock()
	defer q.mu.Unlock()
	job := q.flown(digest)
	if job == nil {
		return nil
	}
	dir, name := filepath.Join(q.dir, doneDir), filepath.Base(job.Path)
	if err := errors.Join(os.MkdirAll(dir, 0o755), os.Rename(job.Path, filepath.Join(dir, digest[:8]+"-"+name))); err != nil {
		q.done[job.Path] = job.stamp
		return fmt.Errorf("%s is finished, but cannot be moved to done/: %w", job.Path, err)
	}
	delete(q.seen, job.Path)
	if err := q.unplace(name); err != nil {
		q.warn(err.Error())
	}
	return nil
}

// Hold moves a job into held/, and gives its title. That is "" for the config's job, which stays.
func (q *Queue) Hold(digest string) (title string, err error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	job := q.flown(digest)
	if job == nil {
		return "", nil
	}
	if _, err := q.move(job.Path, heldDir); err != nil {
		q.done[job.Path] = job.stamp
		return TitleOf(job.Path), fmt.Errorf("%s cannot be moved to held/: %w", job.Path, err)
	}
	return TitleOf(job.Path), nil
}
