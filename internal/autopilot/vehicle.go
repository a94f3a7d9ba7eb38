// Package autopilot holds all that is particular to ArduCopter: its parameters as typed limits, who has
// authority over it, starting it, the two commands that steer it, and verifying the mission that it holds.
package autopilot

import (
	"context"
	"fmt"
	"strings"
	"time"

	"petrel/mavlink"
	"petrel/planner/geom"
)

// readyWithin bounds the wait for a position, and for the pre-arm checks.
const readyWithin = 2 * time.Minute

// Vehicle is a connected multicopter and what it has said about itself. It is safe for concurrent use.
type Vehicle struct {
	*mavlink.Vehicle
	Firmware mavlink.Firmware
	params   paramTable
}

// Connect finds the autopilot on conn, and refuses a vehicle that Petrel cannot fly. It changes nothing but message rates.
func Connect(ctx context.Context, conn mavlink.Conn, opts mavlink.Options) (*Vehicle, error) {
	v := &Vehicle{}
	tap := opts.Tap
	opts.Tap = func(f mavlink.Frame) {
		v.params.note(f)
		if tap != nil {
			tap(f)
		}
	}
	var err error
	v.Vehicle, err = mavlink.Connect(ctx, conn, opts)
	if err != nil {
		return nil, err
	}
	if err := v.inspect(ctx); err != nil {
		v.Close()
		return nil, err
	}
	return v, nil
}

func (v *Vehicle) inspect(ctx context.Context) (err error) {
	if err := v.State().CheckMulticopter(); err != nil {
		return err
	}
	v.Firmware, err = v.Vehicle.Firmware(ctx)
	if err != nil {
		return err
	}
	if !atLeast(v.Firmware, 3, 6) {
		return fmt.Errorf("the firmware is ArduCopter %v, and Petrel needs 3.6 or newer", v.Firmware)
	}
	if err := v.RequestStreams(ctx); err != nil {
		return err
	}
	return v.readParams(ctx)
}

func atLeast(f mavlink.Firmware, major, minor uint8) bool {
	return f.Major > major || f.Major == major && f.Minor >= minor
}

// await returns once the vehicle's state satisfies holds, or an error that names what was awaited.
func (v *Vehicle) await(ctx context.Context, within time.Duration, what string, holds func(mavlink.State) bool) error {
	const pollEvery, silenceLimit = 10 * time.Millisecond, 10 * time.Second
	deadline := time.Now().Add(within)
	for !holds(v.State()) {
		if quiet, _ := v.Silence(); quiet > silenceLimit {
			return fmt.Errorf("waiting for %s: %w", what, mavlink.ErrNoAnswer)
		}
		if time.Now().After(deadline) {
			return fmt.Errorf("gave up waiting for %s after %v", what, within)
		}
		if err := Sleep(ctx, pollEvery); err != nil {
			return err
		}
	}
	return nil
}

// Sleep waits, and gives an error if ctx ends first.
func Sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(d):
		return nil
	}
}

// Locate waits for the vehicle to know where it is.
func (v *Vehicle) Locate(ctx context.Context) (geom.LatLon, error) {
	err := v.await(ctx, readyWithin, "a GPS fix", Located)
	return Position(v.State()), err
}

// StatusText is a text for the pilot's ground station, cut into as many messages as it needs, up to three.
func StatusText(severity uint8, text string) (messages []mavlink.Message) {
	const lineBytes, mostLines = 50, 3
	line := "Petrel:"
	for word := range strings.FieldsSeq(text) {
		if len(line)+1+len(word) > lineBytes {
			messages = append(messages, &mavlink.Statustext{Severity: severity, Text: line})
			line = "..."
		}
		line += " " + word
	}
	messages = append(messages, &mavlink.Statustext{Severity: severity, Text: line})
	return messages[:min(len(messages), mostLines)]
}
