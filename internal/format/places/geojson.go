package places

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"petrel/internal/document"
)

func parseGeoJSON(name string, data []byte) ([]Place, error) {
	return placesOf(func(visit func(*Feature) error) error { return WalkJSON(name, data, visit) })
}

// jsonWalker reads GeoJSON, ED-269 and ED-318 one feature at a time.
type jsonWalker struct {
	*json.Decoder
	name  string
	visit func(*Feature) error
	count int
	// stopped is the error that visit gave.
	stopped error
}

// WalkJSON visits each feature of a GeoJSON, ED-269 or ED-318 file, and holds only one in memory.
func WalkJSON(name string, data []byte, visit func(*Feature) error) error {
	w := &jsonWalker{Decoder: json.NewDecoder(document.TextReader(bytes.NewReader(data))), name: name, visit: visit}
	for {
		token, err := w.Token()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
		case token == json.Delim('['):
			err = w.list()
		case token == json.Delim('{'):
			err = w.object()
		default:
			err = errors.New("more follows the closing brace")
		}
		if w.stopped != nil {
			return w.stopped
		}
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			return fmt.Errorf("%s: the file ends too soon; was it cut short?", name)
		}
		if err != nil {
			return fmt.Errorf("%s:%d: %w", name, w.faultLine(data, err), err)
		}
	}
}

// faultLine reads the text again, since a streaming decoder knows only where the faulty value began.
func (w *jsonWalker) faultLine(data []byte, err error) int {
	text := document.Text(data)
	offset := w.InputOffset()
	if _, is := errors.AsType[*json.SyntaxError](err); is {
		if whole, is := errors.AsType[*json.SyntaxError](json.Unmarshal(text, &struct{}{})); is {
			offset = max(offset, whole.Offset-1)
		}
	}
	return 1 + bytes.Count(text[:min(offset, int64(len(text)))], []byte("\n"))
}

// object reads a collection, or else a lone feature or geometry.
func (w *jsonWalker) object() error {
	members := map[string]json.RawMessage{}
	listed := false
	for w.More() {
		token, err := w.Token()
		if err != nil {
			return err
		}
		key, _ := token.(string)
		if strings.EqualFold(key, "features") || strings.EqualFold(key, "UASZoneList") {
			listed = true
			err = w.namedList(key)
		} else {
			var value json.RawMessage
			err = w.Decode(&value)
			members[key] = value
		}
		if err != nil {
			return err
		}
	}
	_, err := w.Token()
	if err != nil || listed {
		return err
	}
	lone, err := json.Marshal(members)
	if err != nil {
		return err
	}
	var entry jsonEntry
	err = json.Unmarshal(lone, &entry)
	return w.emit(&entry, err)
}

func (w *jsonWalker) namedList(key string) error {
	token, err := w.Token()
	if err != nil {
		return err
	}
	if token != json.Delim('[') {
		return fmt.Errorf("%s: must be a list", key)
	}
	return w.list()
}

func (w *jsonWalker) list() error {
	for w.More() {
		var entry jsonEntry
		err := w.Decode(&entry)
		err = w.emit(&entry, err)
		if err != nil {
			return err
		}
	}
	_, err := w.Token()
	return err
}

func (w *jsonWalker) emit(entry *jsonEntry, decodeErr error) error {
	_, mistyped := errors.AsType[*json.UnmarshalTypeError](decodeErr)
	if decodeErr != nil && !mistyped {
		return decodeErr
	}
	f := entry.mapEntry()
	f.Origin = fmt.Sprintf("%s: features[%d]", w.name, w.count)
	if mistyped {
		f.Fault = plainJSONError(decodeErr)
	}
	w.count++
	w.stopped = w.visit(f)
	return w.stopped
}

// plainJSONError words a value of the wrong type without Go's names.
func plainJSONError(err error) error {
	wrong, is := errors.AsType[*json.UnmarshalTypeError](err)
	switch {
	case !is:
		return err
	case wrong.Field == "":
		return fmt.Errorf("has a JSON %s where a feature or a geometry belongs", wrong.Value)
	}
	return fmt.Errorf("%s: cannot be a JSON %s", wrong.Field[strings.LastIndex(wrong.Field, ".")+1:], wrong.Value)
}
