package flight

import (
	"context"
	"errors"
	"fmt"
	"time"

	"petrel/mavlink"
)

// Fly plans, uploads and verifies a request, starts it if arm is set and otherwise waits for
// the pilot, and supervises until the vehicle disarms. If the vehicle flew at all, there
// is a Result, with or without an error. When ctx ends, the vehicle is left flying its mission.
func Fly(ctx context.Context, aircraft *Aircraft, setup Setup, request Request, arm bool) (*Result, error) {
	if _, err := setup.Store.Folder("flights"); err != nil {
		return nil, err
	}
	s := newSupervisor(aircraft, setup)
	err := s.run(ctx, func(ctx context.Context) {
		a, err := s.prepare(ctx, request)
		if err == nil {
			err = s.load(ctx, a)
		}
		if err == nil && arm {
			err = s.start(ctx, a)
		} else if err == nil {
			s.post(func() { s.inform("ready: arm, and start the mission in AUTO") })
		}
		if err == nil || ctx.Err() != nil {
			return
		}
		s.post(func() {
			// A vehicle that is in the air all the same is still recorded to the end.
			if s.control != nil && s.state.Armed {
				s.warn(err.Error())
			} else {
				aircraft.Tell(mavlink.SeverityCritical, err.Error())
				s.failure = err
			}
		})
	})
	return s.conclude(err), err
}

// call runs event on the supervisor's goroutine and waits for its result.
func (s *supervisor) call(event func() error) error {
	result := make(chan error, 1)
	if !s.post(func() { result <- event() }) {
		return context.Canceled
	}
	return <-result
}

// prepare makes an assignment for the vehicle where it stands. It runs beside the supervisor.
func (s *supervisor) prepare(ctx context.Context, r Request) (*Assignment, error) {
	if !located(s.aircraft.State()) {
		s.Log.Info().Msg("waiting for a GPS fix")
	}
	at, err := s.aircraft.Locate(ctx)
	if err != nil {
		return nil, err
	}
	r.Model, r.steer, r.note = s.Model, s.Radio != nil, func(text string) { s.Log.Warn().Msg(text) }
	r.claimS = s.Config.Nodes.MaxTotalS
	a, err := r.assign(ctx, at)
	if err == nil {
		cost := a.predicted()
		s.Log.Info().Msgf("predicted: %.0f m, %.0f s, %.1f Wh", cost.DistanceM, cost.DurationS, cost.EnergyJ/3600)
	}
	return a, err
}

// load puts an assignment on the vehicle. It runs beside the supervisor, which goes on measuring.
func (s *supervisor) load(ctx context.Context, a *Assignment) error {
	if err := s.aircraft.upload(ctx, a.Mission.Items); err != nil {
		return err
	}
	return s.call(func() error {
		s.Log.Info().Msgf("mission uploaded and verified: %d items", len(a.Mission.Items))
		return s.assign(ctx, a)
	})
}

func (s *supervisor) start(ctx context.Context, a *Assignment) error {
	const zeroWithin, pollEvery = 10 * time.Second, 20 * time.Millisecond
	errSettling := errors.New("settling")
	for deadline := time.Now().Add(zeroWithin); time.Now().Before(deadline); time.Sleep(pollEvery) {
		if !errors.Is(s.call(func() error {
			if s.power.Settling() {
				return errSettling
			}
			return nil
		}), errSettling) {
			break
		}
	}
	err := s.aircraft.launch(ctx, func() error {
		stored, err := s.aircraft.Download(ctx)
		if err != nil {
			return err
		}
		return mavlink.Compare(a.Mission.Items, stored)
	})
	if err != nil {
		return fmt.Errorf("not started: %w", err)
	}
	return nil
}
