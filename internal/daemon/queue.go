package daemon

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"petrel/mission"
)

var jobExtensions = []string{".yaml", ".yml", ".json", ".plan", ".waypoints"}

// queue is where the daemon gets its jobs: a watched folder, the submitted job first and the rest in order of name, and then the config's job.
type queue struct {
	dir, standing string
	// seen holds each file as it was when last read. done holds the stamps of finished ones that could not be moved away.
	seen map[string]*jobFile
	done map[string]string
}

type jobFile struct {
	path, stamp string
	file        mission.File
	err         error
	readAt      time.Time
}

func newQueue(dir, standing string) queue {
	return queue{dir: dir, standing: standing, seen: map[string]*jobFile{}, done: map[string]string{}}
}

// paths lists the jobs in the order in which they are flown.
func (q *queue) paths() []string {
	entries, _ := os.ReadDir(q.dir) // A folder that is not there holds no jobs.
	var paths []string
	for _, e := range entries {
		if !e.IsDir() && !strings.HasPrefix(e.Name(), ".") && slices.Contains(jobExtensions, strings.ToLower(filepath.Ext(e.Name()))) {
			paths = append(paths, filepath.Join(q.dir, e.Name()))
		}
	}
	if i := slices.IndexFunc(paths, submitted); i > 0 {
		paths = slices.Concat(paths[i:i+1], paths[:i], paths[i+1:])
	}
	if q.standing != "" {
		paths = append(paths, q.standing)
	}
	return paths
}

// next is the job to fly, or nil. settled is false if a file is still being written. Files that cannot be read are passed to refuse.
func (q *queue) next(refuse func(error)) (job *jobFile, settled bool) {
	paths := q.paths()
	settled = true
	maps.DeleteFunc(q.seen, func(path string, _ *jobFile) bool { return !slices.Contains(paths, path) })
	for _, path := range paths {
		switch job := q.read(path); {
		case job == nil && submitted(path):
			return nil, false
		case job == nil:
			settled = false
		case q.done[path] == job.stamp:
		case job.err != nil:
			refuse(job.err)
		default:
			return job, settled
		}
	}
	return nil, settled
}

// read gives nil until a file has stayed the same between two looks: half of a job that is being copied can be a valid job.
func (q *queue) read(path string) *jobFile {
	const rereadEvery = 30 * time.Second
	stamp := "missing"
	if info, err := os.Stat(path); err == nil {
		stamp = fmt.Sprint(info.Size(), info.ModTime().UnixNano())
	}
	job := q.seen[path]
	if job == nil || job.stamp != stamp {
		q.seen[path] = &jobFile{path: path, stamp: stamp}
		return nil
	}
	// The files that a job names may change while it does not.
	if job.readAt.IsZero() || time.Since(job.readAt) > rereadEvery {
		job.file, job.err = mission.Load(path)
		job.readAt = time.Now()
	}
	return job
}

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
