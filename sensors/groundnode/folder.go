package groundnode

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/rs/zerolog"

	"petrel/internal/atomicfile"
)

const (
	journalVersion = 1
	rescanAfter    = 2 * time.Second
)

// stamp tells one state of a file from the next without reading it.
type stamp struct {
	SizeBytes  int64 `json:"size_bytes"`
	ModifiedNS int64 `json:"modified_ns"`
}

type journal struct {
	Version   int              `json:"version"`
	Delivered map[string]stamp `json:"delivered"`
}

type entry struct {
	name string
	stamp
}

// Folder is a Store over a file or a folder. It never deletes: a journal records
// what was delivered, and a file that changes afterwards is offered again.
type Folder struct {
	root, only  string
	journalPath string
	journal     journal
	log         zerolog.Logger

	waiting []entry
	scanned time.Time
	// unreadable holds what has been named as passed over.
	unreadable map[string]bool
	// The file on offer stays open, so that it can be finished while its writer appends to it or replaces it.
	open    *os.File
	offered entry
	file    File
}

// OpenFolder serves path, a file or a folder, and keeps its journal at journalPath.
func OpenFolder(path, journalPath string, log zerolog.Logger) (*Folder, error) {
	root, err := filepath.EvalSymlinks(path)
	if err != nil {
		return nil, fmt.Errorf("%s: no such file or folder to serve", path)
	}
	f := &Folder{
		root: root, journalPath: journalPath, journal: journal{journalVersion, map[string]stamp{}}, log: log, unreadable: map[string]bool{},
	}
	if info, err := os.Stat(root); err == nil && !info.IsDir() {
		f.root, f.only = filepath.Split(root)
	}
	data, err := os.ReadFile(journalPath)
	if errors.Is(err, fs.ErrNotExist) {
		return f, nil
	}
	if err != nil || json.Unmarshal(data, &f.journal) != nil || f.journal.Version != journalVersion || f.journal.Delivered == nil {
		return nil, fmt.Errorf("%s: not a delivery journal of version %d; delete it to offer every file again", journalPath, journalVersion)
	}
	return f, nil
}

func (f *Folder) scan() {
	f.waiting, f.scanned = nil, time.Now()
	_ = filepath.WalkDir(filepath.Join(f.root, f.only), func(path string, d fs.DirEntry, err error) error {
		if err != nil {
			f.passOver(path, err)
			return nil
		}
		name, _ := filepath.Rel(f.root, path)
		hidden := name != "." && f.only == "" && strings.HasPrefix(d.Name(), ".")
		if hidden && d.IsDir() {
			return fs.SkipDir
		}
		if info, err := d.Info(); err == nil && !hidden && info.Mode().IsRegular() && path != f.journalPath {
			if len(name) > maxNameBytes {
				f.passOver(name, fmt.Errorf("its name is longer than %d bytes", maxNameBytes))
				return nil
			}
			if e := (entry{filepath.ToSlash(name), stamp{info.Size(), info.ModTime().UnixNano()}}); f.journal.Delivered[e.name] != e.stamp {
				f.waiting = append(f.waiting, e)
			}
		}
		return nil
	})
}

// passOver names once what cannot be read. It is tried again at each scan. A file that its writer has just renamed is no fault.
func (f *Folder) passOver(name string, err error) {
	const mostNamed = 100
	if f.unreadable[name] || len(f.unreadable) == mostNamed || errors.Is(err, fs.ErrNotExist) {
		return
	}
	f.unreadable[name] = true
	f.log.Warn().Msgf("%q is not handed over for now: %v", name, err)
}

// Next implements Store.
func (f *Folder) Next() (*File, int64) {
	if time.Since(f.scanned) > rescanAfter {
		f.scan()
	}
	for f.open == nil && len(f.waiting) > 0 {
		if err := f.offer(f.waiting[0]); err != nil {
			f.passOver(f.waiting[0].name, err)
			f.waiting = f.waiting[1:]
		}
	}
	if f.open == nil {
		return nil, 0
	}
	total := f.file.SizeBytes
	for _, e := range f.waiting {
		if e.name != f.offered.name {
			total += e.SizeBytes
		}
	}
	return &f.file, total
}

func (f *Folder) offer(e entry) error {
	open, err := os.Open(filepath.Join(f.root, e.name))
	if err != nil {
		return err
	}
	if f.file, err = NewFile(e.name, open, e.SizeBytes); err != nil {
		return errors.Join(err, open.Close())
	}
	f.open, f.offered = open, e
	return nil
}

func (f *Folder) withdraw() {
	_ = f.open.Close() // It was only read.
	f.open = nil
	f.scan()
}

// Refresh implements Store. A file that has only grown stays on offer as it was, so that its transfer can resume.
func (f *Folder) Refresh() {
	if f.open == nil {
		return
	}
	if info, err := f.open.Stat(); err == nil && (stamp{info.Size(), info.ModTime().UnixNano()}) == f.offered.stamp {
		return
	}
	if again, err := NewFile(f.file.Name, f.open, f.file.SizeBytes); err != nil || again.Digest != f.file.Digest {
		f.withdraw()
	}
}

// Delivered implements Store.
func (f *Folder) Delivered() {
	f.journal.Delivered[f.offered.name] = f.offered.stamp
	f.log.Info().Str("file", f.offered.name).Int64("bytes", f.offered.SizeBytes).Msg("delivered")
	data, _ := json.Marshal(f.journal) // Strings and integers always encode.
	if err := atomicfile.Write(f.journalPath, data); err != nil {
		f.log.Warn().Err(err).Msg("the file will be offered again after a restart")
	}
	f.withdraw()
}
