package telemetry

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"petrel/energy"
	"petrel/internal/document"
)

const logBufferBytes = 128 << 10

// Damage is what a reader had to pass over.
type Damage struct {
	SkippedBytes int64 `json:"skipped_bytes,omitempty"`
	SkippedRows  int   `json:"skipped_rows,omitempty"`
	// First is the fault in the first row skipped.
	First string `json:"-"`
}

// Warning describes the damage, or is empty if there was none.
func (d Damage) Warning(name string) string {
	switch {
	case d.SkippedRows > 0:
		return fmt.Sprintf("skipped %d damaged rows; the first is %s", d.SkippedRows, d.First)
	case d.SkippedBytes > 0:
		return fmt.Sprintf("%s: skipped %d bytes that are damaged, cut short or of unknown type", name, d.SkippedBytes)
	}
	return ""
}

// Log is what a log shows besides its samples.
type Log struct {
	Damage
	// Simulated is true if the vehicle was a simulator. A CSV log cannot show that.
	Simulated bool
}

// ReadLog is Read for a caller that wants only the damage.
func ReadLog(ctx context.Context, path string, emit func(energy.Sample)) (Damage, error) {
	log, err := Read(ctx, path, emit)
	return log.Damage, err
}

// Read streams the samples of a .tlog, DataFlash or CSV log, in bounded memory.
func Read(ctx context.Context, path string, emit func(energy.Sample)) (Log, error) {
	f, err := document.Open(path)
	if err != nil {
		return Log{}, err
	}
	defer f.Close()
	defer context.AfterFunc(ctx, func() { _ = f.Close() })()
	log, err := readLog(path, f, emit)
	return log, cmp.Or(ctx.Err(), err)
}

func readLog(name string, r io.Reader, emit func(energy.Sample)) (log Log, err error) {
	in := bufio.NewReaderSize(r, logBufferBytes)
	head, _ := in.Peek(16)
	samples := 0
	count := func(s energy.Sample) {
		samples++
		emit(s)
	}
	const tlogFrameAt = 8
	switch extension := strings.ToLower(filepath.Ext(name)); {
	case len(head) == 0:
		return log, fmt.Errorf("%s: is empty", name)
	case bytes.HasPrefix(head, dataFlashMagic) || extension == ".bin":
		log, err = readDataFlash(in, count)
	case extension == ".tlog" || extension != ".csv" && len(head) > tlogFrameAt && head[0] == 0 && head[tlogFrameAt] >= 0xFD:
		log, err = readTlog(in, count)
	default:
		log.Damage, err = readCSVLog(name, in, count)
		if err != nil {
			return log, err
		}
	}
	if err != nil {
		return log, fmt.Errorf("%s: %w", name, err)
	}
	if samples == 0 {
		return log, fmt.Errorf("%s: holds no flight data; Petrel reads ArduPilot's .tlog and .bin, and CSV", name)
	}
	return log, nil
}

// scan hands a stream to take, which returns the length of the record at the start of its
// data, or 0 if there is none. It counts the bytes that belong to no record.
func scan(in *bufio.Reader, longestRecord int, take func(data []byte) int) (skipped int64, err error) {
	for {
		data, err := in.Peek(logBufferBytes)
		last := errors.Is(err, io.EOF)
		if err != nil && !last {
			return skipped, err
		}
		limit := len(data)
		if !last {
			limit -= longestRecord
		}
		at := 0
		for at < limit {
			size := take(data[at:])
			if size == 0 {
				size, skipped = 1, skipped+1
			}
			at += size
		}
		if last {
			return skipped, nil
		}
		_, _ = in.Discard(at) // These bytes were just peeked.
	}
}
