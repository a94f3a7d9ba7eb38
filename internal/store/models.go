package store

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"unicode/utf8"

	"petrel/energy"
	"petrel/internal/atomicfile"
	"petrel/internal/document"
)

var plainLetters = regexp.MustCompile(`^[\pL\pN_][\pL\pN_.-]*$`)

// isPlainName counts the letters itself: as a repeat in the pattern, that would hold 1.3 MB of tables.
func isPlainName(name string) bool {
	const maxLetters = 64
	return utf8.RuneCountInString(name) <= maxLetters && plainLetters.MatchString(name)
}

// CheckAircraft refuses a name that could not be a file's.
func CheckAircraft(name string) error { return checkName("an aircraft", name) }

// CheckPack refuses a name that could not be a file's.
func CheckPack(name string) error { return checkName("a pack", name) }

func checkName(of, name string) error {
	if !isPlainName(name) {
		return fmt.Errorf("is %s, but %s's name has up to 64 letters, digits, dots, dashes and underscores", document.Quote(name), of)
	}
	return nil
}

// ReadModel reads a model file.
func ReadModel(path string) (*energy.Model, error) {
	doc, err := document.Load(path)
	if err != nil {
		return nil, err
	}
	if err := doc.CheckVersion(energy.ModelVersion); err != nil {
		return nil, err
	}
	var m energy.Model
	if err := doc.Decode(&m); err != nil {
		return nil, err
	}
	if err := m.Check(); err != nil {
		field, cause, _ := strings.Cut(err.Error(), ": ")
		return nil, doc.Errorf(field, "%s", cause)
	}
	return &m, nil
}

// WriteModel writes a model file.
func WriteModel(path string, m *energy.Model) error {
	data, err := json.MarshalIndent(m, "", "  ")
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return atomicfile.Write(path, append(data, '\n'))
}

// ModelPath is where an aircraft's model is saved.
func (s Store) ModelPath(aircraft string) string {
	return filepath.Join(s.Dir, "models", aircraft+".json")
}

// SavedModel is an aircraft's model, or nil if it has none. A damaged one is an error, never a silent default.
func (s Store) SavedModel(aircraft string) (*energy.Model, error) {
	path := s.ModelPath(aircraft)
	if _, err := os.Stat(path); err != nil && !errors.Is(err, fs.ErrPermission) {
		return nil, nil
	}
	m, err := ReadModel(path)
	if err != nil {
		return nil, fmt.Errorf("%w; delete the file, or restore it from model.json in the last flight's folder", err)
	}
	return m, nil
}

// SaveModel makes m the aircraft's model.
func (s Store) SaveModel(aircraft string, m *energy.Model) error {
	if _, err := s.Folder("models"); err != nil {
		return err
	}
	return WriteModel(s.ModelPath(aircraft), m)
}

// ChooseModel finds the model that a user named: a built-in one, a file, or an aircraft's. With no name it is
// this aircraft's, else the default. origin says in words which it was.
func (s Store) ChooseModel(name, aircraft string) (m *energy.Model, origin string, err error) {
	if m := energy.Builtin(name); m != nil {
		return m, "the built-in model " + name, nil
	}
	if _, err := os.Stat(name); name != "" && err == nil {
		m, err := ReadModel(name)
		return m, "the model in " + name, err
	}
	if name != "" {
		aircraft = name
	}
	if CheckAircraft(aircraft) == nil {
		if m, err := s.SavedModel(aircraft); m != nil || err != nil {
			return m, "the saved model " + s.ModelPath(aircraft), err
		}
	}
	if name != "" {
		return nil, "", fmt.Errorf("%s: no such model file, aircraft or built-in model (%s)", name, strings.Join(energy.BuiltinNames(), ", "))
	}
	return energy.Builtin(energy.DefaultModel), "the built-in model " + energy.DefaultModel + ", as this aircraft has none of its own yet", nil
}
