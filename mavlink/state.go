package mavlink

import (
	"fmt"
	"math"

	"petrel/internal/atmosphere"
)

// Mode is an ArduCopter flight mode.
type Mode uint32

// The modes that Petrel or its tests select.
const (
	ModeStabilize Mode = 0
	ModeAuto      Mode = 3
	ModeGuided    Mode = 4
	ModeLoiter    Mode = 5
	ModeRTL       Mode = 6
	ModeLand      Mode = 9
)

var modeNames = map[Mode]string{
	0: "STABILIZE", 1: "ACRO", 2: "ALT_HOLD", 3: "AUTO", 4: "GUIDED", 5: "LOITER", 6: "RTL", 7: "CIRCLE",
	9: "LAND", 16: "POSHOLD", 17: "BRAKE", 21: "SMART_RTL", 27: "AUTO_RTL",
}

func (m Mode) String() string {
	if name, ok := modeNames[m]; ok {
		return name
	}
	return fmt.Sprintf("mode %d", uint32(m))
}

// rebootStepMS is a backward step of the autopilot's clock too large to be reordering.
const rebootStepMS = 3000

// State is what the autopilot has reported so far. The zero value has found no autopilot yet.
type State struct {
	Found             bool
	System, Component uint8
	// Type is the vehicle's MAV_TYPE.
	Type  uint8
	Mode  Mode
	Armed bool
	// Failsafe is true for any failsafe, even one that takes no action: only the mode shows whether the autopilot has taken over.
	Failsafe bool
	// Landed is true while the autopilot says that it stands on the ground. Before 4.0 a failsafe hides that.
	Landed bool
	// HomeLatE7 and HomeLonE7 are where the autopilot returns to, or 0 until it has said.
	HomeLatE7, HomeLonE7 int32
	// PreArmFailing is false on firmware that does not report its pre-arm checks.
	PreArmFailing bool
	// Fix is true while either GPS receiver has a 3D fix; positions are sent without one too.
	Fix bool
	// Estimating is true while the estimator says that it knows its place on the earth, from whatever source.
	Estimating bool
	// ClockS is the autopilot's clock, continued across reboots so that it never runs back.
	ClockS  float64
	Reboots int
	// Position is the newest one, and PositionS its time on ClockS.
	Position  GlobalPositionInt
	PositionS float64
	// MissionSeq is the navigation item being flown to.
	MissionSeq int
	// VoltageV and CurrentA are the first battery monitor's, and NaN while unknown. Monitors gives them all.
	VoltageV, CurrentA float64
	// RemainingPct is the autopilot's own count, which starts at 100 on every boot; -1 while unknown.
	RemainingPct int

	densityKgM3      float64
	bootMS           uint32
	clockOffsetS     float64
	hasBatteryStatus bool
	// footingS is when EXTENDED_SYS_STATE last told the landed state, or 0.
	footingS float64
	// v1 is true if the autopilot's last frame was MAVLink 1.
	v1       bool
	fixes    [2]bool
	monitors [maxMonitors]monitorReport
}

// adopts reports whether a heartbeat's sender is a better vehicle to follow than the present one.
// An antenna tracker also names ArduPilot as its autopilot, and may well be heard first.
func (s *State) adopts(beat *Heartbeat) bool {
	return beat.Autopilot == AutopilotArdupilotmega && (!s.Found || !isMulticopter(s.Type) && isMulticopter(beat.Type))
}

// Update takes in one frame, and reports whether the autopilot sent it. The state locks on to the first
// ArduPilot multicopter and ignores every other sender. Until there is one, it follows any ArduPilot vehicle.
func (s *State) Update(f Frame) bool {
	if beat, ok := f.Message.(*Heartbeat); ok && s.adopts(beat) {
		*s = State{
			Found: true, System: f.System, Component: f.Component, Type: beat.Type, VoltageV: math.NaN(), CurrentA: math.NaN(), RemainingPct: -1,
		}
	}
	if !s.Found || f.System != s.System || f.Component != s.Component {
		return false
	}
	s.v1 = f.V1
	switch m := f.Message.(type) {
	case *Heartbeat:
		s.Mode, s.Armed = Mode(m.CustomMode), m.BaseMode&ModeFlagSafetyArmed != 0
		s.Failsafe = m.SystemStatus == StateCritical || m.SystemStatus == StateEmergency
		const footingForS = 2
		if !s.Failsafe || s.footingS == 0 || s.ClockS-s.footingS > footingForS {
			s.Landed = m.SystemStatus == StateStandby
		}
	case *ExtendedSysState:
		if m.LandedState != LandedStateUndefined {
			s.Landed = m.LandedState == LandedStateOnGround
			s.footingS = s.ClockS
		}
	case *HomePosition:
		s.HomeLatE7, s.HomeLonE7 = m.Latitude, m.Longitude
	case *GlobalPositionInt:
		if s.tick(m.TimeBootMs) {
			s.Position, s.PositionS = *m, s.ClockS
		}
	case *Attitude:
		s.tick(m.TimeBootMs)
	case *SystemTime:
		s.tick(m.TimeBootMs)
	case *GPSRawInt:
		s.setFix(0, m.FixType)
	case *GPS2Raw:
		s.setFix(1, m.FixType)
	case *EKFStatusReport:
		s.Estimating = m.Flags&EKFPosHorizAbs != 0 && m.Flags&EKFConstPosMode == 0
	case *ScaledPressure:
		s.densityKgM3 = atmosphere.BarometerDensity(100*float64(m.PressAbs), float64(m.Temperature)/100)
	case *MissionCurrent:
		s.MissionSeq = int(m.Seq)
	case *SysStatus:
		s.RemainingPct = int(m.BatteryRemaining)
		s.PreArmFailing = m.OnboardControlSensorsEnabled&^m.OnboardControlSensorsHealth&SysStatusPrearmCheck != 0
		if !s.hasBatteryStatus {
			s.VoltageV, s.CurrentA = voltsAndAmps(int(m.VoltageBattery)%math.MaxUint16, m.CurrentBattery)
		}
	case *BatteryStatus:
		s.noteMonitor(m)
		// Copter 3.6 leaves every cell unknown, and SYS_STATUS then remains the source.
		if millivolts := m.PackMillivolts(); m.ID == 0 && millivolts > 0 {
			s.hasBatteryStatus = true
			s.VoltageV, s.CurrentA = voltsAndAmps(millivolts, m.CurrentBattery)
		} else if m.ID == 0 {
			s.hasBatteryStatus = false
		}
	}
	return true
}

func (s *State) setFix(receiver int, fixType uint8) {
	const fix3D = 3
	s.fixes[receiver] = fixType >= fix3D
	s.Fix = s.fixes[0] || s.fixes[1]
}

// Kind names the sort of vehicle, with its article.
func (s State) Kind() string {
	if isMulticopter(s.Type) {
		return "a multicopter"
	}
	if name, known := vehicleNames[s.Type]; known {
		return name
	}
	return fmt.Sprintf("a vehicle of MAV_TYPE %d", s.Type)
}

// AirDensity is in kg/m³ by the first barometer, or 0 while unknown. The barometer's temperature is that of
// a warm board, so the air is taken to be at the standard temperature for its pressure unless the board is colder.
func (s State) AirDensity() float64 { return s.densityKgM3 }

// BootS is the time since the autopilot booted.
func (s State) BootS() float64 { return float64(s.bootMS) / 1000 }

// tick reports whether bootMS is news rather than a late arrival.
func (s *State) tick(bootMS uint32) bool {
	if int64(bootMS) < int64(s.bootMS)-rebootStepMS {
		s.Reboots++
		s.HomeLatE7, s.HomeLonE7 = 0, 0
		s.clockOffsetS = s.ClockS - float64(bootMS)/1000
	} else if bootMS < s.bootMS {
		return float64(bootMS)/1000+s.clockOffsetS > s.PositionS
	}
	s.bootMS, s.ClockS = bootMS, s.clockOffsetS+float64(bootMS)/1000
	return true
}

// PackMillivolts sums the cells; it is 0 if none is known.
func (m *BatteryStatus) PackMillivolts() int {
	sum := 0
	for _, cell := range append(m.Voltages[:], m.VoltagesExt[:]...) {
		sum += int(cell) % math.MaxUint16
	}
	return sum
}

// DegreesE7 converts to the protocol's 1e-7 degree integers. Truncating would move a point on each round trip.
func DegreesE7(degrees float64) int32 { return int32(math.Round(degrees * 1e7)) }
