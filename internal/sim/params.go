package sim

import "petrel/mavlink"

// defaultParams are ArduCopter 4.5's, in its units: centimetres and milliseconds.
func defaultParams(cfg Config) map[string]float64 {
	return map[string]float64{
		"SYSID_THISMAV": float64(cfg.System), "WPNAV_SPEED": 1000, "WPNAV_SPEED_UP": 250, "WPNAV_SPEED_DN": 150,
		"WPNAV_ACCEL": 250, "WPNAV_ACCEL_Z": 100, "WPNAV_JERK": 1, "WPNAV_RADIUS": 200,
		"RTL_ALT": 1500, "RTL_SPEED": 0, "RTL_LOIT_TIME": 5000, "LAND_SPEED": 50, "MIS_RESTART": 0,
		"SIM_SPEEDUP": cfg.Speedup, "FENCE_ENABLE": 0, "FENCE_TYPE": 7, "FENCE_RADIUS": 300, "FENCE_ALT_MAX": 100, "FENCE_MARGIN": 2,
	}
}

func (a *Autopilot) limits() limits {
	p := a.params
	return limits{
		climbMps: p["WPNAV_SPEED_UP"] / 100, descentMps: p["WPNAV_SPEED_DN"] / 100, accelMps2: p["WPNAV_ACCEL"] / 100,
		climbAccelMps2: p["WPNAV_ACCEL_Z"] / 100, jerkMps3: p["WPNAV_JERK"], radiusM: p["WPNAV_RADIUS"] / 100,
	}
}

func (a *Autopilot) readParam(p *port, name string) {
	const real32 = 9
	if value, known := a.param(name); known {
		a.send(p, &mavlink.ParamValue{ParamID: name, ParamValue: float32(value), ParamType: real32, ParamCount: uint16(len(a.params)), ParamIndex: 0xFFFF})
	}
}
