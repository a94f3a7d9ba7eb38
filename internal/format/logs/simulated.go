package logs

import (
	"strings"

	"petrel/mavlink"
)

// simulatorPrefix starts the names of parameters that only a simulator has.
const simulatorPrefix = "SIM_"

// ShowsSimulator is true of a frame that no real autopilot sends. A request for such a parameter shows nothing.
func ShowsSimulator(f mavlink.Frame) bool {
	const commonSimState, ardupilotSimstate = 108, 164
	if m, isParam := f.Message.(*mavlink.ParamValue); isParam {
		return strings.HasPrefix(m.ParamID, simulatorPrefix)
	}
	if m, isText := f.Message.(*mavlink.Statustext); isText {
		return strings.HasPrefix(m.Text, "SIM Hit ground")
	}
	return f.MessageID() == commonSimState || f.MessageID() == ardupilotSimstate
}

// showsSimulator is true of a record that no real autopilot writes. Real logs do declare the formats.
func (r record) showsSimulator() bool {
	if r.name == "PARM" {
		return strings.HasPrefix(r.text("Name"), simulatorPrefix)
	}
	return r.name == "SIM" || r.name == "SIM2"
}
