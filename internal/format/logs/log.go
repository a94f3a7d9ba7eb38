// Package logs reads flight logs: ArduPilot's .tlog, .bin and .log, and CSV.
package logs

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"petrel/energy"
	"petrel/internal/document"
	"petrel/internal/units"
)

const (
	logBufferBytes = 128 << 10
	formatsRead    = "Petrel reads ArduPilot's .tlog, .bin and .log, and CSV"
)

// Damage is what a reader had to pass over.
type Damage struct {
	SkippedBytes int64 `json:"skipped_bytes,omitempty"`
	SkippedRows  int   `json:"skipped_rows,omitempty"`
	// First is the fault in the first row skipped.
	First string `json:"-"`
}

func (d *Damage) skipRow(fault string) {
	d.SkippedRows++
	d.First = cmp.Or(d.First, fault)
}

// Warning describes the damage, or is empty if there was none.
func (d Damage) Warning(name string) string {
	switch {
	case d.SkippedRows > 0:
		return fmt.Sprintf("skipped %s; the first is %s", units.Count(d.SkippedRows, "damaged row"), d.First)
	case d.SkippedBytes > 0:
		return fmt.Sprintf("%s: skipped %s, damaged, cut short or of unknown type", name, units.Bytes(d.SkippedBytes))
	}
	return ""
}

// Log is what a log shows besides its samples.
type Log struct {
	Damage
	// Simulated is true if the vehicle was a simulator. A CSV log cannot show that.
	Simulated bool

	// notes has a line for each vehicle, battery or stretch that was left out, and for each guess.
	notes string
}

func (l *Log) note(format string, args ...any) { l.notes += fmt.Sprintf(format, args...) + "\n" }

// Warnings names all that the reader left out or had to guess, damage included.
func (l Log) Warnings(name string) (warnings []string) {
	if damage := l.Warning(name); damage != "" {
		warnings = append(warnings, damage)
	}
	for note := range strings.Lines(l.notes) {
		warnings = append(warnings, name+": "+strings.TrimSpace(note))
	}
	return warnings
}

// ErrNoFlightData means that a file gave no samples.
var ErrNoFlightData = errors.New("holds no flight data")

// ScanOptions say what is wanted of a log.
type ScanOptions struct {
	// System is one vehicle of a .tlog that holds several. 0 is the multicopter that was armed for longest.
	System uint8
	// Sample, which may be nil, is given each sample.
	Sample func(energy.Sample)
	// Fix, which may be nil, is given each sample of a .tlog with its position and voltage.
	Fix func(Fix)
	// BatteryOnly gives Fix the samples of every format. A CSV log then needs only the time, the voltage and the current.
	BatteryOnly bool
}

// Scan streams a .tlog, DataFlash (binary or text) or CSV log, in bounded memory.
func Scan(ctx context.Context, path string, options ScanOptions) (Log, error) {
	from := source{name: path, emitFix: options.Fix, batteryOnly: options.BatteryOnly && options.Fix != nil}
	emit := options.Sample
	if emit == nil {
		emit = func(energy.Sample) {}
	}
	f, err := document.Open(from.name)
	if err != nil {
		return Log{}, err
	}
	defer f.Close()
	defer context.AfterFunc(ctx, func() { _ = f.Close() })()
	file := f
	if _, err := f.Seek(0, io.SeekStart); err != nil {
		file, err = spool(f)
		if err != nil {
			return Log{}, cmp.Or(ctx.Err(), fmt.Errorf("%s: %w", from.name, err))
		}
		defer file.Close()
		defer context.AfterFunc(ctx, func() { _ = file.Close() })()
	}
	from.file = file
	log, err := readLog(from, options.System, emit)
	return log, cmp.Or(ctx.Err(), err)
}

// spool copies a pipe to a nameless file, since a log is read twice.
func spool(pipe io.Reader) (*os.File, error) {
	const maxBytes = 4 << 30
	file, err := os.CreateTemp("", "petrel-log-")
	if err != nil {
		return nil, err
	}
	_ = os.Remove(file.Name()) // At worst a temporary file stays behind.
	copied, err := io.Copy(file, io.LimitReader(pipe, maxBytes))
	if copied == maxBytes {
		err = errors.New("a piped log must be under 4 GB; save it to a file first")
	}
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return file, nil
}

// source is a log that can be read more than once.
type source struct {
	name string
	file io.ReadSeeker
	// emitFix, which may be nil, is given the samples of a .tlog too.
	emitFix func(Fix)
	// batteryOnly gives it those of every format, and asks for no motion.
	batteryOnly bool
}

// emitVoltage passes on a sample of a format other than .tlog.
func (s source) emitVoltage(sample energy.Sample, volts float64) {
	if s.batteryOnly {
		s.emitFix(Fix{Sample: sample, VoltageV: volts})
	}
}

func (s source) rewind() (*bufio.Reader, error) {
	_, err := s.file.Seek(0, io.SeekStart)
	if err != nil {
		return nil, err
	}
	return bufio.NewReaderSize(s.file, logBufferBytes), nil
}

func readLog(from source, system uint8, emit func(energy.Sample)) (log Log, err error) {
	const headBytes, tlogFrameAt = 16 << 10, 8
	name := from.name
	in, err := from.rewind()
	if err != nil {
		return log, fmt.Errorf("%s: %w", name, err)
	}
	head, _ := in.Peek(headBytes)
	var checks audit
	checked := func(s energy.Sample) {
		checks.add(s)
		emit(s)
	}
	switch extension := strings.ToLower(filepath.Ext(name)); {
	case len(head) == 0:
		return log, fmt.Errorf("%s: is empty, and so %w", name, ErrNoFlightData)
	case extension == ".ulg" || bytes.HasPrefix(head, []byte("ULog\x01")):
		return log, fmt.Errorf("%s: is a PX4 ULog (.ulg), which is not read; %s", name, formatsRead)
	case bytes.HasPrefix(head, dataFlashMagic):
		log, err = readDataFlash(from, scanDataFlash, checked)
	case isDataFlashText(head):
		log, err = readDataFlash(from, scanDataFlashText, checked)
	case extension == ".bin":
		log, err = readDataFlash(from, scanDataFlash, checked)
	case extension == ".tlog" || extension != ".csv" && len(head) > tlogFrameAt && head[0] == 0 && head[tlogFrameAt] >= 0xFD:
		log, err = readTlog(from, system, checked)
	default:
		log, err = readCSVLog(from, checked)
		if err != nil {
			return log, err
		}
	}
	if err == nil && checks.samples == 0 {
		err = fmt.Errorf("%w; %s", ErrNoFlightData, formatsRead)
	}
	if err == nil {
		err = checks.finish(&log)
	}
	if err != nil {
		return log, fmt.Errorf("%s: %w", name, err)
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
