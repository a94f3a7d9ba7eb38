package autopilot

import (
	"cmp"
	"fmt"
	"math"

	"petrel/energy"
	"petrel/mavlink"
)

// Limits are the parameters that decide how a mission is flown, in metres and seconds whatever the firmware.
type Limits struct {
	// Motion has no top speed: no parameter gives that.
	Motion   energy.Motion            `json:"motion"`
	LeanDeg  float64                  `json:"lean_deg"`
	Return   Return                   `json:"return"`
	Fence    Fence                    `json:"fence"`
	Monitors [maxMonitors]MonitorSpec `json:"monitors"`
	Habits   Habits                   `json:"habits,omitzero"`
	Camera   Camera                   `json:"camera,omitzero"`
	// FullPackV is the voltage of a full pack as the motors were told it; 0 if they were not.
	FullPackV float64 `json:"full_pack_v"`
	// Legacy is true before 4.0, where a speed command outlives the mode.
	Legacy bool `json:"legacy"`
	// Simulated is true for SITL and the built-in simulator.
	Simulated bool `json:"simulated"`
}

// Return is how the autopilot flies RTL.
type Return struct {
	SpeedMps float64 `json:"speed_mps"`
	// OwnSpeed is false if RTL borrows the speed of waypoints.
	OwnSpeed  bool    `json:"own_speed"`
	AltM      float64 `json:"alt_m"`
	ClimbM    float64 `json:"climb_m"`
	ConeSlope float64 `json:"cone_slope"`
	// FinalAltM above 0 ends the return in a hover.
	FinalAltM float64 `json:"final_alt_m"`
	// HomeIsRally is false if any rally point within RallyLimitM is preferred to home.
	HomeIsRally bool    `json:"home_is_rally"`
	RallyLimitM float64 `json:"rally_limit_m"`
}

// Habits are the settings for what only ground stations' missions do. One that the firmware lacks is 0.
type Habits struct {
	CircleDegS  float64 `json:"circle_deg_s"`
	PlaceMps    float64 `json:"place_mps"`
	PlaceDelayS float64 `json:"place_delay_s"`
	// GoesOn is true if a take-off that follows a landing is flown, and AlwaysGoesOn if any item that follows one is.
	GoesOn       bool `json:"goes_on"`
	AlwaysGoesOn bool `json:"always_goes_on"`
}

// Camera is how the autopilot triggers one.
type Camera struct {
	// Absent means that trigger items do nothing. Before 4.4 that cannot be told, and neither it nor Fitted is true.
	Absent bool `json:"absent"`
	Fitted bool `json:"fitted"`
	// AutoOnly means that triggering stops outside AUTO, as in a failsafe's return.
	AutoOnly bool `json:"auto_only"`
}

// Fence is what the autopilot enforces in flight. A limit that is not in force is 0.
type Fence struct {
	RadiusM  float64 `json:"radius_m"`
	CeilingM float64 `json:"ceiling_m"`
	MarginM  float64 `json:"margin_m"`
	// Zones is true if the stored polygons and circles are in force.
	Zones bool `json:"zones"`
}

// leastFenceMarginM is kept from a fence whose own margin is less: the autopilot overshoots, and breaches on the line itself.
const leastFenceMarginM = 1

// FarthestM is how far from home a flight may be planned; +Inf without a circular fence.
func (f Fence) FarthestM() float64 {
	return cmp.Or(f.RadiusM, math.Inf(1)) - max(f.MarginM, leastFenceMarginM)
}

// HighestM is how high a flight may be planned; +Inf without a height fence.
func (f Fence) HighestM() float64 {
	return cmp.Or(f.CeilingM, math.Inf(1)) - max(f.MarginM, leastFenceMarginM)
}

// The bits of FENCE_TYPE.
const (
	fenceAltitude = 1 << iota
	fenceCircle
	fenceZones
)

// The units of parameters, in metres, seconds, degrees and ampere-hours.
const (
	centi = 0.01
	milli = 0.001
	kilo  = 1000
)

// renamed gives 4.7's names, which are all in metres or degrees.
var renamed = map[string]string{
	"WPNAV_SPEED": "WP_SPD", "WPNAV_SPEED_UP": "WP_SPD_UP", "WPNAV_SPEED_DN": "WP_SPD_DN", "WPNAV_ACCEL": "WP_ACC",
	"WPNAV_JERK": "WP_JERK", "WPNAV_RADIUS": "WP_RADIUS_M", "LAND_SPEED": "LAND_SPD_MS", "LAND_SPEED_HIGH": "LAND_SPD_HIGH_MS",
	"LAND_ALT_LOW": "LAND_ALT_LOW_M", "RTL_SPEED": "RTL_SPEED_MS", "RTL_ALT": "RTL_ALT_M", "RTL_ALT_FINAL": "RTL_ALT_FINAL_M",
	"RTL_CLIMB_MIN": "RTL_CLIMB_MIN_M", "ANGLE_MAX": "ATC_ANGLE_MAX",
}

// paramReader looks parameters up by their 4.5 names, and notes which it was asked for and which of those it lacked.
type paramReader struct {
	firmware       mavlink.Firmware
	values         map[string]float64
	asked, missing []string
}

func (r *paramReader) lookUp(name string, unit float64) (value float64, ownName string, found bool) {
	// Development builds of 4.7 have the old names still.
	r.asked = append(r.asked, name)
	value, found = r.values[name]
	if modern := renamed[name]; modern != "" && atLeast(r.firmware, 4, 7) && !found {
		r.asked = append(r.asked, modern)
		value, found = r.values[modern]
		return rounded(value), modern, found
	}
	return rounded(value * unit), name, found
}

// rounded drops the noise of a float32.
func rounded(value float64) float64 { return math.Round(value*1e4) / 1e4 }

// need is for a parameter that every ArduCopter has, and that no default may stand in for.
func (r *paramReader) need(name string, unit float64) float64 {
	value, ownName, found := r.lookUp(name, unit)
	if !found {
		r.missing = append(r.missing, ownName)
	}
	return value
}

// or is for a parameter that some builds lack.
func (r *paramReader) or(name string, unit, otherwise float64) float64 {
	if value, _, found := r.lookUp(name, unit); found {
		return value
	}
	return otherwise
}

func limitNames(firmware mavlink.Firmware) []string {
	r := paramReader{firmware: firmware}
	r.limits()
	return r.asked
}

// LimitsOf reads a firmware's raw parameters. It also names those without which the limits cannot be relied on.
func LimitsOf(firmware mavlink.Firmware, values map[string]float64) (Limits, []string) {
	r := paramReader{firmware: firmware, values: values}
	limits := r.limits()
	return limits, r.missing
}

func (r *paramReader) limits() Limits {
	l := Limits{Motion: r.motion(), Fence: r.fence(), Monitors: r.monitors(), Legacy: r.firmware.Legacy()}
	l.Return = r.returnHome(l.Motion.DefaultSpeedMps)
	l.LeanDeg = r.or("ANGLE_MAX", centi, 30)
	if navigationDeg := r.or("PSC_ANGLE_MAX", 1, 0); navigationDeg > 0 {
		l.LeanDeg = min(l.LeanDeg, navigationDeg)
	}
	l.Habits = r.habits()
	if atLeast(r.firmware, 4, 4) {
		l.Camera.Fitted = r.or("CAM1_TYPE", 1, 0) != 0
		l.Camera.Absent = !l.Camera.Fitted
	}
	l.Camera.AutoOnly = r.or("CAM_AUTO_ONLY", 1, 0) != 0
	l.FullPackV = r.or("MOT_BAT_VOLT_MAX", 1, 0)
	_, _, l.Simulated = r.lookUp("SIM_SPEEDUP", 1)
	return l
}

func (r *paramReader) motion() energy.Motion {
	m := energy.Motion{
		DefaultSpeedMps: r.need("WPNAV_SPEED", centi),
		ClimbMps:        r.need("WPNAV_SPEED_UP", centi),
		DescentMps:      math.Abs(r.need("WPNAV_SPEED_DN", centi)),
		AccelMps2:       r.need("WPNAV_ACCEL", centi),
		CornerM:         r.need("WPNAV_RADIUS", centi),
		LandMps:         math.Abs(r.need("LAND_SPEED", centi)),
		LandHighMps:     r.need("LAND_SPEED_HIGH", centi),
		LandSlowBelowM:  r.or("LAND_ALT_LOW", centi, 0),
		HomeLoiterS:     r.need("RTL_LOIT_TIME", milli),
	}
	if atLeast(r.firmware, 4, 1) {
		m.JerkMps3 = r.or("WPNAV_JERK", 1, 0)
	}
	return m
}

func (r *paramReader) returnHome(waypointMps float64) Return {
	ownMps := r.need("RTL_SPEED", centi)
	return Return{
		SpeedMps:    cmp.Or(ownMps, waypointMps),
		OwnSpeed:    ownMps > 0,
		AltM:        r.need("RTL_ALT", centi),
		ClimbM:      r.need("RTL_CLIMB_MIN", centi),
		ConeSlope:   r.need("RTL_CONE_SLOPE", 1),
		FinalAltM:   r.need("RTL_ALT_FINAL", centi),
		HomeIsRally: r.or("RALLY_INCL_HOME", 1, 1) != 0,
		RallyLimitM: r.or("RALLY_LIMIT_KM", kilo, 0),
	}
}

func (r *paramReader) habits() Habits {
	const continueAfterLand = 1 << 2
	h := Habits{CircleDegS: r.or("CIRCLE_RATE", 1, 0), AlwaysGoesOn: !atLeast(r.firmware, 4, 1)}
	h.GoesOn = h.AlwaysGoesOn || int(r.or("MIS_OPTIONS", 1, 0))&continueAfterLand != 0
	if atLeast(r.firmware, 4, 4) {
		h.PlaceMps = max(0, r.or("PLDP_SPEED_DN", 1, 0))
		h.PlaceDelayS = max(0, r.or("PLDP_DELAY", 1, 0))
	}
	return h
}

func (r *paramReader) fence() Fence {
	enabled := r.need("FENCE_ENABLE", 1) != 0
	if atLeast(r.firmware, 4, 6) && r.need("FENCE_AUTOENABLE", 1) != 0 {
		enabled = true
	}
	kinds := int(r.need("FENCE_TYPE", 1))
	f := Fence{RadiusM: r.need("FENCE_RADIUS", 1), CeilingM: r.need("FENCE_ALT_MAX", 1), MarginM: r.need("FENCE_MARGIN", 1)}
	if !enabled {
		return Fence{}
	}
	if kinds&fenceCircle == 0 {
		f.RadiusM = 0
	}
	if kinds&fenceAltitude == 0 {
		f.CeilingM = 0
	}
	f.Zones = kinds&fenceZones != 0
	return f
}

func (r *paramReader) monitors() (specs [maxMonitors]MonitorSpec) {
	specs[0] = MonitorSpec{Type: int(r.need("BATT_MONITOR", 1)), CapacityAh: r.or("BATT_CAPACITY", milli, 0)}
	count := maxMonitors
	if r.firmware.Legacy() {
		count = 2
	}
	for id := 1; id < count; id++ {
		prefix := fmt.Sprintf("BATT%d_", id+1)
		if spec := (MonitorSpec{Type: int(r.or(prefix+"MONITOR", 1, 0)), CapacityAh: r.or(prefix+"CAPACITY", milli, 0)}); spec.Type != 0 {
			specs[id] = spec
		}
	}
	return specs
}

// Tune gives a model with these limits in place of those that it assumed or learned. A value that no aircraft could have is left out.
func (l Limits) Tune(model *energy.Model) *energy.Model {
	tuned := *model
	from, into := l.Motion, &tuned.Motion
	for field, value := range map[*float64]float64{
		&into.DefaultSpeedMps: from.DefaultSpeedMps, &into.ClimbMps: from.ClimbMps, &into.DescentMps: from.DescentMps,
		&into.AccelMps2: from.AccelMps2, &into.JerkMps3: from.JerkMps3, &into.CornerM: from.CornerM, &into.LandMps: from.LandMps,
	} {
		if value >= 0.05 && value <= 100 {
			*field = value
		}
	}
	into.HomeLoiterS = min(max(from.HomeLoiterS, 0), 600)
	into.LandHighMps = max(from.LandHighMps, 0)
	into.LandSlowBelowM = max(from.LandSlowBelowM, 0)
	return &tuned
}
