// Package telemetry records flights, and is the public face of reading logs and drawing plots.
package telemetry

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"
	"time"

	"petrel/internal/format/logs"
	"petrel/mavlink"
)

const (
	// MaxLogBytes caps one log; a flight writes about 10 MB an hour.
	MaxLogBytes = 256 << 20
	// maxPendingBytes is what may wait for a slow disk before frames are dropped.
	maxPendingBytes = 2 << 20
	preRollBytes    = 96 << 10
	flushEvery      = time.Second
	// syncEvery bounds what a power cut takes from a log. Linux by itself may wait half a minute.
	syncEvery   = 3 * flushEvery
	closeWithin = 3 * time.Second
)

var errStuck = errors.New("the disk does not answer")

// Recorder writes .tlog files without ever making its callers wait for the disk. Between
// flights it keeps only the latest frames. The zero value is ready, and safe for concurrent use.
type Recorder struct {
	mu sync.Mutex
	// Timestamps are start plus monotonic time, so that a step of the wall clock leaves no step in a log.
	start           time.Time
	earlier, recent []byte
	segment         *segment
	// simulatorSign opens every log of a simulator, which shows what it is only when first asked.
	simulatorSign []byte
}

type segment struct {
	pending    []byte
	total      int
	warn       func(error)
	failed     sync.Once
	stop, done chan struct{}
}

func (s *segment) fail(err error) {
	s.failed.Do(func() { go s.warn(fmt.Errorf("the flight log is incomplete: %w", err)) })
}

// sync is where a failing card shows, since a write only fills the kernel's cache.
func (s *segment) sync(out io.Writer) {
	if file, ok := out.(interface{ Sync() error }); ok {
		if err := file.Sync(); err != nil {
			s.fail(err)
		}
	}
}

// Start records to what open gives, beginning with the last minute or so before. open runs on the
// recorder's own goroutine. warn is called at most once, when frames are first lost.
func (r *Recorder) Start(open func() (io.WriteCloser, error), warn func(error)) (stop func()) {
	s := &segment{warn: warn, stop: make(chan struct{}), done: make(chan struct{})}
	r.mu.Lock()
	s.pending = slices.Concat(r.simulatorSign, r.earlier, r.recent)
	r.earlier, r.recent = nil, nil
	r.segment = s
	r.mu.Unlock()
	go r.write(s, open)
	return sync.OnceFunc(func() {
		r.mu.Lock()
		if r.segment == s {
			r.segment = nil
		}
		r.mu.Unlock()
		close(s.stop)
		select {
		case <-s.done:
		case <-time.After(closeWithin):
			s.fail(errStuck)
		}
	})
}

// Record adds a frame.
func (r *Recorder) Record(f mavlink.Frame) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.start.IsZero() {
		r.start = time.Now()
	}
	stamped := func(to []byte) []byte {
		return append(binary.BigEndian.AppendUint64(to, uint64(r.start.UnixMicro()+time.Since(r.start).Microseconds())), f.Bytes()...)
	}
	if r.simulatorSign == nil && logs.ShowsSimulator(f) {
		r.simulatorSign = stamped(nil)
	}
	switch s := r.segment; {
	case s == nil:
		if r.recent = stamped(r.recent); len(r.recent) > preRollBytes {
			r.earlier, r.recent = r.recent, r.earlier[:0]
		}
	case s.total+len(s.pending) > MaxLogBytes:
		s.fail(fmt.Errorf("it has reached the limit of %d MB", MaxLogBytes>>20))
	case len(s.pending) > maxPendingBytes:
		s.fail(errStuck)
	default:
		s.pending = stamped(s.pending)
	}
}

func (r *Recorder) write(s *segment, open func() (io.WriteCloser, error)) {
	defer close(s.done)
	out, err := open()
	if err != nil {
		s.fail(err)
		return
	}
	tick := time.NewTicker(flushEvery)
	defer tick.Stop()
	var data []byte
	syncedAt := time.Now()
	for stopping := false; !stopping; {
		select {
		case <-s.stop:
			stopping = true
		case <-tick.C:
		}
		r.mu.Lock()
		data, s.pending, s.total = s.pending, data[:0], s.total+len(s.pending)
		r.mu.Unlock()
		if _, err := out.Write(data); err != nil {
			s.fail(err)
		}
		// Pilots pull the battery soon after landing, and a crash does it for them.
		if stopping || time.Since(syncedAt) >= syncEvery {
			syncedAt = time.Now()
			s.sync(out)
		}
	}
	if err := out.Close(); err != nil {
		s.fail(err)
	}
}
