package mission

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"path/filepath"

	"petrel/internal/document"
	"petrel/internal/elevation"
	"petrel/planner"
)

// File is whatever a path held. Exactly one of the first three fields is set.
type File struct {
	Job     *JobFile
	Plan    *planner.Plan
	Mission *Mission
	// Digest identifies the content, with that of any files that it names.
	Digest string
	// Notes say what was passed over.
	Notes []string
	// Paths are the files that were read from the disk: this one, and those that it names.
	Paths []string
}

// Opener gives the content of a file that a job names, and the name by which errors should call it.
type Opener func(named string) (name string, data []byte, err error)

// Load reads a job, a plan, a QGroundControl .plan or a Mission Planner .waypoints file, telling them apart by content.
func Load(path string) (File, error) {
	data, err := document.ReadFile(path)
	if err != nil {
		return File{}, err
	}
	paths := []string{path}
	beside := func(named string) string {
		if filepath.IsAbs(named) {
			return named
		}
		return filepath.Join(filepath.Dir(path), named)
	}
	open := func(named string) (string, []byte, error) {
		named = beside(named)
		paths = append(paths, named)
		data, err := document.ReadMap(named)
		return named, data, err
	}
	file, err := parse(path, data, open, func(named string) (*elevation.Source, error) {
		source, err := elevation.Open(beside(named))
		if err == nil {
			paths = append(paths, source.Paths()...)
		}
		return source, err
	})
	file.Paths = paths
	return file, err
}

// Parse is Load for bytes already read, which may name no other file; name appears in errors.
func Parse(name string, data []byte) (File, error) {
	return ParseWith(name, data, func(string) (string, []byte, error) { return "", nil, errors.New("no other file can be read here") })
}

// ParseWith is Parse with a way to the files that a job names.
func ParseWith(name string, data []byte, open Opener) (f File, err error) {
	return ParseOver(name, data, open, func(string) string { return "" })
}

// ParseOver is ParseWith for a terrain_file that may lie on the disk. locate gives its path, or "" to leave it to open.
func ParseOver(name string, data []byte, open Opener, locate func(named string) (path string)) (f File, err error) {
	return parse(name, data, open, func(named string) (*elevation.Source, error) {
		if path := locate(named); path != "" {
			return elevation.Open(path)
		}
		name, data, err := open(named)
		return elevation.FromBytes(name, data), err
	})
}

// groundOpener finds a terrain_file, which may be a folder, or too large to read whole.
type groundOpener func(named string) (*elevation.Source, error)

func parse(name string, data []byte, open Opener, openGround groundOpener) (f File, err error) {
	named := &namedFiles{open: open, digest: sha256.New()}
	named.digest.Write(data)
	defer func() { f.Digest, f.Notes = fmt.Sprintf("%.12x", named.digest.Sum(nil)), named.notes }()
	if text := document.Text(data); bytes.HasPrefix(bytes.TrimSpace(text), []byte(waypointsMagic)) {
		f.Mission, err = parseWaypoints(name, string(text))
		return f, err
	}
	doc, err := document.Parse(name, data)
	switch {
	case IsList(name) && (err != nil || !doc.Has("version") || doc.Has("features")):
		err = fmt.Errorf("%s: holds places, not a job; name it in a job's sites_file, no_fly_file or path_file", name)
	case err != nil:
	case doc.Has("fileType"), doc.Has("plannedHomePosition"):
		f.Mission, err = decodeQGC(doc)
	case doc.Has("routes"):
		f.Plan, err = decodePlan(doc)
	default:
		f.Job, err = decodeJob(doc, named, openGround)
	}
	return f, err
}
