package mission

import (
	"petrel/energy"
	"petrel/internal/format/jobfile"
	"petrel/internal/trace"
	"petrel/planner/geom"
)

// ParseWith is Decode with a way to the files that a job names.
//
// Deprecated: use Decode.
func ParseWith(name string, data []byte, open jobfile.Opener) (File, error) {
	return Decode(name, data, DecodeOptions{Open: open})
}

// ParseOver is ParseWith for a terrain_file that may lie on the disk.
//
// Deprecated: use Decode.
func ParseOver(name string, data []byte, open jobfile.Opener, locate func(named string) (path string)) (File, error) {
	return Decode(name, data, DecodeOptions{Open: open, Locate: locate})
}

// TraceOn is a strict Follow for an autopilot with its own RTL settings.
//
// Deprecated: use Follow.
func (m *Mission) TraceOn(home *geom.LatLon, motion energy.Motion, rtl trace.RTL) (*trace.Track, error) {
	return m.TraceWith(home, motion, rtl, trace.Habits{})
}

// TraceWith is TraceOn with the autopilot's other settings.
//
// Deprecated: use Follow.
func (m *Mission) TraceWith(home *geom.LatLon, motion energy.Motion, rtl trace.RTL, habits trace.Habits) (*trace.Track, error) {
	return m.Follow(motion, trace.Options{Home: home, RTL: &rtl, Habits: habits, Strict: true})
}

// TraceOver is Follow over the ground in an elevation file.
//
// Deprecated: use Follow.
func (m *Mission) TraceOver(terrainPath string, clearanceM float64, motion energy.Motion) (*trace.Track, error) {
	return m.Follow(motion, trace.Options{TerrainPath: terrainPath, ClearanceM: clearanceM})
}
