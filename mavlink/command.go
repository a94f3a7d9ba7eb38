package mavlink

import (
	"context"
	"errors"
	"fmt"
	"time"
)

// RefusedError is a command that the autopilot answered with anything but acceptance.
type RefusedError struct {
	Command uint16
	Result  uint8
}

func (e *RefusedError) Error() string {
	reasons := map[uint8]string{
		1: "it is busy, try again", 2: "it denies those values", 3: "this firmware does not support it", 4: "it could not carry it out",
		6: "it was cancelled", 7: "it wants it sent as COMMAND_LONG", 8: "it wants it sent as COMMAND_INT", 9: "it does not support that frame",
		10: "another system is in control",
	}
	reason, ok := reasons[e.Result]
	if !ok {
		reason = fmt.Sprintf("result %d", e.Result)
	}
	return fmt.Sprintf("the autopilot refused %s: %s", CommandName(e.Command), reason)
}

// NewCommand addresses a command with up to seven parameters to the autopilot.
func (s State) NewCommand(command uint16, params ...float32) *CommandLong {
	var p [7]float32
	copy(p[:], params)
	return &CommandLong{
		TargetSystem: s.System, TargetComponent: s.Component, Command: command,
		Param1: p[0], Param2: p[1], Param3: p[2], Param4: p[3], Param5: p[4], Param6: p[5], Param7: p[6],
	}
}

// Command sends a command, again if need be, until it is acknowledged. An acknowledgement
// names only the command, so do not run two of the same kind at once.
func (v *Vehicle) Command(ctx context.Context, command uint16, params ...float32) error {
	var attempt, result uint8
	err := v.ask(ctx, v.opts.GiveUpAfter, func() Message {
		m := v.State().NewCommand(command, params...)
		m.Confirmation = attempt
		attempt++
		return m
	}, func(u Update) bool {
		ack, ok := u.Message.(*CommandAck)
		if !ok || ack.Command != command || !u.State.addressed(ack.TargetSystem, ack.TargetComponent) {
			return false
		}
		result = ack.Result
		return result != ResultInProgress
	})
	if err != nil {
		return fmt.Errorf("%s: %w", CommandName(command), err)
	}
	if result != ResultAccepted {
		return &RefusedError{command, result}
	}
	return nil
}

// Param reads a parameter. ArduPilot does not answer for a name that it lacks, which gives ErrNoAnswer.
func (v *Vehicle) Param(ctx context.Context, name string) (float64, error) {
	const tries = 8
	var value float64
	s := v.State()
	err := v.ask(ctx, tries*v.opts.RetryAfter, func() Message {
		return &ParamRequestRead{TargetSystem: s.System, TargetComponent: s.Component, ParamID: name, ParamIndex: -1}
	}, func(u Update) bool {
		m, ok := u.Message.(*ParamValue)
		if ok = ok && m.ParamID == name; ok {
			value = float64(m.ParamValue)
		}
		return ok
	})
	if err != nil {
		return 0, fmt.Errorf("parameter %s: %w", name, err)
	}
	return value, nil
}

// streams are what a flight needs. group is the REQUEST_DATA_STREAM id for
// firmware without per-message rates, or 0 if another entry covers it.
var streams = []struct {
	message Message
	every   time.Duration
	group   uint8
}{
	{&GlobalPositionInt{}, 100 * time.Millisecond, 6},
	{&MissionCurrent{}, 100 * time.Millisecond, 2},
	{&BatteryStatus{}, 100 * time.Millisecond, 12},
	// The mode comes only with the heartbeat, and at 1 Hz a takeover would be seen late.
	{&Heartbeat{}, 200 * time.Millisecond, 0},
	{&Attitude{}, 250 * time.Millisecond, 10},
	{&SysStatus{}, 500 * time.Millisecond, 0},
	{&GPSRawInt{}, 500 * time.Millisecond, 0},
	{&GPS2Raw{}, 500 * time.Millisecond, 0},
	{&EKFStatusReport{}, 500 * time.Millisecond, 0},
	{&ScaledPressure{}, time.Second, 1},
	// A failsafe hides the landed state in the heartbeat.
	{&ExtendedSysState{}, 250 * time.Millisecond, 0},
	{&HomePosition{}, time.Second, 0},
}

// RequestStreams asks for the telemetry that Petrel uses. The autopilot forgets the request when it reboots.
func (v *Vehicle) RequestStreams(ctx context.Context) error {
	for _, stream := range streams {
		err := v.Command(ctx, CmdSetMessageInterval, float32(stream.message.MessageID()), float32(stream.every.Microseconds()))
		if _, refused := errors.AsType[*RefusedError](err); err != nil && !refused {
			return err
		} else if s := v.State(); refused && stream.group != 0 {
			v.Send(&RequestDataStream{
				TargetSystem: s.System, TargetComponent: s.Component,
				ReqStreamID: stream.group, ReqMessageRate: uint16(time.Second / stream.every), StartStop: 1,
			})
		}
	}
	return nil
}
