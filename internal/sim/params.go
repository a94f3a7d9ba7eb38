package sim

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"petrel/mavlink"
)

// SetParam changes a parameter, by its 4.5 name and unit, and announces it on every port.
func (a *Autopilot) SetParam(name string, value float64) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.setParam(name, value)
}

func (a *Autopilot) setParam(name string, value float64) {
	a.params[name] = value
	a.applyParams()
	if m := a.paramValue(name); m != nil {
		a.broadcast(m)
	}
}

// applyParams copies out what every step needs, which is too often for a map.
func (a *Autopilot) applyParams() {
	p := a.params
	a.nav.limits = limits{
		climbMps: p["WPNAV_SPEED_UP"] / 100, descentMps: p["WPNAV_SPEED_DN"] / 100, accelMps2: p["WPNAV_ACCEL"] / 100,
		climbAccelMps2: p["WPNAV_ACCEL_Z"] / 100, jerkMps3: p["WPNAV_JERK"], radiusM: p["WPNAV_RADIUS"] / 100,
	}
	leanDeg := p["ANGLE_MAX"] / 100
	leanDeg = min(leanDeg, cmp.Or(p["PSC_ANGLE_MAX"], leanDeg))
	a.body.maxLeanTan = math.Tan(leanDeg * math.Pi / 180)
	for level, f := range map[string]*voltageFailsafe{"LOW": &a.lowBattery, "CRT": &a.criticalBattery} {
		f.volts = p["BATT_"+level+"_VOLT"]
		f.action = int(p["BATT_FS_"+level+"_ACT"])
		f.timerS = p["BATT_LOW_TIMER"]
	}
}

// rawName is what this firmware calls a parameter of 4.5; it is empty if the firmware has none.
func (a *Autopilot) rawName(name string) string {
	switch {
	case !a.since(firstRelease[name]):
		return ""
	case !a.since("4.7"):
		return name
	case name == "PSC_ANGLE_MAX":
		return ""
	}
	return cmp.Or(renamed[name], name)
}

// paramValue gives a parameter of 4.5 under this firmware's name and unit, or nil if it does not answer.
func (a *Autopilot) paramValue(name string) *mavlink.ParamValue {
	raw := a.rawName(name)
	value, known := a.params[name]
	muted := slices.Contains(a.cfg.MuteParams, name) || slices.Contains(a.cfg.MuteParams, raw)
	late := strings.HasPrefix(name, "WPNAV_") || strings.HasPrefix(name, "FENCE_")
	if !known || raw == "" || muted || late && a.timeS-a.bootS < a.cfg.ParamsLateS {
		return nil
	}
	if raw != name {
		value = modernValue(name, value)
	}
	const real32 = 9
	return &mavlink.ParamValue{
		ParamID: raw, ParamValue: float32(value), ParamType: real32, ParamCount: uint16(len(a.params)), ParamIndex: 0xFFFF,
	}
}

func (a *Autopilot) readParam(p *port, raw string) {
	name := raw
	for old, modern := range renamed {
		if modern == raw {
			name = old
		}
	}
	if m := a.paramValue(name); m != nil && m.ParamID == raw {
		a.send(p, m)
	}
}
