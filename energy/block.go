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
	// AfterBreak marks the first block after a reboot or a long silence, which no flight spans.
	AfterBreak bool
	// Measured is the block's share of a Meter's totals, in which gaps are interpolated.
	Measured Cost
	Conditions

	arming  Arming
	footing Footing
	riseM   float64
	// restlessMps2 is the mean size of the changes in velocity from sample to sample.
	restlessMps2 float64
}

// Blocker turns samples into blocks, and tells air from ground by motion and the autopilot's word, never by power.
type Blocker struct {
	// Emit receives the blocks in order. It runs a few seconds behind while that is in doubt.
	Emit func(Block)

	first, last Sample
	started     bool
	sum         Block
	meter       Meter

	airborne, grounded bool
	// peakM is the present flight's greatest height above groundAltM.
	groundAltM, peakM float64
	// landedAltM is where the autopilot began to say that it had landed.
	landedAltM float64
	saidLanded bool
	pending    []Block
	// descentMps is the recent rate of descent, and settling counts the pending blocks between its end and rest.
	descentMps float64
	settling   int
}

// Add takes the next sample.
func (b *Blocker) Add(s Sample) {
	dt := s.TimeS - b.last.TimeS
	if !b.started || dt < 0 || dt > MaxGapS || s.Reboots != b.last.Reboots {
		b.startAgain(s)
		return
	}
	b.meter.Add(s)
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

func (b *Blocker) startAgain(s Sample) {
	// A smaller step back is a row out of order.
	const restartS = 5
	b.Flush()
	dt := s.TimeS - b.last.TimeS
	restarted := b.started && (dt < -restartS || s.Reboots != b.last.Reboots)
	afterBreak := restarted || b.started && dt > MaxGapS
	if restarted {
		*b = Blocker{Emit: b.Emit}
	}
	b.sum.AfterBreak = afterBreak
	b.meter.Add(s)
	b.first, b.last, b.started = s, s, true
}

// Flush emits what is held back; call it at the end of a log.
func (b *Blocker) Flush() {
	b.finishBlock()
	// A log may end before the autopilot has confirmed the landing.
	b.settle(b.airborne && len(b.pending) < landedAfterBlocks-1)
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
			restlessMps2: sum.restlessMps2 / seconds, footing: b.last.Footing, riseM: b.last.AltM - b.first.AltM,
			AfterBreak: sum.AfterBreak, Measured: b.meter.Cost, Conditions: b.last.Conditions,
		})
		b.meter.Cost = Cost{}
	}
	b.first, b.sum = b.last, Block{}
}
