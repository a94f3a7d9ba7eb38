package autopilot

import "petrel/mavlink"

// StaleModeS is how old the last heartbeat may be before the mode is no longer known.
const StaleModeS = 2.5

// Authority is who may steer the vehicle.
type Authority uint8

// The authorities.
const (
	// Nobody steers a vehicle that is disarmed.
	Nobody Authority = iota
	// Pilot has it in every mode but AUTO, also when a failsafe chose that mode.
	Pilot
	// GroundStation has it while the vehicle flies a mission that is not Petrel's.
	GroundStation
	// Unknown is while the mode is stale or the mission is being read back. Petrel then sends nothing that steers.
	Unknown
	// GuardOnly is Petrel's mission under a failsafe that lets it go on. Petrel may bring the vehicle home, but not delay it.
	GuardOnly
	// Companion is Petrel.
	Companion
)

// AuthorityOver says who may steer a vehicle whose mode was last heard modeAgeS ago.
func AuthorityOver(s mavlink.State, modeAgeS float64, mission Standing) Authority {
	switch {
	case !s.Armed:
		return Nobody
	case s.Mode != mavlink.ModeAuto:
		return Pilot
	case mission == Foreign:
		return GroundStation
	case mission == Doubted || modeAgeS >= StaleModeS:
		return Unknown
	case s.Failsafe:
		return GuardOnly
	}
	return Companion
}

// MayGuard reports whether Petrel may turn the vehicle back or land it.
func (a Authority) MayGuard() bool { return a == GuardOnly || a == Companion }
