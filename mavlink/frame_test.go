package mavlink

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"reflect"
	"strings"
	"testing"
	"testing/iotest"

	"pgregory.net/rapid"
)

// CheckVectors compares the codec with frames that pymavlink encoded, and counts the message types compared.
func CheckVectors(t *testing.T, path string) int {
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	compared := map[uint32]bool{}
	for line := range bytes.Lines(data) {
		var v struct {
			Kind, Name, Frame      string
			ID                     uint32
			Seq, System, Component uint8
			Fields                 map[string]json.RawMessage
		}
		if err := json.Unmarshal(line, &v); err != nil {
			t.Fatal(err)
		}
		raw, _ := hex.DecodeString(v.Frame)
		got, err := Parse(raw)
		if err != nil || len(got.Raw) != len(raw) || got.Seq != v.Seq || got.System != v.System || got.Component != v.Component {
			t.Fatalf("%s %s: parsed as %+v, %v", v.Name, v.Kind, got, err)
		}
		if layouts[v.ID].make == nil {
			continue
		}
		want := layouts[v.ID].make()
		for name, value := range v.Fields {
			field := reflect.ValueOf(want).Elem().FieldByNameFunc(func(s string) bool {
				return strings.EqualFold(s,
					strings.ReplaceAll(name, "_", ""))
			})
			if err := json.Unmarshal(value, field.Addr().Interface()); err != nil {
				t.Fatalf("%s.%s: %v", v.Name, name, err)
			}
		}
		if !reflect.DeepEqual(got.Message, want) {
			t.Errorf("%s %s: decoded %+v, want %+v", v.Name, v.Kind, got.Message, want)
		}
		encoded := Frame{V1: v.Kind == "v1", Seq: v.Seq, System: v.System, Component: v.Component, Message: want}.Bytes()
		if v.Kind != "v2-signed" && !bytes.Equal(encoded, raw) {
			t.Errorf("%s %s: encoded %x, want %x", v.Name, v.Kind, encoded, raw)
		}
		compared[v.ID] = true
	}
	return len(compared)
}

// MessageCount is how many messages are generated.
func MessageCount() (count int) {
	for _, l := range layouts {
		if l.make != nil {
			count++
		}
	}
	return count
}

func TestSampleVectors(t *testing.T) {
	if n := CheckVectors(t, "testdata/vectors.jsonl"); n != 4 {
		t.Errorf("compared %d message types, want 4", n)
	}
}

func TestChecksumOfTheStandardString(t *testing.T) {
	if got := checksum([]byte("12345678"), '9'); got != 0x6F91 {
		t.Errorf("got %#x", got)
	}
}

func TestUnknownIncompatibilityFlagIsRefused(t *testing.T) {
	data := Frame{Message: &Heartbeat{}}.Bytes()
	data[2] = 2
	if _, err := Parse(data); !errors.Is(err, ErrBadFrame) {
		t.Errorf("got %v", err)
	}
}

func TestReaderFindsEveryFrameAmongNoise(t *testing.T) {
	// Noise rich in start bytes and small numbers looks like the headers of long frames.
	noise := rapid.SliceOfN(rapid.SampledFrom([]byte{startV1, startV2, 0, 0, 1, 33, 200, 255}), 0, 24)
	rapid.Check(t, func(t *rapid.T) {
		var stream []byte
		count := rapid.IntRange(1, 8).Draw(t, "count")
		for i := range count {
			stream = append(stream, noise.Draw(t, "noise")...)
			stream = append(stream, Frame{V1: rapid.Bool().Draw(t, "v1"), Message: &Statustext{Text: fmt.Sprint("line ", i)}}.Bytes()...)
		}
		r := newReader(iotest.OneByteReader(bytes.NewReader(stream)))
		for i := 0; i < count; {
			f, err := r.next()
			if err != nil {
				t.Fatalf("frame %d: %v", i, err)
			}
			if text, ok := f.Message.(*Statustext); ok && text.Text == fmt.Sprint("line ", i) {
				i++
			}
		}
	})
}

func FuzzReader(f *testing.F) {
	f.Add(Frame{Message: &MissionItemInt{Seq: 3, X: -1}}.Bytes())
	f.Add(Frame{V1: true, Message: &BatteryStatus{ID: 1}}.Bytes())
	f.Fuzz(func(t *testing.T, data []byte) {
		var state State
		for r := newReader(bytes.NewReader(data)); ; {
			frame, err := r.next()
			if errors.Is(err, io.EOF) {
				return
			}
			if state.Update(frame); err != nil || !bytes.Contains(data, frame.Raw) {
				t.Fatalf("frame %x, %v", frame.Raw, err)
			}
		}
	})
}
