package energy

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

const (
	radiansPerDegree = math.Pi / 180
	maxWindMps       = 40
)

// Wind is the velocity of the air over the ground.
type Wind struct {
	EastMps  float64 `json:"east_mps"`
	NorthMps float64 `json:"north_mps"`
}

// WindFrom takes a wind as pilots give it: its speed, and the bearing that it blows from.
func WindFrom(speedMps, fromDeg float64) Wind {
	sin, cos := math.Sincos(fromDeg * radiansPerDegree)
	return Wind{-speedMps * sin, -speedMps * cos}
}

// ParseWind reads "4@60": 4 m/s from 60 degrees.
func ParseWind(text string) (Wind, error) {
	speedText, fromText, _ := strings.Cut(text, "@")
	speed, speedErr := strconv.ParseFloat(strings.TrimSpace(speedText), 64)
	from, fromErr := strconv.ParseFloat(strings.TrimSpace(fromText), 64)
	if speedErr != nil || fromErr != nil || !(speed >= 0 && speed <= maxWindMps && from >= 0 && from <= 360) {
		return Wind{}, fmt.Errorf("write a wind as 4@60: 0 to %d m/s, then the bearing from 0 to 360 that it blows from", maxWindMps)
	}
	return WindFrom(speed, from), nil
}

// SpeedMps is the wind's speed.
func (w Wind) SpeedMps() float64 { return math.Hypot(w.EastMps, w.NorthMps) }

// FromDeg is the bearing that the wind blows from.
func (w Wind) FromDeg() float64 {
	if w == (Wind{}) {
		return 0
	}
	return math.Mod(math.Atan2(w.EastMps, w.NorthMps)/radiansPerDegree+180, 360)
}

func (w Wind) String() string {
	if w == (Wind{}) {
		return "calm"
	}
	return fmt.Sprintf("%.1f m/s from %.0f°", w.SpeedMps(), w.FromDeg())
}

// Track is level flight in one direction through a wind. Its speeds are ground speeds.
type Track struct {
	model             *Model
	tailMps, crossMps float64
}

// Track takes the direction as any vector along it.
func (m *Model) Track(east, north float64, wind Wind) Track {
	length := math.Hypot(east, north)
	if length == 0 {
		return Track{m, 0, wind.SpeedMps()}
	}
	east, north = east/length, north/length
	return Track{m, wind.EastMps*east + wind.NorthMps*north, wind.EastMps*north - wind.NorthMps*east}
}

// PowerW is the power at a steady ground speed.
func (t Track) PowerW(speedMps float64) float64 {
	ahead := speedMps - t.tailMps
	return t.model.LevelW(math.Sqrt(ahead*ahead + t.crossMps*t.crossMps))
}

// leastHeadwayMps keeps costs finite in a wind that the aircraft cannot beat.
const leastHeadwayMps = 0.2

// TopMps is the ground speed at the model's top airspeed.
func (t Track) TopMps() float64 {
	top := t.model.Motion.TopSpeedMps
	return max(leastHeadwayMps, t.tailMps+math.Sqrt(max(0, top*top-t.crossMps*t.crossMps)))
}

// BestMps is the ground speed of least energy a metre, up to limitMps.
func (t Track) BestMps(limitMps float64) float64 {
	top := min(limitMps, t.TopMps())
	return argMin(func(v float64) float64 { return t.PowerW(v) / v }, top/100, top)
}
