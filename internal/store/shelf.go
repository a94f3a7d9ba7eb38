package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"petrel/internal/atomicfile"
	"petrel/internal/document"
)

// The limits of a shelf's files, and of their names.
const mostShelved, longestShelfName = 500, 80

var shelfName = regexp.MustCompile(`^[\pL\pN_][\pL\pM\pN _.,()'-]*$`)

// ErrShelf is a file that a shelf does not take.
var ErrShelf = errors.New("cannot be kept")

// Shelf is a folder of files that users have named.
type Shelf struct{ Dir string }

// SavedJobs holds the jobs that were saved from the page.
func (s Store) SavedJobs() Shelf { return Shelf{filepath.Join(s.Dir, "saved")} }

// Terrain holds the elevation files that jobs from the page may use.
func (s Store) Terrain() Shelf { return Shelf{filepath.Join(s.Dir, "terrain")} }

// Names lists the files. A shelf that is not there is empty.
func (s Shelf) Names() []string {
	names := []string{}
	entries, _ := os.ReadDir(s.Dir)
	for _, e := range entries {
		if !e.IsDir() && !strings.HasPrefix(e.Name(), ".") {
			names = append(names, e.Name())
		}
	}
	return names
}

// Path gives fs.ErrNotExist for any name but those of its files.
func (s Shelf) Path(name string) (string, error) {
	if !slices.Contains(s.Names(), name) {
		return "", fs.ErrNotExist
	}
	return filepath.Join(s.Dir, name), nil
}

// Put writes a file, in place of any of that name.
func (s Shelf) Put(name string, data []byte) error {
	if !shelfName.MatchString(name) || utf8.RuneCountInString(name) > longestShelfName {
		return fmt.Errorf("%s %w: a name starts with a letter or digit, and has up to %d of those, spaces and _.,()'-",
			document.Quote(name), ErrShelf, longestShelfName)
	}
	if names := s.Names(); len(names) >= mostShelved && !slices.Contains(names, name) {
		return fmt.Errorf("%s %w: the limit is %d files; delete some", name, ErrShelf, mostShelved)
	}
	if err := os.MkdirAll(s.Dir, 0o755); err != nil {
		return err
	}
	return atomicfile.Write(filepath.Join(s.Dir, name), data)
}

// Delete removes a file.
func (s Shelf) Delete(name string) error {
	path, err := s.Path(name)
	if err != nil {
		return err
	}
	return os.Remove(path)
}
