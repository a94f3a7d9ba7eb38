package flight

import (
	"context"
	"errors"
	"fmt"
	"time"

	"petrel/internal/autopilot"
)

// FlyAmongWarnings is Fly with so many warnings once the flight has begun.
func FlyAmongWarnings(request Request, warnings int) func(context.Context, *Aircraft, Setup) (*Result, error) {
	return func(ctx context.Context, aircraft *Aircraft, setup Setup) (*Result, error) {
		s := NewSupervisor(aircraft, setup)
		err := s.Run(ctx, func(ctx context.Context) error {
			err := s.begin(ctx, request, true)
			for i := range warnings {
				s.Warn(fmt.Errorf("trouble %d", i))
			}
			return err
		})
		return s.Conclude(err, func(Outcome) error { return nil }), err
	}
}

// UploadJustAfterArming loads a request, and tries another upload once the vehicle is armed, which must be refused.
func UploadJustAfterArming(request Request, arm func()) func(context.Context, *Aircraft, Setup) (*Result, error) {
	return func(ctx context.Context, aircraft *Aircraft, setup Setup) (*Result, error) {
		s := NewSupervisor(aircraft, setup)
		var refusal error
		err := s.Run(ctx, func(ctx context.Context) error {
			snapshot, err := s.Snapshot(ctx)
			if err != nil {
				return err
			}
			loaded, err := s.Load(ctx, snapshot, request)
			if err != nil {
				return err
			}
			// The flight's goroutine is held up meanwhile, so its phase is still Ready when the upload's turn comes.
			refused := make(chan error)
			s.post(func() {
				go func() { refused <- s.upload(ctx, loaded.CheckedFlight) }()
				arm()
				time.Sleep(time.Second)
				(<-s.events)()
			})
			refusal = <-refused
			return nil
		})
		if !errors.Is(refusal, autopilot.ErrArmed) {
			err = errors.Join(err, fmt.Errorf("the upload gave %w", refusal))
		}
		return s.Conclude(err, func(Outcome) error { return nil }), err
	}
}
