package logs

import (
	"fmt"
	"slices"
	"strings"

	"petrel/energy"
	"petrel/mavlink"
	"petrel/planner/geom"
	"petrel/sensors"
)

// vehicleSurvey is what a whole .tlog shows of one system.
type vehicleSurvey struct {
	system uint8
	state  mavlink.State
	// greeting is the heartbeat by which the state found the autopilot.
	greeting mavlink.Frame
	monitors monitorSurvey
	climb    climbSense
	// standsArmed and fliesArmed together show that the heartbeat's status follows take-off and landing.
	standsArmed, fliesArmed                  bool
	armedPositions                           int
	simulated, foreign, companion, oldSecond bool
}

func (v *vehicleSurvey) add(f mavlink.Frame) {
	const battery2 = 181
	v.simulated = v.simulated || ShowsSimulator(f)
	v.companion = v.companion || f.Component == mavlink.CompIDOnboardComputer
	v.oldSecond = v.oldSecond || f.MessageID() == battery2
	switch m := f.Message.(type) {
	case *mavlink.ParamValue:
		v.monitors.addParameter(m.ParamID, float64(m.ParamValue))
	case *mavlink.Heartbeat:
		v.foreign = v.foreign || m.Autopilot != mavlink.AutopilotInvalid && m.Autopilot != mavlink.AutopilotArdupilotmega && m.Autopilot != 0
	}
	if !v.state.Update(f) {
		return
	}
	switch m := f.Message.(type) {
	case *mavlink.Heartbeat:
		if v.greeting.Message == nil || v.greeting.Component != f.Component {
			v.greeting = mavlink.Frame{System: f.System, Component: f.Component, Message: new(*m)}
		}
		v.standsArmed = v.standsArmed || v.state.Armed && v.state.Landed
		v.fliesArmed = v.fliesArmed || v.state.Armed && !v.state.Landed
	case *mavlink.GlobalPositionInt:
		v.climb.add(SampleOf(v.state, geom.Point{}, sensors.Reading{}))
		if v.state.Armed {
			v.armedPositions++
		}
	case *mavlink.SysStatus, *mavlink.BatteryStatus:
		for _, monitor := range monitorsOf(&v.state) {
			v.monitors.add(monitor)
		}
	}
}

// monitorsOf keeps the first monitor's last reading however slow the link is, and whichever message gave it.
func monitorsOf(s *mavlink.State) []mavlink.Monitor {
	monitors := s.Monitors()
	i := slices.IndexFunc(monitors, func(m mavlink.Monitor) bool { return m.ID == 0 })
	switch {
	case !(s.VoltageV > 0):
	case i < 0:
		return append(monitors, mavlink.Monitor{VoltageV: s.VoltageV, CurrentA: s.CurrentA})
	default:
		monitors[i].VoltageV, monitors[i].CurrentA = s.VoltageV, s.CurrentA
	}
	return monitors
}

func (v *vehicleSurvey) footing(s *mavlink.State) energy.Footing {
	switch {
	case !v.standsArmed || !v.fliesArmed || s.Failsafe:
		return energy.FootingUnknown
	case s.Landed:
		return energy.Landed
	}
	return energy.Flying
}

func (v *vehicleSurvey) isMulticopter() bool { return v.state.CheckMulticopter() == nil }

func (v *vehicleSurvey) String() string {
	kind := "not ArduPilot"
	if v.state.Found {
		kind = v.state.Kind()
	}
	return fmt.Sprintf("system %d (%s)", v.system, kind)
}

// betterThan prefers a multicopter, and then the vehicle that was armed for longer.
func (v *vehicleSurvey) betterThan(other *vehicleSurvey) bool {
	if v.isMulticopter() != other.isMulticopter() {
		return v.isMulticopter()
	}
	return v.armedPositions > other.armedPositions
}

// chooseVehicle gives nil if the log holds no autopilot at all. A system of 0 leaves the choice open.
func chooseVehicle(systems []*vehicleSurvey, system uint8, log *Log) (*vehicleSurvey, error) {
	var chosen *vehicleSurvey
	var names []string
	for _, v := range systems {
		if v == nil || !v.state.Found && !v.foreign {
			continue
		}
		names = append(names, v.String())
		if v.state.Found && (system == 0 || system == v.system) && (chosen == nil || v.betterThan(chosen)) {
			chosen = v
		}
	}
	switch {
	case len(names) == 0:
		return nil, nil
	case chosen == nil && system != 0:
		return nil, fmt.Errorf("holds no ArduPilot vehicle with system %d, only %s", system, strings.Join(names, ", "))
	case chosen == nil:
		return nil, fmt.Errorf("holds no ArduPilot vehicle, only %s", strings.Join(names, ", "))
	case len(names) > 1:
		others := slices.DeleteFunc(names, func(name string) bool { return name == chosen.String() })
		log.note("read %v and left out %s; --system chooses another", chosen, strings.Join(others, ", "))
	}
	if !chosen.isMulticopter() && chosen.state.Type != 0 {
		log.note("%v is no multicopter, so Petrel's models do not describe it", chosen)
	}
	return chosen, nil
}
