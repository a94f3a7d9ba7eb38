package sim

import (
	"math"

	"petrel/internal/atmosphere"
	"petrel/mavlink"
)

// stream is a periodic message. group is its REQUEST_DATA_STREAM id.
type stream struct {
	id    uint32
	group uint8
	send  func(*Autopilot, *port)
}

// noGroup marks a message that can only be asked for by itself.
const noGroup = 0xFF

var streams = [...]stream{
	{0, noGroup, single((*Autopilot).heartbeat)},
	{1, 2, single((*Autopilot).sysStatus)},
	{24, 2, single((*Autopilot).firstGPS)},
	{124, 2, (*Autopilot).sendSecondGPS},
	{42, 2, single((*Autopilot).missionCurrent)},
	{147, 12, (*Autopilot).sendBatteries},
	{193, 12, single((*Autopilot).estimatorStatus)},
	{30, 10, single((*Autopilot).attitude)},
	{33, 6, single((*Autopilot).position)},
	{29, 1, single((*Autopilot).pressure)},
	{245, noGroup, single((*Autopilot).extendedState)},
	{242, noGroup, single((*Autopilot).homePosition)},
}

// single is a stream of one message each time.
func single(message func(*Autopilot) mavlink.Message) func(*Autopilot, *port) {
	return func(a *Autopilot, p *port) { a.send(p, message(a)) }
}

type rate struct{ everyS, dueS float64 }

// resetRates leaves only the heartbeat, as after a boot.
func (p *port) resetRates() {
	p.rates = make([]rate, len(streams))
	p.rates[0].everyS = 1
}

func (p *port) setInterval(id uint32, everyS float64) bool {
	for i, s := range streams {
		if s.id == id {
			p.rates[i] = rate{everyS: everyS}
			return true
		}
	}
	return false
}

func (p *port) setGroup(m *mavlink.RequestDataStream) {
	for i, s := range streams {
		if s.group != noGroup && (m.ReqStreamID == 0 || s.group == m.ReqStreamID) {
			p.rates[i] = rate{}
			if m.StartStop != 0 && m.ReqMessageRate > 0 {
				p.rates[i].everyS = 1 / float64(m.ReqMessageRate)
			}
		}
	}
}

func (a *Autopilot) stream() {
	for _, p := range a.ports {
		for i := range p.rates {
			if r := &p.rates[i]; r.everyS > 0 && a.timeS >= r.dueS {
				r.dueS = a.timeS + r.everyS - stepS/2
				streams[i].send(a, p)
			}
		}
	}
}

func (a *Autopilot) heartbeat() mavlink.Message {
	const customModeEnabled = 1
	m := &mavlink.Heartbeat{
		Type: mavlink.TypeHexarotor, Autopilot: mavlink.AutopilotArdupilotmega, CustomMode: uint32(a.mode),
		BaseMode: customModeEnabled, SystemStatus: mavlink.StateStandby, MavlinkVersion: 3,
	}
	if a.armed {
		m.BaseMode |= mavlink.ModeFlagSafetyArmed
	}
	if a.nav.powered {
		m.SystemStatus = mavlink.StateActive
	}
	if a.anyFailsafe() {
		m.SystemStatus = mavlink.StateCritical
	}
	return m
}

func (a *Autopilot) extendedState() mavlink.Message {
	const inAir = 2
	if a.nav.powered {
		return &mavlink.ExtendedSysState{LandedState: inAir}
	}
	return &mavlink.ExtendedSysState{LandedState: mavlink.LandedStateOnGround}
}

func (a *Autopilot) homePosition() mavlink.Message {
	m := &mavlink.HomePosition{Altitude: int32(1000 * (a.cfg.ElevationM + a.home.z))}
	m.Latitude, m.Longitude = a.cfg.toGlobal(a.home)
	return m
}

func (a *Autopilot) sysStatus() mavlink.Message {
	m := &mavlink.SysStatus{
		OnboardControlSensorsPresent: mavlink.SysStatusPrearmCheck, OnboardControlSensorsEnabled: mavlink.SysStatusPrearmCheck,
		VoltageBattery: uint16(a.reading.volts * 1000), CurrentBattery: a.centiamps(), BatteryRemaining: a.remainingPct(0),
	}
	if a.faults.Stale {
		m.CurrentBattery = -1
	}
	if a.legacy() {
		m.OnboardControlSensorsPresent, m.OnboardControlSensorsEnabled = 0, 0
	} else if a.preArmFailure() == "" {
		m.OnboardControlSensorsHealth = mavlink.SysStatusPrearmCheck
	}
	return m
}

func (a *Autopilot) bootMS() uint32 { return uint32(math.Round((a.timeS - a.bootS) * 1000)) }

// attitude keeps the nose to the north.
func (a *Autopilot) attitude() mavlink.Message {
	t := a.body.thrust
	return &mavlink.Attitude{
		TimeBootMs: a.bootMS(), Pitch: float32(-math.Atan2(t.y, t.z)), Roll: float32(math.Atan2(t.x, math.Hypot(t.y, t.z))),
	}
}

func (a *Autopilot) position() mavlink.Message {
	m := &mavlink.GlobalPositionInt{TimeBootMs: a.bootMS(), Hdg: math.MaxUint16}
	if a.ready() {
		p, v := a.body.pos, a.body.vel
		m.Hdg = 0
		m.Lat, m.Lon = a.cfg.toGlobal(p)
		m.Alt, m.RelativeAlt = int32((a.cfg.ElevationM+p.z)*1000), int32((p.z-a.home.z)*1000)
		m.Vx, m.Vy, m.Vz = int16(math.Round(v.y*100)), int16(math.Round(v.x*100)), int16(math.Round(-v.z*100))
	}
	return m
}

// pressure is the standard atmosphere's, read on a board that is warmer than the air.
func (a *Autopilot) pressure() mavlink.Message {
	const warmerC = 25
	pressurePa, airC := atmosphere.Standard(a.cfg.ElevationM + a.body.pos.z)
	return &mavlink.ScaledPressure{TimeBootMs: a.bootMS(), PressAbs: float32(pressurePa / 100), Temperature: int16(100 * (airC + warmerC))}
}

func (a *Autopilot) missionCurrent() mavlink.Message {
	const none, notStarted, active = 1, 2, 3
	if a.legacy() {
		return &mavlink.MissionCurrent{Seq: uint16(a.mission.nav)}
	}
	m := &mavlink.MissionCurrent{Seq: uint16(a.mission.nav), Total: uint16(len(a.mission.items) - 1), MissionState: notStarted}
	if m.Total == 0 {
		m.MissionState = none
	} else if a.mission.started && a.mode == mavlink.ModeAuto {
		m.MissionState = active
	}
	return m
}
