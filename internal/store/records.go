package store

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"petrel/internal/atomicfile"
)

// recordVersion is the version of every record: progress, the active flight, and the fence.
const recordVersion = 1

type record struct {
	Version int `json:"version"`
	Data    any `json:"data"`
}

// RecordPath is where a record is kept. Its name is a folder and a file, without an extension.
func (s Store) RecordPath(name string) string { return filepath.Join(s.Dir, name+".json") }

// Save writes a record.
func (s Store) Save(name string, value any) error {
	data, err := json.Marshal(record{recordVersion, value})
	if err != nil {
		return fmt.Errorf("%s: %w", s.RecordPath(name), err)
	}
	if _, err := s.Folder(filepath.Dir(name)); err != nil {
		return err
	}
	return atomicfile.Write(s.RecordPath(name), data)
}

// Load reads a record, and reports whether there was one.
func (s Store) Load(name string, into any) (bool, error) {
	data, err := os.ReadFile(s.RecordPath(name))
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR) {
		return false, nil
	}
	r := record{Data: into}
	if err == nil {
		err = json.Unmarshal(data, &r)
	}
	if err == nil && r.Version != recordVersion {
		err = fmt.Errorf("it has version %d, and this Petrel reads version %d", r.Version, recordVersion)
	}
	if err != nil {
		return false, fmt.Errorf("%s: cannot be read (%w); delete it to go on without it", s.RecordPath(name), err)
	}
	return true, nil
}

// Names lists the records in a folder, without the folder's own name.
func (s Store) Names(folder string) (names []string, err error) {
	entries, err := os.ReadDir(filepath.Join(s.Dir, folder))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	for _, e := range entries {
		if name, isRecord := strings.CutSuffix(e.Name(), ".json"); isRecord && !e.IsDir() && isPlainName(name) {
			names = append(names, name)
		}
	}
	return names, err
}

// Forget deletes a record, if there is one.
func (s Store) Forget(name string) error {
	if err := os.Remove(s.RecordPath(name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// Lock keeps a second daemon out of the folder until unlock is called or the process ends.
func (s Store) Lock() (unlock func(), err error) {
	dir, err := s.Folder("")
	if err != nil {
		return nil, err
	}
	f, err := os.Open(dir)
	if err != nil {
		return nil, err
	}
	// Locking the folder itself needs no space on the disk.
	if err := syscall.Flock(int(f.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); err != nil {
		return nil, errors.Join(fmt.Errorf("%s: another Petrel is running with this state folder; stop it, or use another --state-dir",
			dir), f.Close())
	}
	return func() { _ = f.Close() }, nil
}
