package flight

import (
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

// inbox is where the daemon gets its jobs: a watched folder, the submitted job first and the rest in order of name, and then the config's job.
type inbox struct {
	dir, standing string
	// seen holds each file as it was when last read. done holds the stamps of finished ones that could not be moved away.
	seen map[string]*letter
	done map[string]string
}

type letter struct {
	path, stamp string
	file        mission.File
	err         error
	readAt      time.Time
}

// next is the job to fly, or nil. Files that cannot be read are passed to refuse.
func (in *inbox) next(refuse func(error)) *letter {
	entries, _ := os.ReadDir(in.dir) // A folder that is not there holds no jobs.
	var paths []string
	for _, e := range entries {
		if !e.IsDir() && !strings.HasPrefix(e.Name(), ".") && slices.Contains(jobExtensions, strings.ToLower(filepath.Ext(e.Name()))) {
			paths = append(paths, filepath.Join(in.dir, e.Name()))
		}
	}
	if i := slices.IndexFunc(paths, submitted); i > 0 {
		paths = slices.Concat(paths[i:i+1], paths[:i], paths[i+1:])
	}
	if in.standing != "" {
		paths = append(paths, in.standing)
	}
	maps.DeleteFunc(in.seen, func(path string, _ *letter) bool { return !slices.Contains(paths, path) })
	for _, path := range paths {
		switch l := in.read(path); {
		case l == nil && submitted(path):
			return nil
		case l == nil || in.done[path] == l.stamp:
		case l.err != nil:
			refuse(l.err)
		default:
			return l
		}
	}
	return nil
}

// read gives nil until a file has stayed the same between two looks: half of a job that is being copied can be a valid job.
func (in *inbox) read(path string) *letter {
	const rereadEvery = 30 * time.Second
	stamp := "missing"
	if info, err := os.Stat(path); err == nil {
		stamp = fmt.Sprint(info.Size(), info.ModTime().UnixNano())
	}
	l := in.seen[path]
	if l == nil || l.stamp != stamp {
		in.seen[path] = &letter{path: path, stamp: stamp}
		return nil
	}
	// The files that a job names may change while it does not.
	if l.readAt.IsZero() || time.Since(l.readAt) > rereadEvery {
		l.file, l.err = mission.Load(path)
		l.readAt = time.Now()
	}
	return l
}

// finish moves a job that has been flown into done/. The config's job stays, to be flown again.
func (in *inbox) finish(digest string) error {
	for path, l := range in.seen {
		if l.file.Digest != digest || path == in.standing {
			continue
		}
		in.done[path] = l.stamp
		dir := filepath.Join(in.dir, "done")
		target := filepath.Join(dir, digest[:8]+"-"+filepath.Base(path))
		if err := errors.Join(os.MkdirAll(dir, 0o755), os.Rename(path, target)); err != nil {
			return fmt.Errorf("%s is finished, but cannot be moved to done/: %w", path, err)
		}
		delete(in.done, path)
		delete(in.seen, path)
	}
	return nil
}
