// Package energy models what an aircraft draws in flight: it fits models to
// measurements, estimates wind, and predicts what a route will cost.
package energy

import (
	"errors"
	"fmt"
	"math"
)

// ModelVersion is the version of the model file format.
const ModelVersion = 1

// Model is one aircraft's power draw and way of flying. It is also the model file, as JSON.
type Model struct {
	Version int    `json:"version"`
	Name    string `json:"name"`
	// Curve gives level power in watts as c0 + c1·v + c2·v² + c3·v³ of airspeed in m/s.
	Curve [4]float64 `json:"curve"`
	// Table, if present, replaces Curve and is interpolated.
	Table []CurvePoint `json:"table,omitempty"`

	// ClimbJPerM and DescentJPerM add to level power for each metre gained or lost.
	ClimbJPerM   float64 `json:"climb_j_per_m"`
	DescentJPerM float64 `json:"descent_j_per_m"`
	// SurgeKg multiplies acceleration times airspeed, so braking gives some back.
	SurgeKg float64 `json:"surge_kg"`
	// TiltWS4PerM2 multiplies the square of level acceleration, in ramps and turns alike.
	TiltWS4PerM2 float64 `json:"tilt_w_s4_per_m2"`
	// TakeoffJ and LandingJ are spent on the ground with the rotors turning, on top of GroundW.
	TakeoffJ float64 `json:"takeoff_j"`
	LandingJ float64 `json:"landing_j"`
	GroundW  float64 `json:"ground_w"`
	// TurnJPerDeg and SwitchJ are the papers' prices for a turn and for each further
	// site served at a waypoint. Only ideal plans use them: real turns are priced by their motion.
	TurnJPerDeg float64 `json:"turn_j_per_deg,omitempty"`
	SwitchJ     float64 `json:"switch_j,omitempty"`

	Motion Motion `json:"motion"`
	// Evidence is nil for a built-in model.
	Evidence *Evidence `json:"evidence,omitempty"`
	// Basis is nil for a model that knows nothing of payload or air.
	Basis *Basis `json:"basis,omitempty"`
}

// CurvePoint is a measured level power.
type CurvePoint struct {
	SpeedMps float64 `json:"speed_mps"`
	PowerW   float64 `json:"power_w"`
}

// Motion is how the autopilot moves the aircraft.
type Motion struct {
	// TopSpeedMps is the highest airspeed that the model has seen; plans stay below it.
	TopSpeedMps float64 `json:"top_speed_mps"`
	// DefaultSpeedMps applies until a mission sets a speed, and on the return home.
	DefaultSpeedMps float64 `json:"default_speed_mps"`
	AccelMps2       float64 `json:"accel_mps2"`
	JerkMps3        float64 `json:"jerk_mps3"`
	ClimbMps        float64 `json:"climb_mps"`
	DescentMps      float64 `json:"descent_mps"`
	LandMps         float64 `json:"land_mps"`
	// A landing descends at LandHighMps, or if that is 0 at DescentMps, until LandSlowBelowM, or if that is 0 until 10 m.
	LandHighMps    float64 `json:"land_high_mps,omitempty"`
	LandSlowBelowM float64 `json:"land_slow_below_m,omitempty"`
	// CornerM is how far from a waypoint the autopilot may cut its corner.
	CornerM float64 `json:"corner_m"`
	// HomeLoiterS is the pause above home before a return descends.
	HomeLoiterS float64 `json:"home_loiter_s"`
}

// Evidence says what a fitted model rests on.
type Evidence struct {
	AirborneS   float64 `json:"airborne_s"`
	MinSpeedMps float64 `json:"min_speed_mps"`
	// ErrorPct is the mean energy error over stretches of flight that were held out of the fit.
	ErrorPct float64 `json:"error_pct"`
	// Simulated marks a model learned from a simulator, which must not price a real flight.
	Simulated bool `json:"simulated,omitempty"`
}

// LevelW is the power of steady, level flight at an airspeed.
func (m *Model) LevelW(airspeedMps float64) float64 {
	v := airspeedMps
	if t := m.Table; len(t) > 0 {
		i := 1
		for i < len(t)-1 && t[i].SpeedMps < v {
			i++
		}
		return t[i-1].PowerW + (t[i].PowerW-t[i-1].PowerW)*(v-t[i-1].SpeedMps)/(t[i].SpeedMps-t[i-1].SpeedMps)
	}
	return m.Curve[0] + v*(m.Curve[1]+v*(m.Curve[2]+v*m.Curve[3]))
}

// Movement is velocity over the ground and level acceleration.
type Movement struct {
	EastMps, NorthMps, UpMps float64
	EastMps2, NorthMps2      float64
}

const termCount = 8

// terms are what power is linear in; their order is that of coefficients.
func (mv Movement) terms(wind Wind) [termCount]float64 {
	east, north := mv.EastMps-wind.EastMps, mv.NorthMps-wind.NorthMps
	v := math.Sqrt(east*east + north*north)
	return [termCount]float64{
		1, v, v * v, v * v * v, max(0, mv.UpMps), max(0, -mv.UpMps),
		mv.EastMps2*east + mv.NorthMps2*north, mv.EastMps2*mv.EastMps2 + mv.NorthMps2*mv.NorthMps2,
	}
}

func (m *Model) coefficients() [termCount]*float64 {
	return [termCount]*float64{
		&m.Curve[0], &m.Curve[1], &m.Curve[2], &m.Curve[3], &m.ClimbJPerM, &m.DescentJPerM, &m.SurgeKg, &m.TiltWS4PerM2,
	}
}

// PowerW is the power drawn in the air.
func (m *Model) PowerW(mv Movement, wind Wind) float64 {
	t := mv.terms(wind)
	return max(0, m.LevelW(t[1])+m.ClimbJPerM*t[4]+m.DescentJPerM*t[5]+m.SurgeKg*t[6]+m.TiltWS4PerM2*t[7])
}

// BestEnduranceMps is the airspeed of least power, within the range seen.
func (m *Model) BestEnduranceMps() float64 { return argMin(m.LevelW, 0, m.Motion.TopSpeedMps) }

// BestRangeMps is the airspeed of least energy a metre in calm air, within the range seen.
func (m *Model) BestRangeMps() float64 {
	return m.Track(1, 0, Wind{}).BestMps(math.Inf(1))
}

// argMin scans and then narrows, since a tabled curve need not have a single dip.
func argMin(f func(float64) float64, low, high float64) float64 {
	const steps = 16
	best := high
	for range 8 {
		step, least := (high-low)/steps, math.Inf(1)
		for i := range steps + 1 {
			if x := high - float64(i)*step; f(x) < least {
				best, least = x, f(x)
			}
		}
		low, high = max(low, best-step), min(high, best+step)
	}
	return best
}

// Scaled is a copy that draws factor times the power.
func (m *Model) Scaled(factor float64) *Model {
	scaled := *m
	for _, c := range scaled.coefficients() {
		*c *= factor
	}
	scaled.Table = nil
	for _, p := range m.Table {
		scaled.Table = append(scaled.Table, CurvePoint{p.SpeedMps, p.PowerW * factor})
	}
	return &scaled
}

// Check refuses a model that could not describe an aircraft.
func (m *Model) Check() error {
	if m.Version != ModelVersion {
		return fmt.Errorf("version: is %d, but this Petrel reads models of version %d", m.Version, ModelVersion)
	}
	motion := m.Motion
	for _, field := range []struct {
		name  string
		value float64
	}{
		{"top_speed_mps", motion.TopSpeedMps}, {"default_speed_mps", motion.DefaultSpeedMps}, {"accel_mps2", motion.AccelMps2},
		{"jerk_mps3", motion.JerkMps3}, {"climb_mps", motion.ClimbMps}, {"descent_mps", motion.DescentMps},
		{"land_mps", motion.LandMps}, {"corner_m", motion.CornerM},
	} {
		if !(field.value >= 0.05 && field.value <= 100) {
			return fmt.Errorf("motion.%s: is %g, but must be from 0.05 to 100", field.name, field.value)
		}
	}
	if motion.LandHighMps < 0 {
		return fmt.Errorf("motion.land_high_mps: is %g, but may not be negative", motion.LandHighMps)
	}
	if motion.LandSlowBelowM < 0 {
		return fmt.Errorf("motion.land_slow_below_m: is %g, but may not be negative", motion.LandSlowBelowM)
	}
	if !(motion.HomeLoiterS >= 0 && motion.HomeLoiterS <= 600) {
		return fmt.Errorf("motion.home_loiter_s: is %g, but must be from 0 to 600", motion.HomeLoiterS)
	}
	for i := range m.Table {
		if len(m.Table) < 2 || i > 0 && m.Table[i].SpeedMps <= m.Table[i-1].SpeedMps {
			return errors.New("table: needs two or more points in order of rising speed")
		}
	}
	if least := m.LevelW(m.BestEnduranceMps()); !(least > 0) || math.IsInf(m.LevelW(motion.TopSpeedMps), 0) {
		return fmt.Errorf("curve: gives %.0f W at %.1f m/s, but power must be positive", least, m.BestEnduranceMps())
	}
	return m.Basis.check()
}
