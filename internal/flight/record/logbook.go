// Package record keeps what a flight leaves behind: its log, the checkpoints from which a restart carries on, its
// result, and what was learned.
package record

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"sync"
	"time"

	"petrel/internal/store"
	"petrel/telemetry"
)

// Logbook is a flight's folder and its .tlog. The folder is made on first use, so a wait that ends without a flight leaves nothing.
type Logbook struct {
	Store    store.Store
	Recorder *telemetry.Recorder
	// Warn may be called from any goroutine.
	Warn func(error)

	once     sync.Once
	dir      string
	err      error
	segments int
	stop     func()
}

// Path names a file in the flight's folder. It is safe for concurrent use.
func (l *Logbook) Path(name string) (string, error) {
	l.once.Do(func() { l.dir, l.err = l.Store.NewFlight(time.Now()) })
	return filepath.Join(l.dir, name), l.err
}

func segmentName(number int) string {
	if number == 1 {
		return "flight.tlog"
	}
	return fmt.Sprintf("flight-%d.tlog", number)
}

// Open starts the next log. One that was open is closed without waiting for the disk.
func (l *Logbook) Open() {
	if l.stop != nil {
		go l.stop()
	}
	l.segments++
	name := segmentName(l.segments)
	l.stop = l.Recorder.Start(func() (io.WriteCloser, error) {
		path, err := l.Path(name)
		if err != nil {
			return nil, err
		}
		return os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	}, l.Warn)
}

// Close ends the log, if there is one.
func (l *Logbook) Close() {
	if l.stop != nil {
		l.stop()
	}
}
