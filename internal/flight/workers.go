package flight

import (
	"context"
	"fmt"
	"runtime/debug"
	"time"

	"petrel/internal/autopilot"
	"petrel/internal/flight/control"
)

// post runs event on the supervisor's goroutine, and reports false if that has stopped.
func (s *Supervisor) post(event func()) bool {
	select {
	case s.events <- event:
		return true
	case <-s.life.Done():
		return false
	}
}

// ask runs question on the supervisor's goroutine and gives its answer. It gives an error if that has stopped.
func ask[T any](s *Supervisor, question func(*control.Controller) T) (answer T, err error) {
	answers := make(chan T, 1)
	if !s.post(func() { answers <- question(s.core) }) {
		return answer, context.Canceled
	}
	return <-answers, nil
}

// do is ask for an action that may fail.
func (s *Supervisor) do(action func(*control.Controller) error) error {
	failure, err := ask(s, action)
	if err != nil {
		return err
	}
	return failure
}

// awaitCore waits, for a bounded time, until holds is true on the supervisor's goroutine.
func (s *Supervisor) awaitCore(ctx context.Context, within time.Duration, holds func(*control.Controller) bool) {
	const pollEvery = 20 * time.Millisecond
	deadline := time.Now().Add(within)
	for time.Now().Before(deadline) {
		if held, err := ask(s, holds); held || err != nil || autopilot.Sleep(ctx, pollEvery) != nil {
			return
		}
	}
}

// survive makes an error of a panic in work, which would otherwise take the guard with it.
func (s *Supervisor) survive(work func() error) (err error) {
	defer func() {
		if fault := recover(); fault != nil {
			s.setup.Log.Error().Msgf("%v\n%s", fault, debug.Stack())
			err = fmt.Errorf("failed with a fault in Petrel: %v", fault)
		}
	}()
	return work()
}

// runBeside is the controller's autopilot.Runner.
func (s *Supervisor) runBeside(work func(context.Context) error, then func(error)) (cancel func()) {
	ctx, cancel := context.WithCancel(s.life)
	s.workers.Go(func() {
		defer cancel()
		err := s.survive(func() error { return work(ctx) })
		s.post(func() { then(err) })
	})
	return cancel
}

// background runs work until stop, which waits for it.
func (s *Supervisor) background(name string, work func(context.Context)) (stop func()) {
	ended := make(chan struct{})
	cancel := s.runBeside(func(ctx context.Context) error {
		defer close(ended)
		work(ctx)
		return nil
	}, func(err error) {
		if err != nil {
			s.core.Notices.Warn(fmt.Sprintf("%s has %v; the mission and the guard go on", name, err))
		}
	})
	return func() {
		cancel()
		<-ended
	}
}
