package mavlink

import (
	"cmp"
	"context"
	"fmt"
	"slices"
)

// Firmware is an ArduPilot release.
type Firmware struct{ Major, Minor, Patch uint8 }

func (f Firmware) String() string { return fmt.Sprintf("%d.%d.%d", f.Major, f.Minor, f.Patch) }

// Legacy is true before 4.0: a speed command outlives the mode, and a fence upload would cut the mission.
func (f Firmware) Legacy() bool { return f.Major < 4 }

// Firmware asks for the autopilot's version.
func (v *Vehicle) Firmware(ctx context.Context) (Firmware, error) {
	var version uint32
	// Old releases know only the first command, and new ones are dropping it.
	requests := [...]*CommandLong{
		v.State().NewCommand(CmdRequestAutopilotCapabilities, 1),
		v.State().NewCommand(CmdRequestMessage, float32((&AutopilotVersion{}).MessageID())),
	}
	tries := 0
	err := v.ask(ctx, v.opts.GiveUpAfter, func() Message {
		tries++
		return requests[1-tries%2]
	}, func(u Update) bool {
		m, ok := u.Message.(*AutopilotVersion)
		if ok {
			version = m.FlightSwVersion
		}
		return ok
	})
	if err != nil {
		return Firmware{}, fmt.Errorf("firmware version: %w", err)
	}
	return Firmware{uint8(version >> 24), uint8(version >> 16), uint8(version >> 8)}, nil
}

func isMulticopter(mavType uint8) bool {
	const quad, coaxial, octo, tri, dodeca, deca, generic = 2, 3, 14, 15, 29, 35, 43
	return slices.Contains([]uint8{quad, coaxial, TypeHexarotor, octo, tri, dodeca, deca, generic}, mavType)
}

var vehicleNames = map[uint8]string{
	1: "a plane", 4: "a helicopter", 5: "an antenna tracker", 7: "an airship", 10: "a rover", 11: "a boat", 12: "a submarine",
}

// CheckMulticopter refuses any other kind of vehicle by name.
func (s State) CheckMulticopter() error {
	if isMulticopter(s.Type) {
		return nil
	}
	const firstVTOL, lastVTOL = 19, 25
	if s.Type >= firstVTOL && s.Type <= lastVTOL {
		vehicleNames[s.Type] = "a VTOL plane"
	}
	return fmt.Errorf("the vehicle is %s, and Petrel flies only multicopters",
		cmp.Or(vehicleNames[s.Type], fmt.Sprintf("of MAV_TYPE %d", s.Type)))
}
