package sensors

import (
	"context"
	"errors"
	"sync"
	"time"
)

// SampleInterval is the time between readings: 62.5 a second.
const SampleInterval = 16 * time.Millisecond

// batch is the readings since the last one was taken.
type batch struct {
	sumA      float64
	count     int
	saturated bool
	err       error
}

// Sampler reads a sensor on a goroutine of its own, so that a stuck bus never holds up MAVLink.
type Sampler struct {
	mu    sync.Mutex
	batch batch
	// recentA is about the last second's mean.
	recentA   float64
	saturated bool
	readings  int
}

// Run reads until ctx ends. It calls open until that succeeds, so the bus may appear late.
func (s *Sampler) Run(ctx context.Context, interval time.Duration, open func() (*ACS712, error)) {
	tick := time.NewTicker(interval)
	defer tick.Stop()
	const ticksBetweenOpens = 64
	var sensor *ACS712
	for ticks := 0; ; ticks++ {
		var err error
		if sensor == nil && ticks%ticksBetweenOpens == 0 {
			if sensor, err = open(); err != nil {
				s.add(0, false, err)
			}
		}
		if sensor != nil {
			s.add(sensor.Amps())
		}
		select {
		case <-ctx.Done():
			return
		case <-tick.C:
		}
	}
}

func (s *Sampler) add(amps float64, saturated bool, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err != nil {
		s.batch.err = err
		return
	}
	s.batch = batch{sumA: s.batch.sumA + amps, count: s.batch.count + 1, saturated: s.batch.saturated || saturated}
	const meanOver = 64
	s.readings = min(s.readings+1, meanOver)
	s.recentA += (amps - s.recentA) / float64(s.readings)
	s.saturated = saturated
}

// Amps gives the mean of the latest readings without touching the bus, and the last one's fault if it had one.
func (s *Sampler) Amps() (amps float64, saturated bool, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.readings == 0 && s.batch.err == nil {
		return 0, false, errors.New("the sensor has not been read yet")
	}
	return s.recentA, s.saturated, s.batch.err
}

func (s *Sampler) take() batch {
	s.mu.Lock()
	defer s.mu.Unlock()
	taken := s.batch
	s.batch = batch{err: taken.err}
	return taken
}
