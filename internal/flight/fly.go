package flight

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"petrel/internal/autopilot"
	"petrel/internal/flight/control"
	"petrel/internal/flight/preflight"
	"petrel/mavlink"
)

// LookEvery is how often a waiting vehicle is looked at.
const LookEvery = time.Second

// Fly plans, uploads and verifies a request, starts it if arm is set and otherwise waits for the pilot,
// and supervises until the vehicle disarms. If the vehicle is already flying this request, it carries on with it.
// If the vehicle flew at all, there is a Result, with or without an error. When ctx ends, the vehicle is left flying its mission.
func Fly(ctx context.Context, aircraft *Aircraft, setup Setup, request Request, arm bool) (*Result, error) {
	if _, err := setup.Store.Folder("flights"); err != nil {
		return nil, err
	}
	s := NewSupervisor(aircraft, setup)
	s.core.SelfStarting = arm
	var beginErr error
	err := s.Run(ctx, func(ctx context.Context) error {
		beginErr = s.begin(ctx, request, arm)
		return beginErr
	})
	// A vehicle that was disarmed again ends the run before the cause is known.
	if errors.Is(beginErr, control.ErrWrongHome) {
		err = beginErr
	}
	if err != nil && ctx.Err() == nil {
		s.core.Notices.SendStatusText(mavlink.SeverityCritical, err.Error())
	}
	// Any flight without a plan was someone else's.
	if !s.core.Sortie.Planned() {
		s.logbook.Close()
		return nil, err
	}
	result := s.Conclude(err, func(Outcome) error { return nil })
	s.warnOf(s.awaitRecovery(ctx, result))
	return result, err
}

// Inspect gives a disarmed aircraft as it stands.
func Inspect(ctx context.Context, aircraft *Aircraft, setup Setup) (snapshot preflight.Snapshot, err error) {
	s := NewSupervisor(aircraft, setup)
	defer s.logbook.Close()
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	// Run waits for the function, whose error is the one that matters.
	_ = s.Run(ctx, func(life context.Context) error {
		defer stop()
		err = autopilot.ErrArmed
		if !aircraft.State().Armed {
			snapshot, err = s.Snapshot(life)
		}
		return nil
	})
	return snapshot, err
}

func (s *Supervisor) begin(ctx context.Context, request Request, arm bool) error {
	if s.aircraft.State().Armed {
		return s.Resume(ctx, request.Vehicle, request.File.Digest)
	}
	snapshot, err := s.Snapshot(ctx)
	if err != nil {
		return err
	}
	loaded, err := s.Load(ctx, snapshot, request)
	if errors.Is(err, ErrAlreadyFlown) {
		if err := s.ForgetFlown(request); err != nil {
			return err
		}
		loaded, err = s.Load(ctx, snapshot, request)
	}
	if err != nil {
		return err
	}
	if arm {
		return s.start(ctx, loaded)
	}
	return s.awaitPilot(ctx, loaded, request)
}

// awaitPilot loads the request again whenever the vehicle changes under it, until the pilot arms.
func (s *Supervisor) awaitPilot(ctx context.Context, loaded *UploadedFlight, request Request) error {
	lookout := Lookout{Supervisor: s}
	for autopilot.Sleep(ctx, LookEvery) == nil && !s.aircraft.State().Armed {
		snapshot, seen := lookout.Look(ctx)
		if !seen || s.Replaced() {
			continue
		}
		why := loaded.Outdates(snapshot)
		if why == nil {
			continue
		}
		s.Withdraw(why)
		again, err := s.Load(ctx, snapshot, request)
		if errors.Is(err, autopilot.ErrArmed) {
			return nil
		} else if err != nil {
			return err
		}
		loaded = again
	}
	return nil
}

func (s *Supervisor) start(ctx context.Context, loaded *UploadedFlight) error {
	s.awaitCore(ctx, 10*time.Second, func(c *control.Controller) bool { return !c.Meter.Power.Settling() })
	err := s.aircraft.Launch(ctx, func() error {
		snapshot, err := s.Snapshot(ctx)
		if err != nil {
			return err
		}
		if err := loaded.Outdates(snapshot); err != nil {
			return fmt.Errorf("since the upload, %w", err)
		}
		stored, err := s.aircraft.Download(ctx)
		if err != nil {
			return err
		}
		return mavlink.Compare(loaded.Mission.Items, stored)
	}, func() error { return s.checkHome(ctx) })
	if err != nil {
		return fmt.Errorf("not started: %w", err)
	}
	return nil
}

// checkHome is for a vehicle that has just armed. Only then does it show whether a ground station has set its home.
func (s *Supervisor) checkHome(ctx context.Context) error {
	s.awaitCore(ctx, 2*stalePosition, func(c *control.Controller) bool {
		agrees := math.Abs(autopilot.AltM(c.State)) <= control.SameHeightM
		return c.Phase.Armed() && (agrees || c.Home.Fault() != nil)
	})
	return s.do(func(c *control.Controller) error { return c.Home.Fault() })
}
