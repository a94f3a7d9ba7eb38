package mavlink_test

import (
	"fmt"
	"log"

	"petrel/mavlink"
)

// Send a waypoint as a MAVLink 2 frame, and read it as the other end would. Open and Connect do this over a link.
func Example() {
	waypoint := mavlink.Item{
		Command: mavlink.CmdNavWaypoint, Frame: mavlink.FrameGlobalRelativeAlt,
		LatE7: mavlink.DegreesE7(47.4), LonE7: mavlink.DegreesE7(8.5), AltM: 30,
	}
	const seq, system, autopilot = 2, 1, 1
	sent := mavlink.Frame{System: system, Component: mavlink.CompIDOnboardComputer, Message: waypoint.Message(seq, system, autopilot)}

	received, err := mavlink.Parse(sent.Bytes())
	if err != nil {
		log.Fatal(err)
	}
	if m, is := received.Message.(*mavlink.MissionItemInt); is {
		fmt.Printf("item %d from component %d: %s at %g m\n", m.Seq, received.Component, mavlink.CommandName(m.Command), m.Item().AltM)
	}
	// Output:
	// item 2 from component 191: NAV_WAYPOINT at 30 m
}
