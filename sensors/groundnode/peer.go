package groundnode

import (
	"errors"
	"math"
	"net/netip"
	"slices"
)

// stallS is how long a node may have the radio and send nothing.
const stallS = 5

// peer is a node as the collector knows it.
type peer struct {
	Identity
	address netip.AddrPort
	// signed means that its packets are, so that only a recording can mislead.
	signed bool
	// trusted is false until a beacon has passed the replay check.
	trusted               bool
	nonce, challenge      uint64
	counter               uint32
	beacons, staleBeacons rateLimiter

	// beaconBytes is what waits by the last beacon, the only packet that can show that it is not a recording.
	beaconBytes uint64
	// waitingBytes includes the whole of file, the one being fetched.
	waitingBytes  uint64
	receivedBytes int64
	file          *download
	window        *window
	sentS, idleS  float64
	// failed means that storing its data failed; it is not tried again on this flight.
	failed bool
}

func (p *peer) remainingBytes() int64 {
	if p.file == nil {
		return int64(p.waitingBytes)
	}
	have := p.file.haveBytes
	if p.window != nil {
		have += uint64(len(p.window.early) * p.window.chunkBytes)
	}
	if !p.file.finished {
		return max(1, int64(p.waitingBytes)-int64(have))
	}
	return max(0, int64(p.waitingBytes)-int64(have))
}

// reportedBytes is remainingBytes, but for what rests only on an offer that may be a recording: it takes a beacon to call a node empty.
func (p *peer) reportedBytes() int64 {
	switch {
	case !p.signed:
		return p.remainingBytes()
	case p.file != nil && p.file.foundWhole:
		return int64(p.beaconBytes)
	}
	return max(p.remainingBytes(), min(1, int64(p.beaconBytes)))
}

// expects reports whether an offer agrees with the last beacon, less the files that have been acknowledged since.
func (p *peer) expects(o offer, named bool) bool {
	if !named {
		return p.beaconBytes == 0
	}
	return o.WaitingBytes == p.beaconBytes || p.acknowledging() && o.WaitingBytes == p.waitingBytes-p.file.SizeBytes
}

func (p *peer) acknowledging() bool { return p.file != nil && p.file.finished }

func (p *peer) stalled() bool { return p.failed || p.idleS > stallS+8*64/p.RateBps }

func (p *peer) status(link efficiency) Status {
	s := Status{Identity: p.Identity, ReceivedBytes: p.receivedBytes, RemainingBytes: p.reportedBytes(), Stalled: p.stalled()}
	if !s.Stalled && s.RemainingBytes > 0 {
		// A lossy link is also a fickle one, and a ramp out of range cannot be taken back.
		share := link.share()
		s.NeedS = 8*float64(s.RemainingBytes)/p.RateBps/share*(1+(1-share)/2) + max(4*(0.95-share), lastRetryS(share))
	}
	return s
}

// lastRetryS is the time kept in hand to ask again for the last chunk. Even a link that loses nothing needs some, to close the file.
func lastRetryS(share float64) float64 {
	const closingS = 0.25
	const retryS = 0.5
	const lossless = 0.98
	const lossy = 0.95
	return max(closingS, retryS*min(1, (lossless-share)/(lossless-lossy)))
}

// efficiency compares airtime used well with airtime spent, forgetting over some ten seconds.
type efficiency struct{ usefulS, spentS float64 }

func (e *efficiency) spend(seconds float64) {
	const memoryS = 10
	keep := math.Exp(-seconds / memoryS)
	e.usefulS, e.spentS = e.usefulS*keep, e.spentS*keep+seconds
}

func (e efficiency) share() float64 {
	const priorS, priorShare = 2, 0.95
	return min(1, max(0.05, (e.usefulS+priorS*priorShare)/(e.spentS+priorS)))
}

func (c *Collector) advance(t tick) {
	if p := c.serving; p != nil {
		seconds := min(1, t.timeS-c.timeS)
		p.idleS += seconds
		// A dead node says nothing about the link.
		if p.idleS < 1 {
			c.link.spend(seconds)
		}
	}
	c.tick = t
	c.choose()
	for _, p := range c.peers {
		if p == c.serving || p.acknowledging() && p.idleS < stallS {
			c.sendNext(p)
		}
	}
}

// choose gives the radio to the most urgent node that has data. A stalled one gets it only if no other wants it.
func (c *Collector) choose() {
	var chosen *peer
	for _, id := range c.inRange {
		if p := c.byID[id]; p != nil && p.trusted && !p.failed && p.remainingBytes() > 0 && (chosen == nil || chosen.stalled() && !p.stalled()) {
			chosen = p
		}
	}
	// Chunks that are on their way hold the channel. The next node would seem silent behind them, be asked again and again, and stall.
	old := c.serving
	c.handingOver = old != nil && chosen != nil && chosen != old && slices.Contains(c.inRange, old.ID) && old.window.awaits(c.timeS)
	if !c.handingOver {
		c.serve(chosen)
	}
}

func (c *Collector) serve(p *peer) {
	if old := c.serving; old != nil && old != p {
		old.window = nil
		old.file.pause()
	}
	c.serving = p
}

// sendNext sends whatever moves a node's transfer on. Every message may be repeated.
func (c *Collector) sendNext(p *peer) {
	const repeatS = 0.25
	due := c.timeS-p.sentS >= repeatS || p.sentS == 0
	switch {
	case p.failed:
	case p.file == nil:
		if due && p.waitingBytes > 0 {
			p.sentS = c.timeS
			c.send(p, typeAsk, struct{}{})
		}
	case p.file.finished:
		if due {
			p.sentS = c.timeS
			if p != c.serving {
				p.idleS += repeatS
			}
			c.send(p, typeDone, done{p.file.Digest})
			// After the last file, this brings at once the beacon that says so.
			if p.signed && p.remainingBytes() == 0 && p.beaconBytes > 0 {
				c.send(p, typeHello, hello{p.challenge})
			}
		}
	case p == c.serving || p.file.SizeBytes == 0:
		c.fetch(p)
	}
}

func (c *Collector) fetch(p *peer) {
	if p.window == nil {
		if err := p.file.resume(); err != nil {
			c.fail(p, err)
			return
		}
		p.window = newWindow(p.file.haveBytes, p.file.SizeBytes, p.RateBps, c.timeS)
	}
	if p.file.haveBytes < p.file.SizeBytes {
		c.askForChunks(p)
		return
	}
	p.window = nil
	p.sentS = 0
	if err := p.file.finish(); errors.Is(err, errDigest) {
		c.log.Warn().Str("node", p.ID).Str("file", p.file.name).Msg("a file arrived damaged; fetching it again")
		p.file = nil
	} else if err != nil {
		c.fail(p, err)
	}
	c.sendNext(p)
	c.choose()
	if c.serving != nil && c.serving != p {
		c.sendNext(c.serving)
	}
}

func (c *Collector) askForChunks(p *peer) {
	if c.handingOver {
		return
	}
	p.window.refill(p.file.haveBytes, c.timeS, func(offset uint64, count int) {
		c.send(p, typeWant, want{p.file.Digest.tag(), offset, uint16(p.window.chunkBytes), uint8(count)})
	})
}

func (c *Collector) fail(p *peer, err error) {
	c.log.Warn().Err(err).Str("node", p.ID).Msg("cannot store this node's data; it keeps it for the next flight")
	p.file.pause()
	p.failed = true
	p.window = nil
}

func (c *Collector) takeOffer(p *peer, packet packet) {
	var o offer
	name, whole := packet.read(&o)
	switch {
	case !whole || len(name) > maxNameBytes:
		c.dropped.Malformed++
		return
	case o.SizeBytes > o.WaitingBytes || o.WaitingBytes > maxWaitingBytes:
		c.dropped.Absurd++
		return
	case p.file != nil && p.file.Digest == o.Digest:
		return
	case p.signed && !p.expects(o, len(name) > 0):
		// The honest answer to an acknowledgement may outrun the beacon that bears it out.
		if !p.acknowledging() {
			c.dropped.Replayed++
		}
		return
	}
	p.file.pause()
	p.file = nil
	p.window = nil
	p.waitingBytes = o.WaitingBytes
	p.sentS = 0
	if len(name) == 0 {
		p.waitingBytes = 0
		p.idleS = 0
		return
	}
	p.file = &download{offer: o, name: string(name), dir: c.nodeDir(p), disk: c.disk}
	if err := p.file.findOnDisk(); err != nil {
		c.fail(p, err)
	}
	c.sendNext(p)
}

func (c *Collector) takeChunk(p *peer, packet packet) {
	var head chunk
	data, whole := packet.read(&head)
	if !whole || p.window == nil || head.Tag != p.file.Digest.tag() || !p.window.accept(head.Offset, p.file.haveBytes, data, c.timeS) {
		return
	}
	p.idleS = 0
	c.link.usefulS += 8 * float64(len(data)) / p.RateBps
	for next := p.window.early[p.file.haveBytes]; next != nil; next = p.window.early[p.file.haveBytes] {
		delete(p.window.early, p.file.haveBytes)
		if err := p.file.append(next); err != nil {
			c.fail(p, err)
			return
		}
		p.receivedBytes += int64(len(next))
	}
	c.fetch(p)
}
