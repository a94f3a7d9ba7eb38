package energy

import "math"

// Block is about a second of samples, averaged. Fits work on blocks, because
// single readings are noisy and their velocity differences noisier still.
type Block struct {
	Movement
	TimeS, Seconds, AltM float64
	// PowerW is NaN if any part of the block had no trustworthy reading.
	PowerW   float64
	Airborne bool

	arming Arming
	// restlessMps2 is the mean size of the changes in velocity from sample to sample.
	restlessMps2 float64
}

// Blocker turns samples into blocks, and tells air from ground by motion and arming alone, never by power.
type Blocker struct {
	// Emit receives the blocks in order. It runs a few seconds behind while that is in doubt.
	Emit func(Block)

	first, last Sample
	started     bool
	sum         Block

	airborne, grounded bool
	groundAltM         float64
	pending            []Block
}

// Add takes the next sample.
func (b *Blocker) Add(s Sample) {
	dt := s.TimeS - b.last.TimeS
	if !b.started || dt < 0 || dt > maxGapS {
		b.Flush()
		b.first, b.last, b.started = s, s, true
		return
	}
	b.sum.Seconds += dt
	b.sum.EastMps += dt * (s.EastMps + b.last.EastMps) / 2
	b.sum.NorthMps += dt * (s.NorthMps + b.last.NorthMps) / 2
	b.sum.UpMps += dt * (s.UpMps + b.last.UpMps) / 2
	b.sum.PowerW += dt * (s.PowerW + b.last.PowerW) / 2
	b.sum.restlessMps2 += vec3{s.EastMps - b.last.EastMps, s.NorthMps - b.last.NorthMps, s.UpMps - b.last.UpMps}.length()
	const longestStepS = 2.5
	if s.Suspect || dt > longestStepS {
		b.sum.PowerW = math.NaN()
	}
	if b.last = s; b.sum.Seconds > 0.99 {
		b.finishBlock()
	}
}

// Flush emits what is held back; call it at the end of a log.
func (b *Blocker) Flush() {
	b.finishBlock()
	b.release()
}

func (b *Blocker) finishBlock() {
	sum, seconds := b.sum, b.sum.Seconds
	if seconds > 0 {
		b.classify(Block{
			Movement: Movement{
				sum.EastMps / seconds, sum.NorthMps / seconds, sum.UpMps / seconds,
				(b.last.EastMps - b.first.EastMps) / seconds, (b.last.NorthMps - b.first.NorthMps) / seconds,
			},
			TimeS: b.first.TimeS, Seconds: seconds, AltM: b.last.AltM, PowerW: sum.PowerW / seconds, arming: b.last.Arming,
			restlessMps2: sum.restlessMps2 / seconds,
		})
	}
	b.first, b.sum = b.last, Block{}
}
