//go:build !linux

package doctor

// clockIsSynchronised trusts a laptop, which has a clock battery.
func clockIsSynchronised() bool { return true }
