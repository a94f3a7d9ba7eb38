// Package store is Petrel's state folder: models, flights and collected data.
package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"
)

// Store is a state folder. Nothing is created until something is saved.
type Store struct{ Dir string }

// DefaultDir is $XDG_STATE_HOME/petrel.
func DefaultDir() (string, error) {
	if dir := os.Getenv("XDG_STATE_HOME"); dir != "" {
		return filepath.Join(dir, "petrel"), nil
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return "", errors.New("neither XDG_STATE_HOME nor HOME is set; give --state-dir")
	}
	return filepath.Join(home, ".local", "state", "petrel"), nil
}

// Folder makes a folder of the store and gives its path.
func (s Store) Folder(name string) (string, error) {
	dir := filepath.Join(s.Dir, name)
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return dir, fmt.Errorf("state folder: %w; choose another with --state-dir", err)
	}
	return dir, nil
}

// DataDir holds a folder for each ground node.
func (s Store) DataDir() string { return filepath.Join(s.Dir, "data") }

// FlightsDir holds a folder for each flight.
func (s Store) FlightsDir() string { return filepath.Join(s.Dir, "flights") }

// FlightDir gives fs.ErrNotExist for any name but that of a flight's folder.
func (s Store) FlightDir(name string) (string, error) {
	dir := filepath.Join(s.FlightsDir(), name)
	info, err := os.Lstat(dir)
	if err != nil || !info.IsDir() || filepath.Base(name) != name || !filepath.IsLocal(name) || name == "." {
		return "", fs.ErrNotExist
	}
	return dir, nil
}

// flightNumber is 0 for a name that is not a flight's.
func flightNumber(folder string) (number int) {
	if _, err := fmt.Sscanf(folder, "%d-", &number); err != nil {
		return 0
	}
	return number
}

// NewFlight makes a folder for a flight. Its number orders it: the date is only a label, as a Pi's clock may be years out or run back.
func (s Store) NewFlight(now time.Time) (string, error) {
	dir, err := s.Folder("flights")
	if err != nil {
		return "", err
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return "", err
	}
	last := 0
	for _, e := range entries {
		last = max(last, flightNumber(e.Name()))
	}
	for {
		last++
		path := filepath.Join(dir, fmt.Sprintf("%05d-%s", last, now.UTC().Format("20060102T150405Z")))
		if err := os.Mkdir(path, 0o755); !errors.Is(err, fs.ErrExist) {
			return path, err
		}
	}
}
