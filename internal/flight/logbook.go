package flight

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

// logbook is a flight's folder and its .tlog. The folder is made on first use, so a wait that ends without a flight leaves nothing.
type logbook struct {
	store    store.Store
	recorder *telemetry.Recorder
	warn     func(error)

	once     sync.Once
	dir      string
	err      error
	segments int
	stop     func()
}

// path names a file in the flight's folder. It is safe for concurrent use.
func (l *logbook) path(name string) (string, error) {
	l.once.Do(func() { l.dir, l.err = l.store.NewFlight(time.Now()) })
	return filepath.Join(l.dir, name), l.err
}

func segmentName(number int) string {
	if number == 1 {
		return "flight.tlog"
	}
	return fmt.Sprintf("flight-%d.tlog", number)
}

func (l *logbook) open() {
	l.segments++
	name := segmentName(l.segments)
	l.stop = l.recorder.Start(func() (io.WriteCloser, error) {
		path, err := l.path(name)
		if err != nil {
			return nil, err
		}
		return os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	}, l.warn)
}

func (l *logbook) nextSegment() {
	go l.stop()
	l.open()
}

func (l *logbook) close() {
	if l.stop != nil {
		l.stop()
	}
}
