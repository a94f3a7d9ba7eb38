package web

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"petrel/internal/document"
	"petrel/internal/store"
	"petrel/mission"
	"petrel/planner"
)

const maxUploadParts = 16

// upload is a form's files and fields, by name.
type upload struct {
	files, fields map[string][]byte
	// terrain holds the only files of this machine that a job may name. shelved is the name by which it did, if it did.
	terrain store.Shelf
	shelved string
}

func readUpload(r *http.Request, terrain store.Shelf) (*upload, error) {
	parts, err := r.MultipartReader()
	if err != nil {
		return nil, err
	}
	u := &upload{files: map[string][]byte{}, fields: map[string][]byte{}, terrain: terrain}
	for range maxUploadParts + 1 {
		part, err := parts.NextPart()
		if errors.Is(err, io.EOF) {
			return u, nil
		} else if err != nil {
			return u, err
		}
		into, name := u.files, part.FileName()
		if name == "" {
			into, name = u.fields, part.FormName()
		}
		if into[name], err = io.ReadAll(part); err != nil {
			return u, err
		}
	}
	return u, fmt.Errorf("the limit is %d files and fields", maxUploadParts)
}

func baseOf(named string) string { return path.Base(strings.ReplaceAll(named, `\`, "/")) }

// open finds a file among those sent, never on this machine.
func (u *upload) open(named string) (string, []byte, error) {
	name := baseOf(named)
	if data, sent := u.files[name]; sent {
		return name, data, nil
	}
	return "", nil, fmt.Errorf("%s was not sent; choose it together with the job", document.Quote(name))
}

// locate finds a terrain_file that was not sent: the whole shelf of elevation files, or one of them.
func (u *upload) locate(named string) string {
	name := baseOf(named)
	if _, sent := u.files[name]; sent {
		return ""
	}
	found, err := u.terrain.Path(name)
	if name == filepath.Base(u.terrain.Dir) && len(u.terrain.Names()) > 0 {
		found, err = u.terrain.Dir, nil
	}
	if err != nil {
		return ""
	}
	u.shelved = named
	return found
}

// names reports whether one file that was sent is a job which names another.
func (u *upload) names(job, other string) (named bool) {
	// Only the opening matters here; a fault shows when the job is read for good.
	_, _ = mission.Decode(job, u.files[job], mission.DecodeOptions{Open: func(path string) (string, []byte, error) {
		name, data, err := u.open(path)
		named = named || name == other
		return name, data, err
	}})
	return named
}

// job reads the one job that was sent, or makes one of a list of places and the form's fields.
func (u *upload) job() (name string, file mission.File, err error) {
	names := slices.Sorted(maps.Keys(u.files))
	jobs := slices.DeleteFunc(slices.Clone(names), mission.IsList)
	// A map of zones may have a job's extension, or a mission's. The job is then the file that names it.
	if len(jobs) > 1 {
		all := slices.Clone(jobs)
		jobs = slices.DeleteFunc(jobs, func(name string) bool {
			return slices.ContainsFunc(all, func(other string) bool { return other != name && u.names(other, name) })
		})
	}
	if len(jobs) == 1 {
		file, err = mission.Decode(jobs[0], u.files[jobs[0]], mission.DecodeOptions{Open: u.open, Locate: u.locate})
		return jobs[0], file, err
	} else if len(names) != 1 {
		return "", file, errors.New("choose one job with the files that it names, or one list of sites")
	}
	altitudeM, err := strconv.ParseFloat(string(u.fields["altitude_m"]), 64)
	if err != nil {
		return "", file, errors.New("altitude_m: a list of sites needs a height above home, in metres")
	}
	file, err = mission.ParseSites(names[0], u.files[names[0]],
		mission.ListOptions{Kind: planner.Kind(u.fields["kind"]), AltitudeM: altitudeM})
	return names[0], file, err
}
