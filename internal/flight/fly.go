package flight

import (
	"context"
	"fmt"
	"time"

	"petrel/mavlink"
)

// Fly plans, uploads and verifies a request, starts it if arm is set and otherwise waits for the pilot,
// and supervises until the vehicle disarms. If the vehicle is already flying this request, it carries on with it.
// If the vehicle flew at all, there is a Result, with or without an error. When ctx ends, the vehicle is left flying its mission.
func Fly(ctx context.Context, aircraft *Aircraft, setup Setup, request Request, arm bool) (*Result, error) {
	if _, err := setup.Store.Folder("flights"); err != nil {
		return nil, err
	}
	s := newSupervisor(aircraft, setup)
	err := s.run(ctx, func(ctx context.Context) {
		err := s.begin(ctx, request, arm)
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
	if s.control == nil {
		s.flown = false // The flight was someone else's.
	}
	return s.conclude(err), err
}

func (s *supervisor) begin(ctx context.Context, request Request, arm bool) error {
	if s.aircraft.State().Armed {
		return s.resume(ctx, request.Vehicle, request.File.Digest)
	}
	a, err := s.prepare(ctx, request)
	if err == nil {
		err = s.load(ctx, a)
	}
	if err != nil {
		return err
	}
	if !arm {
		s.post(s.announceReady)
		return nil
	}
	return s.start(ctx, a)
}

func (s *supervisor) announceReady() {
	cost := s.control.predicted()
	s.inform(fmt.Sprintf("ready: %.0f min, %.0f Wh. Arm, and start the mission in AUTO", cost.DurationS/60, cost.EnergyJ/3600))
}

// ask runs question on the supervisor's goroutine and gives its answer, or false if that has stopped.
func ask[T any](s *supervisor, question func() T) (answer T, ok bool) {
	answers := make(chan T, 1)
	if !s.post(func() { answers <- question() }) {
		return answer, false
	}
	return <-answers, true
}

// adopt makes an assignment the one to supervise, after first.
func (s *supervisor) adopt(ctx context.Context, a *Assignment, first func()) error {
	err, ok := ask(s, func() error {
		first()
		return s.assign(ctx, a)
	})
	if !ok {
		return context.Canceled
	}
	return err
}

// load puts an assignment on the vehicle. It runs beside the supervisor, which goes on measuring.
func (s *supervisor) load(ctx context.Context, a *Assignment) error {
	if err := s.aircraft.upload(ctx, a.Mission.Items); err != nil {
		return err
	}
	if s.Config.UploadFence {
		if err := s.aircraft.shareFence(ctx, s.Store, s.Config.Aircraft, a.fences); err != nil {
			s.post(func() { s.warn("the job's zones are not in the autopilot's fence: " + err.Error()) })
		}
	}
	if err := s.memory.begin(s.activeRecord(a.recipe.Vehicle), a.recipe); err != nil {
		s.post(func() { s.warn("Petrel could not carry on after a restart: " + err.Error()) })
	}
	return s.adopt(ctx, a, func() { s.Log.Info().Msgf("mission uploaded and verified: %d items", len(a.Mission.Items)) })
}

// settle waits, for a bounded time, until busy is false on the supervisor's goroutine.
func (s *supervisor) settle(within time.Duration, busy func() bool) {
	const pollEvery = 20 * time.Millisecond
	for deadline := time.Now().Add(within); time.Now().Before(deadline); time.Sleep(pollEvery) {
		if still, _ := ask(s, busy); !still {
			return
		}
	}
}

func (s *supervisor) start(ctx context.Context, a *Assignment) error {
	s.settle(10*time.Second, s.power.Settling)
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
