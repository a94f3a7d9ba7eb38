package mission

import (
	"petrel/energy"
	"petrel/planner/geom"
)

// ParseWith is Decode with a way to the files that a job names.
//
// Deprecated: use Decode.
func ParseWith(name string, data []byte, open Opener) (File, error) {
	return Decode(name, data, DecodeOptions{Open: open})
}

// ParseOver is ParseWith for a terrain_file that may lie on the disk.
//
// Deprecated: use Decode.
func ParseOver(name string, data []byte, open Opener, locate func(named string) (path string)) (File, error) {
	return Decode(name, data, DecodeOptions{Open: open, Locate: locate})
}

// TraceOn is a strict Follow for an autopilot with its own RTL settings.
//
// Deprecated: use Follow.
func (m *Mission) TraceOn(home *geom.LatLon, motion energy.Motion, rtl RTL) (*Track, error) {
	return m.TraceWith(home, motion, rtl, Habits{})
}

// TraceWith is TraceOn with the autopilot's other settings.
//
// Deprecated: use Follow.
func (m *Mission) TraceWith(home *geom.LatLon, motion energy.Motion, rtl RTL, habits Habits) (*Track, error) {
	return m.Follow(motion, TraceOptions{Home: home, RTL: &rtl, Habits: habits, Strict: true})
}

// TraceOver is Follow over the ground in an elevation file.
//
// Deprecated: use Follow.
func (m *Mission) TraceOver(terrainPath string, clearanceM float64, motion energy.Motion) (*Track, error) {
	return m.Follow(motion, TraceOptions{TerrainPath: terrainPath, ClearanceM: clearanceM})
}
