package web

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"path"
	"slices"
	"strconv"
	"strings"
	"time"

	"petrel/internal/daemon"
	"petrel/internal/document"
	"petrel/mission"
	"petrel/planner"
)

const (
	maxUploadBytes = 16 << 20
	maxUploadParts = 16
	planWithin     = 3 * time.Minute
)

// upload is a form's files and fields, by name.
type upload struct{ files, fields map[string][]byte }

func readUpload(w http.ResponseWriter, r *http.Request) (u upload, err error) {
	if r.ContentLength > maxUploadBytes {
		return u, &http.MaxBytesError{Limit: maxUploadBytes}
	}
	r.Body = http.MaxBytesReader(w, r.Body, maxUploadBytes)
	parts, err := r.MultipartReader()
	if err != nil {
		return u, err
	}
	u = upload{map[string][]byte{}, map[string][]byte{}}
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

// open finds a file among those sent, never on this machine.
func (u upload) open(named string) (string, []byte, error) {
	name := path.Base(strings.ReplaceAll(named, `\`, "/"))
	if data, sent := u.files[name]; sent {
		return name, data, nil
	}
	return "", nil, fmt.Errorf("%s was not sent; choose it together with the job", document.Quote(name))
}

// names reports whether one file that was sent is a job which names another.
func (u upload) names(job, other string) (named bool) {
	// Only the opening matters here; a fault shows when the job is read for good.
	_, _ = mission.ParseWith(job, u.files[job], func(path string) (string, []byte, error) {
		name, data, err := u.open(path)
		named = named || name == other
		return name, data, err
	})
	return named
}

// job reads the one job that was sent, or makes one of a list of places and the form's fields.
func (u upload) job() (name string, file mission.File, err error) {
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
		file, err = mission.ParseWith(jobs[0], u.files[jobs[0]], u.open)
		return jobs[0], file, err
	} else if len(names) != 1 {
		return "", file, errors.New("choose one job with the files that it names, or one list of sites")
	}
	altitudeM, err := strconv.ParseFloat(string(u.fields["altitude_m"]), 64)
	if err != nil {
		return "", file, errors.New("altitude_m: a list of sites needs a height above home, in metres")
	}
	file, err = mission.ParseSites(names[0], u.files[names[0]], mission.ListOptions{Kind: planner.Kind(u.fields["kind"]), AltitudeM: altitudeM})
	return names[0], file, err
}

func codeOf(err error, otherwise int) int {
	if errors.Is(err, daemon.ErrBusy) {
		return http.StatusConflict
	}
	return otherwise
}

func (s *Server) startPlanning(w http.ResponseWriter) bool {
	free := s.planning.TryLock()
	if !free {
		fail(w, http.StatusTooManyRequests, "another job is being planned; try again in a moment")
	}
	return free
}

func (s *Server) proposeJob(w http.ResponseWriter, r *http.Request) {
	if !s.startPlanning(w) {
		return
	}
	defer s.planning.Unlock()
	u, err := readUpload(w, r)
	if _, large := errors.AsType[*http.MaxBytesError](err); large {
		fail(w, http.StatusRequestEntityTooLarge, fmt.Sprintf("the limit of an upload is %d MB", maxUploadBytes>>20))
		return
	} else if err != nil {
		fail(w, http.StatusBadRequest, err.Error())
		return
	}
	ctx, cancel := context.WithTimeout(r.Context(), planWithin)
	defer cancel()
	if body, err := s.propose(ctx, u); err != nil {
		fail(w, codeOf(err, http.StatusUnprocessableEntity), err.Error())
	} else {
		reply(w, http.StatusOK, body)
	}
}

func (s *Server) propose(ctx context.Context, u upload) (object, error) {
	name, file, err := u.job()
	if err != nil {
		return nil, err
	}
	p, err := s.dispatcher.Propose(ctx, name, file)
	if err != nil {
		return nil, err
	}
	shapes, err := mission.GeoJSON(p.Plan)
	s.proposal, s.proposalID = p, rand.Text()
	cost, refusal := p.Plan.Worst(), ""
	if p.Refusal != nil {
		refusal = p.Refusal.Error()
	}
	return object{
		"id": s.proposalID, "name": name, "distance_m": cost.DistanceM, "duration_s": cost.DurationS, "energy_j": cost.EnergyJ,
		"energy_low_j": p.Low.EnergyJ, "energy_high_j": p.High.EnergyJ,
		"spare_j": p.SpareJ, "sites_later": p.SitesLater, "notes": list(p.Notes), "refusal": refusal, "map": json.RawMessage(shapes),
	}, err
}

func (s *Server) submitJob(w http.ResponseWriter, r *http.Request) {
	if !s.startPlanning(w) {
		return
	}
	defer s.planning.Unlock()
	if s.proposal == nil || r.PathValue("id") != s.proposalID {
		fail(w, http.StatusNotFound, "that job is no longer the last one loaded; load it again")
	} else if s.proposal.Refusal != nil {
		fail(w, http.StatusConflict, s.proposal.Refusal.Error())
	} else if err := s.dispatcher.Submit(s.proposal); err != nil {
		fail(w, codeOf(err, http.StatusInternalServerError), err.Error())
	} else {
		reply(w, http.StatusAccepted, object{})
	}
}
