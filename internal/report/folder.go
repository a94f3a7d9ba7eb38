package report

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"petrel/energy"
	"petrel/internal/document"
	"petrel/internal/flight/preflight"
	"petrel/internal/flight/record"
	"petrel/internal/format/logs"
	"petrel/internal/store"
	"petrel/planner"
	"petrel/planner/geom"
)

// flightRecords is what a folder holds. Whatever it lacks is nil or empty.
type flightRecords struct {
	dir string
	// number and began come from the folder's name.
	number int
	began  time.Time

	result  *record.Result
	planned *preflight.Flight
	// learnt is the model that a calibration gave.
	learnt *energy.Model
	track  track
	photos []geom.Point
	sites  []site
	// faults say what of the folder could not be read.
	faults []string
}

func readFolder(ctx context.Context, dir string) (*flightRecords, error) {
	if _, err := os.ReadDir(dir); err != nil {
		return nil, err
	}
	f := &flightRecords{dir: dir}
	f.readName()
	resultErr := f.readResult()
	logs, _ := logs.Segments(dir) // The folder can be read, so an error means that it has no log.
	if f.result == nil && len(logs) == 0 {
		return nil, errors.Join(resultErr, fmt.Errorf("%s: holds no flight's result.json or flight.tlog; name a flight's folder", dir))
	}
	f.note(resultErr)
	f.note(f.readAssignment())
	if f.planned != nil {
		f.track.frame = new(geom.NewFrame(f.planned.Home))
	}
	for _, path := range logs {
		f.readLog(ctx, path)
	}
	f.note(f.readPhotos())
	f.note(f.readModel())
	f.sites = f.judgeSites()
	return f, ctx.Err()
}

func (f *flightRecords) note(err error) {
	if err != nil {
		f.faults = append(f.faults, err.Error())
	}
}

func (f *flightRecords) readName() {
	dir, _ := filepath.Abs(f.dir) // Without it the report only lacks its date.
	number, stamp, _ := strings.Cut(filepath.Base(dir), "-")
	began, err := time.Parse("20060102T150405Z", stamp)
	if err == nil {
		f.began = began
		f.number, _ = strconv.Atoi(number) // 0 stands for none.
	}
}

func (f *flightRecords) readResult() error {
	path := filepath.Join(f.dir, "result.json")
	if missing(path) {
		return nil
	}
	data, err := document.ReadFile(path)
	if err != nil {
		return err
	}
	var r record.Result
	if err := json.Unmarshal(document.Text(data), &r); err != nil {
		return fmt.Errorf("%s: cannot be read (%w)", path, err)
	}
	if r.Version != record.ResultVersion {
		return fmt.Errorf("%s: has version %d, and this Petrel reads version %d", path, r.Version, record.ResultVersion)
	}
	f.result = &r
	return nil
}

func missing(path string) bool {
	_, err := os.Stat(path)
	return errors.Is(err, fs.ErrNotExist)
}

func (f *flightRecords) readAssignment() error {
	var inputs preflight.FlightInputs
	found, err := store.Store{Dir: f.dir}.Load(record.InputsName, &inputs)
	if !found {
		return err
	}
	if inputs.Model == nil {
		return errors.New("assignment.json: holds no model, so the plan is not shown")
	}
	if err := inputs.Model.Check(); err != nil {
		return fmt.Errorf("assignment.json: the plan is not shown: %w", err)
	}
	inputs.Name = filepath.Base(inputs.Name)
	f.planned, _, err = inputs.Build()
	if err != nil {
		return fmt.Errorf("assignment.json: the plan is not shown: %w", err)
	}
	return nil
}

func (f *flightRecords) readLog(ctx context.Context, path string) {
	f.track.logs++
	log, err := logs.Scan(ctx, path, logs.ScanOptions{Fix: f.track.add})
	f.track.endLog()
	f.track.simulated = f.track.simulated || log.Simulated
	f.note(err)
	f.faults = append(f.faults, log.Warnings(filepath.Base(path))...)
}

func (f *flightRecords) readPhotos() error {
	path := filepath.Join(f.dir, "photos.csv")
	if missing(path) || f.track.frame == nil {
		return nil
	}
	file, err := document.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	table, err := document.NewTable(path, file, document.Columns{"lat": nil, "lon": nil})
	if err != nil {
		return err
	}
	const most = 50_000
	for len(f.photos) < most {
		err := table.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return err
		}
		lat, latErr := table.Number("lat")
		lon, lonErr := table.Number("lon")
		if err := errors.Join(latErr, lonErr); err != nil {
			return err
		}
		if at := (geom.LatLon{Lat: lat, Lon: lon}); located(at) {
			f.photos = append(f.photos, f.track.frame.Point(at))
		}
	}
	return nil
}

func (f *flightRecords) readModel() (err error) {
	path := filepath.Join(f.dir, "model.json")
	if f.calibrates() && !missing(path) {
		f.learnt, err = store.ReadModel(path)
	}
	return err
}

func (f *flightRecords) calibrates() bool {
	return f.planned != nil && f.planned.Calibrates()
}

// job is empty, and never nil, for a flight without one.
func (f *flightRecords) job() *planner.Job {
	if f.planned == nil || f.planned.Job() == nil {
		return &planner.Job{}
	}
	return f.planned.Job()
}

// route is empty if the plan is not known.
func (f *flightRecords) route() planner.Route {
	if f.planned == nil {
		return planner.Route{}
	}
	return f.planned.Plan.Routes[0]
}

// public is a message of Petrel's as others may read it.
func (f *flightRecords) public(text string) string {
	dir, _ := filepath.Abs(f.dir) // Without it such a path is still told by its shape.
	paths := []string{filepath.Join(dir, FileName), filepath.Join(f.dir, FileName)}
	if r := f.result; r != nil {
		paths = append(paths, r.Job, r.Log, r.Model, r.Data)
	}
	return withoutPaths(text, foldersOf(paths...))
}
