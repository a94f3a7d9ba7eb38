// Package mission reads and writes jobs, plans and ground stations' files, and turns plans into mission items.
package mission

import (
	"errors"
	"fmt"
	"path/filepath"

	"petrel/internal/document"
	"petrel/internal/elevation"
	"petrel/internal/format/jobfile"
	"petrel/internal/format/station"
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

// DecodeOptions lead to the files that a job names. Without them it may name none.
type DecodeOptions struct {
	// Open gives the content of a file.
	Open Opener
	// Locate gives the path of a terrain_file that lies on the disk, or "" to leave it to Open.
	Locate func(named string) (path string)
}

// Decode is Load for bytes already read; name appears in errors.
func Decode(name string, data []byte, options DecodeOptions) (File, error) {
	open := options.Open
	if open == nil {
		open = func(string) (string, []byte, error) { return "", nil, errors.New("no other file can be read here") }
	}
	return parse(name, data, open, func(named string) (*elevation.Source, error) {
		if options.Locate != nil {
			if path := options.Locate(named); path != "" {
				return elevation.Open(path)
			}
		}
		name, data, err := open(named)
		return elevation.FromBytes(name, data), err
	})
}

// Parse is Decode with no options.
func Parse(name string, data []byte) (File, error) { return Decode(name, data, DecodeOptions{}) }

func parse(name string, data []byte, open Opener, openGround jobfile.GroundOpener) (f File, err error) {
	named := jobfile.NewSources(data, jobfile.Opener(open), openGround)
	defer func() { f.Digest, f.Notes = named.Summary() }()
	if text := document.Text(data); station.IsWaypoints(text) {
		f.Mission, err = fromStation(station.ParseWaypoints(name, string(text)))
		return f, err
	}
	doc, err := document.Parse(name, data)
	switch {
	case IsList(name) && (err != nil || !doc.Has("version") || doc.Has("features")):
		err = fmt.Errorf("%s: holds places, not a job; name it in a job's sites_file, no_fly_file or path_file", name)
	case err != nil:
	case station.IsQGC(doc):
		f.Mission, err = fromStation(station.DecodeQGC(doc))
	case doc.Has("routes"):
		f.Plan, err = jobfile.DecodePlan(doc)
	default:
		var job *jobFile
		if job, err = jobfile.DecodeJob(doc, named); job != nil {
			f.Job = &JobFile{job}
		}
	}
	return f, err
}
