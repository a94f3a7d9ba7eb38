package control

// Phase is where a flight stands.
type Phase uint8

// The phases.
const (
	// Idle is disarmed, with no mission that may be flown.
	Idle Phase = iota
	// Ready is disarmed, with a mission that has been verified and still suits the vehicle.
	Ready
	// Flying is Petrel's mission in AUTO.
	Flying
	// PilotInControl is armed in any other mode, or on any other mission. Petrel records and warns.
	PilotInControl
	// Returning is on the way home, after the guard has turned the flight back.
	Returning
	// LandingOut is on the way to a rally point or to the nearest ground.
	LandingOut
	// Landed is disarmed after a flight.
	Landed
)

var phaseNames = [...]string{"idle", "ready", "flying", "pilot in control", "returning", "landing out", "landed"}

func (p Phase) String() string { return phaseNames[p] }

// Armed reports whether the phase is one of a vehicle with its motors armed.
func (p Phase) Armed() bool { return p != Idle && p != Ready && p != Landed }

// event is something that may change the phase.
type event string

const (
	cleared    event = "cleared"
	withdrawn  event = "withdrawn"
	armed      event = "armed"
	handedOver event = "handed over"
	takenOver  event = "taken over"
	turnedBack event = "turned back"
	landedOut  event = "out of reach"
	sentOn     event = "sent on"
	disarmed   event = "disarmed"
)

// transitions is every way in which the phase changes. Arming always passes through the pilot, who has the vehicle until
// it is seen in AUTO on Petrel's mission. What the guard had ordered before a takeover, it orders again afterwards.
var transitions = map[Phase]map[event]Phase{
	Idle:           {cleared: Ready, armed: PilotInControl},
	Ready:          {withdrawn: Idle, armed: PilotInControl},
	PilotInControl: {handedOver: Flying, disarmed: Landed},
	Flying:         {takenOver: PilotInControl, turnedBack: Returning, landedOut: LandingOut, disarmed: Landed},
	Returning:      {sentOn: Flying, takenOver: PilotInControl, landedOut: LandingOut, disarmed: Landed},
	LandingOut:     {sentOn: Flying, takenOver: PilotInControl, disarmed: Landed},
	Landed:         {armed: PilotInControl},
}

// after is the phase that an event leads to. One that means nothing in this phase leaves it as it is.
func (p Phase) after(e event) Phase {
	if next, changes := transitions[p][e]; changes {
		return next
	}
	return p
}
