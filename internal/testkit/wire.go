package testkit

import (
	"sync"

	"petrel/mavlink"
)

// Rule sees a frame in transit. It may change it, and returns false to drop it.
type Rule func(f *mavlink.Frame) bool

// Wire sits between Petrel and an autopilot, and lets a test watch, drop, alter and inject frames.
type Wire struct {
	inner  mavlink.Conn
	frames chan mavlink.Frame

	mu       sync.Mutex
	up, down Rule
}

// NewWire passes everything until it is given rules.
func NewWire(inner mavlink.Conn) *Wire {
	w := &Wire{inner: inner, frames: make(chan mavlink.Frame, 4096)}
	go func() {
		for f := range inner.Frames() {
			if w.passes(&w.down, &f) {
				w.Inject(f)
			}
		}
	}()
	return w
}

// Rules sets what happens to frames on their way to the vehicle, and from it. Either may be nil. Rules run one at a time.
func (w *Wire) Rules(toVehicle, fromVehicle Rule) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.up, w.down = toVehicle, fromVehicle
}

// Cut drops everything.
func (w *Wire) Cut() {
	drop := func(*mavlink.Frame) bool { return false }
	w.Rules(drop, drop)
}

func (w *Wire) passes(rule *Rule, f *mavlink.Frame) bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	if *rule == nil {
		return true
	}
	if f.Message != nil {
		f.Raw = nil
	}
	return (*rule)(f)
}

// Inject delivers a frame to Petrel, unless Petrel has stopped reading.
func (w *Wire) Inject(f mavlink.Frame) {
	select {
	case w.frames <- f:
	default:
	}
}

// Frames implements mavlink.Conn.
func (w *Wire) Frames() <-chan mavlink.Frame { return w.frames }

// Send implements mavlink.Conn.
func (w *Wire) Send(f mavlink.Frame) error {
	if !w.passes(&w.up, &f) {
		return nil
	}
	return w.inner.Send(f)
}
