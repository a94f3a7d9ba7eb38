package record

import (
	"fmt"
	"time"
)

// Writer saves on a goroutine of its own, so that a slow disk never delays the flight. Only the newest write waits.
// One goroutine may use it.
type Writer struct {
	pending chan func() error
	done    chan struct{}
}

// NewWriter tells warn of the first failure.
func NewWriter(warn func(error)) *Writer {
	w := &Writer{pending: make(chan func() error, 1), done: make(chan struct{})}
	go func() {
		defer close(w.done)
		warned := false
		for write := range w.pending {
			if err := write(); err != nil && !warned {
				warned = true
				warn(fmt.Errorf("the flight's progress cannot be saved: %w", err))
			}
		}
	}()
	return w
}

// Later runs write in place of any that is still waiting.
func (w *Writer) Later(write func() error) {
	select {
	case <-w.pending:
	default:
	}
	w.pending <- write
}

// Close waits a few seconds for the last write.
func (w *Writer) Close() {
	const patience = 3 * time.Second
	close(w.pending)
	select {
	case <-w.done:
	case <-time.After(patience):
	}
}
