package energy

import "math"

// Arming is whether the motors were armed, where a log says.
type Arming uint8

// The values of Arming.
const (
	ArmingUnknown Arming = iota
	Disarmed
	Armed
)

// Footing is whether the autopilot took itself to be on the ground, where a log says.
type Footing uint8

// The values of Footing.
const (
	FootingUnknown Footing = iota
	Landed
	Flying
)

// Sample is one moment of a flight, on the vehicle's clock.
type Sample struct {
	TimeS                    float64
	EastM, NorthM, AltM      float64
	EastMps, NorthMps, UpMps float64
	// PowerW is NaN where there is no reading: a gap is never 0 W.
	PowerW float64
	// Suspect marks a reading that is clipped or otherwise unfit to learn from.
	Suspect bool
	Arming  Arming
	Footing Footing
	// Reboots counts the autopilot's restarts so far. No flight spans one.
	Reboots int
	// Conditions are the payload and the air, where a log says.
	Conditions
}

// MaxGapS is the longest silence that totals bridge by interpolation. Past it nothing is known, and nothing is counted.
const MaxGapS = 60

// Meter totals samples.
type Meter struct {
	Cost
	// GapS is the time counted without a power reading for over a second.
	GapS float64
	// Metered is true once there are two power readings.
	Metered bool

	last, lastPowered     Sample
	started, powerStarted bool
}

// Add takes the next sample.
func (m *Meter) Add(s Sample) {
	if dt := s.TimeS - m.last.TimeS; m.started && dt > 0 && dt <= MaxGapS {
		m.DurationS += dt
		m.DistanceM += dt * math.Hypot(s.EastMps+m.last.EastMps, s.NorthMps+m.last.NorthMps) / 2
	}
	m.last, m.started = s, true
	if math.IsNaN(s.PowerW) {
		return
	}
	if dt := s.TimeS - m.lastPowered.TimeS; m.powerStarted && dt > 0 && dt <= MaxGapS {
		m.EnergyJ, m.Metered = m.EnergyJ+dt*(s.PowerW+m.lastPowered.PowerW)/2, true
		if dt > 1.5 {
			m.GapS += dt
		}
	}
	m.lastPowered, m.powerStarted = s, true
}
