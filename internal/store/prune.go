package store

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
)

var logName = regexp.MustCompile(`^flight(-\d+)?\.tlog$`)

// PruneLogs deletes the logs of the oldest flights until the rest fit in mostBytes, and gives how many flights lost theirs.
// The newest flight keeps its logs whatever their size. Nothing else is touched: a flight's folder may hold collected data.
func (s Store) PruneLogs(mostBytes int64) (flights int, err error) {
	dirs, err := s.flightsNewestFirst()
	var totalBytes int64
	for i, dir := range dirs {
		logs, bytes, listErr := logsIn(dir)
		err = errors.Join(err, listErr)
		totalBytes += bytes
		if i == 0 || totalBytes <= mostBytes || len(logs) == 0 {
			continue
		}
		removeErr := removeAll(logs)
		err = errors.Join(err, removeErr)
		if removeErr == nil {
			flights++
		}
	}
	return flights, err
}

func (s Store) flightsNewestFirst() (dirs []string, err error) {
	entries, err := os.ReadDir(s.FlightsDir())
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	slices.SortFunc(entries, func(a, b fs.DirEntry) int { return cmp.Compare(flightNumber(b.Name()), flightNumber(a.Name())) })
	for _, e := range entries {
		if e.IsDir() && flightNumber(e.Name()) > 0 {
			dirs = append(dirs, filepath.Join(s.FlightsDir(), e.Name()))
		}
	}
	return dirs, err
}

func logsIn(dir string) (paths []string, bytes int64, err error) {
	entries, err := os.ReadDir(dir)
	for _, e := range entries {
		if !e.Type().IsRegular() || !logName.MatchString(e.Name()) {
			continue
		}
		// One that has gone meanwhile takes no room.
		if info, err := e.Info(); err == nil {
			paths = append(paths, filepath.Join(dir, e.Name()))
			bytes += info.Size()
		}
	}
	return paths, bytes, err
}

func removeAll(paths []string) (err error) {
	for _, path := range paths {
		err = errors.Join(err, os.Remove(path))
	}
	return err
}

// DeleteFlight deletes a flight's files, and gives fs.ErrNotExist if it has none. The folder of data that simulated nodes gave it stays.
func (s Store) DeleteFlight(name string) error {
	dir, err := s.FlightDir(name)
	if err != nil {
		return err
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	var files []string
	for _, e := range entries {
		if !e.IsDir() {
			files = append(files, filepath.Join(dir, e.Name()))
		}
	}
	if len(files) == 0 {
		return fs.ErrNotExist
	}
	if len(files) == len(entries) {
		files = append(files, dir)
	}
	return removeAll(files)
}
