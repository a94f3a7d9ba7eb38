package energy

import "math"

const (
	liftMps, driftMps, stillMps = 0.3, 1.5, 0.25
	// A real aircraft's velocity never rests in a hover, as it does on the ground.
	restlessMps2 = 0.13
	// So many blocks in a row settle a doubt.
	landedAfterBlocks, hoveringAfterBlocks = 3, 6
	// A barometer drifts by metres in a flight.
	baroDriftM = 6
)

// classify holds a block back while it may be the start of a landing, or of a log that opens in a hover.
func (b *Blocker) classify(block Block) {
	level := math.Hypot(block.EastMps, block.NorthMps)
	restless := block.arming == ArmingUnknown && block.restlessMps2 > restlessMps2
	nearGroundM := float64(baroDriftM)
	if block.arming == Armed {
		nearGroundM = 0.7 // Disarming will end the flight anyway, and a low hover must not.
	}
	switch {
	case block.arming == Disarmed:
		b.airborne = false
	case !b.airborne && (block.UpMps > liftMps || level > driftMps || block.AltM > b.groundAltM+baroDriftM):
		b.airborne = true
	case !b.airborne && restless && !b.grounded:
		b.holdBack(block, hoveringAfterBlocks)
		return
	case b.airborne && !restless && level < stillMps && math.Abs(block.UpMps) < stillMps && block.AltM < b.groundAltM+nearGroundM:
		b.holdBack(block, landedAfterBlocks)
		return
	}
	b.pending = append(b.pending, block)
	b.release()
}

func (b *Blocker) holdBack(block Block, enough int) {
	b.pending = append(b.pending, block)
	if len(b.pending) == enough {
		b.airborne = !b.airborne
		b.release()
	}
}

func (b *Blocker) release() {
	for _, block := range b.pending {
		block.Airborne = b.airborne
		if !b.airborne {
			b.groundAltM = block.AltM
			b.grounded = true
		}
		b.Emit(block)
	}
	b.pending = b.pending[:0]
}
