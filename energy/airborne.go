package energy

import (
	"math"
	"slices"
)

const (
	liftMps, driftMps, stillMps = 0.3, 1.5, 0.25
	// creepMps is the slowest climb or descent that is told from rest, and no drift on the ground reaches surelyClimbingMps.
	creepMps          = 0.025
	surelyClimbingMps = 0.14
	// A real aircraft's velocity never rests in a hover, as it does on the ground.
	restlessMps2 = 0.13
	// So many blocks in a row settle a doubt.
	landedAfterBlocks, hoveringAfterBlocks, creepingForBlocks = 3, 6, 40
	// The autopilot calls itself flying some seconds before it lifts, and after it touches down.
	autopilotLagBlocks = 8
	// A barometer drifts by metres in a flight.
	baroDriftM = 6
	// descentMemory is the share of a descent's rate that is remembered a block later.
	descentMemory = 0.85
)

// classify holds a block back while it may be the start of a take-off or a landing, or of a log that opens in a hover.
func (b *Blocker) classify(block Block) {
	b.checkFooting(&block)
	b.pending = append(b.pending, block)
	switch {
	case block.arming == Disarmed:
		b.settle(false)
	case b.airborne:
		b.watchForLanding(block)
	default:
		b.watchForTakeoff(block)
	}
}

// checkFooting stops believing in a landing once the vehicle is well above it: the log has lost the take-off's event.
func (b *Blocker) checkFooting(block *Block) {
	const clearM = 3
	if block.footing != Landed || block.arming == Disarmed || !b.saidLanded {
		b.landedAltM = block.AltM
	}
	b.saidLanded = block.footing == Landed
	if b.saidLanded && block.AltM > b.landedAltM+clearM {
		block.footing = FootingUnknown
	}
}

func (b *Blocker) watchForTakeoff(block Block) {
	brisk := block.UpMps > liftMps || block.levelMps() > driftMps
	switch {
	case block.footing == Landed && !brisk:
		b.settle(false)
	case brisk || block.AltM > b.groundAltM+baroDriftM:
		if b.grounded || b.openedAtRest() {
			b.pending = b.pending[:len(b.pending)-1]
			b.release()
			b.pending = append(b.pending, block)
		}
		b.settle(true)
	case block.footing == Flying:
		b.settleAfter(autopilotLagBlocks, true)
	case block.restless() && !b.grounded && !b.openedAtRest():
		b.settleAfter(hoveringAfterBlocks, true)
	default:
		b.watchForCreep(block)
	}
}

// openedAtRest reports whether the blocks held back since the log began were a drift on the ground, and not a hover.
func (b *Blocker) openedAtRest() bool {
	aloft := func(block Block) bool { return block.restless() || block.footing == Flying }
	return len(b.pending) > landedAfterBlocks && !slices.ContainsFunc(b.pending[:landedAfterBlocks], aloft)
}

// watchForCreep finds a gentle take-off. Height and climb rate must both show it, since either drifts on the ground.
func (b *Blocker) watchForCreep(block Block) {
	const armedClearM, clearM = 0.5, 0.8
	var climbedM, risenM, seconds, agreedS float64
	for _, held := range b.pending {
		climbedM += held.UpMps * held.Seconds
		risenM += held.riseM
		seconds += held.Seconds
		if held.restless() || held.heightFollowsRate() {
			agreedS += held.Seconds
		}
	}
	shownM := min(climbedM, risenM)
	// After a landing, a real estimator's height and rate may drift up together for metres, but they do not keep step.
	inStep := agreedS > 0.8*seconds || climbedM > surelyClimbingMps*seconds
	switch {
	case climbedM < creepMps*seconds:
		b.settle(false)
	case block.arming == Armed && shownM > armedClearM, inStep && shownM > clearM:
		b.settle(true)
	default:
		b.settleAfter(creepingForBlocks, false)
	}
}

func (b *Blocker) watchForLanding(block Block) {
	b.peakM = max(b.peakM, block.AltM-b.groundAltM)
	sinking := block.UpMps < -creepMps && block.heightFollowsRate()
	still := !block.restless() && !sinking && block.levelMps() < stillMps && math.Abs(block.UpMps) < stillMps
	switch {
	case block.footing == Landed && block.UpMps < liftMps && block.levelMps() < driftMps:
		b.settle(false)
	case block.AltM >= b.groundAltM+b.nearGroundM(block):
		b.settle(true)
	case !still && b.mayBeSettling(block):
		b.settling = len(b.pending)
	case !still:
		b.settle(true)
	case block.footing == Flying:
		b.settleAfter(autopilotLagBlocks, true)
	default:
		b.settleAfter(b.settling+landedAfterBlocks, false)
	}
}

// mayBeSettling reports whether a descent has just stopped short. After a touchdown, a real estimator's velocity takes
// some seconds to come to rest, and without the autopilot's word those would count as flight. They do unless rest follows.
func (b *Blocker) mayBeSettling(block Block) bool {
	const mostBlocks, mostMps = 5, 0.45
	unaided := block.arming == ArmingUnknown && block.footing == FootingUnknown
	return unaided && len(b.pending) <= mostBlocks && block.levelMps() < mostMps && math.Abs(block.UpMps) < min(mostMps, b.descentMps/2)
}

// nearGroundM is the height under which rest means a landing. A low flight must first come down again.
func (b *Blocker) nearGroundM(block Block) float64 {
	const leastM = 0.3
	mostM := float64(baroDriftM)
	if block.arming == Armed {
		mostM = 0.7 // Disarming will end the flight anyway, and a low hover must not.
	}
	return min(mostM, max(leastM, b.peakM/2))
}

func (b Block) levelMps() float64 { return math.Hypot(b.EastMps, b.NorthMps) }

func (b Block) heightFollowsRate() bool {
	climbedM := b.UpMps * b.Seconds
	return math.Abs(b.riseM-climbedM) < 0.25*math.Abs(climbedM)
}

func (b Block) restless() bool { return b.arming == ArmingUnknown && b.restlessMps2 > restlessMps2 }

func (b *Blocker) settleAfter(blocks int, airborne bool) {
	if len(b.pending) >= blocks {
		b.settle(airborne)
	}
}

func (b *Blocker) settle(airborne bool) {
	b.airborne = airborne
	b.release()
}

func (b *Blocker) release() {
	for _, block := range b.pending {
		block.Airborne = b.airborne
		b.descentMps = max(-block.UpMps, descentMemory*b.descentMps)
		if !b.airborne {
			b.groundAltM = block.AltM
			b.peakM = 0
			b.grounded = true
		}
		b.Emit(block)
	}
	b.pending = b.pending[:0]
	b.settling = 0
}
