package autopilot

import (
	"context"
	"errors"
	"fmt"
	"time"

	"petrel/mavlink"
)

// ErrArmed stops an upload that would change the mission under a vehicle in flight.
var ErrArmed = errors.New("the vehicle is armed; Petrel uploads a mission only while it is disarmed")

// Load puts a mission on the vehicle and verifies it. If the vehicle is armed meanwhile, it stops at once.
func (v *Vehicle) Load(ctx context.Context, items []mavlink.Item) error {
	if v.State().Armed {
		return ErrArmed
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	go func() {
		if v.await(ctx, time.Hour, "arming", func(s mavlink.State) bool { return s.Armed }) == nil {
			cancel(ErrArmed)
		}
	}()
	if err := v.Upload(ctx, items); err != nil {
		if errors.Is(context.Cause(ctx), ErrArmed) {
			err = errors.New("the vehicle was armed during the upload")
		}
		return fmt.Errorf("%w; the mission on the vehicle is not to be flown", err)
	}
	// The autopilot keeps its place in the old mission.
	v.Send(selectItem(v.State(), 0))
	return nil
}

// Launch arms and starts the uploaded mission. verify runs last of all before arming, since the
// wait for the pre-arm checks gives a ground station time to change the mission. If armed finds a fault, the vehicle is disarmed again.
func (v *Vehicle) Launch(ctx context.Context, verify, armed func() error) error {
	const confirmWithin = 5 * time.Second
	// ArduCopter will not arm in AUTO, so the start goes through GUIDED.
	if err := v.whenReady(ctx, func() error {
		if err := v.Command(ctx, mavlink.CmdDoSetMode, 1, float32(mavlink.ModeGuided)); err != nil {
			return err
		}
		if err := verify(); err != nil {
			return err
		}
		return v.Command(ctx, mavlink.CmdComponentArmDisarm, 1)
	}); err != nil {
		return err
	}
	if err := v.await(ctx, confirmWithin, "the vehicle to arm", func(s mavlink.State) bool { return s.Armed }); err != nil {
		return err
	}
	if err := armed(); err != nil {
		// The autopilot refuses this in the air, should a pilot have taken off meanwhile.
		if v.Command(ctx, mavlink.CmdComponentArmDisarm, 0) == nil {
			_ = v.await(ctx, confirmWithin, "the vehicle to disarm", func(s mavlink.State) bool { return !s.Armed }) // It does so by itself too.
		}
		return err
	}
	// The start selects AUTO. Repeating it blindly could undo a pilot's switch, so each repeat looks at the mode first.
	const repeatEvery, tries = 500 * time.Millisecond, 10
	for range tries {
		switch s := v.State(); {
		case s.Mode == mavlink.ModeAuto:
			return nil
		case s.Mode != mavlink.ModeGuided || !s.Armed || s.Failsafe:
			return fmt.Errorf("the vehicle went to %v before the mission started", s.Mode)
		default:
			v.Send(s.NewCommand(mavlink.CmdMissionStart))
		}
		if err := v.await(ctx, repeatEvery, "AUTO", func(s mavlink.State) bool { return s.Mode != mavlink.ModeGuided }); ctx.Err() != nil {
			return err
		}
	}
	return errors.New("the autopilot did not start the mission; it disarms by itself in a few seconds")
}

// whenReady repeats arm until the autopilot stops refusing, for a bounded time. Its reasons arrive as status text.
func (v *Vehicle) whenReady(ctx context.Context, arm func() error) error {
	const retryEvery = time.Second
	deadline := time.Now().Add(readyWithin)
	for {
		if v.State().Armed {
			return errors.New("someone else armed the vehicle, so the start is theirs too")
		}
		err := error(&mavlink.RefusedError{Command: mavlink.CmdComponentArmDisarm, Result: mavlink.ResultFailed})
		if v.State().PreArmFailing {
			v.Send(v.State().NewCommand(mavlink.CmdRunPrearmChecks))
		} else {
			err = arm()
		}
		if _, refused := errors.AsType[*mavlink.RefusedError](err); !refused {
			return err
		}
		if time.Now().After(deadline) {
			return fmt.Errorf("the pre-arm checks still fail after %v; the autopilot's messages above say why", readyWithin)
		}
		if quiet, lost := v.Silence(); lost && quiet > 10*retryEvery {
			return fmt.Errorf("waiting for the pre-arm checks: %w", mavlink.ErrNoAnswer)
		}
		if err := Sleep(ctx, retryEvery); err != nil {
			return err
		}
	}
}
