package daemon

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"petrel/mission"
)

// listPatience is how long a list waits for a job that names it, which may be copied in after it.
const listPatience = 5 * time.Second

// queue is where the daemon gets its jobs: a watched folder, the submitted job first, the rest and then the lists in order of name, and then the config's job.
type queue struct {
	folder
	listAltitudeM float64
	// seen holds each file as it was when last read. done holds the stamps of finished ones that could not be moved away.
	seen map[string]*jobFile
	done map[string]string
}

type jobFile struct {
	path, stamp string
	file        mission.File
	err         error
	// doubt is why a list is not flown unasked.
	doubt error
	// seenAt is when it was first seen with this stamp.
	seenAt, readAt time.Time
}

func newQueue(dir, standing string, listAltitudeM float64, warn func(string)) queue {
	return queue{
		folder:        folder{dir: dir, standing: standing, warn: warn, namedBy: map[string]string{}, told: map[string]bool{}},
		listAltitudeM: listAltitudeM, seen: map[string]*jobFile{}, done: map[string]string{},
	}
}

// next is the job to fly, or nil. settled is false if a file is still being written. Files that cannot be read are passed to refuse.
func (q *queue) next(refuse func(error)) (job *jobFile, settled bool) {
	paths := q.paths()
	settled = true
	maps.DeleteFunc(q.seen, func(path string, _ *jobFile) bool { return !slices.Contains(paths, path) })
	for _, path := range paths {
		list := mission.IsList(path) && path != q.standing
		switch job := q.read(path); {
		case job == nil && submitted(path):
			return nil, false
		case job == nil:
			settled = false
		case list && (!settled || time.Since(job.seenAt) < listPatience):
			settled = false
		case q.done[path] == job.stamp:
		case job.err != nil:
			refuse(job.err)
		case list && job.doubt != nil:
			q.passOver(path, job.doubt.Error())
		default:
			return job, settled
		}
	}
	return nil, settled
}

// read gives nil until a file has stayed the same between two looks: half of a job that is being copied can be a valid job.
func (q *queue) read(path string) *jobFile {
	const rereadEvery = 30 * time.Second
	stamp := stampOf(path)
	job := q.seen[path]
	if job == nil || job.stamp != stamp {
		q.seen[path] = &jobFile{path: path, stamp: stamp, seenAt: time.Now()}
		return nil
	}
	// The files that a job names may change while it does not.
	if job.readAt.IsZero() || time.Since(job.readAt) > rereadEvery {
		job.file, job.err = mission.LoadAny(path, mission.ListOptions{AltitudeM: q.listAltitudeM})
		job.readAt = time.Now()
		if job.err == nil && mission.IsList(path) {
			job.doubt = checkNotZones(path, job.file.Job)
		}
	}
	return job
}

// disowns reports whether a file that was taken for a job has since been named by one.
func (q *queue) disowns(path string) bool { return path != q.standing && q.namedBy[key(path)] != "" }

// finish moves a job that has been flown into done/. The config's job stays, to be flown again.
func (q *queue) finish(digest string) error {
	for _, path := range q.paths() {
		// After a restart in flight the file has not been looked at yet, and that takes two looks.
		job := cmp.Or(q.read(path), q.read(path))
		if job == nil || job.file.Digest != digest || path == q.standing {
			continue
		}
		q.done[path] = job.stamp
		dir := filepath.Join(q.dir, "done")
		target := filepath.Join(dir, digest[:8]+"-"+filepath.Base(path))
		if err := errors.Join(os.MkdirAll(dir, 0o755), os.Rename(path, target)); err != nil {
			return fmt.Errorf("%s is finished, but cannot be moved to done/: %w", path, err)
		}
		delete(q.done, path)
		delete(q.seen, path)
	}
	return nil
}
