package main

import (
	"runtime/debug"

	"petrel/internal/flight/control"
)

// thriftyInFlight gives a watcher that keeps the daemon small while the vehicle is armed. On the ground, planning needs the speed more.
func thriftyInFlight() func(control.Status) {
	// In flight the heap holds a few megabytes, so collecting it this often costs little.
	const flightGCPercent = 25
	wasArmed, usualPercent := false, 0
	return func(s control.Status) {
		switch {
		case s.Armed && !wasArmed:
			usualPercent = debug.SetGCPercent(flightGCPercent)
			go debug.FreeOSMemory()
		case wasArmed && !s.Armed:
			debug.SetGCPercent(usualPercent)
		}
		wasArmed = s.Armed
	}
}
